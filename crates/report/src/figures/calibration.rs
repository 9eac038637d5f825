//! Simulation-based calibration.

use super::looks::horizontal_strip;
use crate::chart::{Colour, Mark, Panel};

/// The band leaves out this share of a bin's counts on each side.
const TAIL_SHARE: f64 = 0.005;
/// The standard normal value with that share above it.
const TAIL_SCORE: f64 = 2.575_829_303_548_901;
/// Above this many replicates the binomial distribution is as good as normal, and slow to sum.
const MOST_EXACT_TRIALS: usize = 100_000;

/// How often the truth's rank fell in each of some equal bins, over the band that holds 99% of a bin's counts
/// when the sampler is right.
///
/// Source: Talts and others (2018), arXiv:1804.06788.
pub fn rank_histogram(name: &str, counts: &[usize]) -> Panel {
    let bins = counts.len().max(1) as f64;
    let centres: Vec<f64> = (0..counts.len()).map(|bin| 100.0 * (bin as f64 + 0.5) / bins).collect();
    let heights: Vec<f64> = counts.iter().map(|&count| count as f64).collect();

    let replicates = counts.iter().copied().fold(0, usize::saturating_add);
    let (low, high) = binomial_band(replicates, 1.0 / bins);

    Panel::new("Rank (percentile)", "Replicates")
        .title(name)
        .x_range(0.0, 100.0)
        .from_zero()
        .mark(horizontal_strip(low, high).opacity(0.2).label("99% band"))
        .mark(Mark::bars(&centres, &heights).opacity(0.7))
        .mark(Mark::horizontal_rule(replicates as f64 / bins).colour(Colour::OBSERVED).label("Uniform"))
}

/// The lower and the upper limit of the number of successes in `trials`.
fn binomial_band(trials: usize, chance: f64) -> (f64, f64) {
    if trials > MOST_EXACT_TRIALS || chance >= 1.0 {
        let mean = trials as f64 * chance;
        let reach = TAIL_SCORE * (mean * (1.0 - chance)).sqrt();
        return (mean - reach, mean + reach);
    }
    (binomial_quantile(trials, chance, TAIL_SHARE), binomial_quantile(trials, chance, 1.0 - TAIL_SHARE))
}

/// Sums the masses, by `mass(k + 1) = mass(k) (n - k) / (k + 1) p / (1 - p)`, until they reach `share`.
fn binomial_quantile(trials: usize, chance: f64, share: f64) -> f64 {
    let count = trials as f64;
    // The first masses can be too small for a number to hold, so the recursion is on their logarithms.
    let mut ln_mass = count * (-chance).ln_1p();
    let mut cumulative = 0.0;

    for successes in 0..trials {
        let successes = successes as f64;
        cumulative += ln_mass.exp();
        if cumulative >= share {
            return successes;
        }
        ln_mass += ((count - successes) / (successes + 1.0) * chance / (1.0 - chance)).ln();
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_band_has_the_binomial_quantiles() {
        assert_eq!(binomial_band(100, 0.5), (37.0, 63.0));
        assert_eq!(binomial_band(0, 0.05), (0.0, 0.0));
    }

    #[test]
    fn the_normal_band_takes_over_without_a_jump() {
        let (exact_low, exact_high) = binomial_band(MOST_EXACT_TRIALS, 0.05);
        let (low, high) = binomial_band(MOST_EXACT_TRIALS + 1, 0.05);
        assert!((low - exact_low).abs() < 2.0 && (high - exact_high).abs() < 2.0);
    }
}
