//! Straightens a curved ridge.
//!
//! One coordinate, the *follower*, is shifted by a cubic polynomial in a few others, the *leaders*:
//!
//! ```text
//! straightened follower = follower - shift(leaders)
//! ```
//!
//! Whatever the polynomial, that is a shear, whose Jacobian is 1: a poor fit costs speed and nothing else.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::Number;

use super::regression::{RobustFit, TRUSTED_DEVIATIONS, robust_regression};
use crate::target::Ridge;

/// No ridge has more leaders than this. A cubic in four already has 35 terms.
const MOST_LEADERS: usize = 4;
/// The place of the constant 1 among the factors, after the leaders.
const ONE: usize = MOST_LEADERS;
/// With fewer effective points than this for each term, the cubic would follow noise.
const LEAST_POINTS_PER_TERM: f64 = 12.0;
/// The cubic is used only if it leaves less than this share of a plane's scatter. Its extra terms gain a little by
/// chance.
const LARGEST_SCATTER_RATIO: f64 = 0.93;
/// Keeps the standardising of a leader finite when all its values are the same.
const LEAST_VARIANCE: f64 = 1e-20;

/// The standardised leaders at a point, and then the constant 1.
type Factors<N> = [N; MOST_LEADERS + 1];

/// A product of three [`Factors`], by their places in rising order. Taking the constant 1 gives the lower degrees.
#[derive(Clone, Copy)]
struct Monomial([usize; 3]);

impl Monomial {
    /// All of degree three or less. The constant comes last, where a regression expects its intercept.
    fn all(leaders: usize) -> Vec<Self> {
        let places: Vec<usize> = (0..leaders).chain([ONE]).collect();
        let mut monomials = Vec::new();
        for first in 0..places.len() {
            for second in first..places.len() {
                for third in second..places.len() {
                    monomials.push(Self([places[first], places[second], places[third]]));
                }
            }
        }
        monomials
    }

    /// Whether it has a degree of two or more.
    fn is_curved(self) -> bool {
        let Self([_, second, _]) = self;
        second != ONE
    }

    #[inline(always)]
    fn at<N: Number>(self, factors: &Factors<N>) -> N {
        let Self([first, second, third]) = self;
        factors[first] * factors[second] * factors[third]
    }
}

#[derive(Clone)]
struct Term {
    monomial: Monomial,
    coefficient: f64,
}

#[derive(Clone)]
struct Leader {
    coordinate: usize,
    mean: f64,
    inverse_sd: f64,
}

impl Leader {
    fn measure(coordinate: usize, points: &DMatrix<f64>, weights: &DVector<f64>) -> Self {
        let values = points.column(coordinate);
        let mean = values.dot(weights) / weights.sum();
        let variance = values.map(|value| (value - mean).powi(2)).dot(weights) / weights.sum();
        Self { coordinate, mean, inverse_sd: variance.max(LEAST_VARIANCE).sqrt().recip() }
    }
}

#[inline(always)]
fn factors_at<N: Number>(leaders: &[Leader], coordinate: impl Fn(usize) -> N) -> Factors<N> {
    let mut factors = [N::constant(1.0); MOST_LEADERS + 1];
    for (factor, leader) in factors.iter_mut().zip(leaders) {
        let standardised = (coordinate(leader.coordinate) - leader.mean) * leader.inverse_sd;
        *factor = standardised.within(-TRUSTED_DEVIATIONS, TRUSTED_DEVIATIONS);
    }
    factors
}

/// The curved part of a ridge. Its linear part is left to the covariances of the proposal's components.
#[derive(Clone)]
pub(super) struct Shear {
    /// The coordinate that is shifted.
    pub follower: usize,
    leaders: Vec<Leader>,
    terms: Vec<Term>,
}

impl Shear {
    /// Fits a cubic robustly, so that it follows the ridge and not a diffuse tail beside it. `None` if the points are
    /// too few, or lie little closer to it than to a plane.
    pub fn fit(ridge: &Ridge, points: &DMatrix<f64>, weights: &DVector<f64>) -> Option<Self> {
        let mut leaders = Vec::new();
        for &coordinate in ridge.leaders.iter().take(MOST_LEADERS) {
            leaders.push(Leader::measure(coordinate, points, weights));
        }
        let monomials = Monomial::all(leaders.len());

        // The effective number of points is `(Σ w)² / Σ w²`.
        let needed_points = LEAST_POINTS_PER_TERM * monomials.len() as f64;
        if leaders.is_empty() || weights.sum().powi(2) < needed_points * weights.norm_squared() {
            return None;
        }

        let factors: Vec<Factors<f64>> =
            (0..points.nrows()).map(|row| factors_at(&leaders, |column| points[(row, column)])).collect();
        let follower = points.columns(ridge.follower, 1).into_owned();
        let linear: Vec<Monomial> = monomials.iter().copied().filter(|monomial| !monomial.is_curved()).collect();
        let cubic = fit_polynomial(&monomials, &factors, &follower, weights);
        let plane = fit_polynomial(&linear, &factors, &follower, weights);
        if !(cubic.scatter < LARGEST_SCATTER_RATIO * plane.scatter) {
            return None;
        }

        let mut terms = Vec::new();
        for (&monomial, &coefficient) in monomials.iter().zip(&cubic.coefficients) {
            if monomial.is_curved() {
                terms.push(Term { monomial, coefficient });
            }
        }
        Some(Self { follower: ridge.follower, leaders, terms })
    }

    /// How far the ridge lies from a plane at this point. It reads only the leaders, so the point may be straightened
    /// or not.
    #[inline(always)]
    pub fn shift<N: Number>(&self, point: &[N]) -> N {
        let factors = factors_at(&self.leaders, |coordinate| point[coordinate]);
        let mut shift = N::constant(0.0);
        for term in &self.terms {
            shift += term.monomial.at(&factors) * term.coefficient;
        }
        shift
    }

    /// Straightens every row of a matrix.
    pub fn straighten_rows(&self, points: &mut DMatrix<f64>) {
        let mut point = vec![0.0; points.ncols()];
        for mut row in points.row_iter_mut() {
            for (copy, value) in point.iter_mut().zip(row.iter()) {
                *copy = *value;
            }
            row[self.follower] -= self.shift(&point);
        }
    }
}

fn fit_polynomial(
    monomials: &[Monomial],
    factors: &[Factors<f64>],
    response: &DMatrix<f64>,
    weights: &DVector<f64>,
) -> RobustFit {
    let mut by_column = Vec::with_capacity(factors.len() * monomials.len());
    for monomial in monomials {
        by_column.extend(factors.iter().map(|factors| monomial.at(factors)));
    }
    let design = DMatrix::from_vec(factors.len(), monomials.len(), by_column);
    robust_regression(&design, response, weights)
}
