//! One component of a mixture, in the forms that drawing and evaluating need.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::Number;

use crate::seed::{Generator, normal, uniform};

/// Keeps a covariance invertible when all points share a value.
const LEAST_VARIANCE: f64 = 1e-20;

/// A weight, a centre and a covariance.
///
/// A point's *white* coordinates are `root⁻¹ (point - mean)`. They are uncorrelated, and in standard deviations.
#[derive(Clone, Debug)]
pub(crate) struct Ellipsoid {
    pub weight: f64,
    pub mean: DVector<f64>,
    /// The lower Cholesky factor of the covariance.
    pub root: DMatrix<f64>,
    /// The transposed inverse of `root`: column `i` turns an offset from the mean into the `i`-th white coordinate.
    whitener: DMatrix<f64>,
    /// `ln(weight / det(root))`: the weighted density at the centre, but for the constant of the family.
    pub ln_height: f64,
}

impl Ellipsoid {
    /// A covariance that rounding has left indefinite loses its correlations.
    pub fn new(weight: f64, mean: DVector<f64>, covariance: DMatrix<f64>) -> Self {
        let spreads = covariance.diagonal().map(|variance| variance.max(LEAST_VARIANCE).sqrt());
        let root = match covariance.cholesky() {
            Some(factor) => factor.unpack(),
            None => DMatrix::from_diagonal(&spreads),
        };
        Self::from_root(weight, mean, root)
    }

    pub fn from_root(weight: f64, mean: DVector<f64>, root: DMatrix<f64>) -> Self {
        let mut inverse = DMatrix::identity(mean.len(), mean.len());
        root.solve_lower_triangular_unchecked_mut(&mut inverse);

        let ln_determinant: f64 = root.diagonal().iter().map(|entry| entry.ln()).sum();
        Self { weight, mean, root, whitener: inverse.transpose(), ln_height: weight.ln() - ln_determinant }
    }

    pub fn covariance(&self) -> DMatrix<f64> {
        &self.root * self.root.transpose()
    }

    /// Fills in a point's white coordinates, and gives the sum of their squares. `offset` is scratch space.
    #[inline(always)]
    pub fn whiten<N: Number>(&self, point: &[N], offset: &mut [N], white: &mut [N]) -> N {
        let dimension = point.len();
        let mean = self.mean.as_slice();
        let whitener = self.whitener.as_slice();

        let mut squared_distance = N::constant(0.0);
        for i in 0..dimension {
            offset[i] = point[i] - mean[i];
            // The matrix is triangular, so column `i` ends at the diagonal, and needs only the offsets so far.
            let column = &whitener[i * dimension..=i * dimension + i];
            white[i] = N::dot(column, offset);
            squared_distance = white[i].times_plus(white[i], squared_distance);
        }
        squared_distance
    }

    /// The white coordinates of one point.
    pub fn white(&self, point: &[f64]) -> Vec<f64> {
        let mut white = vec![0.0; point.len()];
        self.whiten(point, &mut vec![0.0; point.len()], &mut white);
        white
    }

    /// For each coordinate, the share of its variance that is left when all the others are known.
    pub fn unexplained_shares(&self) -> Vec<f64> {
        let share = |i: usize| (self.root.row(i).norm_squared() * self.whitener.row(i).norm_squared()).recip();
        (0..self.mean.len()).map(share).collect()
    }

    /// The log of the weighted normal density at a point, without its factor `(2π)^(-d / 2)`.
    #[inline(always)]
    pub fn ln_normal_kernel<N: Number>(&self, point: &[N], offset: &mut [N], white: &mut [N]) -> N {
        self.whiten(point, offset, white) * -0.5 + self.ln_height
    }

    /// Writes `centre + scale root ε`, with `ε` standard normal.
    #[inline]
    pub fn draw(&self, centre: &[f64], scale: f64, generator: &mut Generator, point: &mut [f64]) {
        point.copy_from_slice(centre);

        let columns = self.root.as_slice().chunks_exact(point.len().max(1));
        for (j, column) in columns.enumerate() {
            let deviate = scale * normal(generator);
            for (value, entry) in point[j..].iter_mut().zip(&column[j..]) {
                *value += entry * deviate;
            }
        }
    }
}

/// Picks a component's index with the given chances, which sum to 1.
#[inline]
pub(crate) fn pick(chances: impl ExactSizeIterator<Item = f64>, generator: &mut Generator) -> usize {
    let last = chances.len() - 1;
    let mut remaining = uniform(generator);

    // Counting needs no branch, which the processor could not predict.
    let mut passed = 0;
    for chance in chances {
        remaining -= chance;
        passed += usize::from(remaining > 0.0);
    }

    // Rounding may leave the sum of the chances a little under 1.
    passed.min(last)
}
