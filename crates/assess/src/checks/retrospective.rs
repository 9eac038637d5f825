//! Retrospective analysis with Mohn's rho, and hindcast cross-validation with MASE (Carvalho and others 2021).

use rayon::prelude::*;
use shoal_sampler::statistics::{Quantiles, mean, median};
use shoal_sampler::{Draws, Seed, normal};

use super::Refit;
use crate::dynamics::Future;
use crate::posterior::{Posterior, Table, Trajectory};
use crate::spec::Assessment;
use crate::system::{Label, System};
use crate::{Datum, Score};

/// The trajectories that refits keep.
pub(super) const FOLLOWED: [&str; 4] = ["B", "U", "B_Bmsy", "U_Umsy"];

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
    /// Its last year.
    pub last_year: i32,
    /// What it found.
    pub refit: Refit,
    /// The medians of B, U, B/Bmsy and U/Umsy one year on.
    pub forecast: [f64; 4],
    /// Its predictions of that year's observations.
    pub hindcasts: Vec<Hindcast>,
}

impl Peel {
    pub(super) fn new(full: &Assessment, peeled: &Posterior, seed: Seed) -> Self {
        let (short, year) = (&peeled.system, peeled.spec().last_year() + 1);
        let mut spec = full.until(year);
        spec.indices.retain(|index| short.spec.indices.iter().any(|kept| kept.name == index.name));
        spec.fleets
            .iter_mut()
            .zip(&short.spec.fleets)
            .for_each(|(fleet, kept)| _ = fleet.effort.take_if(|_| kept.effort.is_none()));
        let mut long = System::new(&spec);
        let points = extend(short, &mut long, &peeled.points, seed);
        let data = &long.observations.data;
        let wanted = |label: &Label| match label {
            Label::Yearly(name, when) => *when == year && FOLLOWED.contains(&name.as_str()),
            Label::Fitted(number) => data[*number].seen.year == year,
            Label::Variable(_) => false,
        };
        let table = Table::new(&long, &points, wanted);
        let mut columns: Vec<Vec<f64>> = (table.variables..table.labels.len()).map(|at| table.column(at)).collect();
        let all = long.labels();
        let places: Vec<usize> = (0..all.len()).filter(|&at| wanted(&all[at])).collect();
        let crashed: Vec<usize> =
            (0..points.count()).filter(|&draw| columns.iter().any(|column| column[draw].is_nan())).collect();
        let capped = |&draw: &usize| {
            let stock = Future::new(short, &peeled.points.row(draw)[..short.width()], &mut short.path());
            with_capped_catch(&long, points.row(draw), stock.largest_catch(), &places)
        };
        for (&draw, values) in crashed.iter().zip(crashed.par_iter().map(capped).collect::<Vec<_>>()) {
            for (column, value) in columns.iter_mut().zip(values) {
                if column[draw].is_nan() {
                    column[draw] = value;
                }
            }
        }
        let middle = |label: Label| {
            let at = table.labels[table.variables..].iter().position(|known| *known == label);
            at.map_or(f64::NAN, |at| median(&columns[at]))
        };
        let hindcast = |(number, datum): (usize, &Datum)| Hindcast {
            datum: datum.clone(),
            predicted: middle(Label::Fitted(number)),
            previous: data[..number]
                .iter()
                .rfind(|earlier| earlier.series == datum.series && earlier.seen.year < year)
                .cloned(),
        };
        Self {
            last_year: year - 1,
            refit: Refit::new(format!("to {}", year - 1), peeled),
            forecast: FOLLOWED.map(|name| middle(Label::Yearly(name.to_owned(), year))),
            hindcasts: data.iter().enumerate().filter(|(_, datum)| datum.seen.year == year).map(hindcast).collect(),
        }
    }
}

/// The quantities at `places`, of a draw whose last catch is cut to the cap of a projection.
fn with_capped_catch(long: &System, point: &[f64], cap: f64, places: &[usize]) -> Vec<f64> {
    let last = long.spec.years() - 1;
    let mut share = (cap / long.spec.total_catch()[last]).min(1.0);
    let mut values = Vec::new();
    for _ in 0..10 {
        let mut spec = long.spec.clone();
        spec.fleets.iter_mut().for_each(|fleet| fleet.catch[last] *= share);
        let mut capped = System::new(&spec);
        capped.latents.known.clone_from(&long.latents.known);
        let quantities = capped.quantities(point);
        values = places.iter().map(|&at| quantities[at]).collect();
        if values.iter().all(|value| value.is_finite()) {
            break;
        }
        share *= 0.5;
    }
    values
}

