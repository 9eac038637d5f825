//! The local moves of a chain, and the adaptation of their sizes.

use rand::RngExt;
use shoal_lanes::Block;

use super::state::State;
use crate::evaluation::{Batch, write_lane};
use crate::proposal::Proposal;
use crate::seed::{Generator, normal};

/// The share of local moves that adaptation aims to accept. About a quarter is best for a random walk in several
/// dimensions (Roberts, Gelman and Gilks 1997).
const ACCEPTANCE_GOAL: f64 = 0.25;
/// The standard deviation of a random change to each log step size, since no one size suits the whole posterior.
const SIZE_JITTER: f64 = 0.6;
/// Log step sizes stay above this, so that a chain that was stuck for a while can recover.
const LEAST_LN_SIZE: f64 = -8.0;
/// And below this, since a move that is always accepted would grow without end.
const GREATEST_LN_SIZE: f64 = 1.0;

/// A way to change a part of the state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    /// A random walk of the coordinates on the learnt covariance (Haario and others 2001).
    RandomWalk,
    /// New coordinates from the proposal, with the same deviates.
    RedrawCoordinates,
    /// The preconditioned Crank-Nicolson move of all deviates (Cotter and others 2013).
    CrankNicolson,
    /// New values for some neighbouring deviates.
    RedrawSomeDeviates,
}

impl Move {
    /// The local steps of one sweep. They must fit in one block.
    pub fn sweep(has_deviates: bool) -> &'static [Self] {
        use Move::{CrankNicolson, RandomWalk, RedrawCoordinates, RedrawSomeDeviates};
        if has_deviates {
            &[RandomWalk, CrankNicolson, RedrawCoordinates, RandomWalk, RedrawSomeDeviates, RandomWalk]
        } else {
            &[RandomWalk; 3]
        }
    }

    /// The log of the Metropolis-Hastings ratio of this move, from `state` to an evaluated lane.
    pub fn ln_acceptance_ratio(self, state: &State, batch: &Batch, lane: usize) -> f64 {
        let mut ln_ratio = batch.ln_target[lane] - state.ln_target;
        if self == Self::RedrawCoordinates {
            ln_ratio -= batch.ln_proposal[lane] - state.ln_proposal;
        }
        ln_ratio
    }
}

/// Proposes local moves, and learns a size for each kind.
pub(super) struct LocalMoves {
    /// In the order of [`Move`].
    ln_sizes: [f64; 4],
    /// Holds the proposed coordinates on their way into a lane.
    straightened: Vec<f64>,
}

impl LocalMoves {
    pub fn new(dimension: usize) -> Self {
        let mut ln_sizes = [0.0; 4];
        // A little under the 2.38 / √d that is best for a normal target.
        ln_sizes[Move::RandomWalk as usize] = (2.0 / (dimension.max(1) as f64).sqrt()).ln();
        // Middling sizes, from which adaptation can go either way: half a standard deviation, and a third of the
        // deviates.
        ln_sizes[Move::CrankNicolson as usize] = -0.7;
        ln_sizes[Move::RedrawSomeDeviates as usize] = -1.0;
        Self { ln_sizes, straightened: vec![0.0; dimension] }
    }

    /// Writes a move from `state` into one lane of the batch.
    pub fn propose(
        &mut self,
        kind: Move,
        state: &State,
        proposal: &Proposal,
        generator: &mut Generator,
        batch: &mut Batch,
        lane: usize,
    ) {
        let size = (self.ln_sizes[kind as usize] + SIZE_JITTER * normal(generator)).exp();

        self.straightened.copy_from_slice(&state.straightened);
        write_lane(&mut batch.deviates, lane, &state.deviates);
        match kind {
            Move::RandomWalk => proposal.step(&state.straightened, size, generator, &mut self.straightened),
            Move::RedrawCoordinates => proposal.draw(generator, &mut self.straightened),
            Move::CrankNicolson => crank_nicolson(&mut batch.deviates, lane, size, generator),
            Move::RedrawSomeDeviates => redraw_some(&mut batch.deviates, lane, size, generator),
        }
        write_lane(&mut batch.straightened, lane, &self.straightened);
    }

    /// One step of the Robbins-Monro recursion `ln size += gain (accepted - goal)` (Andrieu and Thoms 2008).
    pub fn adapt(&mut self, kind: Move, accepted: bool, gain: f64) {
        let ln_size = &mut self.ln_sizes[kind as usize];
        *ln_size += gain * (f64::from(accepted) - ACCEPTANCE_GOAL);
        *ln_size = ln_size.clamp(LEAST_LN_SIZE, GREATEST_LN_SIZE);
    }
}

/// `u' = √(1 - size²) u + size ε`, with `ε` standard normal. A size of 1 or more draws `u` anew.
fn crank_nicolson(deviates: &mut [Block], lane: usize, size: f64, generator: &mut Generator) {
    let fresh = size.min(1.0);
    let kept = (1.0 - size * size).max(0.0).sqrt();
    for deviate in deviates {
        deviate[lane] = kept * deviate[lane] + fresh * normal(generator);
    }
}

/// Draws anew the deviates in a window that is `share` of them long.
fn redraw_some(deviates: &mut [Block], lane: usize, share: f64, generator: &mut Generator) {
    let count = deviates.len();
    let length = ((share * count as f64) as usize).clamp(1, count);

    // The window may hang over either end, so that every deviate is as likely to be in it.
    let end = generator.random_range(1..count + length);
    let window = end.saturating_sub(length)..end.min(count);
    for deviate in &mut deviates[window] {
        deviate[lane] = normal(generator);
    }
}
