//! A kernel density estimate in one dimension (Silverman 1986):
//!
//! ```text
//! density(x) = Σ normal((x - draw) / h) / (n h),    h = 1.06 spread n^(-1/5)
//! ```

use std::f64::consts::TAU;

use super::sample::{Extent, Sample};

/// The factor and the power of the bandwidth `h` that is best for a normal sample.
const BANDWIDTH_FACTOR: f64 = 1.06;
const BANDWIDTH_POWER: f64 = -0.2;
/// The kernel is cut off at this many bandwidths, where it is a three-thousandth of its peak.
const KERNEL_REACH: f64 = 4.0;
/// Draws are merged within bins of which so many make a bandwidth. That moves none far enough to be seen.
const BINS_PER_BANDWIDTH: f64 = 4.0;

/// A Gaussian kernel estimate.
///
/// Kernels are reflected at the smallest and the largest draw, so a bounded density keeps its height at the
/// bounds. A sample with a long right tail is smoothed as logarithms. Draws that lie close together are merged,
/// so an evaluation costs the same whatever their number or range.
#[derive(Debug)]
pub(crate) struct Density {
    /// In ascending order. None is empty.
    bins: Vec<Bin>,
    bandwidth: f64,
    support: Extent,
    /// Whether the fields above are of the draws' logarithms.
    log: bool,
}

#[derive(Debug)]
struct Bin {
    /// The mean of its draws.
    centre: f64,
    /// Its share of the sample.
    share: f64,
}

impl Density {
    /// The estimate, or `None` if the draws do not vary.
    pub fn new(sample: &Sample) -> Option<Self> {
        let log = sample.has_long_right_tail();
        let sample = if log { &sample.ln() } else { sample };

        let bandwidth = BANDWIDTH_FACTOR * sample.spread() * sample.count().powf(BANDWIDTH_POWER);
        if !bandwidth.is_normal() {
            return None;
        }

        let bin_of = |value: f64| (BINS_PER_BANDWIDTH * value / bandwidth).floor();
        let mut bins = Vec::new();
        for draws in sample.ascending().chunk_by(|&a, &b| bin_of(a) == bin_of(b)) {
            let count = draws.len() as f64;
            bins.push(Bin { centre: draws.iter().sum::<f64>() / count, share: count / sample.count() });
        }
        Some(Self { bins, bandwidth, support: sample.central(0.0), log })
    }

    /// The density at `value`, per unit of the draws.
    pub fn at(&self, value: f64) -> f64 {
        let position = if self.log { value.ln() } else { value };
        if !self.support.contains(position) {
            return 0.0;
        }

        let mirrored_below = 2.0 * self.support.low - position;
        let mirrored_above = 2.0 * self.support.high - position;
        let density = self.kernels_at(position) + self.kernels_at(mirrored_below) + self.kernels_at(mirrored_above);

        let jacobian = if self.log { 1.0 / value } else { 1.0 };
        jacobian * density
    }

    fn kernels_at(&self, position: f64) -> f64 {
        let first_near = self.bins.partition_point(|bin| bin.centre < position - KERNEL_REACH * self.bandwidth);

        let mut sum = 0.0;
        for bin in &self.bins[first_near..] {
            let distance = (bin.centre - position) / self.bandwidth;
            if !(distance <= KERNEL_REACH) {
                break;
            }
            sum += bin.share * (-0.5 * distance * distance).exp();
        }
        sum / (self.bandwidth * TAU.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smooth::sample::normal_draws;

    fn estimate(draws: &[f64]) -> Option<Density> {
        Density::new(&Sample::new(draws)?)
    }

    fn normal(z: f64) -> f64 {
        (-0.5 * z * z).exp() / TAU.sqrt()
    }

    #[test]
    fn matches_a_normal_density() {
        let density = estimate(&normal_draws(8000, 1)).unwrap();
        for z in [-2.0, -1.0, 0.0, 1.0, 2.0] {
            assert!((density.at(z) - normal(z)).abs() < 0.02, "at {z}: {}", density.at(z));
        }
    }

    #[test]
    fn matches_a_very_wide_lognormal_density() {
        let draws: Vec<f64> = normal_draws(8000, 2).iter().map(|z| (10.0 * z).exp()).collect();
        let density = estimate(&draws).unwrap();
        for z in [-1.0_f64, 0.0, 1.0] {
            let x = (10.0 * z).exp();
            assert!((density.at(x) * 10.0 * x / normal(z) - 1.0).abs() < 0.1);
        }
    }

    #[test]
    fn a_uniform_density_keeps_its_edges() {
        let density = estimate(&(0..=1000).map(|step| f64::from(step) / 1000.0).collect::<Vec<_>>()).unwrap();
        assert!((density.at(0.0) - 1.0).abs() < 0.02);
        assert_eq!(density.at(-0.01), 0.0);
    }

    #[test]
    fn constant_draws_have_no_density() {
        assert!(estimate(&[2.0; 50]).is_none());
    }
}
