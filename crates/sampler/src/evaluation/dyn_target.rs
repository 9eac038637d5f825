//! A [`Target`] without its generics, so that each sampler is compiled once.

use super::gradients::{Differentiator, differentiator};
use super::in_lanes::{Evaluator, evaluator};
use crate::progress::Progress;
use crate::proposal::Proposal;
use crate::target::{Coordinate, Layout, Target};

/// What the samplers ask of a [`Target`].
pub(crate) trait DynTarget: Sync {
    fn layout(&self) -> &Layout;

    /// See [`Target::other_guesses`].
    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>>;

    /// Weighs blocks of proposals. It owns its buffers, so each thread needs its own.
    fn evaluator<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Evaluator + 'a>;

    /// Takes gradients in blocks. It too owns its buffers.
    fn differentiator<'a>(&'a self, proposal: &'a Proposal) -> Box<dyn Differentiator + 'a>;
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

    pub fn evaluator(&self) -> Box<dyn Evaluator + 'a> {
        self.target.evaluator(self.proposal)
    }
}
