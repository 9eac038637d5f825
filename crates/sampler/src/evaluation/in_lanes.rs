//! Weighs a [`Batch`] in the widest registers of this CPU.

use shoal_lanes::{BLOCK, Kernel, Real, dispatch};

use super::batch::{Batch, load, store};
use crate::proposal::{Proposal, Scratch};
use crate::target::{Layout, Target};

/// A target and a proposal, compiled for one instruction set.
pub(crate) trait Evaluator {
    /// Fills in the outputs of every lane from its inputs.
    fn weigh(&mut self, batch: &mut Batch);
}

pub(super) fn evaluator<'a, T: Target>(
    target: &'a T,
    layout: &'a Layout,
    proposal: &'a Proposal,
) -> Box<dyn Evaluator + 'a> {
    dispatch(MakeEvaluator { target, layout, proposal })
}

/// Chooses the instruction set once, so that no evaluation has to.
struct MakeEvaluator<'a, T> {
    target: &'a T,
    layout: &'a Layout,
    proposal: &'a Proposal,
}

impl<'a, T: Target> Kernel for MakeEvaluator<'a, T> {
    type Output = Box<dyn Evaluator + 'a>;

    fn run<R: Real>(self) -> Self::Output {
        let Self { target, layout, proposal } = self;
        Box::new(InLanes {
            target,
            proposal,
            scratch: Scratch::<T, R>::new(target, layout, proposal),
            straightened: vec![R::splat(0.0); layout.dimension()],
            deviates: vec![R::splat(0.0); layout.deviates],
        })
    }
}

struct InLanes<'a, T: Target, R: Real> {
    target: &'a T,
    proposal: &'a Proposal,
    scratch: Scratch<T, R>,
    straightened: Vec<R>,
    deviates: Vec<R>,
}

impl<T: Target, R: Real> Evaluator for InLanes<'_, T, R> {
    fn weigh(&mut self, batch: &mut Batch) {
        R::outlined(
            #[inline(always)]
            || {
                for first_lane in (0..BLOCK).step_by(R::WIDTH) {
                    load(&batch.straightened, first_lane, &mut self.straightened);
                    load(&batch.deviates, first_lane, &mut self.deviates);

                    let weight =
                        self.proposal.weigh(self.target, &self.straightened, &self.deviates, &mut self.scratch);

                    weight.ln_target.store(&mut batch.ln_target[first_lane..]);
                    weight.ln_proposal.store(&mut batch.ln_proposal[first_lane..]);
                    store(&self.scratch.coordinates, &mut batch.coordinates, first_lane);
                    store(&self.scratch.record, &mut batch.record, first_lane);
                }
            },
        );
    }
}
