//! Straightens a curved ridge.
//!
//! One coordinate is shifted by a polynomial in a few others. Whatever the polynomial, that is a shear, whose
//! Jacobian is 1: a poor fit costs speed and nothing else.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::Number;

use super::REACH;
use super::learn::regress;
use crate::Ridge;
use crate::statistics::median;

/// No ridge has more leaders than this.
const MOST_LEADERS: usize = 4;
/// The place of the constant 1 among the standardised leaders.
const ONE: usize = MOST_LEADERS;

#[derive(Clone)]
pub(super) struct Bend {
    pub follower: usize,
    /// Each leader's index, mean and reciprocal spread.
    leaders: Vec<(usize, f64, f64)>,
    /// The three factors of each term, and its coefficient.
    terms: Vec<([usize; 3], f64)>,
}

impl Bend {
    /// A cubic, reweighted so that it follows the ridge and not a diffuse tail beside it. `None` if the points are
    /// too few, or lie no closer to it than to a plane.
    pub fn fit(ridge: &Ridge, points: &DMatrix<f64>, weights: &DVector<f64>) -> Option<Self> {
        let standardise = |&index: &usize| {
            let mean = points.column(index).dot(weights) / weights.sum();
            let variance = points.column(index).map(|x| (x - mean).powi(2)).dot(weights) / weights.sum();
            (index, mean, variance.max(1e-20).sqrt().recip())
        };
        let leaders: Vec<_> = ridge.leaders.iter().take(MOST_LEADERS).map(standardise).collect();
        let factors: Vec<usize> = (0..leaders.len()).chain([ONE]).collect();
        let mut products = Vec::new();
        for (a, &first) in factors.iter().enumerate() {
            for (b, &second) in factors.iter().enumerate().skip(a) {
                products.extend(factors[b..].iter().map(|&third| [first, second, third]));
            }
        }
        if leaders.is_empty() || weights.sum().powi(2) < 12.0 * products.len() as f64 * weights.norm_squared() {
            return None;
        }
        let mut bend = Self { follower: ridge.follower, leaders, terms: Vec::new() };
        let standard: Vec<_> = (0..points.nrows()).map(|row| bend.standardised(|index| points[(row, index)])).collect();
        let fit = |products: &[[usize; 3]]| {
            let mut design = Vec::with_capacity(standard.len() * products.len());
            products.iter().for_each(|&[a, b, c]| design.extend(standard.iter().map(|row| row[a] * row[b] * row[c])));
            let design = DMatrix::from_vec(standard.len(), products.len(), design);
            robust_regression(&design, &points.columns(ridge.follower, 1).into_owned(), weights)
        };
        let linear: Vec<_> = products.iter().copied().filter(|product| product[1] == ONE).collect();
        let ((coefficients, scatter), (_, plane_scatter)) = (fit(&products), fit(&linear));
        let curved = products.into_iter().zip(coefficients.iter().copied()).filter(|(product, _)| product[1] != ONE);
        bend.terms = curved.collect();
        (scatter < 0.93 * plane_scatter).then_some(bend)
    }

    #[inline(always)]
    fn standardised<N: Number>(&self, coordinate: impl Fn(usize) -> N) -> [N; MOST_LEADERS + 1] {
        let mut standard = [N::constant(1.0); MOST_LEADERS + 1];
        for (value, &(index, mean, scale)) in standard.iter_mut().zip(&self.leaders) {
            *value = ((coordinate(index) - mean) * scale).within(-REACH, REACH);
        }
        standard
    }

    /// How far the ridge lies from a plane at this point.
    #[inline(always)]
    pub fn shift<N: Number>(&self, point: &[N]) -> N {
        let standard = self.standardised(|index| point[index]);
        let mut sum = N::constant(0.0);
        for &([a, b, c], coefficient) in &self.terms {
            sum += standard[a] * standard[b] * standard[c] * coefficient;
        }
        sum
    }
}

/// Least squares with Cauchy weights. Gives the coefficients and the median size of the residuals.
fn robust_regression(design: &DMatrix<f64>, response: &DMatrix<f64>, weights: &DVector<f64>) -> (DMatrix<f64>, f64) {
    let mut current = weights.clone();
    let mut result = (DMatrix::zeros(0, 0), 0.0);
    for _ in 0..3 {
        let coefficients = regress(design, response, &current, 1e-6);
        let mut residuals = response.as_slice().to_vec();
        for (column, coefficient) in design.as_slice().chunks_exact(design.nrows().max(1)).zip(&coefficients) {
            residuals.iter_mut().zip(column).for_each(|(residual, x)| *residual -= coefficient * x);
        }
        let sizes = DVector::from_vec(residuals).abs();
        let scatter = median(sizes.as_slice()).max(1e-12);
        current = weights.zip_map(&sizes, |weight, size| weight / (1.0 + (size / (3.0 * scatter)).powi(2)));
        result = (coefficients, scatter);
    }
    result
}
