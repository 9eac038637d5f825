//! Minimisation within bounds, by damped Newton steps (Levenberg 1944; Marquardt 1963).
//!
//! With gradient `g` and curvature `H`, each iteration solves
//!
//! ```text
//! (H + damping diag(H)) step = -g
//! ```
//!
//! over the coordinates that are not held at a bound. Little damping gives Newton's step, and much gives a short step
//! downhill. The damping rises until a step lowers the value, and falls after each one that does.
//!
//! One loop serves three kinds of curvature: an exact Hessian, `JᵀJ` for least squares, and BFGS updates when the
//! objective gives none.

use nalgebra::{DMatrix, DVector};

/// No step moves a coordinate further than this. Coordinates are mostly logarithms, so that is a factor of 4.5.
const LONGEST_STEP: f64 = 1.5;
/// Marquardt's customary start, near to Newton's step.
const FIRST_DAMPING: f64 = 1e-3;
/// As good as none, but it lets a singular curvature be solved.
const LEAST_DAMPING: f64 = 1e-12;
/// After a failure the damping is at least this, so that no trials are spent where it changes nothing.
const LEAST_DAMPING_AFTER_FAILURE: f64 = 1e-9;
/// With this much, a step is lost in rounding, and the search ends.
const GREATEST_DAMPING: f64 = 1e10;
/// A failure multiplies the damping by this.
const DAMPING_RISE: f64 = 5.0;
/// A success divides it by this. It differs from the rise, so that the damping does not swing between two values.
const DAMPING_FALL: f64 = 8.0;
/// A flat coordinate is damped as if it had this share of the greatest curvature.
const LEAST_CURVATURE_SHARE: f64 = 1e-6;
/// And as if it had this much, when all are flat.
const LEAST_CURVATURE: f64 = 1e-200;
/// A BFGS update leaves at least this share of the curvature along its step (Powell 1978).
const LEAST_KEPT_CURVATURE: f64 = 0.2;

/// An objective near one point.
pub struct Local {
    /// Its value at the point.
    pub value: f64,
    /// Its slope along each coordinate.
    pub gradient: DVector<f64>,
    /// Its Hessian or a stand-in. With `None`, it is learnt from the gradients.
    pub curvature: Option<DMatrix<f64>>,
}

impl Local {
    /// For the sum of squares of `residuals`, whose derivatives are the rows of `jacobian`.
    pub fn least_squares(residuals: &DVector<f64>, jacobian: &DMatrix<f64>) -> Self {
        Self {
            value: residuals.norm_squared(),
            gradient: jacobian.tr_mul(residuals) * 2.0,
            curvature: Some(jacobian.tr_mul(jacobian) * 2.0),
        }
    }

    fn is_finite(&self) -> bool {
        let mut derivatives = self.gradient.iter().chain(self.curvature.iter().flatten());
        self.value.is_finite() && derivatives.all(|derivative| derivative.is_finite())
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
    /// Stands in for a value that is near zero, of which no share could be reached.
    pub floor: f64,
    /// The most accepted steps.
    pub iterations: usize,
}

/// Where a search ended.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The lowest point that was found.
    pub point: Vec<f64>,
    /// The objective there.
    pub value: f64,
    /// The number of accepted steps.
    pub iterations: usize,
    /// Whether the point is stationary, apart from bounds.
    pub converged: bool,
}

/// Minimises from `start`, keeping each coordinate within its bounds, which are its least and its greatest value.
/// `None` if the start is impossible.
pub fn minimise(
    objective: &mut dyn Objective,
    start: &[f64],
    bounds: &[(f64, f64)],
    stopping: Stopping,
) -> Option<Minimum> {
    let mut search = Search { objective, bounds, damping: FIRST_DAMPING };
    let mut here = search.visit(search.confine(DVector::from_column_slice(start)))?;

    // With this first curvature, no coordinate's first step is longer than 1.
    let mut learnt_curvature = DMatrix::identity(start.len(), start.len()) * here.local.gradient.amax().max(1.0);

    let mut iterations = 0;
    let converged = loop {
        let quadratic = Quadratic {
            gradient: &here.local.gradient,
            curvature: here.local.curvature.as_ref().unwrap_or(&learnt_curvature),
            free: search.free_coordinates(&here),
        };

        let promised_share = quadratic.promised_gain() / here.local.value.abs().max(stopping.floor);
        if promised_share <= stopping.tolerance {
            break true;
        }
        if iterations >= stopping.iterations {
            break false;
        }

        let Some(next) = search.step_down(&here, &quadratic) else {
            // Rounding hides any further gain. That is a minimum only if little was promised.
            break promised_share <= stopping.tolerance.sqrt();
        };

        if next.local.curvature.is_none() {
            let step = &next.point - &here.point;
            let gradient_change = &next.local.gradient - &here.local.gradient;
            bfgs_update(&mut learnt_curvature, &step, &gradient_change);
        }
        here = next;
        iterations += 1;
    };

    Some(Minimum { point: here.point.as_slice().to_vec(), value: here.local.value, iterations, converged })
}

