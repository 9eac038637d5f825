//! The linear map `x = centre + A w` under which the posterior is nearest to a standard normal in `w`.
//!
//! Nearest means by the Fisher divergence, as in nutpie. With `X` the covariance of some points
//! and `G` that of the gradients there, `Σ = A Aᵀ` solves `Σ G Σ = X`. For a normal posterior that is exact as soon as
//! there are more points than dimensions, where `X` alone would need many times as many. With `G = L Lᵀ`:
//!
//! ```text
//! Lᵀ X L = V Λ Vᵀ        A = L⁻ᵀ V Λ^¼
//! ```

use nalgebra::{DMatrix, DVector};
use shoal_lanes::{BLOCK, Block, Kernel, Real, dispatch};

use super::lanes::Point;
use crate::mixture::weighted_products;

/// Each estimate counts the metric before it as this many points, which decides the directions that no point has moved in.
const POINTS_OF_OLD_METRIC: f64 = 0.3;
/// One estimate changes a single scale by at most this factor. More is the mark of a chain that has not moved.
const LARGEST_RESCALING: f64 = 1e4;
/// So many sums of a product run side by side, so that none waits for its last addition.
const BAND: usize = 4;

/// `A` is a full matrix in the leading values, and diagonal in the rest.
#[derive(Clone)]
pub(super) struct Metric {
    centre: Vec<f64>,
    root: DMatrix<f64>,
    transposed_root: DMatrix<f64>,
    inverse_root: DMatrix<f64>,
    later_scales: Vec<f64>,
}

/// Points and their gradients, a row each, less their means.
struct Deviations {
    mean: Vec<f64>,
    positions: DMatrix<f64>,
    gradients: DMatrix<f64>,
}

impl Deviations {
    fn of(points: &[Point]) -> Self {
        let size = points[0].position.len();
        let mut positions = DMatrix::from_fn(points.len(), size, |row, i| points[row].position[i]);
        let mut gradients = DMatrix::from_fn(points.len(), size, |row, i| points[row].gradient[i]);
        let mean = positions.column_iter().map(|column| column.mean()).collect();
        for mut column in positions.column_iter_mut().chain(gradients.column_iter_mut()) {
            column.add_scalar_mut(-column.mean());
        }
        Self { mean, positions, gradients }
    }

    /// The scale that one value would have if it were independent of the others.
    fn scale(&self, i: usize) -> f64 {
        let scale = (self.positions.column(i).norm() / self.gradients.column(i).norm()).sqrt();
        if scale.is_normal() { scale.clamp(LARGEST_RESCALING.recip(), LARGEST_RESCALING) } else { 1.0 }
    }

    fn covariance(values: &DMatrix<f64>, size: usize) -> DMatrix<f64> {
        let leading = values.columns(0, size).into_owned();
        let products = weighted_products(&leading, &DVector::from_element(values.nrows(), 1.0), &leading);
        (products + DMatrix::identity(size, size) * POINTS_OF_OLD_METRIC)
            / (values.nrows() as f64 + POINTS_OF_OLD_METRIC)
    }
}

impl Metric {
    /// Of `size` values, of which the first `correlated` may later be correlated.
    pub fn identity(size: usize, correlated: usize) -> Self {
        let identity = DMatrix::identity(correlated, correlated);
        Self {
            centre: vec![0.0; size],
            root: identity.clone(),
            transposed_root: identity.clone(),
            inverse_root: identity,
            later_scales: vec![1.0; size - correlated],
        }
    }

    pub fn size(&self) -> usize {
        self.centre.len()
    }

    fn correlated(&self) -> usize {
        self.root.nrows()
    }

    /// The metric that gives each axis of this one its own best scale, from points in this one's white space.
    pub fn rescaled(&self, points: &[Point]) -> Self {
        self.with_scales_of(&Deviations::of(points))
    }

    fn with_scales_of(&self, deviations: &Deviations) -> Self {
        let mut next = Self { centre: self.colour(&deviations.mean), ..self.clone() };
        for i in 0..self.size() {
            let scale = deviations.scale(i);
            if let Some(later) = i.checked_sub(self.correlated()) {
                next.later_scales[later] *= scale;
            } else {
                next.root.column_mut(i).scale_mut(scale);
                next.inverse_root.row_mut(i).unscale_mut(scale);
            }
        }
        next.transposed_root = next.root.transpose();
        next
    }

    /// The same with correlations. Where rounding spoils those, it only rescales.
    pub fn refitted(&self, points: &[Point]) -> Self {
        let deviations = Deviations::of(points);
        let mut next = self.with_scales_of(&deviations);
        let size = self.correlated();
        let of_positions = Deviations::covariance(&deviations.positions, size);
        let Some(factor) = Deviations::covariance(&deviations.gradients, size).cholesky() else { return next };
        let upper = factor.unpack().transpose();

        let product = &upper * of_positions * upper.transpose();
        if size == 0 || !product.iter().all(|entry| entry.is_finite()) {
            return next;
        }
        let eigen = product.symmetric_eigen();
        if !(eigen.eigenvalues.min() > 0.0) {
            return next;
        }

        let mut change = upper.solve_upper_triangular_unchecked(&eigen.eigenvectors);
        let mut inverse_change = eigen.eigenvectors.transpose() * upper;
        for (i, eigenvalue) in eigen.eigenvalues.iter().enumerate() {
            let scale = eigenvalue.sqrt().sqrt();
            change.column_mut(i).scale_mut(scale);
            inverse_change.row_mut(i).unscale_mut(scale);
        }
        next.root = &self.root * change;
        next.transposed_root = next.root.transpose();
        next.inverse_root = inverse_change * &self.inverse_root;
        next
    }

