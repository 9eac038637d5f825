//! A refit without the last years, and its forecast of the year that follows.
//!
//! The forecast runs each draw through a model that is one year longer, with that year's real catch and fresh errors.

use rayon::prelude::*;
use shoal_sampler::statistics::median;
use shoal_sampler::{Draws, Seed};

use super::refit::{FOLLOWED, Refit};
use crate::error::Invalid;
use crate::inputs::{Model, Specification};
use crate::layout::{Datum, Density, Label, Layout};
use crate::posterior::{Posterior, Table};
use crate::system::System;

/// A draw may still crash at the cap, after a large error in its catch. Its catch is then halved, up to so many times.
const MOST_HALVINGS: usize = 10;

/// A peel's prediction of an observation in the year after its last.
#[derive(Clone, Debug)]
pub struct Hindcast {
    /// The observation.
    pub datum: Datum,
    /// The prediction, on the scale of the observation's error.
    pub predicted: f64,
    /// The latest earlier observation of the series, if there is one.
    pub previous: Option<Datum>,
}

/// A refit without the last years.
#[derive(Clone, Debug)]
pub struct Peel {
    /// The last year of its data.
    pub last_year: i32,
    /// What it found.
    pub refit: Refit,
    /// The medians of B, U, B/Bmsy and U/Umsy one year on. A fit has none, and gives NaN.
    pub forecast: [f64; 4],
    /// Its predictions of that year's observations.
    pub hindcasts: Vec<Hindcast>,
}

impl Peel {
    pub(super) fn new(full: &Specification, peeled: &Posterior, seed: Seed) -> Result<Self, Invalid> {
        let last_year = peeled.spec().last_year();
        let forecast = Forecast::new(full, peeled, seed)?;

        let data = &forecast.system.layout.observations.data;
        let mut hindcasts = Vec::new();
        let is_predicted = |datum: &Datum| datum.seen.year == last_year + 1 && is_hindcast(full, &datum.series);
        for (number, datum) in data.iter().enumerate().filter(|(_, datum)| is_predicted(datum)) {
            let is_earlier = |other: &&Datum| other.series == datum.series && other.seen.year <= last_year;
            hindcasts.push(Hindcast {
                datum: datum.clone(),
                predicted: forecast.median(&Label::Fitted(number)),
                previous: data[..number].iter().rfind(is_earlier).cloned(),
            });
        }

        Ok(Self {
            last_year,
            refit: Refit::new(format!("to {last_year}"), peeled),
            forecast: FOLLOWED.map(|quantity| forecast.median(&Label::Yearly(quantity.into(), last_year + 1))),
            hindcasts,
        })
    }
}

/// Whether a series is predicted. Where F walks at random, the best guess of a catch is little more than the last one.
pub(super) fn is_hindcast(spec: &Specification, series: &str) -> bool {
    !matches!(spec.model, Model::Spict(_)) || spec.indices.iter().any(|index| index.name == series)
}

/// Warns if at least one peel has moved a prior on status.
pub(super) fn moved_status_priors(spec: &Specification, peels: &[Peel]) -> Option<String> {
    let shortest = peels.last()?;
    let mut years: Vec<i32> = spec.status.iter().map(|prior| prior.year).collect();
    if let Model::Spict(model) = &spec.model {
        years.extend(model.priors.status.iter().map(|prior| prior.time.floor() as i32));
    }
    years.retain(|&year| year > shortest.last_year);
    years.sort_unstable();
    years.dedup();
    if years.is_empty() {
        return None;
    }

    let years: Vec<String> = years.iter().map(i32::to_string).collect();
    Some(format!(
        "the prior on the status of {} moves back with each peel that drops its year, so Mohn's rho and MASE measure \
         that prior as well as the data",
        years.join(", ")
    ))
}

/// The draws of the followed trajectories and of the fits, in the year after a peel's last.
struct Forecast {
    /// One year longer than the peel's.
    system: System,
    labels: Vec<Label>,
    columns: Vec<Vec<f64>>,
}

