//! Draws, as samplers hand them over.

use shoal_lanes::Buffer;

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
        if size == 0 || values.len() != size {
            return None;
        }
        Some(Self { chains, per_chain, width, values: values.into() })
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

    /// The values of one draw. Draws are numbered through all chains, from 0.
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
}

/// Where one of a walker's draws stands in the chain that several walkers make. All their first halves come before all
/// their second halves, so that split R-hat sees a drift that they share.
pub(crate) fn place_in_chain(walker: usize, walkers: usize, draw: usize, draws: usize) -> usize {
    let early = draws / 2;
    if draw < early { walker * early + draw } else { walkers * early + walker * (draws - early) + draw - early }
}

#[test]
fn the_first_halves_of_the_walkers_come_first() {
    let places = [0, 1].map(|walker| [0, 1, 2, 3, 4].map(|draw| place_in_chain(walker, 2, draw, 5)));
    assert_eq!(places, [[0, 1, 4, 5, 6], [2, 3, 7, 8, 9]]);
}
