//! Rank-normalised, folded, split R-hat, bulk and tail ESS, and MCSE (Vehtari and others 2021).
//!
//! - **Split**: each chain counts as two, so that a trend within it shows as a difference between chains.
//! - **Rank-normalised**: each draw is replaced by the normal score of its rank, so that heavy tails do no harm.
//! - **Folded**: each draw is first replaced by its distance from the median, which shows chains that differ in spread.
//! - **Tail**: each draw is replaced by whether it lies below the 5% quantile, or the 95% one.

use serde::{Deserialize, Serialize};

use super::effective_size::Chains;
use super::moments::{mean, variance};
use super::order::order;
use super::quantiles::{PROBABILITIES, Position, Quantiles, quantiles};
use super::tails::normal_quantile;

/// The largest R-hat of a run that has converged.
pub const LARGEST_RHAT: f64 = 1.01;
/// The least bulk and tail ESS of a run that has converged.
pub const LEAST_ESS: f64 = 400.0;

/// The quantiles whose effective sizes are those of the tails.
const TAIL_PROBABILITIES: [f64; 2] = [0.05, 0.95];
/// Shorter chains are not diagnosed, since each half would have fewer than four draws.
const LEAST_DRAWS_PER_CHAIN: usize = 8;
/// Values that differ by no more than this share are one constant, worked out along different paths.
const ROUNDING: f64 = 1e-13;

/// The summary of one variable.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    /// The mean over all chains.
    pub mean: f64,
    /// The standard deviation over all chains.
    pub sd: f64,
    /// The quantiles at [`PROBABILITIES`].
    pub quantiles: Quantiles,
    /// Whether every draw has the same value, but for rounding.
    pub constant: bool,
    /// The larger of the R-hats of the ranks and of the folded ranks.
    pub rhat: Option<f64>,
    /// The effective size of the ranks.
    pub ess_bulk: Option<f64>,
    /// The lesser effective size of the 5% and 95% quantiles.
    pub ess_tail: Option<f64>,
    /// The Monte Carlo standard error of the mean.
    pub mcse_mean: Option<f64>,
}

impl Summary {
    /// The middle one of the quantiles.
    pub fn median(&self) -> f64 {
        let [_, _, median, _, _] = self.quantiles;
        median
    }

    /// Whether the variable is constant or meets [`LARGEST_RHAT`] and [`LEAST_ESS`].
    pub fn converged(&self) -> bool {
        let chains_agree = self.rhat.is_some_and(|rhat| rhat <= LARGEST_RHAT);
        let is_enough = |size: Option<f64>| size.is_some_and(|size| size >= LEAST_ESS);
        self.constant || (chains_agree && is_enough(self.ess_bulk) && is_enough(self.ess_tail))
    }

    fn of_constant(value: f64) -> Self {
        Self {
            mean: value,
            sd: 0.0,
            quantiles: [value; PROBABILITIES.len()],
            constant: true,
            rhat: None,
            ess_bulk: None,
            ess_tail: None,
            mcse_mean: None,
        }
    }
}

/// A value, and its place among the draws before they were sorted.
#[derive(Clone, Copy)]
struct Draw {
    value: f64,
    index: usize,
}

/// Summarises variables that share a number and length of chains.
pub struct Summariser {
    per_chain: usize,
    /// The normal score of every rank, and of every half rank that ties can give. That of rank `r`, from 0, is at
    /// `2 r`.
    scores: Vec<f64>,
}

impl Summariser {
    /// For chains of the given number and length.
    pub fn new(chains: usize, per_chain: usize) -> Self {
        let count = chains * 2 * (per_chain / 2);

        // Blom's (1958) score, `Φ⁻¹((r + 5/8) / (n + 1/4))`, up to the middle rank. The rest mirror those.
        let mut scores = Vec::with_capacity(2 * count);
        for twice_rank in 0..count {
            let rank = twice_rank as f64 / 2.0;
            scores.push(normal_quantile((rank + 0.625) / (count as f64 + 0.25)));
        }
        for mirrored in (0..count.saturating_sub(1)).rev() {
            scores.push(-scores[mirrored]);
        }
        Self { per_chain, scores }
    }

