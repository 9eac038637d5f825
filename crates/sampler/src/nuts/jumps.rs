//! Steps of the independence sampler (Tierney 1994) between trajectories.
//!
//! A trajectory cannot cross from one mode to another, but a draw from the learnt proposal can. One block weighs the
//! chain's own place and seven proposals, for less than the cost of two of its gradients. Each is accepted in turn with
//! the ratio of its importance weight to that of the place where the chain then is.

use shoal_lanes::BLOCK;

use crate::evaluation::{Batch, Context, Evaluator, lane_of, write_lane};
use crate::proposal::Proposal;
use crate::seed::{Generator, uniform};

/// The first so many proposals keep the chain's deviates, which helps where few deviates suit the target. They must come
/// first, since a later one that is accepted changes the deviates.
const WITH_SAME_DEVIATES: usize = 3;

pub(super) struct Jumper<'a> {
    proposal: &'a Proposal,
    evaluator: Evaluator<'a>,
    batch: Batch,
}

impl<'a> Jumper<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { proposal: context.proposal, evaluator: context.evaluator(), batch: Batch::new(context.layout()) }
    }

    /// Where the steps lead from a position, if any is accepted.
    pub fn jump(&mut self, position: &[f64], generator: &mut Generator) -> Option<Vec<f64>> {
        let Self { proposal, evaluator, batch } = self;
        let (straightened, deviates) = position.split_at(batch.straightened.len());
        batch.propose(proposal, generator);
        write_lane(&mut batch.straightened, 0, straightened);
        for lane in 0..=WITH_SAME_DEVIATES {
            write_lane(&mut batch.deviates, lane, deviates);
        }
        evaluator.weigh(batch);

        let mut here = 0;
        for lane in 1..BLOCK {
            if uniform(generator).ln() < batch.ln_weight(lane) - batch.ln_weight(here) {
                here = lane;
            }
        }
        (here > 0).then(|| lane_of(&batch.straightened, here).chain(lane_of(&batch.deviates, here)).collect())
    }
}
