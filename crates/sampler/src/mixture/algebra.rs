//! Sums over many weighted points, in vector lanes. Each point is a row of a matrix.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::{Kernel, Real, dispatch};

use super::Ellipsoid;

/// `leftᵀ diag(weights) right`.
pub(crate) fn weighted_products(left: &DMatrix<f64>, weights: &DVector<f64>, right: &DMatrix<f64>) -> DMatrix<f64> {
    dispatch(Products { left, weights: weights.as_slice(), right })
}

/// The white coordinates of the points.
pub(crate) fn whiten(shape: &Ellipsoid, points: &DMatrix<f64>) -> DMatrix<f64> {
    dispatch(Whiten { shape, points })
}

/// Each point's weight, shared out among the shapes by their densities.
pub(super) fn shares(shapes: &[Ellipsoid], points: &DMatrix<f64>, weights: &DVector<f64>) -> Vec<DVector<f64>> {
    dispatch(Shares { shapes, points, weights: weights.as_slice() })
}

/// Loads the points from row `first` on, one to a lane.
#[inline(always)]
fn load_rows<R: Real>(points: &DMatrix<f64>, first: usize, lanes: &mut [R]) {
    for (value, column) in lanes.iter_mut().zip(points.as_slice().chunks_exact(points.nrows().max(1))) {
        *value = R::load_padded(&column[first..]);
    }
}

struct Products<'a> {
    left: &'a DMatrix<f64>,
    weights: &'a [f64],
    right: &'a DMatrix<f64>,
}

impl Kernel for Products<'_> {
    type Output = DMatrix<f64>;

    #[inline(always)]
    fn run<R: Real>(self) -> DMatrix<f64> {
        /// So many sums run side by side, so that none waits for its last addition.
        const ABREAST: usize = 4;
        /// So many groups of points are taken at a time, so that they stay in the nearest cache.
        const STRETCH: usize = 32;
        let Self { left, weights, right } = self;
        let (count, zero, size) = (weights.len(), R::splat(0.0), left.ncols());
        let symmetric = std::ptr::eq(left, right);
        let mut sums = vec![[zero; ABREAST]; size.div_ceil(ABREAST) * right.ncols()];
        let (mut weighted, mut other) = (vec![[[zero; ABREAST]; STRETCH]; size.div_ceil(ABREAST)], [zero; STRETCH]);
        for start in (0..count).step_by(STRETCH * R::WIDTH) {
            let groups = (count - start).div_ceil(R::WIDTH).min(STRETCH);
            for (i, column) in left.as_slice().chunks_exact(count.max(1)).enumerate() {
                for group in 0..groups {
                    let at = start + group * R::WIDTH;
                    weighted[i / ABREAST][group][i % ABREAST] =
                        R::load_padded(&column[at..]) * R::load_padded(&weights[at..]);
                }
            }
            for (j, column) in right.as_slice().chunks_exact(count.max(1)).enumerate() {
                for group in 0..groups {
                    other[group] = R::load_padded(&column[start + group * R::WIDTH..]);
                }
                for band in if symmetric { j / ABREAST } else { 0 }..weighted.len() {
                    let mut sum = sums[j * weighted.len() + band];
                    for (factors, &factor) in weighted[band].iter().zip(&other[..groups]) {
                        for k in 0..ABREAST {
                            sum[k] = factors[k].times_plus(factor, sum[k]);
                        }
                    }
                    sums[j * weighted.len() + band] = sum;
                }
            }
        }
        DMatrix::from_fn(size, right.ncols(), |i, j| {
            let (i, j) = if symmetric { (i.max(j), i.min(j)) } else { (i, j) };
            sums[j * weighted.len() + i / ABREAST][i % ABREAST].lanes().iter().sum()
        })
    }
}

struct Whiten<'a> {
    shape: &'a Ellipsoid,
    points: &'a DMatrix<f64>,
}

