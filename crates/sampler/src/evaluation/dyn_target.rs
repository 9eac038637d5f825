//! A [`Target`] without its generics, so that each sampler is compiled once.

use super::gradients::{Differentiator, differentiator};
use super::in_lanes::{Evaluator, Stage, proposal_stage, target_stage};
use crate::progress::Progress;
use crate::proposal::{Proposal, Reading};
use crate::target::{Coordinate, Layout, Target};

/// What resampling and Metropolis ask of a [`Target`].
pub(crate) trait DynTarget: Sync {
    fn layout(&self) -> &Layout;

    /// See [`Target::other_guesses`].
    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>>;

    /// Weighs blocks of points that have their coordinates, deviates and hints.
    fn stage(&self, reading: Reading) -> Box<dyn Stage + '_>;
}

/// A target that also has gradients.
pub(crate) trait SmoothTarget: DynTarget {
    /// Takes gradients in blocks. It owns its buffers, so each thread needs its own.
    fn differentiator<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Differentiator + 'a>;
}

/// The [`SmoothTarget`] of any [`Target`].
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

    fn stage(&self, reading: Reading) -> Box<dyn Stage + '_> {
        target_stage(self.target, &self.layout, reading)
    }
}

impl<T: Target> SmoothTarget for Erased<'_, T> {
    fn differentiator<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Differentiator + 'a> {
        differentiator(self.target, &self.layout, proposal)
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

    pub fn evaluator(&self) -> Evaluator<'a> {
        Evaluator {
            of_proposal: proposal_stage(self.layout(), self.proposal),
            of_target: self.target.stage(self.proposal.reading()),
        }
    }
}
