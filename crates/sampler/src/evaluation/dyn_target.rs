//! A [`Target`] without its generics, so that each sampler is compiled once.

use super::in_lanes::{Evaluator, evaluator};
use crate::progress::Progress;
use crate::proposal::{Proposal, Scratch};
use crate::target::{Coordinate, Layout, Target};

/// Takes a position, writes the gradient of the log density there, and gives the log density.
pub(crate) type Differentiator<'a> = Box<dyn FnMut(&[f64], &mut [f64]) -> f64 + 'a>;

/// What the samplers ask of a [`Target`].
pub(crate) trait DynTarget: Sync {
    fn layout(&self) -> &Layout;

    /// See [`Target::other_guesses`].
    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>>;

    /// Weighs blocks of proposals. It owns its buffers, so each thread needs its own.
    fn evaluator<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Evaluator + 'a>;

    /// The joint density of a position that holds the straightened coordinates and then the deviates.
    fn differentiator<'a>(&'a self, proposal: &'a Proposal) -> Differentiator<'a>;
}

/// The [`DynTarget`] of any [`Target`].
pub(crate) struct Erased<'a, T> {
    pub target: &'a T,
    pub layout: Layout,
}

impl<T: Target> DynTarget for Erased<'_, T> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>> {
        self.target.other_guesses(found)
    }

    fn evaluator<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Evaluator + 'a> {
        evaluator(self.target, &self.layout, proposal)
    }

    fn differentiator<'a>(&'a self, proposal: &'a Proposal) -> Differentiator<'a> {
        let mut scratch = Scratch::new(self.target, &self.layout, proposal);
        let dimension = self.layout.dimension();
        let normal_deviates = self.layout.deviates - proposal.direct_latents(&self.layout).len();

        Box::new(move |position, gradient| {
            let mut ln_density = shoal_lanes::gradient(position, gradient, |position| {
                let (straightened, deviates) = position.split_at(dimension);
                proposal.weigh(self.target, straightened, deviates, &mut scratch).ln_target
            });

            // The target's weight leaves out the standard normal density of the deviates, which other samplers draw.
            for i in dimension..dimension + normal_deviates {
                gradient[i] -= position[i];
                ln_density -= 0.5 * position[i] * position[i];
            }
            ln_density
        })
    }
}

/// What every sampler works with.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub target: &'a dyn DynTarget,
    pub proposal: &'a Proposal,
    pub progress: &'a dyn Progress,
}

impl<'a> Context<'a> {
    pub fn layout(&self) -> &'a Layout {
        self.target.layout()
    }

    pub fn evaluator(&self) -> Box<dyn Evaluator + 'a> {
        self.target.evaluator(self.proposal)
    }
}
