//! The bootstrap of residuals, with bias-corrected intervals (Efron and Tibshirani 1993).
//!
//! Each trial adds resampled residuals to the fitted values. Process errors are resampled in the same way, around
//! their fitted values, so that every trial has the same true stock. Under `map` a prior counts as one more
//! observation, and its pull is drawn anew too; otherwise the trials would take it as exact.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use shoal_sampler::statistics::{mean, normal_cdf, normal_quantile, quantile, variance};
use shoal_sampler::{Generator, Progress, Seed, normal, uniform};

use super::criterion::Criterion;
use super::uncertainty::pressed;
use super::{Estimate, Method};
use crate::system::{Law, Series};

/// With fewer residuals than this, errors are drawn from the normal distribution.
const LEAST_RESIDUALS: usize = 10;

/// Where a series' errors come from: its standardised residuals, or with none the normal distribution.
struct Pool(Vec<f64>);

impl Pool {
    fn draw(&self, generator: &mut Generator) -> f64 {
        if self.0.len() < LEAST_RESIDUALS {
            normal(generator)
        } else {
            self.0[(uniform(generator) * self.0.len() as f64) as usize]
        }
    }
}

/// The gradient of the priors' loss at the estimate, and a square root of its curvature.
fn prior_pull(criterion: &Criterion, best: &[f64]) -> (DVector<f64>, DMatrix<f64>) {
    let mut plain = criterion.clone();
    plain.method = Method::Ml;
    let (with, without) = (criterion.second_order(best, 0), plain.second_order(best, 0));
    let eigen = (with.1 - without.1).symmetric_eigen();
    (
        with.0 - without.0,
        &eigen.eigenvectors * DMatrix::from_diagonal(&eigen.eigenvalues.map(|value| value.max(0.0).sqrt())),
    )
}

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
    let pool = |mut residuals: Vec<f64>, spread_is_fitted: bool| {
        let centre = if criterion.method == Method::LeastAbsolute { 0.0 } else { mean(&residuals) };
        residuals.iter_mut().for_each(|residual| *residual -= centre);
        let keeps_spread = spread_is_fitted && system.latents.count == 0;
        let scale = if keeps_spread { inflation } else { variance(&residuals).max(1e-20).sqrt().recip() };
        Pool(residuals.into_iter().map(|residual| residual * scale).collect())
    };
    let of_series = |series: &Series| {
        let residuals = series.range.clone().map(|i| (system.observations.data[i].y - path.fitted[i]) / spread(i));
        pool(residuals.collect(), by_residuals || series.sd.is_some_and(|sd| system.parameters[sd].is_free()))
    };
    let series: Vec<Pool> = system.observations.series.iter().map(of_series).collect();
    let groups: Vec<Pool> =
        system.latents.groups.iter().map(|group| pool(path.innovations[group.range.clone()].to_vec(), false)).collect();
    let pull = (criterion.method == Method::Map && !best.is_empty()).then(|| prior_pull(criterion, best));
    let trial = |number: usize| {
        let (mut again, mut generator) = (criterion.clone(), seed.part(number).generator());
        for (series, pool) in system.observations.series.iter().zip(&series) {
            series.range.clone().for_each(|i| {
                again.system.observations.data[i].y = path.fitted[i] + spread(i) * pool.draw(&mut generator)
            });
        }
        let seen = again.system.spec.indices.iter_mut().flat_map(|index| &mut index.observations);
        for (seen, datum) in seen.zip(&again.system.observations.data) {
            seen.value = datum.unscale(datum.y);
        }
        match &mut again.system.dynamics {
            crate::dynamics::Dynamics::Production(model) => model.growth.refresh_joint_mean(&again.system.spec),
            crate::dynamics::Dynamics::Procean(model) => model.growth.refresh_joint_mean(&again.system.spec),
            crate::dynamics::Dynamics::Aspm(_) => {}
        }
        for (group, pool) in system.latents.groups.iter().zip(&groups) {
            let sd = unit * if let Law::Walk(sd) = group.law { point[sd] } else { 1.0 };
            group
                .range
                .clone()
                .for_each(|i| again.system.latents.offsets[i] = path.innovations[i] - sd * pool.draw(&mut generator));
        }
        if let Some((slope, root)) = &pull {
            again.tilt =
                (root * DVector::from_fn(best.len(), |_, _| normal(&mut generator)) - slope).as_slice().to_vec();
        }
        let found = again.descend(best).filter(|found| found.converged && pressed(&again, &found.point).is_empty());
        progress.advance(1);
        let found = found?;
        let mut point = again.reported(&found.point, again.mean_square(&found.point));
        if let Some(virgin) =
            system.parameters.iter().position(|parameter| parameter.prior == crate::spec::Prior::JointMean)
        {
            point[virgin] =
                again.system.dynamics.growth()?.resolve(&point).1 * point[system.observations.series[0].q?];
        }
        Some(point)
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
