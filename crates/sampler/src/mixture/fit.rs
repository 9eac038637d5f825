//! Fits a normal mixture to weighted points, by expectation-maximisation (Dempster, Laird and Rubin 1977).
//!
//! One iteration shares each point's weight among the components by their densities, and then gives each component the
//! moments of its share:
//!
//! ```text
//! share[k, i] = weight[i] density[k](x[i]) / Σ_j density[j](x[i])
//! n[k]        = Σ_i share[k, i]
//! mean[k]     = Σ_i share[k, i] x[i] / n[k]
//! ```
//!
//! Components are added by splitting the heaviest (Ueda and others 2000), so a fit needs no random start.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::Number;

use super::algebra::{responsibilities, weighted_products, whiten};
use super::ellipsoid::Ellipsoid;

/// A component that holds no more effective points than this is dropped.
const LEAST_POINTS: f64 = 2.0;
/// Each covariance is shrunk towards this share of the whole sample's, since a component is narrower than the whole.
const SHRINKAGE_TARGET: f64 = 0.5;

/// Squared distances are capped here in the measure of skew, so that one outlier cannot choose a split.
const LARGEST_SQUARED_DISTANCE: f64 = 50.0;
/// Less skew than this is no more than noise.
const LEAST_SKEW: f64 = 0.2;
/// Steps of the power method for the longest axis. A rough axis is enough, since the iterations that follow turn it.
const POWER_STEPS: usize = 10;
/// The halves of a split lie this many standard deviations from the centre: `√(2 / π)`, the mean of a half-normal.
const SPLIT_DISTANCE: f64 = 0.8;

/// The data of a fit.
pub(crate) struct WeightedPoints {
    /// One row for each point.
    pub points: DMatrix<f64>,
    /// They sum to the effective number of points.
    weights: DVector<f64>,
    /// The one normal distribution that fits best.
    pub whole: Ellipsoid,
}

impl WeightedPoints {
    pub fn new(points: DMatrix<f64>, weights: DVector<f64>) -> Self {
        let weights = &weights * (weights.sum() / weights.norm_squared());
        let Moments { mean, covariance } = Moments::of(&points, &weights);
        Self { points, weights, whole: Ellipsoid::new(1.0, mean, covariance) }
    }

    /// `(Σ w)² / Σ w²`.
    pub fn effective_size(&self) -> f64 {
        self.weights.sum()
    }

    /// Grows `shapes` to `components` by splitting, with `iterations` of expectation-maximisation after each round of
    /// splits. There may be fewer in the end, since components that lose their points are dropped.
    pub fn fit_mixture(&self, mut shapes: Vec<Ellipsoid>, components: usize, iterations: usize) -> Vec<Ellipsoid> {
        if shapes.is_empty() || components == 1 {
            shapes = vec![self.whole.clone()];
        }

        // A round can double the number of components.
        for _ in 0..=components.ilog2() {
            let missing = components.saturating_sub(shapes.len());
            self.split_heaviest(&mut shapes, missing);

            if shapes.len() > 1 {
                for _ in 0..iterations {
                    shapes = self.maximise(&self.responsibilities(&shapes));
                }
            }
            if shapes.len() >= components {
                break;
            }
        }
        shapes
    }

    /// The expectation step: for each shape, its share of each point's weight.
    pub fn responsibilities(&self, shapes: &[Ellipsoid]) -> Vec<DVector<f64>> {
        responsibilities(shapes, &self.points, &self.weights)
    }

    /// The maximisation step: one shape for each list of shares.
    fn maximise(&self, shares: &[DVector<f64>]) -> Vec<Ellipsoid> {
        let kept: Vec<&DVector<f64>> = shares.iter().filter(|share| share.sum() > LEAST_POINTS).collect();
        if kept.is_empty() {
            return vec![self.whole.clone()];
        }
        let total_size: f64 = kept.iter().map(|share| share.sum()).sum();

        // So that no covariance collapses, each is shrunk as if by `d + 1` more points: the fewest that span the space.
        let prior_size = self.points.ncols() as f64 + 1.0;
        let prior_scatter = self.whole.covariance() * (SHRINKAGE_TARGET * prior_size);

        let mut shapes = Vec::with_capacity(kept.len());
        for share in kept {
            let size = share.sum();
            let Moments { mean, covariance } = Moments::of(&self.points, share);
            let shrunk = (covariance * size + &prior_scatter) / (size + prior_size);
            shapes.push(Ellipsoid::new(size / total_size, mean, shrunk));
        }
        shapes
    }

