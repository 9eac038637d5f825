//! Fits a mixture to weighted points, by expectation-maximisation.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::Number;

use super::Ellipsoid;
use super::algebra::{shares, weighted_products, whiten};

/// Weighted points, one a row.
pub(crate) struct Cloud {
    pub points: DMatrix<f64>,
    /// They sum to the effective number of points.
    pub weights: DVector<f64>,
    /// The one normal distribution that fits best.
    pub whole: Ellipsoid,
}

impl Cloud {
    pub fn new(points: DMatrix<f64>, weights: DVector<f64>) -> Self {
        let weights = &weights * (weights.sum() / weights.norm_squared());
        let (mean, covariance) = moments(&points, &weights);
        Self { points, weights, whole: Ellipsoid::new(1.0, mean, covariance) }
    }

    /// Grows `shapes` to `components` by splitting, with `iterations` of expectation-maximisation after each round
    /// of splits.
    pub fn fit(&self, mut shapes: Vec<Ellipsoid>, components: usize, iterations: usize) -> Vec<Ellipsoid> {
        if shapes.is_empty() || components == 1 {
            shapes = vec![self.whole.clone()];
        }
        for _ in 0..=components.ilog2() {
            let shares = self.shares(&shapes);
            let mut order: Vec<usize> = (0..shapes.len()).collect();
            order.sort_by(|&a, &b| shapes[b].weight.total_cmp(&shapes[a].weight));
            for index in order.into_iter().take(components.saturating_sub(shapes.len())) {
                let [kept, added] = self.split(&shapes[index], &shares[index]);
                shapes[index] = kept;
                shapes.push(added);
            }
            for _ in 0..if shapes.len() > 1 { iterations } else { 0 } {
                shapes = self.refit(&self.shares(&shapes));
            }
            if shapes.len() >= components {
                break;
            }
        }
        shapes
    }

    /// Each point's weight, shared out among the shapes.
    pub fn shares(&self, shapes: &[Ellipsoid]) -> Vec<DVector<f64>> {
        shares(shapes, &self.points, &self.weights)
    }

    /// Each covariance is pulled towards the whole cloud's as if by a few more points, so that none collapses.
    fn refit(&self, shares: &[DVector<f64>]) -> Vec<Ellipsoid> {
        let pull = self.points.ncols() as f64 + 1.0;
        let kept: Vec<_> = shares.iter().filter(|share| share.sum() > 2.0).collect();
        let (total, whole) = (kept.iter().map(|share| share.sum()).sum::<f64>(), self.whole.covariance());
        let fit = |share: &&DVector<f64>| {
            let (size, (mean, covariance)) = (share.sum(), moments(&self.points, share));
            Ellipsoid::new(size / total, mean, (covariance * size + &whole * (0.5 * pull)) / (size + pull))
        };
        if kept.is_empty() { vec![self.whole.clone()] } else { kept.iter().map(fit).collect() }
    }

    /// Cuts a shape in two across the direction in which its points are most skewed, or else spread.
    fn split(&self, shape: &Ellipsoid, share: &DVector<f64>) -> [Ellipsoid; 2] {
        let white = whiten(shape, &self.points);
        let distances = DVector::from_iterator(white.nrows(), white.row_iter().map(|row| row.norm_squared().min(50.0)));
        let skew = white.tr_mul(&distances.component_mul(share)) / share.sum();
        let direction = if skew.norm() > 0.2 {
            // On a curved ridge the skew points across the ridge. The direction whose square predicts it runs along.
            let tilt = (&white * &skew).component_mul(share);
            let eigen = weighted_products(&white, &tilt, &white).symmetric_eigen();
            eigen.eigenvectors.column(eigen.eigenvalues.iamax()).into_owned()
        } else {
            let spreads = shape.covariance().diagonal().map(f64::sqrt);
            let standard = DMatrix::from_diagonal(&spreads.map(f64::recip)) * &shape.root;
            let start = DVector::from_fn(spreads.len(), |i, _| 1.0 / (i + 1) as f64);
            (0..10).fold(start, |axis, _| standard.tr_mul(&(&standard * axis)).normalize())
        };
        let shift = &shape.root * direction * 0.8;
        let covariance = shape.covariance() - &shift * shift.transpose();
        [-1.0, 1.0].map(|side| Ellipsoid::new(0.5 * shape.weight, &shape.mean + &shift * side, covariance.clone()))
    }
}

fn moments(points: &DMatrix<f64>, weights: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
    let (total, mut offsets) = (weights.as_slice().iter().sum::<f64>(), points.clone());
    let centre = |column: &mut [f64]| {
        let mean = f64::dot(weights.as_slice(), column) / total;
        column.iter_mut().for_each(|x| *x -= mean);
        mean
    };
    let mean = DVector::from_iterator(
        points.ncols(),
        offsets.as_mut_slice().chunks_exact_mut(weights.len().max(1)).map(centre),
    );
    (mean, weighted_products(&offsets, weights, &offsets) / total)
}
