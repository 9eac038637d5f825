//! Mixtures of normal distributions.

mod algebra;
mod cloud;

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

use crate::{Generator, normal, uniform};
pub(crate) use algebra::{weighted_products, whiten};
pub(crate) use cloud::Cloud;

/// One normal distribution of a [`Mixture`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Component {
    /// Its share of the mass.
    pub weight: f64,
    /// Its mean.
    pub mean: Vec<f64>,
    /// Its covariance matrix, by rows.
    pub covariance: Vec<Vec<f64>>,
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
        let points = DMatrix::from_fn(count, dimensions.len(), |row, column| dimensions[column][row]);
        let cloud = Cloud::new(points, DVector::from_element(count, 1.0));
        let describe = |shape: &Ellipsoid| Component {
            weight: shape.weight,
            mean: shape.mean.iter().copied().collect(),
            covariance: shape.covariance().row_iter().map(|row| row.iter().copied().collect()).collect(),
        };
        Self { components: cloud.fit(Vec::new(), components, 20).iter().map(describe).collect() }
    }

    /// Prepares it for use. `None` unless each weight is positive and each covariance is positive definite.
    pub fn density(&self) -> Option<MixtureDensity> {
        let size = self.components.first()?.mean.len();
        let total: f64 = self.components.iter().map(|component| component.weight).sum();
        let prepare = |Component { weight, mean, covariance }: &Component| {
            let square = covariance.len() == size && covariance.iter().all(|row| row.len() == size);
            let finite = mean.iter().chain(covariance.iter().flatten()).all(|x| x.is_finite());
            (square && finite && mean.len() == size && *weight > 0.0 && total.is_finite()).then_some(())?;
            let root = DMatrix::from_fn(size, size, |i, j| covariance[i][j]).cholesky()?.unpack();
            Some(Ellipsoid::from_root(weight / total, DVector::from_column_slice(mean), root))
        };
        self.components.iter().map(prepare).collect::<Option<_>>().map(MixtureDensity)
    }
}

/// A [`Mixture`], ready to be evaluated and drawn from.
#[derive(Clone, Debug)]
pub struct MixtureDensity(Vec<Ellipsoid>);

impl MixtureDensity {
    /// The log density at a point.
    #[inline(always)]
    pub fn ln_density<N: Number, const D: usize>(&self, point: [N; D]) -> N {
        let (mut sum, mut offset, mut white) = (N::constant(0.0), point, point);
        for (number, shape) in self.0.iter().enumerate() {
            let term = shape.whiten(&point, &mut offset, &mut white) * -0.5 + shape.ln_height;
            sum = if number == 0 { term } else { sum + (term - sum).softplus() };
        }
        sum - 0.5 * D as f64 * std::f64::consts::TAU.ln()
    }

    /// One random point.
    pub fn draw<const D: usize>(&self, generator: &mut Generator) -> [f64; D] {
        let shape = &self.0[pick(self.0.iter().map(|shape| shape.weight), generator)];
        let mut point = [0.0; D];
        shape.draw(&shape.mean.as_slice()[..D], 1.0, generator, &mut point);
        point
    }

    /// The mean and standard deviation of one dimension.
    pub fn margin(&self, dimension: usize) -> (f64, f64) {
        let mean: f64 = self.0.iter().map(|shape| shape.weight * shape.mean[dimension]).sum();
        let spread =
            |shape: &Ellipsoid| shape.root.row(dimension).norm_squared() + (shape.mean[dimension] - mean).powi(2);
        (mean, self.0.iter().map(|shape| shape.weight * spread(shape)).sum::<f64>().sqrt())
    }
}

/// Picks an index with the given chances, which sum to 1.
#[inline]
pub(crate) fn pick(chances: impl ExactSizeIterator<Item = f64>, generator: &mut Generator) -> usize {
    let (last, mut left) = (chances.len() - 1, uniform(generator));
    let passed = chances.map(|chance| {
        left -= chance;
        usize::from(left > 0.0)
    });
    passed.sum::<usize>().min(last)
}

/// A weight, a centre and a covariance, in the forms that drawing and evaluating need.
#[derive(Clone, Debug)]
pub(crate) struct Ellipsoid {
    pub weight: f64,
    pub mean: DVector<f64>,
    /// The lower Cholesky factor of the covariance.
    pub root: DMatrix<f64>,
    /// The transposed inverse of `root`: column `i` turns an offset into the `i`-th white coordinate.
    whitener: DMatrix<f64>,
    /// `ln(weight / det(root))`.
    pub ln_height: f64,
}

impl Ellipsoid {
    /// A covariance that rounding has left indefinite loses its correlations.
    pub fn new(weight: f64, mean: DVector<f64>, covariance: DMatrix<f64>) -> Self {
        let spreads = covariance.diagonal().map(|variance| variance.max(1e-20).sqrt());
        let root = covariance.cholesky().map_or_else(|| DMatrix::from_diagonal(&spreads), |factor| factor.unpack());
        Self::from_root(weight, mean, root)
    }

    pub fn from_root(weight: f64, mean: DVector<f64>, root: DMatrix<f64>) -> Self {
        let mut inverse = DMatrix::identity(mean.len(), mean.len());
        root.solve_lower_triangular_unchecked_mut(&mut inverse);
        let ln_height = weight.ln() - root.diagonal().iter().map(|x| x.ln()).sum::<f64>();
        Self { weight, mean, root, whitener: inverse.transpose(), ln_height }
    }

    pub fn covariance(&self) -> DMatrix<f64> {
        &self.root * self.root.transpose()
    }

    /// Fills in a point's white coordinates, and gives the sum of their squares.
    #[inline(always)]
    pub fn whiten<N: Number>(&self, point: &[N], offset: &mut [N], white: &mut [N]) -> N {
        let (size, mean, whitener) = (point.len(), self.mean.as_slice(), self.whitener.as_slice());
        let mut distance = N::constant(0.0);
        for i in 0..size {
            offset[i] = point[i] - mean[i];
            white[i] = N::dot(&whitener[i * size..=i * size + i], offset);
            distance = white[i].times_plus(white[i], distance);
        }
        distance
    }

    /// Writes `centre` plus a normal deviation with this covariance, stretched by `scale`.
    #[inline]
    pub fn draw(&self, centre: &[f64], scale: f64, generator: &mut Generator, point: &mut [f64]) {
        point.copy_from_slice(centre);
        for (j, column) in self.root.as_slice().chunks_exact(point.len().max(1)).enumerate() {
            let deviate = scale * normal(generator);
            point[j..].iter_mut().zip(&column[j..]).for_each(|(x, entry)| *x += entry * deviate);
        }
    }
}
