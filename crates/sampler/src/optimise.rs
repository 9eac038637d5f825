//! Minimisation within bounds, by damped Newton steps (Levenberg 1944; Marquardt 1963).
//!
//! One loop serves three kinds of curvature: an exact Hessian, `JᵀJ` for least squares, and BFGS updates when the
//! objective gives none.

use nalgebra::{DMatrix, DVector};

/// An objective near one point.
pub struct Local {
    /// Its value.
    pub value: f64,
    /// Its gradient.
    pub gradient: DVector<f64>,
    /// Its Hessian or a stand-in. With `None`, it is learnt from the gradients.
    pub curvature: Option<DMatrix<f64>>,
}

impl Local {
    /// For the sum of squares of `residuals`, whose derivatives are the rows of `jacobian`.
    pub fn least_squares(residuals: &DVector<f64>, jacobian: &DMatrix<f64>) -> Self {
        let (gradient, curvature) = (jacobian.tr_mul(residuals) * 2.0, jacobian.tr_mul(jacobian) * 2.0);
        Self { value: residuals.norm_squared(), gradient, curvature: Some(curvature) }
    }

    fn is_finite(&self) -> bool {
        self.value.is_finite() && self.gradient.iter().chain(self.curvature.iter().flatten()).all(|x| x.is_finite())
    }
}

/// A function to minimise. An impossible point has a value that is not finite.
pub trait Objective {
    /// The value alone.
    fn value(&mut self, point: &[f64]) -> f64;
    /// The value and its derivatives.
    fn local(&mut self, point: &[f64]) -> Local;
}

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub struct Stopping {
    /// The gain that a full Newton step may still promise, as a share of the value or of `floor`, whichever is larger.
    pub tolerance: f64,
    /// See `tolerance`.
    pub floor: f64,
    /// The most accepted steps.
    pub iterations: usize,
}

/// Where a search ended.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The point.
    pub point: Vec<f64>,
    /// The objective there.
    pub value: f64,
    /// The number of accepted steps.
    pub iterations: usize,
    /// Whether the point is stationary, apart from bounds.
    pub converged: bool,
}

/// No step moves a coordinate further than this.
const LONGEST_STEP: f64 = 1.5;

/// Minimises from `start`, keeping each coordinate within its bounds. `None` if the start is impossible.
pub fn minimise(
    objective: &mut dyn Objective,
    start: &[f64],
    bounds: &[(f64, f64)],
    stopping: Stopping,
) -> Option<Minimum> {
    let confine = |point: DVector<f64>| point.map_with_location(|i, _, x| x.max(bounds[i].0).min(bounds[i].1));
    let mut point = confine(DVector::from_column_slice(start));
    let mut here = Some(objective.local(point.as_slice())).filter(Local::is_finite)?;
    let mut learnt = DMatrix::identity(start.len(), start.len()) * here.gradient.amax().max(1.0);
    let (mut damping, mut iterations) = (1e-3, 0);
    let converged = loop {
        let curvature = here.curvature.as_ref().unwrap_or(&learnt);
        let pressed = |i: usize| if here.gradient[i] > 0.0 { point[i] <= bounds[i].0 } else { point[i] >= bounds[i].1 };
        let free: Vec<usize> = (0..start.len()).filter(|&i| !pressed(i)).collect();
        let scale = here.value.abs().max(stopping.floor);
        let newton = damped_step(curvature, &here.gradient, &free, 1e-12);
        let promise = newton.map_or(f64::INFINITY, |step| -0.5 * step.dot(&here.gradient)) / scale;
        if promise <= stopping.tolerance || iterations >= stopping.iterations {
            break promise <= stopping.tolerance;
        }
        let mut found = None;
        while found.is_none() && damping < 1e10 {
            if let Some(step) = damped_step(curvature, &here.gradient, &free, damping) {
                let trial = confine(&point + &step * (LONGEST_STEP / step.amax()).min(1.0));
                if objective.value(trial.as_slice()) < here.value {
                    found =
                        Some(objective.local(trial.as_slice())).filter(Local::is_finite).map(|local| (trial, local));
                }
            }
            damping = if found.is_some() { (damping / 8.0).max(1e-12) } else { (damping * 5.0).max(1e-9) };
        }
        // Rounding hides any further gain. That is a minimum only if little was promised.
        let Some((trial, there)) = found else { break promise <= stopping.tolerance.sqrt() };
        if there.curvature.is_none() {
            bfgs_update(&mut learnt, &(&trial - &point), &(&there.gradient - &here.gradient));
        }
        (point, here, iterations) = (trial, there, iterations + 1);
    };
    Some(Minimum { point: point.as_slice().to_vec(), value: here.value, iterations, converged })
}

/// Solves `(H + damping diag(H)) step = -gradient` over the free coordinates. `None` if that is not definite.
fn damped_step(
    curvature: &DMatrix<f64>,
    gradient: &DVector<f64>,
    free: &[usize],
    damping: f64,
) -> Option<DVector<f64>> {
    let mut step = DVector::zeros(gradient.len());
    if free.is_empty() {
        return Some(step);
    }
    let mut system = curvature.select_rows(free).select_columns(free);
    let least = (1e-6 * system.diagonal().amax()).max(1e-200);
    (0..free.len()).for_each(|i| system[(i, i)] += damping * system[(i, i)].abs().max(least));
    let solution = system.cholesky()?.solve(&gradient.select_rows(free));
    free.iter().zip(&solution).for_each(|(&i, value)| step[i] = -value);
    Some(step)
}

/// With Powell's damping, which keeps the matrix positive definite.
fn bfgs_update(curvature: &mut DMatrix<f64>, step: &DVector<f64>, change: &DVector<f64>) {
    let expected = &*curvature * step;
    let (old, new) = (step.dot(&expected), step.dot(change));
    let trust = if new >= 0.2 * old { 1.0 } else { 0.8 * old / (old - new) };
    let change = change * trust + &expected * (1.0 - trust);
    *curvature += &change * change.transpose() / step.dot(&change) - &expected * expected.transpose() / old;
}
