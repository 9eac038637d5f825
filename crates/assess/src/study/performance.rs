//! How well each variable was recovered over many replicates.

use shoal_sampler::statistics::{chi_squared_tail, mean, median, variance};

use super::replicate::{RANKED_DRAWS, Recovered, Replicate};

/// Ranks go into the most bins of these that leave at least [`RANKS_IN_A_BIN`] in each, and into 5 otherwise.
const BIN_COUNTS: [usize; 2] = [20, 10];
const FEWEST_BINS: usize = 5;
const RANKS_IN_A_BIN: usize = 20;
/// The chi-squared test needs at least this many ranks to be expected in each bin.
const LEAST_EXPECTED: f64 = 5.0;
/// The chance that a sound sampler fails the calibration.
const FALSE_ALARM_RATE: f64 = 0.01;

/// A mean over replicates, and its Monte Carlo standard error.
pub type WithError = (f64, f64);

/// How well one variable was recovered, over the replicates that did not fail. Errors are relative to the truth.
#[derive(Clone, Debug)]
pub struct Performance {
    /// The variable's name.
    pub name: String,
    /// The number of replicates behind these figures.
    pub replicates: usize,
    /// The mean error.
    pub bias: WithError,
    /// The median error.
    pub median_error: f64,
    /// The root mean square error.
    pub rmse: WithError,
    /// The share of the intervals that hold the truth.
    pub coverage: WithError,
    /// How many ranks fall in each of some equal bins. Replicates that did not converge count here, since leaving them
    /// out would itself bend the ranks.
    pub rank_counts: Vec<usize>,
    /// The p-value of a chi-squared test that the ranks are uniform.
    pub uniformity_p: Option<f64>,
}

/// The performance of each variable, in order of first appearance.
pub fn performance(replicates: &[Replicate]) -> Vec<Performance> {
    let mut names: Vec<&str> = Vec::new();
    for variable in replicates.iter().flat_map(|replicate| &replicate.variables) {
        if !names.contains(&variable.name.as_str()) {
            names.push(&variable.name);
        }
    }
    names.into_iter().map(|name| Performance::of(name, replicates)).collect()
}

/// The variables whose ranks are not uniform, at a level of 1% shared among them all.
pub fn miscalibrated(performances: &[Performance]) -> Vec<&str> {
    let level = FALSE_ALARM_RATE / performances.len() as f64;
    let failing = performances.iter().filter(|variable| variable.uniformity_p.is_some_and(|p| p < level));
    failing.map(|variable| variable.name.as_str()).collect()
}

impl Performance {
    fn of(name: &str, replicates: &[Replicate]) -> Self {
        let mut sound: Vec<&Recovered> = Vec::new();
        let mut ranks = Vec::new();
        for replicate in replicates {
            let Some(variable) = replicate.variables.iter().find(|variable| variable.name == name) else { continue };
            ranks.extend(variable.rank);
            if replicate.failure.is_none() {
                sound.push(variable);
            }
        }

        let errors: Vec<f64> = sound.iter().map(|variable| variable.estimate / variable.truth - 1.0).collect();
        let squares: Vec<f64> = errors.iter().map(|error| error * error).collect();
        let (mean_square, mean_square_se) = mean_with_error(&squares);
        let covers = |variable: &&Recovered| {
            variable.interval.map(|(low, high)| f64::from(low <= variable.truth && variable.truth <= high))
        };
        let covered: Vec<f64> = sound.iter().filter_map(covers).collect();
        let rank_counts = count_ranks(&ranks);

        Self {
            name: name.to_owned(),
            replicates: sound.len(),
            bias: mean_with_error(&errors),
            median_error: median(&errors),
            // The error of the root follows by the delta method.
            rmse: (mean_square.sqrt(), 0.5 * mean_square_se / mean_square.sqrt()),
            coverage: mean_with_error(&covered),
            uniformity_p: uniformity_p(&rank_counts),
            rank_counts,
        }
    }
}

fn mean_with_error(values: &[f64]) -> WithError {
    (mean(values), (variance(values) / values.len() as f64).sqrt())
}

fn count_ranks(ranks: &[usize]) -> Vec<usize> {
    let bins = BIN_COUNTS.into_iter().find(|bins| ranks.len() >= RANKS_IN_A_BIN * bins).unwrap_or(FEWEST_BINS);
    let mut counts = vec![0; bins];
    for rank in ranks {
        counts[rank * bins / (RANKED_DRAWS + 1)] += 1;
    }
    counts
}

fn uniformity_p(counts: &[usize]) -> Option<f64> {
    let expected = counts.iter().sum::<usize>() as f64 / counts.len() as f64;
    let statistic: f64 = counts.iter().map(|&count| (count as f64 - expected).powi(2) / expected).sum();
    (expected >= LEAST_EXPECTED).then(|| chi_squared_tail(statistic, (counts.len() - 1) as f64))
}
