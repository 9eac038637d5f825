//! How far a production model's log catches are from a history's, with slopes and curvature for the search.
//!
//! With residuals `e` and their Jacobian `J`, half the sum of squares has the gradient `Jᵀe` and the Hessian
//!
//! ```text
//! JᵀJ + S        S = Σ e[t] ∇²e[t]
//! ```
//!
//! The Gauss-Newton method leaves out the second-order term `S`. But near `m = 1` that term is so large that the steps
//! circle the minimum.

use nalgebra::{DMatrix, DVector, Matrix3, Vector3};
use shoal_lanes::{Number, dispatch};
use shoal_sampler::optimise::{Local, Objective};

use super::catches::{LnCatches, Sloped};
use super::history::History;
use crate::maunder::PellaTomlinson;

/// The step of a difference of slopes. Both the error of the difference and that of rounding are then about a millionth.
const DIFFERENCE_STEP: f64 = 1e-6;
/// While a step leaves less than this share of the sum of squares, `JᵀJ` is the better guide (Fletcher and Xu 1987).
const FAST_FALL: f64 = 0.8;

/// The logarithms of the effort at MSY, of m and of q. The history fixes the first well, so with it in place of r the
/// search need not creep along a ridge.
pub(super) type Coordinates = Vector3<f64>;

/// The production model at one point, at the K that brings its catches nearest to the history's.
pub(super) struct Misfit {
    point: Coordinates,
    pub curve: PellaTomlinson,
    pub ln_k: f64,
    /// Each year's log catch less the history's.
    pub residuals: Vec<Sloped>,
    sum_of_squares: f64,
}

impl Misfit {
    pub fn new(history: &History, point: Coordinates) -> Self {
        let [ln_effort_at_msy, ln_m, ln_q] = std::array::from_fn(|i| Sloped::variable(point[i], i));
        // The model's Fmsy is `r / m`, and also `q` times the effort at MSY.
        let r = (ln_effort_at_msy + ln_m + ln_q).exp();
        let m = ln_m.exp();
        let curve = PellaTomlinson { r, m };

        let mut residuals = dispatch(LnCatches { curve, catchability: ln_q.exp(), efforts: &history.efforts });
        let mut sum = Sloped::fixed(0.0);
        for (residual, &ln_catch) in residuals.iter_mut().zip(&history.ln_catches) {
            residual.value -= ln_catch;
            sum += *residual;
        }

        // The best `ln K` makes the mean of the residuals zero.
        let ln_k = sum * (-1.0 / residuals.len() as f64);
        let mut sum_of_squares = 0.0;
        for residual in &mut residuals {
            *residual += ln_k;
            sum_of_squares += residual.value.square();
        }
        Self { point, curve: PellaTomlinson { r: r.value, m: m.value }, ln_k: ln_k.value, residuals, sum_of_squares }
    }

    /// `Jᵀe`, with this point's Jacobian and the residuals of `other`.
    fn slopes_times(&self, other: &Self) -> Vector3<f64> {
        let mut sum = Vector3::zeros();
        for (own, other) in self.residuals.iter().zip(&other.residuals) {
            sum += Vector3::from(own.slopes) * other.value;
        }
        sum
    }

    /// `JᵀJ`.
    fn gauss_newton(&self) -> Matrix3<f64> {
        let mut sum = Matrix3::zeros();
        for residual in &self.residuals {
            let slopes = residual.slopes;
            sum += Matrix3::from_fn(|i, j| slopes[i] * slopes[j]);
        }
        sum
    }
}

/// How the second-order term `S` is found.
#[derive(Clone, Copy)]
pub(super) enum SecondOrder {
    /// From the steps so far, at no further cost.
    Learnt,
    /// From differences of the slopes, which makes each step four times as dear.
    Measured,
}

