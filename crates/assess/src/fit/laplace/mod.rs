//! The Laplace approximation: latent values `u` are integrated out around their mode (Skaug and Fournier 2006).
//!
//! With `f` the joint loss and `H` its Hessian in `u`, the marginal loss is `f(θ, û) + ln det(H / 2π) / 2`. Its gradient is
//! that of `f` in `θ`, plus that of the determinant, which depends on `θ` both directly and through `û`.
//!
//! The curvature of `f(θ, û)` comes at no cost with the derivatives of `û`. Only that of the determinant is left for a
//! search to learn from its gradients (Dennis, Gay and Welsch 1981), which takes far fewer steps than learning it all.

mod band;
mod inner;
mod pattern;
#[cfg(test)]
mod tests;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use shoal_model::likelihood::HALF_LN_TAU;
use shoal_sampler::optimise::{Local, Objective};

use super::criterion::Criterion;
use super::derivatives::LEAST_PASSES;
use inner::{Inner, InnerMode};
use pattern::Pattern;

/// The step of the finite differences of the gradient. It balances their truncation against the error of the mode.
const HESSIAN_STEP: f64 = 1e-4;
/// A symmetric rank-one update is skipped if its step is this near to a right angle with its correction (Nocedal and
/// Wright 2006, equation 6.26).
const LEAST_COSINE: f64 = 1e-4;
/// Every direction is given at least this curvature, so that the search has a minimum to aim for. It is that of a
/// standard error of 1,000.
const LEAST_CURVATURE: f64 = 1e-6;

/// The marginal loss, as a function of the searched parameters.
#[derive(Clone)]
pub(super) struct Marginal<'a> {
    inner: Inner<'a>,
    first_latents: Vec<f64>,
    /// Where the loss was last found, and where its derivatives last were.
    last_mode: Option<InnerMode>,
    last: Option<Mode>,
    /// As far as it has been learnt.
    determinant_curvature: DMatrix<f64>,
}

/// The mode of the latent values given the parameters, and the derivatives there.
#[derive(Clone)]
pub(super) struct Mode {
    inner: InnerMode,
    /// The derivatives of the mode by the parameters.
    pub sensitivity: DMatrix<f64>,
    /// Of `f(θ, û)`.
    profile_gradient: DVector<f64>,
    profile_curvature: DMatrix<f64>,
    /// Of `ln det(H) / 2`.
    determinant_gradient: DVector<f64>,
}

impl<'a> Marginal<'a> {
    pub fn new(criterion: &'a Criterion, latents: &[f64]) -> Self {
        let size = criterion.searched.len();
        Self {
            inner: Inner { criterion, pattern: Pattern::of(&criterion.system) },
            first_latents: latents.to_vec(),
            last_mode: None,
            last: None,
            determinant_curvature: DMatrix::zeros(size, size),
        }
    }

    /// The parameters, and then the mode of the latent values. `None` if there is none.
    pub fn coordinates(&mut self, parameters: &[f64]) -> Option<Vec<f64>> {
        Some(self.inner_mode(parameters)?.coordinates.clone())
    }

    fn inner_mode(&mut self, parameters: &[f64]) -> Option<&InnerMode> {
        if !self.last_mode.as_ref().is_some_and(|last| last.coordinates.starts_with(parameters)) {
            let starts = self.starts(parameters).into_iter().map(|latents| [parameters, &latents].concat());
            let with_losses = starts.map(|start| (self.inner.criterion.loss(&start), start));
            let best = with_losses.filter(|(loss, _)| loss.is_finite()).min_by(|(a, _), (b, _)| a.total_cmp(b));
            let nearby = self.last.as_ref().map(|last| &last.inner.factor);
            self.last_mode = best.and_then(|(loss, start)| self.inner.mode(start, loss, nearby));
        }
        self.last_mode.as_ref()
    }

    /// Latent values from which to seek a mode: the last one's, and where its derivatives say that it has moved.
    fn starts(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        let Some(last) = &self.last else { return vec![self.first_latents.clone()] };
        let (last_parameters, latents) = last.inner.coordinates.split_at(parameters.len());
        let change = DVector::from_column_slice(parameters) - DVector::from_column_slice(last_parameters);
        let predicted = DVector::from_column_slice(latents) + &last.sensitivity * change;
        vec![latents.to_vec(), predicted.as_slice().to_vec()]
    }

    fn loss_at(&self, mode: &InnerMode) -> f64 {
        mode.loss + 0.5 * mode.factor.ln_determinant() - self.inner.pattern.count() as f64 * HALF_LN_TAU
    }

    /// `None` if the stock crashes at the start of the search, or the search finds no proper minimum.
    pub fn mode(&mut self, parameters: &[f64]) -> Option<Mode> {
        let inner = self.inner_mode(parameters)?.clone();
        let Inner { criterion, pattern } = &self.inner;
        let size = parameters.len();
        let count = pattern.count();

        let of_parameters = criterion.second_order(&inner.coordinates, 0..size);
        let mixed = of_parameters.hessian.columns(size, count).transpose();
        let mut sensitivity = -&mixed;
        for column in sensitivity.as_mut_slice().chunks_exact_mut(count) {
            self.solve(&inner, column);
        }

        let of_determinant = self.determinant_gradient(&inner);
        Some(Mode {
            profile_gradient: of_parameters.gradient,
            profile_curvature: of_parameters.hessian.columns(0, size) + mixed.tr_mul(&sensitivity),
            determinant_gradient: of_determinant.rows(0, size) + sensitivity.tr_mul(&of_determinant.rows(size, count)),
            sensitivity,
            inner,
        })
    }

