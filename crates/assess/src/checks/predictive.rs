//! Posterior predictive p-values, PSIS-LOO and WAIC (Vehtari, Gelman and Gabry 2017).

use rayon::prelude::*;
use shoal_model::likelihood::ln_normal;
use shoal_sampler::statistics::{LARGEST_PARETO_K, mean, smooth_weights, variance};
use shoal_sampler::{Seed, normal};

use crate::posterior::Posterior;
use crate::{Datum, Score};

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

fn ln_densities(posterior: &Posterior, number: usize) -> Vec<f64> {
    let ((fitted, variances), datum) =
        (posterior.observation_draws(number), &posterior.system.observations.data[number]);
    fitted
        .iter()
        .zip(variances)
        .map(|(fitted, variance)| datum.seen.weight * ln_normal(datum.y - fitted, variance))
        .collect()
}

/// One observation's value in each draw.
#[derive(Clone, Debug)]
pub struct ObservationDraws {
    /// The observation.
    pub datum: Datum,
    /// Chain after chain.
    pub draws: Vec<f64>,
}

/// Each observation's weighted log likelihood in each draw, on the scale of its error. LOO and WAIC are made of these.
pub fn pointwise_ln_likelihood(posterior: &Posterior) -> Vec<ObservationDraws> {
    let data = posterior.system.observations.data.par_iter().enumerate();
    data.map(|(number, datum)| ObservationDraws { datum: datum.clone(), draws: ln_densities(posterior, number) })
        .collect()
}

/// A new value of each observation from each draw, with an error of its own: the posterior predictive distribution.
pub fn predictive_draws(posterior: &Posterior, seed: Seed) -> Vec<ObservationDraws> {
    let replicate = |(number, datum): (usize, &Datum)| {
        let (fitted, variances) = posterior.observation_draws(number);
        let mut generator = seed.part(number).generator();
        let observe =
            |(fitted, variance): (&f64, f64)| datum.unscale(fitted + variance.sqrt() * normal(&mut generator));
        ObservationDraws { datum: datum.clone(), draws: fitted.iter().zip(variances).map(observe).collect() }
    };
    posterior.system.observations.data.par_iter().enumerate().map(replicate).collect()
}

/// Leaves out each observation in turn, with no refit.
pub fn leave_one_out(posterior: &Posterior) -> Vec<Pointwise> {
    let one = |(number, datum): (usize, &Datum)| {
        let ln_densities = ln_densities(posterior, number);
        let (weights, pareto_k) = smooth_weights(&ln_densities.iter().map(|ln| -ln).collect::<Vec<_>>());
        let top = ln_densities.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let densities: Vec<f64> = ln_densities.iter().map(|ln| (ln - top).exp()).collect();
        let elpd_loo = top + densities.iter().zip(weights).map(|(density, weight)| density * weight).sum::<f64>().ln();
        Pointwise {
            datum: datum.clone(),
            lpd: top + mean(&densities).ln(),
            elpd_loo,
            pareto_k,
            p_waic: variance(&ln_densities),
        }
    };
    posterior.system.observations.data.par_iter().enumerate().map(one).collect()
}

/// The sum of some terms, and its standard error.
pub(crate) fn total(terms: &[f64]) -> (f64, f64) {
    (terms.iter().sum(), (terms.len() as f64 * variance(terms)).sqrt())
}

pub(super) fn loo_scores(points: &[Pointwise], draws: usize) -> Vec<Score> {
    let sum = |term: fn(&Pointwise) -> f64| total(&points.iter().map(term).collect::<Vec<_>>());
    let (loo, waic) = (sum(|point| point.elpd_loo), sum(|point| point.lpd - point.p_waic));
    let limit = LARGEST_PARETO_K.min(1.0 - (draws as f64).log10().recip());
    let high_k = points.iter().filter(|point| point.pareto_k.is_some_and(|k| k > limit)).count();
    let high_p = points.iter().filter(|point| point.p_waic > 0.4).count();
    let noted = |name, value, count: usize, what: String| {
        let mut score = Score::new(name, "all", Ok(value));
        if count > 0 {
            score.note = format!("doubtful: {count} of {} observations have {what}", points.len());
        }
        score
    };
    let plain = |(name, value)| Score::new(name, "all", Ok(value));
    let mut scores = vec![noted("elpd_loo", loo.0, high_k, format!("Pareto k above {limit:.2}"))];
    scores.extend(
        [("elpd_loo_se", loo.1), ("p_loo", sum(|point| point.lpd - point.elpd_loo).0), ("looic", -2.0 * loo.0)]
            .map(plain),
    );
    scores.push(noted("elpd_waic", waic.0, high_p, "p_waic above 0.4".to_owned()));
    scores.extend(
        [("elpd_waic_se", waic.1), ("p_waic", sum(|point| point.p_waic).0), ("waic", -2.0 * waic.0)].map(plain),
    );
    scores
}

/// `ppp` of each series and of all: the share of the draws in which a replicate scatters more than the data do.
/// Also each draw's log likelihood.
pub(super) fn predictive_scores(posterior: &Posterior, seed: Seed) -> (Vec<Score>, Vec<f64>) {
    let (observations, count) = (&posterior.system.observations, posterior.points.count());
    let (mut scores, mut joint, mut ln_likelihood) = (Vec::new(), vec![0.0; count], vec![0.0; count]);
    let share = |excess: &[f64]| Ok(excess.iter().filter(|&&excess| excess > 0.0).count() as f64 / count as f64);
    for (number, series) in observations.series.iter().enumerate() {
        let (mut excess, mut generator) = (vec![0.0; count], seed.part(number).generator());
        for i in series.range.clone() {
            let ((fitted, variances), datum) = (posterior.observation_draws(i), &observations.data[i]);
            for draw in 0..count {
                excess[draw] += normal(&mut generator).powi(2) - (datum.y - fitted[draw]).powi(2) / variances[draw];
                ln_likelihood[draw] += datum.seen.weight * ln_normal(datum.y - fitted[draw], variances[draw]);
            }
        }
        joint.iter_mut().zip(&excess).for_each(|(sum, excess)| *sum += excess);
        scores.push(Score::new("ppp", &series.name, share(&excess)));
    }
    scores.extend((!scores.is_empty()).then(|| Score::new("ppp", "all", share(&joint))));
    (scores, ln_likelihood)
}