    /// From `w` to `x`.
    pub fn colour(&self, white: &[f64]) -> Vec<f64> {
        let (leading, later) = white.split_at(self.correlated());
        let of_leading = &self.root * DVector::from_column_slice(leading);
        let offsets =
            of_leading.iter().copied().chain(later.iter().zip(&self.later_scales).map(|(w, scale)| w * scale));
        offsets.zip(&self.centre).map(|(offset, centre)| centre + offset).collect()
    }

    /// From `x` to `w`.
    pub fn whiten(&self, position: &[f64]) -> Vec<f64> {
        let offsets: Vec<f64> = position.iter().zip(&self.centre).map(|(x, centre)| x - centre).collect();
        let (leading, later) = offsets.split_at(self.correlated());
        let of_leading = &self.inverse_root * DVector::from_column_slice(leading);
        of_leading.iter().copied().chain(later.iter().zip(&self.later_scales).map(|(x, scale)| x / scale)).collect()
    }

    pub fn colour_in_lanes(&self, white: &[Block], position: &mut [Block]) {
        dispatch(Product {
            columns: &self.transposed_root,
            diagonal: &self.later_scales,
            input: white,
            output: position,
        });
        for (block, centre) in position.iter_mut().zip(&self.centre) {
            *block = block.map(|offset| centre + offset);
        }
    }

    /// From a gradient in `x` to one in `w`.
    pub fn whiten_gradient_in_lanes(&self, gradient: &[Block], white: &mut [Block]) {
        dispatch(Product { columns: &self.root, diagonal: &self.later_scales, input: gradient, output: white });
    }
}

/// Each leading output is the product of one column with the leading inputs. Each later one is its own input, scaled.
struct Product<'a> {
    columns: &'a DMatrix<f64>,
    diagonal: &'a [f64],
    input: &'a [Block],
    output: &'a mut [Block],
}

impl Kernel for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self) {
        let size = self.columns.nrows();
        let leading = &self.input[..size];
        for lane in (0..BLOCK).step_by(R::WIDTH) {
            for first in (0..size).step_by(BAND) {
                // A band that runs past the end repeats the last column.
                let numbers: [usize; BAND] = std::array::from_fn(|k| (first + k).min(size - 1));
                let columns = numbers.map(|number| &self.columns.as_slice()[number * size..][..size]);

                let mut sums = [R::splat(0.0); BAND];
                for i in 0..size {
                    let input = R::load(&leading[i][lane..]);
                    for k in 0..BAND {
                        sums[k] = input.times_plus(R::splat(columns[k][i]), sums[k]);
                    }
                }
                for k in 0..BAND {
                    sums[k].store(&mut self.output[numbers[k]][lane..]);
                }
            }
            for (i, &scale) in (size..).zip(self.diagonal) {
                (R::load(&self.input[i][lane..]) * scale).store(&mut self.output[i][lane..]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluation::{lane_of, write_lane};
    use crate::seed::{Seed, normal};

    #[test]
    fn a_normal_density_is_whitened_by_points_that_are_not_its_draws() {
        let generator = &mut Seed(1).generator();
        let spread = DMatrix::from_fn(5, 5, |_, _| normal(generator)) + DMatrix::identity(5, 5) * 3.0;
        // The last two values are independent of all others.
        let mut precision = DMatrix::from_diagonal_element(7, 7, 25.0);
        precision.view_mut((0, 0), (5, 5)).copy_from(&spread.tr_mul(&spread));

        let point = |_| {
            let position = DVector::from_fn(7, |i, _| 10.0 * (i + 1) as f64 * normal(generator));
            let gradient = -&precision * &position;
            Point { position: position.data.into(), ln_density: 0.0, gradient: gradient.data.into() }
        };
        let metric = Metric::identity(7, 5).refitted(&(0..40).map(point).collect::<Vec<_>>());

        // In the white space, the gradient falls by one for each unit moved.
        let white: Vec<f64> = (0..7).map(|_| normal(generator)).collect();
        let [mut input, mut output] = [(); 2].map(|()| vec![[0.0; BLOCK]; 7]);
        write_lane(&mut input, 3, &white);
        metric.colour_in_lanes(&input, &mut output);
        let position: Vec<f64> = lane_of(&output, 3).collect();
        let offset = DVector::from_column_slice(&position) - DVector::from_column_slice(&metric.centre);
        write_lane(&mut input, 3, (-&precision * offset).as_slice());
        metric.whiten_gradient_in_lanes(&input, &mut output);

        for (i, slope) in lane_of(&output, 3).enumerate() {
            assert!((slope + white[i]).abs() < 1e-3, "{slope}");
            assert!((metric.whiten(&position)[i] - white[i]).abs() < 1e-10);
            assert!((metric.colour(&white)[i] - position[i]).abs() < 1e-10);
        }
    }
}
