//! Draws, as samplers hand them over.

use shoal_lanes::Buffer;

use crate::statistics::quantiles;

/// The share of each tail that lies beyond the reach of a set of draws.
const FRINGE: f64 = 0.005;
/// Another set may have this many times that share there by chance. A short run may have [`STRAYS`] draws.
const FRINGE_EXCESS: f64 = 4.0;
const STRAYS: f64 = 60.0;

/// Chains of equal length, one after the other. Each draw is a row of values.
#[derive(Clone, Debug)]
pub struct Draws {
    chains: usize,
    per_chain: usize,
    width: usize,
    values: Buffer<f64>,
}

impl Draws {
    /// From the rows of all chains, end to end. `None` if their number is not that of the draws.
    pub fn from_rows(chains: usize, per_chain: usize, width: usize, values: Vec<f64>) -> Option<Self> {
        let size = chains.checked_mul(per_chain)?.checked_mul(width)?;
        (size > 0 && values.len() == size).then_some(Self { chains, per_chain, width, values: values.into() })
    }

    /// Zeros, to be filled in.
    pub fn zeros(chains: usize, per_chain: usize, width: usize) -> Self {
        Self { chains, per_chain, width, values: Buffer::zeros(chains * per_chain * width) }
    }

    /// The number of chains.
    pub fn chains(&self) -> usize {
        self.chains
    }

    /// The number of draws in each chain.
    pub fn per_chain(&self) -> usize {
        self.per_chain
    }

    /// The number of draws in all.
    pub fn count(&self) -> usize {
        self.chains * self.per_chain
    }

    /// The number of values in a draw.
    pub fn width(&self) -> usize {
        self.width
    }

    /// One draw.
    #[inline]
    pub fn row(&self, draw: usize) -> &[f64] {
        &self.values[draw * self.width..(draw + 1) * self.width]
    }

    /// One value of every draw.
    pub fn column(&self, index: usize) -> Vec<f64> {
        self.values.chunks_exact(self.width).map(|row| row[index]).collect()
    }

    /// All rows, end to end.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// All rows, end to end, for writing.
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// The largest share of `other` that lies beyond these draws in one tail of one value, if it is more than chance.
    pub(crate) fn missed_share_of(&self, other: &Self) -> Option<f64> {
        let beyond = |index: usize| {
            let ([low, high], values) = (quantiles(&self.column(index), [FRINGE, 1.0 - FRINGE]), other.column(index));
            values.iter().filter(|&&x| x < low).count().max(values.iter().filter(|&&x| x > high).count())
        };
        let (most, count) = ((0..self.width).map(beyond).max()? as f64, other.count() as f64);
        (most > STRAYS.max(FRINGE_EXCESS * FRINGE * count)).then_some(most / count)
    }

    /// The sample size that is left when a run of equal draws counts as one weighted draw.
    pub(crate) fn distinct_size(&self) -> f64 {
        let rows: Vec<&[f64]> = self.values.chunks_exact(self.width).collect();
        (rows.len() as f64).powi(2) / rows.chunk_by(|a, b| a == b).map(|run| (run.len() as f64).powi(2)).sum::<f64>()
    }
}