/// A point, and the objective there.
struct Iterate {
    point: DVector<f64>,
    local: Local,
}

/// What lasts from one iteration to the next, apart from the point.
struct Search<'a> {
    objective: &'a mut dyn Objective,
    bounds: &'a [(f64, f64)],
    damping: f64,
}

impl Search<'_> {
    fn confine(&self, mut point: DVector<f64>) -> DVector<f64> {
        for i in 0..point.len() {
            let (low, high) = self.bounds[i];
            point[i] = point[i].max(low).min(high);
        }
        point
    }

    /// `None` if the value or a derivative is not finite there.
    fn visit(&mut self, point: DVector<f64>) -> Option<Iterate> {
        let local = self.objective.local(point.as_slice());
        local.is_finite().then_some(Iterate { point, local })
    }

    /// All but those that stand at a bound, with the way down leading out of it.
    fn free_coordinates(&self, here: &Iterate) -> Vec<usize> {
        let is_held = |i: usize| {
            let (low, high) = self.bounds[i];
            if here.local.gradient[i] > 0.0 { here.point[i] <= low } else { here.point[i] >= high }
        };
        (0..here.point.len()).filter(|&i| !is_held(i)).collect()
    }

    /// Raises the damping until a step leads to a lower value. `None` if none does.
    fn step_down(&mut self, here: &Iterate, quadratic: &Quadratic) -> Option<Iterate> {
        while self.damping < GREATEST_DAMPING {
            if let Some(next) = self.try_step(here, quadratic) {
                self.damping = (self.damping / DAMPING_FALL).max(LEAST_DAMPING);
                return Some(next);
            }
            self.damping = (self.damping * DAMPING_RISE).max(LEAST_DAMPING_AFTER_FAILURE);
        }
        None
    }

    fn try_step(&mut self, here: &Iterate, quadratic: &Quadratic) -> Option<Iterate> {
        let step = quadratic.step(self.damping)?;
        let shortening = (LONGEST_STEP / step.amax()).min(1.0);
        let trial = self.confine(&here.point + &step * shortening);

        // The value alone is cheap, so derivatives are taken only where it has fallen.
        let is_lower = self.objective.value(trial.as_slice()) < here.local.value;
        if is_lower { self.visit(trial) } else { None }
    }
}

/// The objective to second order around the current point.
struct Quadratic<'a> {
    gradient: &'a DVector<f64>,
    curvature: &'a DMatrix<f64>,
    /// The coordinates that may move.
    free: Vec<usize>,
}

impl Quadratic<'_> {
    /// How far Newton's step would lower it: `gᵀ H⁻¹ g / 2`. That is infinite where it has no minimum.
    fn promised_gain(&self) -> f64 {
        match self.step(LEAST_DAMPING) {
            Some(step) => -0.5 * step.dot(self.gradient),
            None => f64::INFINITY,
        }
    }

    /// Solves the equation at the head of this file. `None` if its matrix is not positive definite.
    fn step(&self, damping: f64) -> Option<DVector<f64>> {
        let mut step = DVector::zeros(self.gradient.len());
        if self.free.is_empty() {
            return Some(step);
        }

        let mut matrix = self.curvature.select_rows(&self.free).select_columns(&self.free);
        let least_curvature = (LEAST_CURVATURE_SHARE * matrix.diagonal().amax()).max(LEAST_CURVATURE);
        for i in 0..self.free.len() {
            matrix[(i, i)] += damping * matrix[(i, i)].abs().max(least_curvature);
        }

        let uphill = matrix.cholesky()?.solve(&self.gradient.select_rows(&self.free));
        for (&coordinate, value) in self.free.iter().zip(&uphill) {
            step[coordinate] = -value;
        }
        Some(step)
    }
}

/// `H += y yᵀ / sᵀy - H s (H s)ᵀ / sᵀH s`, for a step `s` and the change `y` in the gradient along it.
///
/// Where the step showed little curvature or none, `y` is first blended with `H s`, which keeps `H` positive definite
/// (Nocedal and Wright 2006, procedure 18.2).
fn bfgs_update(curvature: &mut DMatrix<f64>, step: &DVector<f64>, gradient_change: &DVector<f64>) {
    let expected_change = &*curvature * step;
    let expected_curvature = step.dot(&expected_change);
    let seen_curvature = step.dot(gradient_change);

    let trust = if seen_curvature >= LEAST_KEPT_CURVATURE * expected_curvature {
        1.0
    } else {
        (1.0 - LEAST_KEPT_CURVATURE) * expected_curvature / (expected_curvature - seen_curvature)
    };
    let change = gradient_change * trust + &expected_change * (1.0 - trust);

    let added = &change * change.transpose() / step.dot(&change);
    let removed = &expected_change * expected_change.transpose() / expected_curvature;
    *curvature += added - removed;
}
