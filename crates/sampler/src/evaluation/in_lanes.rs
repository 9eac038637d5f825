//! Weighs a [`Batch`] in the widest registers of this CPU: first the proposal's part, and then the target's.

use shoal_lanes::{BLOCK, Kernel, Real, dispatch};

use super::batch::{Batch, load, store};
use crate::proposal::{Placement, Proposal, Reading};
use crate::target::{Layout, Target};

/// One part of an evaluation, compiled for one instruction set. It owns its buffers, so each thread needs its own.
pub(crate) trait Stage {
    /// Fills in its outputs in every lane.
    fn run(&mut self, batch: &mut Batch);
}

/// Takes a batch from its straightened coordinates and deviates to its weights and records.
pub(crate) struct Evaluator<'a> {
    pub(super) of_proposal: Box<dyn Stage + 'a>,
    pub(super) of_target: Box<dyn Stage + 'a>,
}

impl Evaluator<'_> {
    pub fn weigh(&mut self, batch: &mut Batch) {
        self.of_proposal.run(batch);
        self.of_target.run(batch);
    }
}

/// The stage that gives the coordinates, the hint and the proposal's density.
pub(crate) fn proposal_stage<'a>(layout: &Layout, proposal: &'a Proposal) -> Box<dyn Stage + 'a> {
    dispatch(MakeProposalStage { layout, proposal })
}

struct MakeProposalStage<'a, 'b> {
    layout: &'b Layout,
    proposal: &'a Proposal,
}

impl<'a> Kernel for MakeProposalStage<'a, '_> {
    type Output = Box<dyn Stage + 'a>;

    fn run<R: Real>(self) -> Self::Output {
        let Self { layout, proposal } = self;
        Box::new(ProposalStage {
            proposal,
            straightened: vec![R::splat(0.0); layout.dimension()],
            placement: Placement::new(layout, proposal),
        })
    }
}

struct ProposalStage<'a, R> {
    proposal: &'a Proposal,
    straightened: Vec<R>,
    placement: Placement<R>,
}

impl<R: Real> Stage for ProposalStage<'_, R> {
    fn run(&mut self, batch: &mut Batch) {
        R::outlined(
            #[inline(always)]
            || {
                let placement = &mut self.placement;
                for first_lane in (0..BLOCK).step_by(R::WIDTH) {
                    load(&batch.straightened, first_lane, &mut self.straightened);
                    self.proposal.place(&self.straightened, placement);

                    placement.ln_proposal.store(&mut batch.ln_proposal[first_lane..]);
                    placement.ln_stretch.store(&mut batch.ln_stretch[first_lane..]);
                    store(&placement.coordinates, &mut batch.coordinates, first_lane);
                    store(&placement.hint, &mut batch.hint, first_lane);
                }
            },
        );
    }
}

/// The stage that gives the target's weight and its record.
pub(super) fn target_stage<'a, T: Target>(target: &'a T, layout: &Layout, reading: Reading) -> Box<dyn Stage + 'a> {
    dispatch(MakeTargetStage { target, layout, reading })
}

struct MakeTargetStage<'a, 'b, T> {
    target: &'a T,
    layout: &'b Layout,
    reading: Reading,
}

impl<'a, T: Target> Kernel for MakeTargetStage<'a, '_, T> {
    type Output = Box<dyn Stage + 'a>;

    fn run<R: Real>(self) -> Self::Output {
        let Self { target, layout, reading } = self;
        let zeros = |count| vec![R::splat(0.0); count];
        Box::new(TargetStage {
            target,
            reading,
            coordinates: zeros(layout.dimension()),
            deviates: zeros(layout.deviates),
            hint: zeros(layout.hinted.len()),
            record: zeros(layout.record),
            scratch: target.scratch(),
        })
    }
}

struct TargetStage<'a, T: Target, R: Real> {
    target: &'a T,
    reading: Reading,
    coordinates: Vec<R>,
    deviates: Vec<R>,
    hint: Vec<R>,
    record: Vec<R>,
    scratch: T::Scratch<R>,
}

impl<T: Target, R: Real> Stage for TargetStage<'_, T, R> {
    fn run(&mut self, batch: &mut Batch) {
        R::outlined(
            #[inline(always)]
            || {
                for first_lane in (0..BLOCK).step_by(R::WIDTH) {
                    load(&batch.coordinates, first_lane, &mut self.coordinates);
                    load(&batch.deviates, first_lane, &mut self.deviates);
                    load(&batch.hint, first_lane, &mut self.hint);

                    let input = self.reading.input(&self.coordinates, &self.deviates, &self.hint);
                    let ln_target = self.target.ln_weight(input, &mut self.record, &mut self.scratch);

                    ln_target.or_impossible().store(&mut batch.ln_target[first_lane..]);
                    store(&self.record, &mut batch.record, first_lane);
                }
            },
        );
    }
}
