//! The weighted regressions behind the hints and the shear. Each point is a row of the design matrix.

use nalgebra::{DMatrix, DVector};

use crate::mixture::weighted_products;
use crate::statistics::median;

/// Predictors are held within this many standard deviations of their centre. Few points lie further out, so a
/// regression would only be extrapolating there.
pub(super) const TRUSTED_DEVIATIONS: f64 = 3.5;

/// Rounds of reweighting in a robust fit. It need not converge, since a poor fit costs only speed.
const REWEIGHTINGS: usize = 3;
/// A residual of this many times the median size has half the weight. That is about two standard deviations.
const CAUCHY_WIDTH: f64 = 3.0;
/// A penalty that only keeps the equations solvable.
const TOKEN_PENALTY: f64 = 1e-6;
/// Keeps the weights finite when a fit is exact.
const LEAST_SCATTER: f64 = 1e-12;

/// Ridge regression, `(Xᵀ W X + penalty I)⁻¹ Xᵀ W Y`, with no penalty on the last column, which is the intercept's.
///
/// For standardised predictors, the penalty counts as so many more points that show no slope. The coefficients are
/// zeros if the equations cannot be solved.
pub(crate) fn ridge_regression(
    design: &DMatrix<f64>,
    response: &DMatrix<f64>,
    weights: &DVector<f64>,
    penalty: f64,
) -> DMatrix<f64> {
    let mut normal_matrix = weighted_products(design, weights, design);
    for i in 0..design.ncols() - 1 {
        normal_matrix[(i, i)] += penalty;
    }

    match normal_matrix.cholesky() {
        Some(factor) => factor.solve(&weighted_products(design, weights, response)),
        None => DMatrix::zeros(design.ncols(), response.ncols()),
    }
}

/// A fit to one response that pays little heed to outliers.
pub(super) struct RobustFit {
    pub coefficients: DMatrix<f64>,
    /// The median size of the residuals.
    pub scatter: f64,
}

/// Iteratively reweighted least squares, with Cauchy weights: `weight / (1 + (residual / (width scatter))²)`.
pub(super) fn robust_regression(design: &DMatrix<f64>, response: &DMatrix<f64>, weights: &DVector<f64>) -> RobustFit {
    let mut fit = RobustFit { coefficients: DMatrix::zeros(0, 0), scatter: 0.0 };
    let mut robust_weights = weights.clone();

    for _ in 0..REWEIGHTINGS {
        fit.coefficients = ridge_regression(design, response, &robust_weights, TOKEN_PENALTY);
        let sizes = residuals(design, response, &fit.coefficients).abs();
        fit.scatter = median(sizes.as_slice()).max(LEAST_SCATTER);

        let width = CAUCHY_WIDTH * fit.scatter;
        robust_weights = weights.zip_map(&sizes, |weight, size| weight / (1.0 + (size / width).powi(2)));
    }
    fit
}

fn residuals(design: &DMatrix<f64>, response: &DMatrix<f64>, coefficients: &DMatrix<f64>) -> DVector<f64> {
    let mut residuals = response.as_slice().to_vec();
    let columns = design.as_slice().chunks_exact(design.nrows().max(1));
    for (column, coefficient) in columns.zip(coefficients) {
        for (residual, predictor) in residuals.iter_mut().zip(column) {
            *residual -= coefficient * predictor;
        }
    }
    DVector::from_vec(residuals)
}