/// The sum of squares, as one search sees it.
pub(super) struct SumOfSquares<'a> {
    history: &'a History,
    method: SecondOrder,
    learnt_second_order: Matrix3<f64>,
    /// Where the search stands.
    current: Option<Misfit>,
    /// The last point whose value was asked for, which is where the search goes next if it is lower.
    trial: Option<Misfit>,
}

impl<'a> SumOfSquares<'a> {
    pub fn new(history: &'a History, method: SecondOrder) -> Self {
        Self { history, method, learnt_second_order: Matrix3::zeros(), current: None, trial: None }
    }

    /// The misfit at a point, which is not worked out again if the search has just been there.
    pub fn take_misfit(&mut self, point: &[f64]) -> Misfit {
        let point = Coordinates::from_column_slice(point);
        let is_there = |misfit: &mut Misfit| misfit.point == point;
        let known = self.trial.take_if(is_there).or_else(|| self.current.take_if(is_there));
        known.unwrap_or_else(|| Misfit::new(self.history, point))
    }

    fn measured_second_order(&self, here: &Misfit, gradient: Vector3<f64>) -> Matrix3<f64> {
        let mut second_order = Matrix3::zeros();
        for i in 0..3 {
            let moved = Misfit::new(self.history, here.point + Vector3::ith(i, DIFFERENCE_STEP));
            second_order.set_column(i, &((moved.slopes_times(here) - gradient) / DIFFERENCE_STEP));
        }
        second_order.symmetric_part()
    }

    /// The secant update of Dennis, Gay and Welsch (1981), which gives the `S` to use here. With a step `s`, the change
    /// `y` in the gradient, and the part `z` of `(J - J_before)ᵀe` that `S s` fails to explain:
    ///
    /// ```text
    /// S += (z yᵀ + y zᵀ) / sᵀy - sᵀz y yᵀ / (sᵀy)²
    /// ```
    fn learn_second_order(
        &mut self,
        here: &Misfit,
        gradient: Vector3<f64>,
        gauss_newton: Matrix3<f64>,
    ) -> Matrix3<f64> {
        let Some(before) = &self.current else {
            return Matrix3::zeros();
        };
        let step = here.point - before.point;
        let gradient_change = gradient - before.slopes_times(before);
        let seen_change = gradient - before.slopes_times(here);

        let curvature = step.dot(&gradient_change);
        if curvature > 0.0 {
            // `S` shrinks with the residuals, so what was learnt far from the minimum is scaled down first.
            let expected_change = self.learnt_second_order * step;
            self.learnt_second_order *= (step.dot(&seen_change) / step.dot(&expected_change)).abs().min(1.0);

            let unexplained = seen_change - self.learnt_second_order * step;
            let direction = gradient_change / curvature;
            self.learnt_second_order += unexplained * direction.transpose() + direction * unexplained.transpose();
            self.learnt_second_order -= direction * direction.transpose() * step.dot(&unexplained);
        }

        let falls_fast = here.sum_of_squares <= FAST_FALL * before.sum_of_squares;
        let has_minimum = (gauss_newton + self.learnt_second_order).cholesky().is_some();
        if has_minimum && !falls_fast { self.learnt_second_order } else { Matrix3::zeros() }
    }
}

impl Objective for SumOfSquares<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.trial.insert(Misfit::new(self.history, Coordinates::from_column_slice(point))).sum_of_squares
    }

    fn local(&mut self, point: &[f64]) -> Local {
        let here = self.take_misfit(point);
        let gradient = here.slopes_times(&here);
        let gauss_newton = here.gauss_newton();
        let second_order = match self.method {
            SecondOrder::Learnt => self.learn_second_order(&here, gradient, gauss_newton),
            SecondOrder::Measured => self.measured_second_order(&here, gradient),
        };

        Local {
            value: self.current.insert(here).sum_of_squares,
            gradient: DVector::from_column_slice((gradient * 2.0).as_slice()),
            curvature: Some(DMatrix::from_column_slice(3, 3, ((gauss_newton + second_order) * 2.0).as_slice())),
        }
    }
}
