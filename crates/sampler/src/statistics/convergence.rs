//! Rank-normalised, folded, split R-hat, bulk and tail ESS, and MCSE (Vehtari and others 2021).

use serde::{Deserialize, Serialize};

use super::effective_size::Chains;
use super::quantiles::{between, position};
use super::{PROBABILITIES, Quantiles, mean, normal_quantile, order, quantiles, variance};

/// The largest R-hat of a run that has converged.
pub const LARGEST_RHAT: f64 = 1.01;
/// The least bulk and tail ESS of a run that has converged.
pub const LEAST_ESS: f64 = 400.0;

/// The summary of one variable.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The quantiles.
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
    /// The median.
    pub fn median(&self) -> f64 {
        self.quantiles[2]
    }

    /// Whether the variable is constant or meets [`LARGEST_RHAT`] and [`LEAST_ESS`].
    pub fn converged(&self) -> bool {
        let enough = |size: Option<f64>| size.is_some_and(|size| size >= LEAST_ESS);
        self.constant
            || self.rhat.is_some_and(|rhat| rhat <= LARGEST_RHAT) && enough(self.ess_bulk) && enough(self.ess_tail)
    }
}

/// Summarises variables that share a number and length of chains.
pub struct Summariser {
    per_chain: usize,
    /// The normal score of every rank and half rank.
    scores: Vec<f64>,
}

impl Summariser {
    /// For chains of the given number and length.
    pub fn new(chains: usize, per_chain: usize) -> Self {
        let count = chains * (per_chain / 2) * 2;
        let score = |twice: usize| normal_quantile((twice as f64 / 2.0 + 0.625) / (count as f64 + 0.25));
        let mut scores: Vec<f64> = (0..count).map(score).collect();
        scores.extend((1..count).map(|back| -scores[count - 1 - back]).collect::<Vec<_>>());
        Self { per_chain, scores }
    }

    /// Summarises the chains of one variable, given end to end.
    pub fn summarise(&self, values: &[f64]) -> Summary {
        let first = values[0];
        let constant = values.iter().all(|x| (x - first).abs() <= 1e-13 * first.abs());
        let mut summary = Summary {
            mean: first,
            sd: 0.0,
            quantiles: [first; 5],
            constant,
            rhat: None,
            ess_bulk: None,
            ess_tail: None,
            mcse_mean: None,
        };
        if !constant {
            (summary.mean, summary.sd) = (mean(values), variance(values).sqrt());
            if self.per_chain < 8 || !values.iter().all(|x| x.is_finite()) {
                summary.quantiles = quantiles(values, PROBABILITIES);
            } else {
                self.diagnose(values, &mut summary);
            }
        }
        summary
    }

    fn diagnose(&self, values: &[f64], summary: &mut Summary) {
        // Each chain is split in two. The middle draw of a chain of odd length is left out.
        let half = self.per_chain / 2;
        let halves =
            values.chunks_exact(self.per_chain).flat_map(|chain| [&chain[..half], &chain[chain.len() - half..]]);
        let split = halves.collect::<Vec<_>>().concat();
        let sorted: Vec<(f64, usize)> = order(&split).into_iter().map(|index| (split[index], index)).collect();
        let at = |p: f64| {
            let (low, high, share) = position(p, sorted.len());
            between(sorted[low].0, sorted[high].0, share)
        };
        summary.quantiles =
            if split.len() == values.len() { PROBABILITIES.map(at) } else { quantiles(values, PROBABILITIES) };

        let bulk = Chains::new(self.normal_scores(&sorted), half);
        let folded = Chains::new(self.normal_scores(&fold(&sorted, at(0.5))), half);
        summary.rhat = bulk.as_ref().map(|bulk| bulk.rhat().max(folded.map_or(0.0, |folded| folded.rhat())));
        summary.ess_bulk = bulk.map(|bulk| bulk.effective_size());
        let tail = |limit: f64| Chains::new(split.iter().map(|&x| f64::from(x <= limit)).collect(), half);
        let tails = [tail(at(0.05)), tail(at(0.95))];
        summary.ess_tail = tails.iter().flatten().map(Chains::effective_size).reduce(f64::min);
        summary.mcse_mean = Chains::new(split, half).map(|chains| summary.sd / chains.effective_size().sqrt());
    }

    /// Each draw's normal score. Ties share their mean rank.
    fn normal_scores(&self, sorted: &[(f64, usize)]) -> Vec<f64> {
        let (mut scores, mut rank) = (vec![0.0; sorted.len()], 0);
        for ties in sorted.chunk_by(|a, b| a.0 == b.0) {
            let score = self.scores[2 * rank + ties.len() - 1];
            ties.iter().for_each(|&(_, index)| scores[index] = score);
            rank += ties.len();
        }
        scores
    }
}

/// The distances from the median in rising order, by merging the two sorted sides.
fn fold(sorted: &[(f64, usize)], median: f64) -> Vec<(f64, usize)> {
    let (mut low, mut high) = (0, sorted.len() - 1);
    let mut folded = sorted.to_vec();
    for slot in folded.iter_mut().rev() {
        let (below, above) = (median - sorted[low].0, sorted[high].0 - median);
        let take_low = below >= above;
        *slot = (below.max(above), sorted[if take_low { low } else { high }].1);
        (low, high) =
            ((low + usize::from(take_low)).min(sorted.len() - 1), high.saturating_sub(usize::from(!take_low)));
    }
    folded
}
