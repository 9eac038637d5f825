//! SPiCT's retrospective and hindcast.
//!
//! Peel `k` drops all that lies after the time of the current status, less `k` years. Mohn's rho compares means over the nodes
//! of the peel's last whole calendar year, and leaves out the peels that did not converge. The hindcast drops only the
//! indices of those years, keeps the catch, and predicts the first year that it dropped.

use shoal_sampler::Progress;
use shoal_sampler::statistics::mean;

use crate::assessment::Assessment;
use crate::checks::peel::{Hindcast, Peel};
use crate::checks::refit::{FOLLOWED, Refit, is_followed};
use crate::fit::spict::{Estimated, Optimum, Uncertainty};
use crate::inputs::{Key, Model, SAME_TIME, Specification};
use crate::layout::Datum;
use crate::models::spict::{BIOMASS, Process, Seen, Term};
use crate::posterior::Trajectory;
use crate::score::Score;

pub(super) struct Peeled {
    pub peel: Peel,
    /// `None` if it did not converge.
    optimum: Option<Optimum>,
}

impl Peeled {
    /// `None` if too few data are left for any fit.
    pub fn new(full: &Optimum, years: usize, progress: &dyn Progress) -> Option<Self> {
        let cut = full.assessment.status_time() - years as f64;
        // The last survey may lie a little after its node.
        let surveys = full.assessment.indices.iter().flat_map(|index| &index.observations);
        let index_cut = surveys.map(|seen| seen.time() - years as f64).fold(cut, f64::max);
        let step = full.model().structure.grid.step_length();
        let refit = |spec| full.refit(&Assessment::derived(spec).ok()?, progress);
        let (peeled, without_indices) = rayon::join(
            || refit(until(&full.assessment, cut, step, years)?),
            || refit(without_late_indices(&full.assessment, index_cut)),
        );
        let peeled = peeled?;

        let last_year = (cut + step + SAME_TIME).floor() as i32 - 1;
        let peel = Peel {
            last_year,
            refit: summarise(format!("to {last_year}"), &peeled),
            forecast: [f64::NAN; 4],
            hindcasts: without_indices
                .filter(|fit| fit.covariance.is_ok())
                .map(|fit| hindcasts(full, &fit, index_cut))
                .unwrap_or_default(),
        };
        Some(Self { peel, optimum: peeled.covariance.is_ok().then_some(peeled) })
    }
}

/// An index that loses all its values goes.
fn without_late_indices(full: &Specification, cut: f64) -> Specification {
    let mut spec = full.clone();
    for index in &mut spec.indices {
        index.observations.retain(|seen| seen.time() <= cut + SAME_TIME);
    }
    spec.indices.retain(|index| !index.observations.is_empty());
    spec
}

fn until(full: &Specification, cut: f64, step: f64, years: usize) -> Option<Specification> {
    let Specification { model: Model::Spict(mut model), indices, mut priors, joint, .. } =
        without_late_indices(full, cut)
    else {
        return None;
    };
    model.priors.status = model.status_priors_peeled(cut, years as f64);
    model.catch.values.retain(|catch| catch.end() - step <= cut + SAME_TIME);
    model.regimes.retain(|&start| start < cut);
    if let Some(effort) = &mut model.effort {
        effort.values.retain(|effort| effort.start <= cut + SAME_TIME);
    }
    if model.effort.as_ref().is_some_and(|effort| effort.values.is_empty()) {
        model.effort = None;
        priors.remove(&Key::EffortSd);
    }

    let has_data = !model.catch.values.is_empty() && (!indices.is_empty() || model.effort.is_some());
    has_data.then(|| Specification { priors, joint, ..Specification::spict(*model, indices) })
}

/// The predictions of the indices in the year after `cut`, by a fit that lacks them.
fn hindcasts(full: &Optimum, fit: &Optimum, cut: f64) -> Vec<Hindcast> {
    let data = &full.assessment.system().layout.observations.data;
    let layout = &fit.assessment.system().layout;
    let structure = &fit.model().structure;
    let process = Process::new(structure, &fit.values);

    // An index after the last catch lies past the end of this fit's grid, so the dynamics carry the states on.
    let mut states = fit.states.clone();
    for node in states.len() - 1..layout.grid.nearest_node(cut + 1.0) + 1 {
        states.push(process.expected(&states[node], &process.rates(&structure.facts(node), &states[node])));
    }

    let mut terms: Vec<_> =
        full.model().problem.terms.iter().filter(|term| matches!(term.seen, Seen::Index { .. })).collect();
    terms.retain(|term| cut + SAME_TIME < term.start && term.start <= cut + 1.0 + SAME_TIME);
    let predict = |term: &Term| {
        let datum = &data[term.observation];
        let q = layout.index_series().iter().find(|series| series.name == datum.series)?.q?;
        let node = layout.grid.nearest_node(term.start);
        let is_earlier = |other: &&Datum| other.series == datum.series && other.seen.time() <= cut + SAME_TIME;
        Some(Hindcast {
            datum: datum.clone(),
            predicted: fit.values[q].ln() + process.ln_k + states[node][BIOMASS],
            previous: data.iter().rfind(is_earlier).cloned(),
        })
    };
    terms.into_iter().filter_map(predict).collect()
}

