//! The Laplace approximation: latent values `u` are integrated out around their mode (Skaug and Fournier 2006).
//!
//! With `f` the joint loss and `H` its Hessian in `u`, the marginal loss is `f(θ, û) + ln det(H / 2π) / 2`. Its gradient is
//! that of `f` in `θ`, plus that of the determinant, which depends on `θ` both directly and through `û`.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use rayon::prelude::*;
use shoal_lanes::{Dual, Number, Var, gradient};
use shoal_model::likelihood::HALF_LN_TAU;
use shoal_sampler::optimise::{Local, Objective, Stopping, minimise};

use super::criterion::Criterion;
use crate::quantity::Bounds;

/// The mode is found to the last digit, since the outer gradient takes its own slope to be zero. Newton's method needs
/// far fewer iterations than this from the last mode.
const INNER_STOPPING: Stopping = Stopping { tolerance: 1e-15, floor: 1.0, iterations: 60 };
/// The step of the finite differences of the gradient. It balances their truncation against the error of the mode.
const HESSIAN_STEP: f64 = 1e-4;

/// The marginal loss, as a function of the searched parameters.
pub(super) struct Marginal<'a> {
    criterion: &'a Criterion,
    /// The mode with the least marginal loss so far, where the next inner search starts; and that loss.
    best_latents: Vec<f64>,
    best_value: f64,
    last: Option<Mode>,
}

/// The mode of the latent values, given the parameters.
#[derive(Clone)]
pub(super) struct Mode {
    /// Those of the parameters, then the mode.
    pub coordinates: Vec<f64>,
    /// The marginal loss.
    value: f64,
    /// Of `H`.
    pub factor: Cholesky<f64, Dyn>,
    /// The derivatives of the mode by the parameters.
    pub sensitivity: DMatrix<f64>,
}

/// The joint loss, as a function of the latent values.
struct Inner<'a> {
    criterion: &'a Criterion,
    parameters: &'a [f64],
    /// The latent values that were last differentiated, and their rows of the Hessian.
    last: Option<(Vec<f64>, DMatrix<f64>)>,
}

impl Objective for Inner<'_> {
    fn value(&mut self, latents: &[f64]) -> f64 {
        self.criterion.loss(&[self.parameters, latents].concat())
    }

    fn local(&mut self, latents: &[f64]) -> Local {
        let size = self.parameters.len();
        let derivatives = self.criterion.second_order(&[self.parameters, latents].concat(), size);
        let curvature = derivatives.hessian.columns(size, latents.len()).into_owned();
        self.last = Some((latents.to_vec(), derivatives.hessian));
        Local { value: self.value(latents), gradient: derivatives.gradient, curvature: Some(curvature) }
    }
}

impl<'a> Marginal<'a> {
    pub fn new(criterion: &'a Criterion, latents: &[f64]) -> Self {
        Self { criterion, best_latents: latents.to_vec(), best_value: f64::INFINITY, last: None }
    }

    /// `None` if the stock crashes at the start of the search, or the search finds no proper minimum.
    pub fn mode(&mut self, parameters: &[f64]) -> Option<Mode> {
        let size = parameters.len();
        let count = self.best_latents.len();
        if let Some(last) = self.last.as_ref().filter(|last| last.coordinates[..size] == *parameters) {
            return Some(last.clone());
        }

        let mut inner = Inner { criterion: self.criterion, parameters, last: None };
        if !inner.value(&self.best_latents).is_finite() {
            return None;
        }
        let bounds = vec![Bounds::ANY.into(); count];
        let found =
            minimise(&mut inner, &self.best_latents, &bounds, INNER_STOPPING).filter(|found| found.converged)?;
        let (latents, rows) = inner.last.filter(|(latents, _)| *latents == found.point)?;

        let factor = rows.columns(size, count).into_owned().cholesky()?;
        let value = found.value + 0.5 * factor.ln_determinant() - count as f64 * HALF_LN_TAU;
        let sensitivity = -factor.solve(&rows.columns(0, size));
        self.last = Some(Mode { coordinates: [parameters, &latents].concat(), value, factor, sensitivity });
        if value < self.best_value {
            self.best_value = value;
            self.best_latents = latents;
        }
        self.last.clone()
    }

    /// The gradient of `ln det(H) / 2` in all coordinates. With `H⁻¹ = Σ v vᵀ`, it is that of `Σ vᵀ H v / 2` with each `v`
    /// held still. Two forward passes give one `vᵀ H v`, and a reverse pass its gradient.
    fn determinant_gradient(&self, mode: &Mode, size: usize) -> DVector<f64> {
        let count = self.best_latents.len();
        let mut directions = DMatrix::identity(count, count);
        mode.factor.l().tr_solve_lower_triangular_mut(&mut directions);

        let along = |column: usize| {
            let seed = |(i, &value): (usize, &Var)| {
                let slope = Var::constant(if i < size { 0.0 } else { directions[(i - size, column)] });
                Dual { value: Dual { value, slopes: [slope] }, slopes: [Dual::fixed(slope)] }
            };
            let mut slopes = DVector::zeros(mode.coordinates.len());
            gradient(&mode.coordinates, slopes.as_mut_slice(), |inputs| {
                let inputs: Vec<_> = inputs.iter().enumerate().map(seed).collect();
                self.criterion.loss(&inputs).slopes[0].slopes[0]
            });
            slopes
        };
        // The parts are added in order, so that the sum does not depend on the threads.
        let parts: Vec<DVector<f64>> = (0..count).into_par_iter().map(along).collect();
        parts.into_iter().fold(DVector::zeros(mode.coordinates.len()), |sum, part| sum + part * 0.5)
    }

    /// Central differences of the exact gradient.
    pub fn hessian(&mut self, parameters: &[f64]) -> DMatrix<f64> {
        let mut hessian = DMatrix::zeros(parameters.len(), parameters.len());
        for i in 0..parameters.len() {
            let [above, below] = [HESSIAN_STEP, -HESSIAN_STEP].map(|step| {
                let mut moved = parameters.to_vec();
                moved[i] += step;
                self.local(&moved).gradient
            });
            hessian.set_column(i, &((above - below) / (2.0 * HESSIAN_STEP)));
        }
        (&hessian + hessian.transpose()) * 0.5
    }
}

impl Objective for Marginal<'_> {
    fn value(&mut self, parameters: &[f64]) -> f64 {
        self.mode(parameters).map_or(f64::NAN, |mode| mode.value)
    }

    fn local(&mut self, parameters: &[f64]) -> Local {
        let size = parameters.len();
        let Some(mode) = self.mode(parameters) else {
            return Local { value: f64::NAN, gradient: DVector::from_element(size, f64::NAN), curvature: None };
        };

        let mut unused_row = vec![0.0; mode.coordinates.len()];
        let of_loss =
            DVector::from_fn(size, |i, _| self.criterion.slope_and_row(&mode.coordinates, i, &mut unused_row));
        let of_determinant = self.determinant_gradient(&mode, size);
        let through_mode = mode.sensitivity.tr_mul(&of_determinant.rows(size, self.best_latents.len()));
        Local { value: mode.value, gradient: of_loss + of_determinant.rows(0, size) + through_mode, curvature: None }
    }
}
