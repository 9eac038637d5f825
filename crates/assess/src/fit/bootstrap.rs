//! The bootstrap of residuals, with bias-corrected intervals (Efron and Tibshirani 1993).
//!
//! Each trial adds resampled residuals to the fitted values. Process errors are resampled in the same way, around
//! their fitted values, so that every trial has the same true stock. Under `map` a prior counts as one more
//! observation, and its gradient is drawn anew too; otherwise the trials would take it as exact.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use shoal_sampler::statistics::{mean, normal_cdf, normal_quantile, quantile, variance};
use shoal_sampler::{Generator, Progress, Seed, normal, uniform};

use super::criterion::{Criterion, Expanded};
use super::estimate::{Estimate, critical_z};
use super::options::Method;
use super::uncertainty::on_bounds;
use crate::inputs::Prior;
use crate::layout::{Layout, Path};
use crate::models::Dynamics;

/// With fewer residuals than this, errors are drawn from the normal distribution.
const LEAST_RESIDUALS: usize = 10;
/// Residuals that are all the same are scaled as if they had this variance.
const LEAST_VARIANCE: f64 = 1e-20;

/// A fit, and the errors that its trials draw from.
pub(super) struct Bootstrap<'a> {
    criterion: &'a Criterion,
    /// The coordinates of the fit, its whole point and its path.
    best: &'a [f64],
    point: Vec<f64>,
    path: Path<f64>,
    /// The standard deviation of a residual of weight 1, in the estimators that sum residuals. Otherwise 1.
    unit_sd: f64,
    of_series: Vec<Residuals>,
    of_latent_groups: Vec<Residuals>,
    prior: Option<PriorGradient>,
}

/// Centred and standardised.
struct Residuals(Vec<f64>);

/// Under `map`, the gradient of the priors' loss at the estimate, and a square root of its curvature.
struct PriorGradient {
    at_estimate: DVector<f64>,
    root_curvature: DMatrix<f64>,
}

impl<'a> Bootstrap<'a> {
    pub fn new(criterion: &'a Criterion, best: &'a [f64]) -> Self {
        let Expanded { point, evaluation } = criterion.expand(best);
        let uses_residuals = criterion.method.uses_residuals();
        let mut bootstrap = Self {
            criterion,
            best,
            point,
            path: evaluation.path,
            unit_sd: if uses_residuals { criterion.mean_square(best).sqrt() } else { 1.0 },
            of_series: Vec::new(),
            of_latent_groups: Vec::new(),
            prior: (criterion.method == Method::Map && !best.is_empty()).then(|| PriorGradient::new(criterion, best)),
        };

        let Layout { parameters, observations, latents, .. } = criterion.layout();
        for series in &observations.series {
            let standardised = |i: usize| (observations.data[i].y - bootstrap.path.fitted[i]) / bootstrap.error_sd(i);
            let has_fitted_sd = uses_residuals || series.sd.is_some_and(|sd| parameters[sd].is_free());
            let residuals = Residuals::new(series.range.clone().map(standardised).collect(), has_fitted_sd, criterion);
            bootstrap.of_series.push(residuals);
        }
        for group in &latents.groups {
            let innovations = bootstrap.path.innovations[group.range.clone()].to_vec();
            bootstrap.of_latent_groups.push(Residuals::new(innovations, false, criterion));
        }
        bootstrap
    }

    /// The standard deviation of one observation's error.
    fn error_sd(&self, observation: usize) -> f64 {
        let observations = &self.criterion.layout().observations;
        if self.criterion.method.uses_residuals() {
            self.unit_sd / observations.data[observation].seen.weight.sqrt()
        } else {
            observations.variance(observation, &self.point).sqrt()
        }
    }

    /// The points of the trials that converged inside the bounds.
    pub fn trials(&self, count: usize, seed: Seed, progress: &dyn Progress) -> Vec<Vec<f64>> {
        let trial = |number: usize| {
            if progress.should_stop() {
                return None;
            }
            let point = self.refit(&self.resample(&mut seed.part(number).generator()));
            progress.advance(1);
            point
        };
        progress.begin("bootstrap", count);
        (0..count).into_par_iter().filter_map(trial).collect()
    }

