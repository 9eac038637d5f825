//! Sums over many weighted points, in vector lanes. Each point is a row of a matrix, and takes one lane.

use std::slice::ChunksExact;

use nalgebra::{DMatrix, DVector};
use shoal_lanes::{Kernel, Real, dispatch};

use super::ellipsoid::Ellipsoid;

/// So many columns of a product form a *band*. Their sums run side by side, so that none waits for its last addition.
const BAND: usize = 4;
/// So many registers of points form a *tile*, which is small enough to stay in the nearest cache while it is used.
const TILE: usize = 32;
/// No density is further below the greatest than this, on the log scale. It is as good as zero, and cannot underflow.
const LEAST_LN_SHARE: f64 = -40.0;

/// `leftᵀ diag(weights) right`.
pub(crate) fn weighted_products(left: &DMatrix<f64>, weights: &DVector<f64>, right: &DMatrix<f64>) -> DMatrix<f64> {
    dispatch(Products { left, weights: weights.as_slice(), right })
}

/// The white coordinates of the points.
pub(crate) fn whiten(shape: &Ellipsoid, points: &DMatrix<f64>) -> DMatrix<f64> {
    dispatch(Whiten { shape, points })
}

/// Each point's weight, shared out among the shapes by their densities. There is one list for each shape.
pub(super) fn responsibilities(
    shapes: &[Ellipsoid],
    points: &DMatrix<f64>,
    weights: &DVector<f64>,
) -> Vec<DVector<f64>> {
    dispatch(Responsibilities { shapes, points, weights: weights.as_slice() })
}

#[inline(always)]
fn columns(matrix: &DMatrix<f64>) -> ChunksExact<'_, f64> {
    matrix.as_slice().chunks_exact(matrix.nrows().max(1))
}

/// Loads the points from `first_row` on, one to a lane.
#[inline(always)]
fn load_rows<R: Real>(points: &DMatrix<f64>, first_row: usize, coordinates: &mut [R]) {
    for (coordinate, column) in coordinates.iter_mut().zip(columns(points)) {
        *coordinate = R::load_padded(&column[first_row..]);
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
        let Self { left, weights, right } = self;
        let zero = R::splat(0.0);
        let bands = left.ncols().div_ceil(BAND);
        // The product of a matrix with itself needs only the bands on and below the diagonal.
        let symmetric = std::ptr::eq(left, right);

        // Entry (i, j) is summed lane by lane in `sums[j * bands + i / BAND][i % BAND]`.
        let mut sums = vec![[zero; BAND]; bands * right.ncols()];
        let mut left_tile = vec![[[zero; BAND]; TILE]; bands];
        let mut right_tile = [zero; TILE];

        for first_row in (0..weights.len()).step_by(TILE * R::WIDTH) {
            let registers = (weights.len() - first_row).div_ceil(R::WIDTH).min(TILE);

            for (i, column) in columns(left).enumerate() {
                for register in 0..registers {
                    let row = first_row + register * R::WIDTH;
                    let weighted = R::load_padded(&column[row..]) * R::load_padded(&weights[row..]);
                    left_tile[i / BAND][register][i % BAND] = weighted;
                }
            }

            for (j, column) in columns(right).enumerate() {
                for register in 0..registers {
                    right_tile[register] = R::load_padded(&column[first_row + register * R::WIDTH..]);
                }

                let first_band = if symmetric { j / BAND } else { 0 };
                for band in first_band..bands {
                    let sum = &mut sums[j * bands + band];
                    *sum = add_products(*sum, &left_tile[band], &right_tile[..registers]);
                }
            }
        }

        DMatrix::from_fn(left.ncols(), right.ncols(), |row, column| {
            let i = if symmetric { row.max(column) } else { row };
            let j = if symmetric { row.min(column) } else { column };
            sums[j * bands + i / BAND][i % BAND].lanes().iter().sum()
        })
    }
}

/// Adds, to each sum of a band, the products of its column with one other column, over one tile.
#[inline(always)]
fn add_products<R: Real>(mut sums: [R; BAND], band: &[[R; BAND]], other: &[R]) -> [R; BAND] {
    for (factors, &other_factor) in band.iter().zip(other) {
        for k in 0..BAND {
            sums[k] = factors[k].times_plus(other_factor, sums[k]);
        }
    }
    sums
}

struct Whiten<'a> {
    shape: &'a Ellipsoid,
    points: &'a DMatrix<f64>,
}

