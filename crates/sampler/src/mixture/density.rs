//! A mixture as plain numbers that can be stored, and as a density.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

use super::ellipsoid::{Ellipsoid, pick};
use super::fit::WeightedPoints;
use crate::seed::Generator;

/// Iterations of expectation-maximisation after each round of splits. The fit is made once and then used as it stands,
/// so it gets many more than a proposal's.
const EM_ITERATIONS: usize = 20;

/// One normal distribution of a [`Mixture`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Component {
    /// Its share of the mass.
    pub weight: f64,
    /// Its mean, with one value for each dimension.
    pub mean: Vec<f64>,
    /// Its covariance matrix, by rows.
    pub covariance: Vec<Vec<f64>>,
}

impl Component {
    fn from_ellipsoid(shape: &Ellipsoid) -> Self {
        Self {
            weight: shape.weight,
            mean: shape.mean.iter().copied().collect(),
            covariance: shape.covariance().row_iter().map(|row| row.iter().copied().collect()).collect(),
        }
    }

    /// `None` unless it is a normal distribution in `dimension` dimensions, with a positive weight.
    fn to_ellipsoid(&self, dimension: usize, total_weight: f64) -> Option<Ellipsoid> {
        let Self { weight, mean, covariance } = self;
        let is_square = covariance.len() == dimension && covariance.iter().all(|row| row.len() == dimension);
        let is_finite = mean.iter().chain(covariance.iter().flatten()).all(|value| value.is_finite());
        if !(is_square && is_finite && mean.len() == dimension && *weight > 0.0) {
            return None;
        }

        let covariance = DMatrix::from_fn(dimension, dimension, |row, column| covariance[row][column]);
        let root = covariance.cholesky()?.unpack();
        Some(Ellipsoid::from_root(weight / total_weight, DVector::from_column_slice(mean), root))
    }
}

/// A mixture of normal distributions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mixture {
    /// Its parts. Their weights sum to 1.
    pub components: Vec<Component>,
}

impl Mixture {
    /// Fits up to `components` normal distributions to points given as one slice a dimension.
    pub fn fit(dimensions: &[&[f64]], components: usize) -> Self {
        let count = dimensions[0].len();
        let rows = DMatrix::from_fn(count, dimensions.len(), |row, column| dimensions[column][row]);
        let points = WeightedPoints::new(rows, DVector::from_element(count, 1.0));

        let shapes = points.fit_mixture(Vec::new(), components, EM_ITERATIONS);
        Self { components: shapes.iter().map(Component::from_ellipsoid).collect() }
    }

    /// Prepares it for use. `None` unless each weight is positive and each covariance is positive definite.
    pub fn density(&self) -> Option<MixtureDensity> {
        let dimension = self.components.first()?.mean.len();
        let total_weight: f64 = self.components.iter().map(|component| component.weight).sum();
        if !total_weight.is_finite() {
            return None;
        }

        let mut shapes = Vec::new();
        for component in &self.components {
            shapes.push(component.to_ellipsoid(dimension, total_weight)?);
        }
        Some(MixtureDensity { shapes })
    }
}

/// A [`Mixture`], ready to be evaluated and drawn from.
#[derive(Clone, Debug)]
pub struct MixtureDensity {
    shapes: Vec<Ellipsoid>,
}

impl MixtureDensity {
    /// The log density at a point.
    #[inline(always)]
    pub fn ln_density<N: Number, const D: usize>(&self, point: [N; D]) -> N {
        // Scratch space, of which only the length matters.
        let mut offset = point;
        let mut white = point;

        let mut ln_sum = N::constant(0.0);
        for (number, shape) in self.shapes.iter().enumerate() {
            let ln_term = shape.ln_normal_kernel(&point, &mut offset, &mut white);
            // `ln(a + b) = ln a + softplus(ln b - ln a)`, which cannot underflow.
            ln_sum = if number == 0 { ln_term } else { ln_sum + (ln_term - ln_sum).softplus() };
        }
        ln_sum - 0.5 * D as f64 * TAU.ln()
    }

    /// One random point.
    pub fn draw<const D: usize>(&self, generator: &mut Generator) -> [f64; D] {
        let chosen = pick(self.shapes.iter().map(|shape| shape.weight), generator);
        let shape = &self.shapes[chosen];

        let mut point = [0.0; D];
        shape.draw(&shape.mean.as_slice()[..D], 1.0, generator, &mut point);
        point
    }

    /// The mean and standard deviation of one dimension.
    pub fn margin(&self, dimension: usize) -> (f64, f64) {
        let mean: f64 = self.shapes.iter().map(|shape| shape.weight * shape.mean[dimension]).sum();

        let mut variance = 0.0;
        for shape in &self.shapes {
            let within = shape.root.row(dimension).norm_squared();
            let between = (shape.mean[dimension] - mean).powi(2);
            variance += shape.weight * (within + between);
        }
        (mean, variance.sqrt())
    }
}