    /// The criterion of one trial's data.
    fn resample(&self, generator: &mut Generator) -> Criterion {
        let mut trial = self.criterion.clone();
        let Layout { spec, observations, latents, .. } = &mut trial.system.layout;

        for (series, residuals) in observations.series.iter().zip(&self.of_series) {
            for i in series.range.clone() {
                observations.data[i].y = self.path.fitted[i] + self.error_sd(i) * residuals.draw(generator);
            }
        }
        for (seen, datum) in spec.indices.iter_mut().flat_map(|index| &mut index.observations).zip(&observations.data) {
            seen.value = datum.unscale(datum.y);
        }
        trial.system.model.index_values_changed(spec);

        for (group, residuals) in latents.groups.iter().zip(&self.of_latent_groups) {
            let sd = self.unit_sd * group.density.sd().map_or(1.0, |sd| self.point[sd]);
            for i in group.range.clone() {
                latents.offsets[i] = self.path.innovations[i] - sd * residuals.draw(generator);
            }
        }

        if let Some(prior) = &self.prior {
            let deviates = DVector::from_fn(self.best.len(), |_, _| normal(generator));
            trial.tilt = (&prior.root_curvature * deviates - &prior.at_estimate).as_slice().to_vec();
        }
        trial
    }

    fn refit(&self, trial: &Criterion) -> Option<Vec<f64>> {
        let found = trial.descend(self.best).filter(|found| found.converged)?;
        if !on_bounds(trial, &found.point).is_empty() {
            return None;
        }
        let mut point = trial.reported(&found.point, trial.mean_square(&found.point));

        // A joint mean follows from the trial's data, which are not kept. So the point carries it.
        let Layout { parameters, observations, .. } = trial.layout();
        if let Some(virgin_index) = parameters.iter().position(|parameter| parameter.prior == Prior::JointMean) {
            let k = trial.system.model.growth()?.resolve(&point).k;
            point[virgin_index] = k * point[observations.scale_setting_q(parameters)?];
        }
        Some(point)
    }
}

impl Residuals {
    /// Residuals are smaller than the errors behind them: by the parameters fitted, and far more by smoothing. Those whose
    /// standard deviation was fitted, with no latent values, are inflated by the first. All others are scaled to 1.
    fn new(mut residuals: Vec<f64>, has_fitted_sd: bool, criterion: &Criterion) -> Self {
        // Least absolute values centre the median, not the mean.
        let centre = if criterion.method == Method::LeastAbsolute { 0.0 } else { mean(&residuals) };
        for residual in &mut residuals {
            *residual -= centre;
        }

        let layout = criterion.layout();
        let scale = if has_fitted_sd && layout.latents.count == 0 {
            (layout.observations.data.len() as f64 / criterion.degrees_of_freedom().max(1.0)).sqrt()
        } else {
            variance(&residuals).max(LEAST_VARIANCE).sqrt().recip()
        };
        Self(residuals.into_iter().map(|residual| residual * scale).collect())
    }

    fn draw(&self, generator: &mut Generator) -> f64 {
        let Self(residuals) = self;
        if residuals.len() < LEAST_RESIDUALS {
            normal(generator)
        } else {
            residuals[(uniform(generator) * residuals.len() as f64) as usize]
        }
    }
}

impl PriorGradient {
    fn new(criterion: &Criterion, best: &[f64]) -> Self {
        let mut without_priors = criterion.clone();
        without_priors.method = Method::Ml;
        let with = criterion.second_order(best, 0..best.len());
        let without = without_priors.second_order(best, 0..best.len());

        // Where a prior curves the wrong way, it adds no noise.
        let eigen = (with.hessian - without.hessian).symmetric_eigen();
        let roots = DMatrix::from_diagonal(&eigen.eigenvalues.map(|value| value.max(0.0).sqrt()));
        Self { at_estimate: with.gradient - without.gradient, root_curvature: &eigen.eigenvectors * roots }
    }
}

/// The standard error and the bias-corrected interval of one quantity.
pub(super) fn interval(estimate: f64, trials: &[f64], coverage: f64) -> Estimate {
    // A tie counts as half. The share keeps half a trial from 0 and 1, where the bias would be infinite.
    let count = trials.len() as f64;
    let below: f64 = trials.iter().map(|&trial| f64::from(trial < estimate) + 0.5 * f64::from(trial == estimate)).sum();
    let bias = normal_quantile((below / count).clamp(0.5 / count, 1.0 - 0.5 / count));

    let z = critical_z(coverage);
    let limit = |z: f64| quantile(trials, normal_cdf(2.0 * bias + z));
    Estimate::new(estimate, variance(trials).sqrt(), limit(-z), limit(z))
}
