//! The bootstrap of residuals, with bias-corrected intervals (Efron and Tibshirani 1993).
//!
//! Each trial adds resampled residuals to the fitted values. Process errors are resampled in the same way, around
//! their fitted values, so that every trial has the same true stock.

use rayon::prelude::*;
use shoal_sampler::statistics::{mean, normal_cdf, normal_quantile, quantile, variance};
use shoal_sampler::{Generator, Progress, Seed, uniform};

use super::criterion::Criterion;
use super::uncertainty::pressed;
use super::{Estimate, Method};
use crate::system::Law;

/// The points of the trials that converged inside the bounds.
pub(super) fn trials(
    criterion: &Criterion,
    best: &[f64],
    count: usize,
    seed: Seed,
    progress: &dyn Progress,
) -> Vec<Vec<f64>> {
    let (system, (point, path)) = (&criterion.system, criterion.expand(best));
    let by_residuals = criterion.method.uses_residuals();
    let unit = if by_residuals { criterion.mean_square(best).sqrt() } else { 1.0 };
    let spread = |i: usize| match system.observations.data[i].seen.weight {
        weight if by_residuals => unit / weight.sqrt(),
        _ => system.observations.variance(i, &point).sqrt(),
    };
    // Residuals are smaller than the errors behind them: by the parameters fitted, and far more by smoothing.
    let inflation = (system.observations.data.len() as f64 / criterion.degrees_of_freedom().max(1.0)).sqrt();
    let pool = |mut residuals: Vec<f64>| {
        let centre = if criterion.method == Method::LeastAbsolute { 0.0 } else { mean(&residuals) };
        residuals.iter_mut().for_each(|residual| *residual -= centre);
        let scale = if system.latents.count > 0 { variance(&residuals).max(1e-20).sqrt().recip() } else { inflation };
        residuals.into_iter().map(|residual| residual * scale).collect::<Vec<f64>>()
    };
    let standardised = |i: usize| (system.observations.data[i].y - path.fitted[i]) / spread(i);
    let series: Vec<_> = system
        .observations
        .series
        .iter()
        .map(|series| pool(series.range.clone().map(standardised).collect()))
        .collect();
    let groups: Vec<_> =
        system.latents.groups.iter().map(|group| pool(path.innovations[group.range.clone()].to_vec())).collect();
    let pick = |pool: &[f64], generator: &mut Generator| pool[(uniform(generator) * pool.len() as f64) as usize];
    let trial = |number: usize| {
        let (mut again, mut generator) = (criterion.clone(), seed.part(number).generator());
        for (series, pool) in system.observations.series.iter().zip(&series) {
            series.range.clone().for_each(|i| {
                again.system.observations.data[i].y = path.fitted[i] + spread(i) * pick(pool, &mut generator)
            });
        }
        for (group, pool) in system.latents.groups.iter().zip(&groups) {
            let sd = unit * if let Law::Walk(sd) = group.law { point[sd] } else { 1.0 };
            group
                .range
                .clone()
                .for_each(|i| again.system.latents.offsets[i] = path.innovations[i] - sd * pick(pool, &mut generator));
        }
        let found = again.descend(best).filter(|found| found.converged && pressed(&again, &found.point).is_empty());
        progress.advance(1);
        found.map(|found| again.reported(&found.point, again.mean_square(&found.point)))
    };
    progress.begin("bootstrap", count);
    (0..count).into_par_iter().filter_map(trial).collect()
}

/// The standard error and the bias-corrected interval of one quantity.
pub(super) fn interval(estimate: f64, trials: &[f64], coverage: f64) -> Estimate {
    let count = trials.len() as f64;
    let below: f64 = trials.iter().map(|&trial| f64::from(trial < estimate) + 0.5 * f64::from(trial == estimate)).sum();
    let bias = normal_quantile((below / count).clamp(0.5 / count, 1.0 - 0.5 / count));
    let limit = |side: f64| quantile(trials, normal_cdf(2.0 * bias + side * normal_quantile(0.5 + 0.5 * coverage)));
    Estimate::new(estimate, variance(trials).sqrt(), (limit(-1.0), limit(1.0)))
}