    /// Multiplies latent values by `H⁻¹`.
    fn solve(&self, mode: &InnerMode, latents: &mut [f64]) {
        let mut rows = self.inner.pattern.in_band_order(latents);
        mode.factor.solve(&mut rows);
        latents.copy_from_slice(&self.inner.pattern.in_own_order(&rows));
    }

    /// `H⁻¹`: that of the latent values, were the parameters known.
    pub fn covariance_given_parameters(&self, mode: &Mode) -> DMatrix<f64> {
        let count = self.inner.pattern.count();
        let mut inverse = DMatrix::identity(count, count);
        for column in inverse.as_mut_slice().chunks_exact_mut(count) {
            self.solve(&mode.inner, column);
        }
        inverse
    }

    /// The gradient of `ln det(H) / 2` in all coordinates, which is that of `trace(H⁻¹ H) / 2` with `H⁻¹` held still. The
    /// trace is `Σ vᵀ H w` over the colours, with `v` the colour's indicator and `w` its product with the band of `H⁻¹`.
    fn determinant_gradient(&self, mode: &InnerMode) -> DVector<f64> {
        let Inner { criterion, pattern } = &self.inner;
        let inverse = mode.factor.inverse_in_band();
        let of_colour = |colour: usize| {
            let indicator = self.inner.direction(&pattern.indicator(colour));
            let product = self.inner.direction(&pattern.pack(&inverse, colour));
            criterion.gradient_of_curvature(&mode.coordinates, &indicator, &product)
        };

        // The parts are added in order, so that the sum does not depend on the threads.
        let parts: Vec<DVector<f64>> =
            (0..pattern.colours()).into_par_iter().with_min_len(LEAST_PASSES).map(of_colour).collect();
        parts.into_iter().fold(DVector::zeros(mode.coordinates.len()), |sum, part| sum + part * 0.5)
    }

    /// Central differences of the exact gradient.
    pub fn hessian(&mut self, parameters: &[f64]) -> DMatrix<f64> {
        let size = parameters.len();
        self.last = self.mode(parameters);

        let column = |i: usize| {
            let [above, below] = [HESSIAN_STEP, -HESSIAN_STEP].map(|step| {
                let mut moved = parameters.to_vec();
                moved[i] += step;
                self.clone().mode(&moved).map_or(DVector::from_element(size, f64::NAN), |mode| mode.gradient())
            });
            (above - below) / (2.0 * HESSIAN_STEP)
        };
        let columns: Vec<DVector<f64>> = (0..size).into_par_iter().map(column).collect();
        let hessian = DMatrix::from_fn(size, size, |row, column| columns[column][row]);
        (&hessian + hessian.transpose()) * 0.5
    }

    /// A symmetric rank-one update, for the step from the last mode to this one.
    fn learn_curvature(&mut self, mode: &Mode) {
        let Some(last) = &self.last else { return };
        let size = mode.determinant_gradient.len();
        let step = DVector::from_fn(size, |i, _| mode.inner.coordinates[i] - last.inner.coordinates[i]);
        let missed = &mode.determinant_gradient - &last.determinant_gradient - &self.determinant_curvature * &step;

        let along_step = missed.dot(&step);
        if along_step.abs() > LEAST_COSINE * missed.norm() * step.norm() {
            self.determinant_curvature.ger(along_step.recip(), &missed, &missed, 1.0);
        }
    }
}

impl Mode {
    fn gradient(&self) -> DVector<f64> {
        &self.profile_gradient + &self.determinant_gradient
    }
}

/// The matrix with the same axes, and the size of each eigenvalue in its place.
fn made_positive(curvature: DMatrix<f64>) -> DMatrix<f64> {
    if curvature.is_empty() || !curvature.iter().all(|entry| entry.is_finite()) {
        return curvature;
    }
    let mut eigen = curvature.symmetric_eigen();
    eigen.eigenvalues.apply(|eigenvalue| *eigenvalue = eigenvalue.abs().max(LEAST_CURVATURE));
    eigen.recompose()
}

impl Objective for Marginal<'_> {
    fn value(&mut self, parameters: &[f64]) -> f64 {
        self.inner_mode(parameters);
        self.last_mode.as_ref().map_or(f64::NAN, |mode| self.loss_at(mode))
    }

    fn local(&mut self, parameters: &[f64]) -> Local {
        let Some(mode) = self.mode(parameters) else {
            let gradient = DVector::from_element(parameters.len(), f64::NAN);
            return Local { value: f64::NAN, gradient, curvature: None };
        };

        self.learn_curvature(&mode);
        let curvature = made_positive(&mode.profile_curvature + &self.determinant_curvature);
        let local = Local { value: self.loss_at(&mode.inner), gradient: mode.gradient(), curvature: Some(curvature) };
        self.last = Some(mode);
        local
    }
}
