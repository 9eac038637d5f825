//! The moves of the walkers, and the adaptation of their sizes.

use rand::RngExt;
use shoal_lanes::{BLOCK, Block};

use crate::deviates;
use crate::evaluation::{Batch, read_lane, write_lane};
use crate::proposal::Proposal;
use crate::seed::{Generator, normal};
use crate::statistics::mean;

/// The share of local moves that adaptation aims to accept. About a quarter is best for a random walk in several
/// dimensions (Roberts, Gelman and Gilks 1997).
const ACCEPTANCE_GOAL: f64 = 0.25;
/// The standard deviation of a random change to each log step size, since no one size suits the whole posterior.
const SIZE_JITTER: f64 = 0.6;
/// Log step sizes stay above this, so that a walker that was stuck for a while can recover.
const LEAST_LN_SIZE: f64 = -8.0;
/// And below this, since a move that is always accepted would grow without end. For a move of the deviates it is
/// lower, since a size of 1 already draws them anew, and a walker in a hard corner needs a fair share of small moves.
const GREATEST_LN_SIZE: f64 = 1.0;
const GREATEST_LN_SIZE_FOR_DEVIATES: f64 = -0.5;

/// A way to change the state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    /// A random walk of the coordinates on the learnt covariance (Haario and others 2001).
    RandomWalk,
    /// The preconditioned Crank-Nicolson move of all deviates (Cotter and others 2013).
    CrankNicolson,
    /// New values for some neighbouring deviates.
    RedrawSomeDeviates,
    /// New coordinates from the proposal, with the same deviates.
    RedrawCoordinates,
    /// A whole new proposal: a step of the independence sampler (Tierney 1994).
    RedrawAll,
}

impl Move {
    /// The log of the Metropolis-Hastings ratio of this move, in one lane.
    pub fn ln_acceptance_ratio(self, state: &Batch, proposed: &Batch, lane: usize) -> f64 {
        match self {
            Self::RedrawCoordinates | Self::RedrawAll => proposed.ln_weight(lane) - state.ln_weight(lane),
            // A random walk is symmetric in the straightened space.
            Self::RandomWalk | Self::CrankNicolson | Self::RedrawSomeDeviates => {
                proposed.ln_straightened_target(lane) - state.ln_straightened_target(lane)
            }
        }
    }
}

/// Proposes moves, and learns a size for each kind that has one.
pub(super) struct Moves {
    /// For the first kinds of [`Move`], in their order: each walker's own.
    ln_sizes: [Block; 3],
    /// One walker's coordinates, and those that are proposed for it.
    centre: Vec<f64>,
    straightened: Vec<f64>,
}

impl Moves {
    pub fn new(dimension: usize) -> Self {
        let mut ln_sizes = [[0.0; BLOCK]; 3];
        // A little under the 2.38 / √d that is best for a normal target.
        ln_sizes[Move::RandomWalk as usize].fill((2.0 / (dimension.max(1) as f64).sqrt()).ln());
        // Middling sizes: half a standard deviation, and a third of the deviates.
        ln_sizes[Move::CrankNicolson as usize].fill(-0.7);
        ln_sizes[Move::RedrawSomeDeviates as usize].fill(-1.0);
        Self { ln_sizes, centre: vec![0.0; dimension], straightened: vec![0.0; dimension] }
    }

    /// Fills in the inputs of `proposed`, with a move from `state` in each lane.
    pub fn propose(
        &mut self,
        kind: Move,
        state: &Batch,
        proposal: &Proposal,
        generator: &mut Generator,
        proposed: &mut Batch,
    ) {
        let sizes = match self.ln_sizes.get(kind as usize) {
            Some(ln_sizes) => ln_sizes.map(|ln_size| (ln_size + SIZE_JITTER * normal(generator)).exp()),
            None => [1.0; BLOCK],
        };
        proposed.straightened.copy_from_slice(&state.straightened);
        proposed.deviates.copy_from_slice(&state.deviates);

        match kind {
            Move::RandomWalk => {
                for (lane, size) in sizes.into_iter().enumerate() {
                    read_lane(&state.straightened, lane, &mut self.centre);
                    proposal.step(&self.centre, size, generator, &mut self.straightened);
                    write_lane(&mut proposed.straightened, lane, &self.straightened);
                }
            }
            Move::CrankNicolson => crank_nicolson(&state.deviates, sizes, generator, &mut proposed.deviates),
            Move::RedrawSomeDeviates => {
                for (lane, share) in sizes.into_iter().enumerate() {
                    redraw_some(&mut proposed.deviates, lane, share, generator);
                }
            }
            Move::RedrawCoordinates => proposed.propose_coordinates(proposal, generator),
            Move::RedrawAll => proposed.propose(proposal, generator),
        }
    }

    /// One step of the Robbins-Monro recursion `ln size += gain (accepted - goal)` (Andrieu and Thoms 2008).
    pub fn adapt(&mut self, kind: Move, lane: usize, accepted: bool, gain: f64) {
        let Some(ln_sizes) = self.ln_sizes.get_mut(kind as usize) else { return };
        let greatest = if kind == Move::RandomWalk { GREATEST_LN_SIZE } else { GREATEST_LN_SIZE_FOR_DEVIATES };
        let adapted = ln_sizes[lane] + gain * (f64::from(accepted) - ACCEPTANCE_GOAL);
        ln_sizes[lane] = adapted.clamp(LEAST_LN_SIZE, greatest);
    }

    /// Gives all walkers their mean sizes, which suit the whole posterior better than those learnt in one part of it.
    pub fn share_sizes(&mut self) {
        for ln_sizes in &mut self.ln_sizes {
            *ln_sizes = [mean(ln_sizes); BLOCK];
        }
    }
}

/// `u' = √(1 - size²) u + size ε`, with `ε` standard normal. A size of 1 or more draws `u` anew.
fn crank_nicolson(current: &[Block], sizes: Block, generator: &mut Generator, proposed: &mut [Block]) {
    let fresh = sizes.map(|size| size.min(1.0));
    let kept = fresh.map(|size| (1.0 - size * size).sqrt());

    deviates::fill(proposed, generator);
    for (deviate, before) in proposed.iter_mut().zip(current) {
        for lane in 0..BLOCK {
            deviate[lane] = kept[lane] * before[lane] + fresh[lane] * deviate[lane];
        }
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
