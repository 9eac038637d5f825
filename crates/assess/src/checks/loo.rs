//! Leave-one-out cross-validation by Pareto-smoothed importance sampling, and WAIC (Vehtari, Gelman and Gabry 2017).

use rayon::prelude::*;
use shoal_sampler::statistics::{LARGEST_PARETO_K, mean, smooth_weights, variance};

use super::predictive::ln_likelihoods;
use crate::layout::Datum;
use crate::posterior::Posterior;
use crate::score::Score;

/// Above this variance of an observation's log density, WAIC is not to be trusted.
const LARGEST_P_WAIC: f64 = 0.4;

/// How well one observation is predicted.
#[derive(Clone, Debug)]
pub struct Pointwise {
    /// The observation.
    pub datum: Datum,
    /// Its log predictive density.
    pub lpd: f64,
    /// The same, had it been left out.
    pub elpd_loo: f64,
    /// The Pareto k behind that, if it can be estimated.
    pub pareto_k: Option<f64>,
    /// The variance of its log density over the draws.
    pub p_waic: f64,
}

/// Leaves out each observation in turn, with no refit: each draw is weighted by one over its likelihood.
pub fn leave_one_out(posterior: &Posterior) -> Vec<Pointwise> {
    let leave_out = |(number, datum): (usize, &Datum)| {
        let ln_densities = ln_likelihoods(posterior, number);
        let ln_weights: Vec<f64> = ln_densities.iter().map(|ln_density| -ln_density).collect();
        let (weights, pareto_k) = smooth_weights(&ln_weights);

        // Densities are taken relative to the largest, so that none underflows.
        let largest = ln_densities.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let densities: Vec<f64> = ln_densities.iter().map(|ln_density| (ln_density - largest).exp()).collect();
        let weighted_mean: f64 = densities.iter().zip(weights).map(|(density, weight)| density * weight).sum();
        Pointwise {
            datum: datum.clone(),
            lpd: largest + mean(&densities).ln(),
            elpd_loo: largest + weighted_mean.ln(),
            pareto_k,
            p_waic: variance(&ln_densities),
        }
    };
    posterior.data().par_iter().enumerate().map(leave_out).collect()
}

/// A sum over the observations, and its standard error.
pub(crate) struct Total {
    pub sum: f64,
    pub se: f64,
}

impl Total {
    pub fn of(terms: &[f64]) -> Self {
        Self { sum: terms.iter().sum(), se: (terms.len() as f64 * variance(terms)).sqrt() }
    }
}

pub(super) fn scores(points: &[Pointwise], draws: usize) -> Vec<Score> {
    if points.is_empty() {
        return Vec::new();
    }
    let total = |term: fn(&Pointwise) -> f64| Total::of(&points.iter().map(term).collect::<Vec<_>>());
    let loo = total(|point| point.elpd_loo);
    let waic = total(|point| point.lpd - point.p_waic);

    // Few draws tolerate less of a tail (Vehtari and others 2024).
    let largest_k = LARGEST_PARETO_K.min(1.0 - (draws as f64).log10().recip());
    let high_k = points.iter().filter(|point| point.pareto_k.is_some_and(|k| k > largest_k)).count();
    let high_p = points.iter().filter(|point| point.p_waic > LARGEST_P_WAIC).count();
    let doubted = |mut score: Score, count: usize, reason: String| {
        if count > 0 {
            score.note = format!("doubtful: {count} of {} observations have {reason}", points.len());
        }
        score
    };

    vec![
        doubted(Score::of_all("elpd_loo", loo.sum), high_k, format!("Pareto k above {largest_k:.2}")),
        Score::of_all("elpd_loo_se", loo.se),
        Score::of_all("p_loo", total(|point| point.lpd - point.elpd_loo).sum),
        Score::of_all("looic", -2.0 * loo.sum),
        doubted(Score::of_all("elpd_waic", waic.sum), high_p, format!("p_waic above {LARGEST_P_WAIC}")),
        Score::of_all("elpd_waic_se", waic.se),
        Score::of_all("p_waic", total(|point| point.p_waic).sum),
        Score::of_all("waic", -2.0 * waic.sum),
    ]
}