    /// Summarises the chains of one variable, given end to end.
    pub fn summarise(&self, values: &[f64]) -> Summary {
        let first = values[0];
        let mut summary = Summary::of_constant(first);
        summary.constant = values.iter().all(|value| (value - first).abs() <= ROUNDING * first.abs());
        if summary.constant {
            return summary;
        }

        summary.mean = mean(values);
        summary.sd = variance(values).sqrt();
        if self.per_chain >= LEAST_DRAWS_PER_CHAIN && values.iter().all(|value| value.is_finite()) {
            self.diagnose(values, &mut summary);
        } else {
            summary.quantiles = quantiles(values, PROBABILITIES);
        }
        summary
    }

    /// Fills in the diagnostics, and the quantiles, which come cheaply from the same sorting.
    fn diagnose(&self, values: &[f64], summary: &mut Summary) {
        let half = self.per_chain / 2;
        let split = self.split(values);
        let sorted: Vec<Draw> = order(&split).into_iter().map(|index| Draw { value: split[index], index }).collect();

        summary.quantiles = if split.len() == values.len() {
            PROBABILITIES.map(|p| quantile_of_sorted(&sorted, p))
        } else {
            quantiles(values, PROBABILITIES)
        };

        if let Some(bulk) = Chains::new(self.normal_scores(&sorted), half) {
            let folded = Chains::new(self.normal_scores(&fold(&sorted)), half);
            let folded_rhat = folded.map_or(0.0, |folded| folded.rhat());
            summary.rhat = Some(bulk.rhat().max(folded_rhat));
            summary.ess_bulk = Some(bulk.effective_size());
        }

        let tail_size = |p: f64| {
            let limit = quantile_of_sorted(&sorted, p);
            let is_below = split.iter().map(|&value| f64::from(value <= limit)).collect();
            Chains::new(is_below, half).map(|chains| chains.effective_size())
        };
        summary.ess_tail = TAIL_PROBABILITIES.into_iter().filter_map(tail_size).reduce(f64::min);

        summary.mcse_mean = Chains::new(split, half).map(|chains| summary.sd / chains.effective_size().sqrt());
    }

    /// The two halves of each chain, end to end. The middle draw of a chain of odd length is left out.
    fn split(&self, values: &[f64]) -> Vec<f64> {
        let half = self.per_chain / 2;
        let mut halves = Vec::with_capacity(values.len());
        for chain in values.chunks_exact(self.per_chain) {
            halves.extend_from_slice(&chain[..half]);
            halves.extend_from_slice(&chain[chain.len() - half..]);
        }
        halves
    }

    /// Each draw's normal score, back in the order of the chains. Ties share their mean rank.
    fn normal_scores(&self, sorted: &[Draw]) -> Vec<f64> {
        let mut scores = vec![0.0; sorted.len()];
        let mut first_rank = 0;
        for ties in sorted.chunk_by(|a, b| a.value == b.value) {
            let last_rank = first_rank + ties.len() - 1;
            let score = self.scores[first_rank + last_rank];
            for draw in ties {
                scores[draw.index] = score;
            }
            first_rank = last_rank + 1;
        }
        scores
    }
}

fn quantile_of_sorted(sorted: &[Draw], p: f64) -> f64 {
    let position = Position::of(p, sorted.len());
    position.interpolate(sorted[position.lower].value, sorted[position.upper].value)
}

/// The distances from the median in rising order. The farthest draw that is left is always at one end of the sorted
/// ones, so they need no second sorting.
fn fold(sorted: &[Draw]) -> Vec<Draw> {
    let median = quantile_of_sorted(sorted, 0.5);
    let last = sorted.len() - 1;
    let mut low = 0;
    let mut high = last;

    let mut folded = sorted.to_vec();
    for slot in folded.iter_mut().rev() {
        let below = median - sorted[low].value;
        let above = sorted[high].value - median;
        let low_is_farther = below >= above;
        let farther = if low_is_farther { low } else { high };
        *slot = Draw { value: below.max(above), index: sorted[farther].index };

        // The ends move by arithmetic, since the processor could not predict a branch.
        low = (low + usize::from(low_is_farther)).min(last);
        high = high.saturating_sub(usize::from(!low_is_farther));
    }
    folded
}
