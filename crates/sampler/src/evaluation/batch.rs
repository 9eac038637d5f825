//! A block of proposals, laid out for vector instructions.
//!
//! Each value is a [`Block`] that holds it for all proposals, and one proposal is a *lane* through all those blocks.

use shoal_lanes::{BLOCK, Block, Real};

use crate::deviates;
use crate::proposal::Proposal;
use crate::seed::Generator;
use crate::target::Layout;

/// What goes into an evaluation, and what comes out.
pub(crate) struct Batch {
    /// In: the coordinates, in the straightened space where the proposal lives.
    pub straightened: Vec<Block>,
    /// In: the standard normal deviates behind the latent values.
    pub deviates: Vec<Block>,
    /// Out: the target's own coordinates.
    pub coordinates: Vec<Block>,
    /// Out: what the proposal predicts of the hinted values, if it does.
    pub hint: Vec<Block>,
    /// Out: the values that make up a draw.
    pub record: Vec<Block>,
    /// Out: the target's [`ln_weight`](crate::Target::ln_weight).
    pub ln_target: Block,
    /// Out: the proposal's log density at the coordinates.
    pub ln_proposal: Block,
    /// Out: the log Jacobian of the map from the straightened space to the coordinates.
    pub ln_stretch: Block,
    /// Holds one proposal on its way into a lane.
    one_point: Vec<f64>,
}

impl Batch {
    pub fn new(layout: &Layout) -> Self {
        let zeros = [0.0; BLOCK];
        Self {
            straightened: vec![zeros; layout.dimension()],
            deviates: vec![zeros; layout.deviates],
            coordinates: vec![zeros; layout.dimension()],
            hint: vec![zeros; layout.hinted.len()],
            record: vec![zeros; layout.record],
            ln_target: zeros,
            ln_proposal: zeros,
            ln_stretch: zeros,
            one_point: vec![0.0; layout.dimension()],
        }
    }

    /// Fills every lane with an independent proposal.
    pub fn propose(&mut self, proposal: &Proposal, generator: &mut Generator) {
        self.propose_coordinates(proposal, generator);
        deviates::fill(&mut self.deviates, generator);
    }

    /// The same, but the deviates stay as they are.
    pub fn propose_coordinates(&mut self, proposal: &Proposal, generator: &mut Generator) {
        for lane in 0..BLOCK {
            proposal.draw(generator, &mut self.one_point);
            write_lane(&mut self.straightened, lane, &self.one_point);
        }
    }

    /// Takes over one evaluated proposal of another batch, but for its hint.
    pub fn copy_lane(&mut self, other: &Self, lane: usize) {
        let copy = |own: &mut [Block], others: &[Block]| {
            for (block, other) in own.iter_mut().zip(others) {
                block[lane] = other[lane];
            }
        };
        copy(&mut self.straightened, &other.straightened);
        copy(&mut self.deviates, &other.deviates);
        copy(&mut self.coordinates, &other.coordinates);
        copy(&mut self.record, &other.record);
        self.ln_target[lane] = other.ln_target[lane];
        self.ln_proposal[lane] = other.ln_proposal[lane];
        self.ln_stretch[lane] = other.ln_stretch[lane];
    }

    /// Copies out one evaluated proposal.
    pub fn point(&self, lane: usize) -> Point {
        Point {
            coordinates: lane_of(&self.coordinates, lane).collect(),
            deviates: lane_of(&self.deviates, lane).collect(),
        }
    }

    /// The log importance weight of one evaluated proposal.
    pub fn ln_weight(&self, lane: usize) -> f64 {
        self.ln_target[lane] - self.ln_proposal[lane]
    }

    /// The target's log weight, as a density in the straightened space.
    pub fn ln_straightened_target(&self, lane: usize) -> f64 {
        self.ln_target[lane] + self.ln_stretch[lane]
    }
}

/// Where a target was evaluated. The coordinates are the target's own, so they outlast the proposal that drew them.
#[derive(Clone)]
pub(crate) struct Point {
    pub coordinates: Vec<f64>,
    pub deviates: Vec<f64>,
}

pub(crate) fn lane_of(blocks: &[Block], lane: usize) -> impl Iterator<Item = f64> {
    blocks.iter().map(move |block| block[lane])
}

pub(crate) fn read_lane(blocks: &[Block], lane: usize, values: &mut [f64]) {
    for (value, block) in values.iter_mut().zip(blocks) {
        *value = block[lane];
    }
}

pub(crate) fn write_lane(blocks: &mut [Block], lane: usize, values: &[f64]) {
    for (block, &value) in blocks.iter_mut().zip(values) {
        block[lane] = value;
    }
}

#[inline(always)]
pub(crate) fn load<R: Real>(blocks: &[Block], first_lane: usize, numbers: &mut [R]) {
    for (number, block) in numbers.iter_mut().zip(blocks) {
        *number = R::load(&block[first_lane..]);
    }
}

#[inline(always)]
pub(crate) fn store<R: Real>(numbers: &[R], blocks: &mut [Block], first_lane: usize) {
    for (number, block) in numbers.iter().zip(blocks) {
        number.store(&mut block[first_lane..]);
    }
}