impl Kernel for Whiten<'_> {
    type Output = DMatrix<f64>;

    #[inline(always)]
    fn run<R: Real>(self) -> DMatrix<f64> {
        let Self { shape, points } = self;
        let count = points.nrows();
        let mut point = vec![R::splat(0.0); points.ncols()];
        let mut offset = point.clone();
        let mut white = point.clone();

        let mut whitened = points.clone();
        for first_row in (0..count).step_by(R::WIDTH) {
            load_rows(points, first_row, &mut point);
            shape.whiten(&point, &mut offset, &mut white);
            for (value, column) in white.iter().zip(whitened.as_mut_slice().chunks_exact_mut(count.max(1))) {
                value.store_clipped(&mut column[first_row..]);
            }
        }
        whitened
    }
}

struct Responsibilities<'a> {
    shapes: &'a [Ellipsoid],
    points: &'a DMatrix<f64>,
    weights: &'a [f64],
}

impl Kernel for Responsibilities<'_> {
    type Output = Vec<DVector<f64>>;

    #[inline(always)]
    fn run<R: Real>(self) -> Self::Output {
        let Self { shapes, points, weights } = self;
        let mut point = vec![R::splat(0.0); points.ncols()];
        let mut offset = point.clone();
        let mut white = point.clone();
        let mut densities = vec![R::splat(0.0); shapes.len()];

        let mut shares = vec![DVector::zeros(weights.len()); shapes.len()];
        for first_row in (0..weights.len()).step_by(R::WIDTH) {
            load_rows(points, first_row, &mut point);

            let mut greatest = R::splat(f64::NEG_INFINITY);
            for (ln_density, shape) in densities.iter_mut().zip(shapes) {
                *ln_density = shape.ln_normal_kernel(&point, &mut offset, &mut white);
                greatest = ln_density.larger(greatest);
            }

            // The log densities become shares of the greatest, in place.
            let mut total = R::splat(0.0);
            for density in &mut densities {
                *density = (*density - greatest).larger(R::splat(LEAST_LN_SHARE)).exp();
                total += *density;
            }

            let scale = R::load_padded(&weights[first_row..]) / total;
            for (&density, share) in densities.iter().zip(&mut shares) {
                (density * scale).store_clipped(&mut share.as_mut_slice()[first_row..]);
            }
        }
        shares
    }
}

#[cfg(test)]
mod tests {
    use shoal_lanes::{InstructionSet, dispatch_on};

    use super::*;
    use crate::seed::{Generator, Seed, normal};

    /// Rows and columns that fill a register, a band and a tile, and that leave each part full.
    const SIZES: [(usize, usize); 5] = [(1, 1), (7, 3), (8, 4), (257, 5), (600, 9)];

    fn random(rows: usize, columns: usize, generator: &mut Generator) -> DMatrix<f64> {
        DMatrix::from_fn(rows, columns, |_, _| normal(generator))
    }

    fn random_shape(weight: f64, dimension: usize, generator: &mut Generator) -> Ellipsoid {
        let mean = random(dimension, 1, generator).column(0).into_owned();
        let spread = random(dimension + 5, dimension, generator);
        Ellipsoid::new(weight, mean, spread.tr_mul(&spread))
    }

    #[test]
    fn products_agree_with_plain_algebra_at_every_size() {
        let generator = &mut Seed(1).generator();
        for set in InstructionSet::available() {
            for (count, dimension) in SIZES {
                let left = random(count, dimension, generator);
                let other = random(count, 6, generator);
                let weights = random(count, 1, generator).column(0).abs();

                for right in [&left, &other] {
                    let found = dispatch_on(set, Products { left: &left, weights: weights.as_slice(), right });
                    let expected = left.transpose() * DMatrix::from_diagonal(&weights) * right;
                    assert!((found - expected).amax() < 1e-10);
                }
            }
        }
    }

    #[test]
    fn white_coordinates_and_responsibilities_agree_with_plain_algebra_at_every_size() {
        let generator = &mut Seed(1).generator();
        for set in InstructionSet::available() {
            for (count, dimension) in SIZES {
                let points = &random(count, dimension, generator);
                let weights = random(count, 1, generator).column(0).abs();
                let shapes = &[0.3, 0.7].map(|weight| random_shape(weight, dimension, generator));

                let white = shapes.each_ref().map(|shape| dispatch_on(set, Whiten { shape, points }));
                let shares = dispatch_on(set, Responsibilities { shapes, points, weights: weights.as_slice() });

                for row in 0..count {
                    let rebuilt = &shapes[0].root * white[0].row(row).transpose() + &shapes[0].mean;
                    assert!((rebuilt - points.row(row).transpose()).amax() < 1e-10);

                    let density = |k: usize| (shapes[k].ln_height - 0.5 * white[k].row(row).norm_squared()).exp();
                    let expected = weights[row] * density(0) / (density(0) + density(1));
                    assert!((shares[0][row] - expected).abs() < 1e-10);
                }
            }
        }
    }
}