impl Kernel for Whiten<'_> {
    type Output = DMatrix<f64>;

    #[inline(always)]
    fn run<R: Real>(self) -> DMatrix<f64> {
        let ((count, size), mut all) = (self.points.shape(), self.points.clone());
        let [mut point, mut offset, mut white] = [(); 3].map(|()| vec![R::splat(0.0); size]);
        for first in (0..count).step_by(R::WIDTH) {
            load_rows(self.points, first, &mut point);
            self.shape.whiten(&point, &mut offset, &mut white);
            for (value, column) in white.iter().zip(all.as_mut_slice().chunks_exact_mut(count.max(1))) {
                value.store_clipped(&mut column[first..]);
            }
        }
        all
    }
}

struct Shares<'a> {
    shapes: &'a [Ellipsoid],
    points: &'a DMatrix<f64>,
    weights: &'a [f64],
}

impl Kernel for Shares<'_> {
    type Output = Vec<DVector<f64>>;

    #[inline(always)]
    fn run<R: Real>(self) -> Self::Output {
        let Self { shapes, points, weights } = self;
        let [mut point, mut offset, mut white] = [(); 3].map(|()| vec![R::splat(0.0); points.ncols()]);
        let mut densities = vec![R::splat(0.0); shapes.len()];
        let mut shares = vec![DVector::zeros(weights.len()); shapes.len()];
        for first in (0..weights.len()).step_by(R::WIDTH) {
            load_rows(points, first, &mut point);
            let (mut top, mut total) = (R::splat(f64::NEG_INFINITY), R::splat(0.0));
            for (ln_density, shape) in densities.iter_mut().zip(shapes) {
                *ln_density = shape.whiten(&point, &mut offset, &mut white) * -0.5 + shape.ln_height;
                top = ln_density.larger(top);
            }
            for density in &mut densities {
                *density = (*density - top).larger(R::splat(-40.0)).exp();
                total += *density;
            }
            let scale = R::load_padded(&weights[first..]) / total;
            for (&density, share) in densities.iter().zip(&mut shares) {
                (density * scale).store_clipped(&mut share.as_mut_slice()[first..]);
            }
        }
        shares
    }
}

#[cfg(test)]
mod tests {
    use shoal_lanes::{InstructionSet, dispatch_on};

    use super::*;
    use crate::{Seed, normal};

    #[test]
    fn kernels_agree_with_plain_algebra_at_every_size() {
        let mut generator = Seed(1).generator();
        let mut random = |rows, columns| DMatrix::from_fn(rows, columns, |_, _| normal(&mut generator));
        for set in InstructionSet::available() {
            for (count, size) in [(1, 1), (7, 3), (8, 4), (257, 5), (600, 9)] {
                let (left, other, weights) = (random(count, size), random(count, 6), random(count, 1).column(0).abs());
                for right in [&left, &other] {
                    let found = dispatch_on(set, Products { left: &left, weights: weights.as_slice(), right });
                    assert!((found - left.transpose() * DMatrix::from_diagonal(&weights) * right).amax() < 1e-10);
                }
                let shapes = [0.3, 0.7].map(|weight| {
                    let spread = random(size + 5, size);
                    Ellipsoid::new(weight, random(size, 1).column(0).into_owned(), spread.tr_mul(&spread))
                });
                let white = shapes.each_ref().map(|shape| dispatch_on(set, Whiten { shape, points: &left }));
                let shares = dispatch_on(set, Shares { shapes: &shapes, points: &left, weights: weights.as_slice() });
                for row in 0..count {
                    let rebuilt = &shapes[0].root * white[0].row(row).transpose() + &shapes[0].mean;
                    assert!((rebuilt - left.row(row).transpose()).amax() < 1e-10);
                    let [a, b] = [0, 1].map(|k| (shapes[k].ln_height - 0.5 * white[k].row(row).norm_squared()).exp());
                    assert!((shares[0][row] - weights[row] * a / (a + b)).abs() < 1e-10);
                }
            }
        }
    }
}
