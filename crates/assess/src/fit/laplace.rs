//! The Laplace approximation: latent values `u` are integrated out around their mode (Skaug and Fournier 2006).
//!
//! With `f` the joint loss and `H` its Hessian in `u`, the marginal loss is `f(θ, û) + ln det(H / 2π) / 2`.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use rayon::prelude::*;
use shoal_lanes::{Dual, Number, Var, gradient};
use shoal_model::likelihood::HALF_LN_TAU;
use shoal_sampler::optimise::{Local, Objective, Stopping, minimise};

use super::criterion::Criterion;

/// The marginal loss, as a function of the searched parameters.
pub(super) struct Marginal<'a> {
    criterion: &'a Criterion,
    /// Where the next inner search starts: the best mode so far.
    pub latents: Vec<f64>,
    best: f64,
    last: Option<Mode>,
}

/// The mode of the latent values, given the parameters.
#[derive(Clone)]
pub(super) struct Mode {
    pub coordinates: Vec<f64>,
    value: f64,
    pub factor: Cholesky<f64, Dyn>,
    /// The derivatives of the mode by the parameters.
    pub drift: DMatrix<f64>,
}

/// The joint loss, as a function of the latent values.
struct Inner<'a> {
    criterion: &'a Criterion,
    parameters: &'a [f64],
    /// The last point that was differentiated, with its gradient and its rows of the Hessian.
    last: Option<(Vec<f64>, DVector<f64>, DMatrix<f64>)>,
}

impl Objective for Inner<'_> {
    fn value(&mut self, latents: &[f64]) -> f64 {
        self.criterion.ln_loss(&[self.parameters, latents].concat())
    }

    fn local(&mut self, latents: &[f64]) -> Local {
        let coordinates = [self.parameters, latents].concat();
        let (gradient, rows) = self.criterion.second_order(&coordinates, self.parameters.len());
        let curvature = Some(rows.columns(self.parameters.len(), latents.len()).into_owned());
        self.last = Some((coordinates, gradient.clone(), rows));
        Local { value: self.value(latents), gradient, curvature }
    }
}

impl<'a> Marginal<'a> {
    pub fn new(criterion: &'a Criterion, latents: &[f64]) -> Self {
        Self { criterion, latents: latents.to_vec(), best: f64::INFINITY, last: None }
    }

    pub fn mode(&mut self, parameters: &[f64]) -> Option<Mode> {
        let (size, count) = (parameters.len(), self.latents.len());
        if let Some(last) = self.last.as_ref().filter(|last| last.coordinates[..size] == *parameters) {
            return Some(last.clone());
        }
        let mut inner = Inner { criterion: self.criterion, parameters, last: None };
        Some(inner.value(&self.latents)).filter(|value| value.is_finite())?;
        let (bounds, stopping) = (
            vec![(f64::NEG_INFINITY, f64::INFINITY); count],
            Stopping { tolerance: 1e-15, floor: 1.0, iterations: 60 },
        );
        let found = minimise(&mut inner, &self.latents, &bounds, stopping).filter(|found| found.converged)?;
        let (coordinates, _, rows) = inner.last.filter(|last| last.0[size..] == found.point)?;
        let factor = rows.columns(size, count).into_owned().cholesky()?;
        let value = found.value + 0.5 * factor.ln_determinant() - count as f64 * HALF_LN_TAU;
        if value < self.best {
            (self.best, self.latents) = (value, found.point);
        }
        self.last = Some(Mode { coordinates, value, drift: -factor.solve(&rows.columns(0, size)), factor });
        self.last.clone()
    }

    /// The gradient of `ln det(H) / 2` in all coordinates. With `H⁻¹ = Σ v vᵀ`, it is that of `Σ vᵀ H v / 2`.
    fn determinant_gradient(&self, mode: &Mode, size: usize) -> DVector<f64> {
        let mut directions = DMatrix::identity(self.latents.len(), self.latents.len());
        mode.factor.l().tr_solve_lower_triangular_mut(&mut directions);
        let along = |column: usize| {
            let mut slopes = DVector::zeros(mode.coordinates.len());
            gradient(&mode.coordinates, slopes.as_mut_slice(), |inputs| {
                let twice = |(i, &value): (usize, &Var)| {
                    let slope = Var::constant(if i < size { 0.0 } else { directions[(i - size, column)] });
                    Dual { value: Dual { value, slopes: [slope] }, slopes: [Dual::fixed(slope)] }
                };
                self.criterion.ln_loss(&inputs.iter().enumerate().map(twice).collect::<Vec<_>>()).slopes[0].slopes[0]
            });
            slopes
        };
        let parts: Vec<DVector<f64>> = (0..self.latents.len()).into_par_iter().map(along).collect();
        parts.into_iter().fold(DVector::zeros(mode.coordinates.len()), |sum, part| sum + part * 0.5)
    }

    /// Central differences of the exact gradient.
    pub fn hessian(&mut self, parameters: &[f64]) -> DMatrix<f64> {
        const STEP: f64 = 1e-4;
        let mut hessian = DMatrix::zeros(parameters.len(), parameters.len());
        for i in 0..parameters.len() {
            let [up, down] = [STEP, -STEP].map(|step| {
                let mut moved = parameters.to_vec();
                moved[i] += step;
                self.local(&moved).gradient
            });
            hessian.set_column(i, &((up - down) / (2.0 * STEP)));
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
        let direct =
            DVector::from_fn(size, |i, _| self.criterion.curvature_along(&mode.coordinates, |j| f64::from(i == j)).0);
        let determinant = self.determinant_gradient(&mode, size);
        let gradient =
            direct + determinant.rows(0, size) + mode.drift.tr_mul(&determinant.rows(size, self.latents.len()));
        Local { value: mode.value, gradient, curvature: None }
    }
}
