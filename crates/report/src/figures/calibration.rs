//! Simulation-based calibration.

use super::EVERYWHERE;
use crate::chart::{Colour, Mark, Panel};

/// Above this many replicates the binomial distribution is taken to be normal.
const MOST_EXACT: usize = 100_000;
/// The 99.5% quantile of the standard normal distribution.
const Z: f64 = 2.575_829_303_548_901;

/// How often the truth's rank fell in each of some equal bins, over the band that holds 99% of a bin's counts
/// when the sampler is right.
///
/// Source: Talts and others (2018), arXiv:1804.06788.
pub fn rank_histogram(name: &str, counts: &[usize]) -> Panel {
    let bins = counts.len().max(1) as f64;
    let total = counts.iter().fold(0, |total: usize, &count| total.saturating_add(count));
    let centres: Vec<f64> = (0..counts.len()).map(|bin| 100.0 * (bin as f64 + 0.5) / bins).collect();
    let heights: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
    Panel::new("Rank (percentile)", "Replicates")
        .title(name)
        .x_range(0.0, 100.0)
        .from_zero()
        .mark(Mark::region(EVERYWHERE, binomial_band(total, 1.0 / bins)).opacity(0.2).label("99% band"))
        .mark(Mark::bars(&centres, &heights).opacity(0.7))
        .mark(Mark::horizontal_rule(total as f64 / bins).colour(Colour::OBSERVED).label("Uniform"))
}

/// The 0.5% and 99.5% quantiles of the number of successes in `trials`.
fn binomial_band(trials: usize, chance: f64) -> (f64, f64) {
    let count = trials as f64;
    if trials > MOST_EXACT || chance >= 1.0 {
        let reach = Z * (count * chance * (1.0 - chance)).sqrt();
        return (count * chance - reach, count * chance + reach);
    }
    let quantile = |share: f64| {
        let (mut ln_mass, mut below) = (count * (-chance).ln_1p(), 0.0);
        let reached = |&successes: &f64| {
            below += ln_mass.exp();
            ln_mass += ((count - successes) / (successes + 1.0) * chance / (1.0 - chance)).ln();
            below >= share
        };
        (0..trials).map(|successes| successes as f64).find(reached).unwrap_or(count)
    };
    (quantile(0.005), quantile(0.995))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_band_has_the_binomial_quantiles() {
        assert_eq!(binomial_band(100, 0.5), (37.0, 63.0));
        assert_eq!(binomial_band(0, 0.05), (0.0, 0.0));
    }
}