/// Carries a peel's points over to a system one year longer, with fresh deviates for the latent values that it adds.
fn extend(short: &System, long: &mut System, points: &Draws, seed: Seed) -> Draws {
    let (mut sources, mut generator) = (Vec::new(), seed.generator());
    for parameter in long.parameters.iter() {
        sources.push(short.parameters.iter().position(|known| known.name == parameter.name));
    }
    for (group, known) in long.latents.groups.iter().zip(&mut long.latents.known) {
        let old = short.latents.groups.iter().find(|old| old.name == group.name).map_or(0..0, |old| old.range.clone());
        *known = old.len();
        sources
            .extend((0..group.range.len()).map(|i| (i < old.len()).then_some(short.parameters.len() + old.start + i)));
    }
    let mut extended = Draws::zeros(points.chains(), points.per_chain(), sources.len());
    for (draw, row) in extended.values_mut().chunks_exact_mut(sources.len()).enumerate() {
        for (value, source) in row.iter_mut().zip(&sources) {
            *value = source.map_or_else(|| normal(&mut generator), |source| points.row(draw)[source]);
        }
    }
    extended
}

pub(super) fn quantiles_in<'a>(
    trajectories: &'a [Trajectory<Quantiles>],
    name: &str,
    year: i32,
) -> Option<&'a Quantiles> {
    trajectories.iter().find(|trajectory| trajectory.name == name)?.in_year(year)
}

/// `mohn_rho`, `forecast_rho` and each peel's `rho_term`.
pub(super) fn rho_scores(full: &Refit, peels: &[Peel]) -> Vec<Score> {
    let failed: Vec<String> =
        peels.iter().filter(|peel| !peel.refit.converged).map(|peel| peel.last_year.to_string()).collect();
    let middle =
        |refit: &Refit, name: &str, year: i32| quantiles_in(&refit.trajectories, name, year).map_or(f64::NAN, |q| q[2]);
    let mut scores = Vec::new();
    let mut add = |score, name: &str, pairs: Vec<(f64, f64)>| {
        let term = |&(peeled, full): &(f64, f64)| {
            if full == 0.0 {
                Err("undefined: the full run's median is 0 in a year with no catch")
            } else {
                Ok(peeled / full - 1.0)
            }
        };
        let mut rho =
            Score::new(score, name, pairs.iter().map(term).collect::<Result<Vec<_>, _>>().map(|terms| mean(&terms)));
        if rho.value.is_some() && !failed.is_empty() {
            rho.note = format!("unreliable: the peels to {} did not converge", failed.join(", "));
        }
        scores.push(rho);
        if score == "mohn_rho" {
            scores.extend(
                peels
                    .iter()
                    .zip(&pairs)
                    .map(|(peel, pair)| Score::new("rho_term", &format!("{name}[{}]", peel.last_year), term(pair))),
            );
        }
    };
    for (i, name) in FOLLOWED.into_iter().enumerate() {
        add(
            "mohn_rho",
            name,
            peels
                .iter()
                .map(|peel| (middle(&peel.refit, name, peel.last_year), middle(full, name, peel.last_year)))
                .collect(),
        );
        add(
            "forecast_rho",
            name,
            peels.iter().map(|peel| (peel.forecast[i], middle(full, name, peel.last_year + 1))).collect(),
        );
    }
    let msy = |refit: &Refit| refit.quantiles("MSY").map_or(f64::NAN, |q| q[2]);
    add("mohn_rho", "MSY", peels.iter().map(|peel| (msy(&peel.refit), msy(full))).collect());
    scores
}

/// `mase` and its parts, for each series and for all.
pub(super) fn mase_scores(series: &[&str], peels: &[Peel]) -> Vec<Score> {
    let mut scores = Vec::new();
    for subject in series.iter().map(|&name| Some(name)).chain((!series.is_empty()).then_some(None)) {
        let hindcasts = peels
            .iter()
            .flat_map(|peel| &peel.hindcasts)
            .filter(|cast| subject.is_none_or(|name| cast.datum.series == name));
        let pairs: Vec<(&Hindcast, &Datum)> =
            hindcasts.filter_map(|cast| Some((cast, cast.previous.as_ref()?))).collect();
        let error = mean(
            &pairs
                .iter()
                .map(|(cast, _)| (cast.datum.ln_of(cast.datum.y) - cast.datum.ln_of(cast.predicted)).abs())
                .collect::<Vec<_>>(),
        );
        let naive = mean(
            &pairs
                .iter()
                .map(|(cast, previous)| (cast.datum.ln_of(cast.datum.y) - previous.ln_of(previous.y)).abs())
                .collect::<Vec<_>>(),
        );
        let (subject, tested) = (
            subject.unwrap_or("all"),
            if pairs.is_empty() { Err("not tested: nothing to predict in the peeled years") } else { Ok(()) },
        );
        let mut mase = Score::new(
            "mase",
            subject,
            tested.and(if naive > 0.0 { Ok(error / naive) } else { Err("undefined: the index does not change") }),
        );
        if mase.value.is_some() && pairs.iter().any(|(cast, previous)| cast.datum.seen.year > previous.seen.year + 1) {
            mase.note =
                "the index has gaps, so the \"no change\" forecast that it is compared with spans more than one year"
                    .to_owned();
        }
        scores.push(mase);
        let parts = [("mase_adjusted", error / naive.max(0.1)), ("prediction_error", error), ("naive_error", naive)];
        scores.extend(parts.map(|(name, value)| Score::new(name, subject, tested.map(|()| value))));
        scores.push(Score::new("predictions", subject, Ok(pairs.len() as f64)));
    }
    scores
}
