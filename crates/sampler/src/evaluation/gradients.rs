//! The gradients of the joint density, in the widest registers of this CPU.

use shoal_lanes::{BLOCK, Block, Kernel, LaneVar, Number, Real, dispatch, gradient_in_lanes};

use super::batch::{load, store};
use crate::proposal::{Placement, Proposal};
use crate::target::{Layout, Target};

/// A target and a proposal, compiled for one instruction set.
pub(crate) trait Differentiator {
    /// Each lane of `position` holds the straightened coordinates, and then the deviates. This gives the log density
    /// there, and writes its gradient.
    fn differentiate(&mut self, position: &[Block], gradient: &mut [Block]) -> Block;
}

pub(super) fn differentiator<'a, T: Target>(
    target: &'a T,
    layout: &'a Layout,
    proposal: &'a Proposal,
) -> Box<dyn Differentiator + 'a> {
    dispatch(MakeDifferentiator { target, layout, proposal })
}

struct MakeDifferentiator<'a, T> {
    target: &'a T,
    layout: &'a Layout,
    proposal: &'a Proposal,
}

impl<'a, T: Target> Kernel for MakeDifferentiator<'a, T> {
    type Output = Box<dyn Differentiator + 'a>;

    fn run<R: Real>(self) -> Self::Output {
        let Self { target, layout, proposal } = self;
        let zeros = vec![R::splat(0.0); layout.dimension() + layout.deviates];
        Box::new(Taped {
            target,
            layout,
            proposal,
            placement: Placement::new(layout, proposal),
            record: vec![LaneVar::constant(0.0); layout.record],
            scratch: target.scratch(),
            position: zeros.clone(),
            gradient: zeros,
        })
    }
}

struct Taped<'a, T: Target, R: Real> {
    target: &'a T,
    layout: &'a Layout,
    proposal: &'a Proposal,
    placement: Placement<LaneVar<R>>,
    record: Vec<LaneVar<R>>,
    scratch: T::Scratch<LaneVar<R>>,
    position: Vec<R>,
    gradient: Vec<R>,
}

impl<T: Target, R: Real> Taped<'_, T, R> {
    #[inline(always)]
    fn ln_density(&mut self) -> R {
        let dimension = self.layout.dimension();
        let mut ln_density = gradient_in_lanes(
            &self.position,
            &mut self.gradient,
            #[inline(always)]
            |position| {
                let (straightened, deviates) = position.split_at(dimension);
                self.proposal.place(straightened, &mut self.placement);
                let input = self.proposal.reading().input(&self.placement.coordinates, deviates, &self.placement.hint);
                self.target.ln_weight(input, &mut self.record, &mut self.scratch).or_impossible()
                    + self.placement.ln_stretch
            },
        );

        // The target's weight leaves out the standard normal density of the deviates, which other samplers draw.
        let normal_deviates = self.layout.deviates - self.proposal.direct_latents(self.layout).len();
        for i in dimension..dimension + normal_deviates {
            self.gradient[i] -= self.position[i];
            ln_density -= self.position[i].square() * 0.5;
        }
        ln_density
    }
}

impl<T: Target, R: Real> Differentiator for Taped<'_, T, R> {
    fn differentiate(&mut self, position: &[Block], gradient: &mut [Block]) -> Block {
        R::outlined(
            #[inline(always)]
            || {
                let mut ln_density = [0.0; BLOCK];
                for first_lane in (0..BLOCK).step_by(R::WIDTH) {
                    load(position, first_lane, &mut self.position);
                    self.ln_density().store(&mut ln_density[first_lane..]);
                    store(&self.gradient, gradient, first_lane);
                }
                ln_density
            },
        )
    }
}