impl Forecast {
    fn new(full: &Specification, peeled: &Posterior, seed: Seed) -> Result<Self, Invalid> {
        let short = peeled.system();
        let year = peeled.spec().last_year() + 1;
        let mut system = System::new(one_year_longer(full, peeled.spec()))?;
        let points = extend(&short.layout, &mut system.layout, &peeled.points, seed);

        let is_wanted = |label: &Label| match label {
            Label::Yearly(_, when) => *when == year && label.is_year_of(&FOLLOWED),
            Label::Fitted(number) => system.layout.observations.data[*number].seen.year == year,
            Label::Variable(_) => false,
        };
        let table = Table::new(&system, &points, is_wanted);
        let labels = table.labels[table.variables..].to_vec();
        let mut columns: Vec<Vec<f64>> = (table.variables..table.labels.len()).map(|at| table.column(at)).collect();

        // A draw that cannot supply the year's catch takes what a projection would let it. Were it left out, the forecast
        // would rest on the healthiest draws.
        let all_labels = system.labels();
        let places: Vec<usize> = (0..all_labels.len()).filter(|&at| is_wanted(&all_labels[at])).collect();
        let has_crashed = |&draw: &usize| columns.iter().any(|column| column[draw].is_nan());
        let crashed: Vec<usize> = (0..points.count()).filter(has_crashed).collect();
        let at_cap = |&draw: &usize| {
            let cap = short.operating_model(peeled.points.row(draw), &mut short.evaluation()).largest_catch();
            with_capped_catch(&system, points.row(draw), cap, &places)
        };
        let capped: Vec<Vec<f64>> = crashed.par_iter().map(at_cap).collect::<Result<_, _>>()?;
        for (draw, values) in crashed.into_iter().zip(capped) {
            for (column, value) in columns.iter_mut().zip(values).filter(|(column, _)| column[draw].is_nan()) {
                column[draw] = value;
            }
        }
        Ok(Self { system, labels, columns })
    }

    fn median(&self, label: &Label) -> f64 {
        self.labels.iter().position(|known| known == label).map_or(f64::NAN, |at| median(&self.columns[at]))
    }
}

/// The data up to the year after a peel's last. A series or a regime that starts only then has no parameters in the peel,
/// and stays out.
fn one_year_longer(full: &Specification, peeled: &Specification) -> Specification {
    let mut spec = full.until(peeled.last_year() + 1);
    spec.indices.retain(|index| peeled.indices.iter().any(|kept| kept.name == index.name));
    for (fleet, kept) in spec.fleets.iter_mut().zip(&peeled.fleets) {
        if kept.effort.is_none() {
            fleet.effort = None;
        }
    }
    if let (Model::Spict(model), Model::Spict(kept)) = (&mut spec.model, &peeled.model) {
        model.regimes.clone_from(&kept.regimes);
    }
    spec
}

/// Where one value of a longer point comes from.
#[derive(Clone, Copy)]
enum Source {
    /// This place in the peel's point.
    Kept(usize),
    Fresh(Density),
}

/// Carries a peel's points over to a longer layout, with fresh deviates for the latent values that it adds.
fn extend(short: &Layout, long: &mut Layout, points: &Draws, seed: Seed) -> Draws {
    let mut sources = Vec::new();
    for parameter in long.parameters.iter() {
        let slot = short.parameters.iter().position(|known| known.name == parameter.name);
        sources.push(slot.map_or(Source::Fresh(Density::Standard { weight: 1.0 }), Source::Kept));
    }
    for group in &mut long.latents.groups {
        let same = short.latents.groups.iter().find(|known| known.kind == group.kind);
        let given = same.map_or(0..0, |same| same.range.clone());
        group.given = given.len();
        sources.extend(given.map(|place| Source::Kept(short.parameters.len() + place)));
        sources.resize(long.parameters.len() + group.range.end, Source::Fresh(group.density));
    }

    let mut generator = seed.generator();
    let mut extended = Draws::zeros(points.chains(), points.per_chain(), sources.len());
    for (draw, row) in extended.values_mut().chunks_exact_mut(sources.len()).enumerate() {
        for (value, source) in row.iter_mut().zip(&sources) {
            *value = match source {
                Source::Kept(place) => points.row(draw)[*place],
                Source::Fresh(density) => density.draw(&mut generator),
            };
        }
    }
    extended
}

/// The quantities at `places`, of a draw whose last catch is cut to a cap.
fn with_capped_catch(system: &System, point: &[f64], cap: f64, places: &[usize]) -> Result<Vec<f64>, Invalid> {
    let layout = &system.layout;
    let last = layout.grid.years() - 1;
    let mut share = (cap / layout.spec.total_catch()[last]).min(1.0);

    let mut values = Vec::new();
    for _ in 0..MOST_HALVINGS {
        let mut spec = layout.spec.clone();
        for fleet in &mut spec.fleets {
            fleet.catch[last] *= share;
        }
        let mut capped = System::new(spec)?;
        capped.layout.latents.clone_from(&layout.latents);

        let quantities = capped.quantities(point);
        values = places.iter().map(|&at| quantities[at]).collect();
        if values.iter().all(|value| value.is_finite()) {
            break;
        }
        share *= 0.5;
    }
    Ok(values)
}
