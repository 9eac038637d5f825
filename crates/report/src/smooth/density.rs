//! A kernel density estimate in one dimension.

use std::f64::consts::TAU;

use super::Sample;

/// The kernel is cut off at this many bandwidths.
const REACH: f64 = 4.0;

/// A Gaussian kernel estimate with Silverman's bandwidth.
///
/// Kernels are reflected at the smallest and the largest draw, so a bounded density keeps its height at the
/// bounds. A sample with a long right tail is smoothed as logarithms. Draws that lie close together are merged,
/// so an evaluation costs the same whatever their number or range.
#[derive(Debug)]
pub(crate) struct Density {
    /// Where merged draws lie, in ascending order, and their share of the sample.
    clumps: Vec<(f64, f64)>,
    bandwidth: f64,
    support: (f64, f64),
    log: bool,
}

impl Density {
    /// The estimate, or `None` if the draws do not vary.
    pub fn new(sample: &Sample) -> Option<Self> {
        let log = sample.wants_log();
        let logarithms = log.then(|| sample.ln());
        let sample = logarithms.as_ref().unwrap_or(sample);
        let count = sample.values().len() as f64;
        let bandwidth = Some(1.06 * sample.spread() * count.powf(-0.2)).filter(|width| width.is_normal())?;

        let slot = |value: f64| (4.0 * value / bandwidth).floor();
        let clumps = sample
            .values()
            .chunk_by(|&a, &b| slot(a) == slot(b))
            .map(|clump| (clump.iter().sum::<f64>() / clump.len() as f64, clump.len() as f64 / count))
            .collect();
        Some(Self { clumps, bandwidth, support: sample.central(0.0), log })
    }

    /// The density at `value`, per unit of the draws.
    pub fn at(&self, value: f64) -> f64 {
        let (position, slope) = if self.log { (value.ln(), 1.0 / value) } else { (value, 1.0) };
        let (low, high) = self.support;
        if !(low..=high).contains(&position) {
            return 0.0;
        }
        slope
            * [position, 2.0 * low - position, 2.0 * high - position]
                .map(|image| self.kernels(image))
                .iter()
                .sum::<f64>()
    }

    fn kernels(&self, position: f64) -> f64 {
        let first = self.clumps.partition_point(|clump| clump.0 < position - REACH * self.bandwidth);
        let distances = self.clumps[first..].iter().map(|(place, share)| ((place - position) / self.bandwidth, share));
        let near = distances.take_while(|&(distance, _)| distance <= REACH);
        near.map(|(distance, share)| share * (-0.5 * distance * distance).exp()).sum::<f64>()
            / (self.bandwidth * TAU.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smooth::normal_draws;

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