/// Each estimate as the quantiles of a lognormal distribution. With no covariance, only the medians are numbers.
pub(super) fn summarise(name: String, optimum: &Optimum) -> Refit {
    let system = optimum.assessment.system();
    let labels = system.labels();
    let uncertainty = optimum
        .covariance
        .as_ref()
        .ok()
        .and_then(|of_parameters| Uncertainty::new(optimum, &optimum.model().problem, of_parameters));
    let estimates = match uncertainty {
        Some(uncertainty) => uncertainty.of_labels(&labels),
        None => {
            system.quantities(&optimum.point()).into_iter().map(|value| Estimated { value, se: f64::NAN }).collect()
        }
    };

    let labelled = || labels.iter().zip(estimates.iter().copied().map(Estimated::lognormal_quantiles));
    Refit {
        name,
        converged: optimum.covariance.is_ok(),
        variables: labelled()
            .filter_map(|(label, quantiles)| Some((label.variable()?.to_owned(), quantiles)))
            .collect(),
        trajectories: Trajectory::collect(labelled().filter(|(label, _)| is_followed(label))),
        headlines: Vec::new(),
    }
}

/// The means of B, F, B/Bmsy and F/Fmsy over the nodes of a calendar year. F keeps its season.
fn yearly_means(optimum: &Optimum, year: i32) -> [f64; 4] {
    let model = optimum.model();
    let grid = model.structure.grid;
    let process = Process::new(&model.structure, &optimum.values);
    let is_in_year = |&node: &usize| (grid.time_of(node) + SAME_TIME).floor() == f64::from(year);

    let mut by_node = Vec::new();
    for node in (0..optimum.states.len()).filter(is_in_year) {
        let facts = &model.problem.nodes[node];
        let rates = process.rates(facts, &optimum.states[node]);
        let msy = process.reference_points(facts.regime, rates.r);
        let depletion = optimum.states[node][BIOMASS].exp();
        by_node.push([depletion * process.ln_k.exp(), rates.f, depletion / msy.bmsy_k, rates.f / msy.umsy]);
    }
    std::array::from_fn(|i| mean(&by_node.iter().map(|values| values[i]).collect::<Vec<_>>()))
}

/// The [`yearly_means`] of a peel's last year, in the peel and in the full fit.
struct LastYearMeans {
    year: i32,
    of_peel: [f64; 4],
    of_full: [f64; 4],
}

/// `mohn_rho`, and the `rho_term` of each peel that converged.
pub(super) fn scores(full: &Optimum, peeled: &[Peeled], asked_for: usize) -> Vec<Score> {
    if asked_for == 0 {
        return Vec::new();
    }
    let mut means = Vec::new();
    for Peeled { peel, optimum } in peeled {
        let Some(optimum) = optimum else { continue };
        let year = peel.last_year;
        means.push(LastYearMeans { year, of_peel: yearly_means(optimum, year), of_full: yearly_means(full, year) });
    }

    let mut scores = Vec::new();
    for (i, quantity) in FOLLOWED.into_iter().enumerate() {
        let terms: Vec<f64> = means.iter().map(|last| last.of_peel[i] / last.of_full[i] - 1.0).collect();
        let mut rho = Score::new(
            "mohn_rho",
            quantity,
            if terms.is_empty() { Err("no peel converged") } else { Ok(mean(&terms)) },
        );
        if rho.value.is_some() && terms.len() < asked_for {
            rho.note = format!("of the {} peels that converged, out of {asked_for}", terms.len());
        }
        scores.push(rho);
        for (LastYearMeans { year, .. }, term) in means.iter().zip(terms) {
            scores.push(Score::new("rho_term", format!("{quantity}[{year}]"), Ok(term)));
        }
    }
    scores
}