    /// Splits each of the `count` heaviest shapes in two.
    fn split_heaviest(&self, shapes: &mut Vec<Ellipsoid>, count: usize) {
        if count == 0 {
            return;
        }
        let shares = self.responsibilities(shapes);
        let mut heaviest_first: Vec<usize> = (0..shapes.len()).collect();
        heaviest_first.sort_by(|&a, &b| shapes[b].weight.total_cmp(&shapes[a].weight));

        for index in heaviest_first.into_iter().take(count) {
            let direction = self.direction_of_split(&shapes[index], &shares[index]);
            let [first_half, second_half] = split(&shapes[index], direction);
            shapes[index] = first_half;
            shapes.push(second_half);
        }
    }

    /// The direction, in white coordinates, in which two shapes would serve a shape's points better than one.
    fn direction_of_split(&self, shape: &Ellipsoid, share: &DVector<f64>) -> DVector<f64> {
        let white = whiten(shape, &self.points);
        let squared_distances = white.row_iter().map(|row| row.norm_squared().min(LARGEST_SQUARED_DISTANCE));
        let squared_distances = DVector::from_iterator(white.nrows(), squared_distances);

        // The mean of `|w|² w`, which is zero for any symmetric distribution (Móri, Rohatgi and Székely 1993).
        let skew = white.tr_mul(&squared_distances.component_mul(share)) / share.sum();
        if !(skew.norm() > LEAST_SKEW) {
            return longest_axis(shape);
        }

        // On a curved ridge the skew points across the ridge. The direction whose square best predicts a point's place
        // across the ridge runs along it.
        let across = (&white * &skew).component_mul(share);
        let eigen = weighted_products(&white, &across, &white).symmetric_eigen();
        eigen.eigenvectors.column(eigen.eigenvalues.iamax()).into_owned()
    }
}

/// The first principal axis of a shape's correlations, in its white coordinates, by the power method.
fn longest_axis(shape: &Ellipsoid) -> DVector<f64> {
    let spreads = shape.covariance().diagonal().map(f64::sqrt);
    let correlation_root = DMatrix::from_diagonal(&spreads.map(f64::recip)) * &shape.root;

    // Unequal entries, so that the start is not at right angles to the axis by symmetry.
    let mut axis = DVector::from_fn(spreads.len(), |i, _| 1.0 / (i + 1) as f64);
    for _ in 0..POWER_STEPS {
        axis = correlation_root.tr_mul(&(&correlation_root * axis)).normalize();
    }
    axis
}

/// Two shapes that lie apart in a white direction, and together have the mean and the covariance of the one.
fn split(shape: &Ellipsoid, direction: DVector<f64>) -> [Ellipsoid; 2] {
    let shift = &shape.root * direction * SPLIT_DISTANCE;
    let covariance = shape.covariance() - &shift * shift.transpose();
    [-1.0, 1.0].map(|side| Ellipsoid::new(0.5 * shape.weight, &shape.mean + &shift * side, covariance.clone()))
}

struct Moments {
    mean: DVector<f64>,
    covariance: DMatrix<f64>,
}

impl Moments {
    fn of(points: &DMatrix<f64>, weights: &DVector<f64>) -> Self {
        let total_weight: f64 = weights.as_slice().iter().sum();

        let mut mean = DVector::zeros(points.ncols());
        let mut offsets = points.clone();
        let columns = offsets.as_mut_slice().chunks_exact_mut(weights.len().max(1));
        for (i, column) in columns.enumerate() {
            let column_mean = f64::dot(weights.as_slice(), column) / total_weight;
            for value in column {
                *value -= column_mean;
            }
            mean[i] = column_mean;
        }

        Self { mean, covariance: weighted_products(&offsets, weights, &offsets) / total_weight }
    }
}

#[test]
fn a_split_keeps_the_mean_and_the_covariance() {
    let covariance = DMatrix::from_row_slice(2, 2, &[4.0, 1.0, 1.0, 2.0]);
    let shape = Ellipsoid::new(0.6, DVector::from_column_slice(&[1.0, -2.0]), covariance.clone());

    let [first, second] = split(&shape, longest_axis(&shape));

    let half_gap = (&second.mean - &first.mean) / 2.0;
    assert_eq!(first.weight + second.weight, 0.6);
    assert!((&first.mean + &half_gap - &shape.mean).amax() < 1e-12);
    assert!((first.covariance() + &half_gap * half_gap.transpose() - covariance).amax() < 1e-12);
    // The longest axis of two correlated values is the diagonal, once each is in its own standard deviations.
    assert!((half_gap[0] / 2.0 - half_gap[1] / 2f64.sqrt()).abs() < 1e-3);
}
