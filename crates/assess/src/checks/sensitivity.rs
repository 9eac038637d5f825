//! Power-scaling sensitivity (Kallioinen and others 2023): how far a variable's posterior moves when the prior, or the
//! likelihood, is raised to a power near 1. The draws are reweighted, with no refit.

use rayon::prelude::*;
use shoal_sampler::Seed;
use shoal_sampler::statistics::{order, smooth_weights};

use super::predictive::ln_likelihoods;
use crate::posterior::{Posterior, Variable, prior_draws};
use crate::quantity::Quantity;
use crate::score::Score;

/// A sensitivity from this size on is flagged.
pub const SENSITIVE: f64 = 0.05;
/// A posterior that has less than this share of its prior's width owes most of what it knows to the data.
const FAR_NARROWER: f64 = 0.5;
/// These draws give the width of a prior to about 3%.
const PRIOR_DRAWS: usize = 1000;
/// The derivative by the power is taken between these.
const POWERS: [f64; 2] = [0.99, 1.01];
/// The variables on which advice rests.
const WATCHED: [Quantity; 5] = [Quantity::K, Quantity::R, Quantity::Msy, Quantity::BOverBmsy, Quantity::UOverUmsy];

pub(super) struct Sensitivity {
    variable: String,
    to_prior: f64,
    to_likelihood: f64,
    /// The width of the posterior's central 80% on the log scale, over the prior's. NaN if the prior's is not known.
    width_ratio: f64,
}

/// What power scaling says of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Influence {
    /// It does not move with the prior's weight, or the data have narrowed it greatly.
    NoFlag,
    /// It moves with the weight of both the prior and the data.
    Conflict,
    /// It moves with the prior's alone.
    StrongPrior,
}

impl Influence {
    /// From the scores `prior_sensitivity`, `likelihood_sensitivity` and `width_ratio`, with NaN for one that is missing.
    pub fn of(to_prior: f64, to_likelihood: f64, width_ratio: f64) -> Self {
        if !(to_prior >= SENSITIVE) {
            Self::NoFlag
        } else if to_likelihood >= SENSITIVE {
            Self::Conflict
        } else if width_ratio < FAR_NARROWER {
            Self::NoFlag
        } else {
            Self::StrongPrior
        }
    }
}

/// The weights of the draws at each of [`POWERS`].
struct Scaled([Vec<f64>; 2]);

pub(super) fn power_scaling(posterior: &Posterior) -> Vec<Sensitivity> {
    let prior = Scaled::new(&ln_priors(posterior));
    let likelihood = Scaled::new(&total_ln_likelihoods(posterior));

    let watched = WATCHED.iter().filter_map(|quantity| posterior.variable(quantity));
    let watched: Vec<&Variable> = watched.filter(|variable| !variable.summary.constant).collect();
    let sensitivity = |variable: &Variable| {
        let order = order(&variable.draws);
        Sensitivity {
            variable: variable.name.clone(),
            to_prior: prior.sensitivity(&variable.draws, &order),
            to_likelihood: likelihood.sensitivity(&variable.draws, &order),
            width_ratio: f64::NAN,
        }
    };
    watched.into_par_iter().map(sensitivity).collect()
}

/// Sets each variable's width against that of its prior.
///
/// `surviving` is the prior less the stocks that the catches would have wiped out. It stands in for the prior of status,
/// which has no draws of its own.
pub(super) fn compare_widths(found: &mut [Sensitivity], posterior: &Posterior, surviving: &[Variable], seed: Seed) {
    let width = |variable: &Variable| {
        let [_, low, _, high, _] = variable.summary.quantiles;
        (high / low).ln()
    };
    let declared = prior_draws(posterior.spec(), 1, PRIOR_DRAWS, seed);
    // The surviving prior lacks any prior on status, which may be what narrows the posterior.
    let surviving = if posterior.spec().status.is_empty() { surviving } else { &[] };

    for sensitivity in found {
        let prior = declared.iter().chain(surviving).find(|prior| prior.name == sensitivity.variable);
        if let (Some(prior), Some(variable)) = (prior, posterior.variable(&sensitivity.variable)) {
            sensitivity.width_ratio = width(variable) / width(prior);
        }
    }
}

/// Of the parameters and of the status. The density of the process errors belongs to the model, and is not scaled.
fn ln_priors(posterior: &Posterior) -> Vec<f64> {
    let system = posterior.system();
    let mut evaluation = system.evaluation();
    let mut ln_priors = Vec::new();
    for draw in 0..posterior.points.count() {
        let point = system.layout.split(posterior.points.row(draw));
        let ln_values: Vec<f64> = point.values.iter().map(|value| value.ln()).collect();
        let mut ln_prior = system.ln_prior(point.values, &ln_values);
        if system.has_path_prior() {
            system.evaluate(point, &mut evaluation);
            ln_prior += system.ln_path_prior(point.values, &evaluation);
        }
        ln_priors.push(ln_prior);
    }
    ln_priors
}

