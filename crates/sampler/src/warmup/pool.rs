//! The recent rounds, as one weighted sample of the tempered posterior.

use super::round::Round;
use crate::proposal::WeightedSample;
use crate::settings::warmup::{
    BETA_PRECISION, LEAST_BETA, MOST_POINTS_PER_EFFECTIVE_POINT, POOLED_ROUNDS, SMALL_POOL_SHARE,
};
use crate::target::Layout;

/// Rounds from different proposals. Each counts by its effective size, so a poor one does no harm.
pub(super) struct Pool {
    /// Oldest first.
    rounds: Vec<Round>,
    /// The number of values in a row of a round.
    row_width: usize,
    /// The inverse temperature: 0 at the guess, and 1 at the posterior.
    beta: f64,
}

impl Pool {
    /// A pool at `β = 0`.
    pub fn new(layout: &Layout, first: Round) -> Self {
        Self { rounds: vec![first], row_width: layout.dimension() + layout.hinted.len(), beta: 0.0 }
    }

    /// Adds a round, and drops the oldest if there are then too many.
    pub fn add(&mut self, round: Round) {
        self.rounds.push(round);
        if self.rounds.len() > POOLED_ROUNDS {
            self.rounds.remove(0);
        }
    }

    /// Drops all rounds for a new one, and stays at the same `β`.
    pub fn replace_rounds(&mut self, round: Round) {
        self.rounds = vec![round];
    }

    pub fn is_at_posterior(&self) -> bool {
        self.beta == 1.0
    }

    pub fn effective_size(&self) -> f64 {
        self.effective_size_at(self.beta)
    }

    /// That of the round that served the posterior best.
    pub fn best_efficiency(&self) -> f64 {
        self.rounds.iter().map(|round| round.quality().efficiency).fold(0.0, f64::max)
    }

    fn effective_size_at(&self, beta: f64) -> f64 {
        let mut size = 0.0;
        for round in &self.rounds {
            size += round.weights(beta).iter().sum::<f64>();
        }
        size
    }

    /// Moves to the greatest `β` that leaves an effective size of `wanted_size`, or a share of what there is if that
    /// is less.
    pub fn raise_beta(&mut self, wanted_size: f64) {
        if self.is_at_posterior() {
            return;
        }
        let size_at_posterior = self.effective_size_at(1.0);
        if size_at_posterior >= wanted_size {
            self.beta = 1.0;
            return;
        }

        let least_size = wanted_size.min(SMALL_POOL_SHARE * self.effective_size());
        if size_at_posterior >= least_size {
            self.beta = 1.0;
            return;
        }

        // Bisection on the log scale, since the first steps may be orders of magnitude below 1.
        let mut low = self.beta.max(LEAST_BETA);
        let mut high = 1.0;
        while high > BETA_PRECISION * low {
            let middle = (low * high).sqrt();
            if self.effective_size_at(middle) >= least_size {
                low = middle;
            } else {
                high = middle;
            }
        }
        self.beta = low;
    }

    /// About `count` points, by systematic resampling with a fixed offset. Each one's weight is its number of copies.
    pub fn resample(&self, count: usize) -> WeightedSample<'_> {
        let weights: Vec<f64> = self.rounds.iter().flat_map(|round| round.weights(self.beta)).collect();
        let effective_size: f64 = weights.iter().sum();
        let count = (count as f64).min(MOST_POINTS_PER_EFFECTIVE_POINT * effective_size);
        let spacing = effective_size / count;

        let rows = self.rounds.iter().flat_map(|round| round.rows.chunks_exact(self.row_width.max(1)));
        let mut sample = WeightedSample::default();
        let mut since_last_mark = 0.5;
        for (row, weight) in rows.zip(weights) {
            since_last_mark += weight / spacing;
            let copies = f64::from(since_last_mark as u32);
            since_last_mark -= copies;
            if copies > 0.0 {
                sample.push(row, copies);
            }
        }
        sample
    }
}
