//! How much of the uncertainty an interval holds.

use shoal_sampler::statistics::{PROBABILITIES, Quantiles, quantiles};

/// The share of the draws between the limits of a central interval, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coverage(pub f64);

impl Coverage {
    /// That of the outer quantiles in the tables.
    pub const USUAL: Self = Self(0.95);

    /// That of the inner band of a plot: 80% or 50%, whichever is the first to be narrower.
    pub fn inner(self) -> f64 {
        let Self(outer) = self;
        [0.8, 0.5].into_iter().find(|&inner| inner < outer).unwrap_or(0.5 * outer)
    }

    /// The outer limits, the inner limits and the median, in rising order.
    pub fn probabilities(self) -> [f64; 5] {
        // Worked out, these would be off in their last digit.
        if self == Self::USUAL {
            return PROBABILITIES;
        }
        let Self(outer) = self;
        [-outer, -self.inner(), 0.0, self.inner(), outer].map(|reach| 0.5 + 0.5 * reach)
    }

    /// The quantiles of some draws at those probabilities.
    pub fn quantiles(self, draws: &[f64]) -> Quantiles {
        quantiles(draws, self.probabilities())
    }
}

impl Default for Coverage {
    fn default() -> Self {
        Self::USUAL
    }
}

#[test]
fn the_inner_band_lies_within_the_outer() {
    let draws: Vec<f64> = (0..=100).map(f64::from).collect();
    let rounded = |coverage| Coverage(coverage).quantiles(&draws).map(|quantile| (10.0 * quantile).round() / 10.0);

    assert_eq!(rounded(0.95), [2.5, 10.0, 50.0, 90.0, 97.5]);
    assert_eq!(rounded(0.9), [5.0, 10.0, 50.0, 90.0, 95.0]);
    assert_eq!(rounded(0.8), [10.0, 25.0, 50.0, 75.0, 90.0]);
    assert_eq!(rounded(0.4), [30.0, 40.0, 50.0, 60.0, 70.0]);
}