fn total_ln_likelihoods(posterior: &Posterior) -> Vec<f64> {
    let mut totals = vec![0.0; posterior.points.count()];
    for observation in 0..posterior.data().len() {
        for (total, term) in totals.iter_mut().zip(ln_likelihoods(posterior, observation)) {
            *total += term;
        }
    }
    totals
}

impl Scaled {
    fn new(ln_densities: &[f64]) -> Self {
        Self(POWERS.map(|power| {
            let ln_weights: Vec<f64> = ln_densities.iter().map(|ln_density| (power - 1.0) * ln_density).collect();
            let (weights, _) = smooth_weights(&ln_weights);
            weights
        }))
    }

    /// The distance that the posterior moves for each doubling of the power. `order` sorts the draws.
    fn sensitivity(&self, draws: &[f64], order: &[usize]) -> f64 {
        let Self(weights) = self;
        let slope = |(weights, power): (&Vec<f64>, f64)| distance(draws, order, weights) / power.log2().abs();
        weights.iter().zip(POWERS).map(slope).sum::<f64>() / POWERS.len() as f64
    }
}

/// The cumulative Jensen-Shannon distance between the draws with equal weights and with the given ones (Nguyen and
/// Vreeken 2015). It depends on the direction, so it is the larger of those from below and from above.
fn distance(draws: &[f64], order: &[usize], weights: &[f64]) -> f64 {
    let mut from_below = Divergence::default();
    let mut from_above = Divergence::default();
    let mut weighted_share = 0.0;
    for (rank, pair) in order.windows(2).enumerate() {
        let width = draws[pair[1]] - draws[pair[0]];
        let equal_share = (rank + 1) as f64 / order.len() as f64;
        weighted_share += weights[pair[0]];
        from_below.add(width, equal_share, weighted_share);
        from_above.add(width, 1.0 - equal_share, 1.0 - weighted_share);
    }
    from_below.distance().max(from_above.distance())
}

/// The integral of `p log₂(2p / (p + q)) + q log₂(2q / (p + q))` over two distribution functions, and its upper bound.
#[derive(Default)]
struct Divergence {
    integral: f64,
    bound: f64,
}

impl Divergence {
    fn add(&mut self, width: f64, p: f64, q: f64) {
        let term = |x: f64| if x > 0.0 { x * (2.0 * x / (p + q)).log2() } else { 0.0 };
        self.integral += width * (term(p) + term(q));
        self.bound += width * (p + q);
    }

    fn distance(&self) -> f64 {
        (self.integral / self.bound).max(0.0).sqrt()
    }
}

pub(super) fn scores(sensitivities: &[Sensitivity]) -> Vec<Score> {
    let mut scores = Vec::new();
    for Sensitivity { variable, to_prior, to_likelihood, .. } in sensitivities {
        scores.push(Score::new("prior_sensitivity", variable, Ok(*to_prior)));
        scores.push(Score::new("likelihood_sensitivity", variable, Ok(*to_likelihood)));
    }
    scores
}

/// `width_ratio` of each variable whose prior has a known width.
pub(super) fn width_scores(sensitivities: &[Sensitivity]) -> impl Iterator<Item = Score> {
    let known = sensitivities.iter().filter(|found| found.width_ratio.is_finite());
    known.map(|found| Score::new("width_ratio", &found.variable, Ok(found.width_ratio)))
}

/// The paper's two diagnoses, for the variables that are sensitive to the prior.
pub(super) fn remarks(sensitivities: &[Sensitivity]) -> Vec<String> {
    let names = |wanted: Influence| {
        let influence = |found: &Sensitivity| Influence::of(found.to_prior, found.to_likelihood, found.width_ratio);
        let flagged = sensitivities.iter().filter(|found| influence(found) == wanted);
        let names: Vec<String> = flagged.map(|found| found.variable.replace('_', "/")).collect();
        (!names.is_empty()).then(|| names.join(", "))
    };

    let mut remarks = Vec::new();
    if let Some(names) = names(Influence::Conflict) {
        remarks.push(format!(
            "The prior and the data may conflict over {names}: the posterior moves when the weight of either changes, \
             so try a wider prior and see whether the advice holds."
        ));
    }
    if let Some(names) = names(Influence::StrongPrior) {
        remarks.push(format!(
            "A strong prior and weak data decide {names}: the posterior moves with the prior's weight, and not with the \
             data's, so give the prior's source with the advice."
        ));
    }
    remarks
}

#[test]
fn a_prior_is_not_strong_if_the_posterior_is_far_narrower() {
    assert_eq!(Influence::of(0.05, 0.05, 0.1), Influence::Conflict);
    assert_eq!(Influence::of(0.05, 0.04, 0.5), Influence::StrongPrior);
    assert_eq!(Influence::of(0.05, 0.04, f64::NAN), Influence::StrongPrior);
    assert_eq!(Influence::of(0.05, 0.04, 0.49), Influence::NoFlag);
    assert_eq!(Influence::of(0.04, 0.5, 1.0), Influence::NoFlag);
    assert_eq!(Influence::of(f64::NAN, 0.5, 1.0), Influence::NoFlag);
}
