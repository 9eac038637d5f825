//! A target, in the form that `nuts-rs` takes.

use std::cell::Cell;
use std::collections::HashMap;

use nuts_rs::{CpuLogpFunc, CpuMathError, HasDims, LogpError};

use crate::evaluation::{Context, Differentiator};
use crate::progress::Progress;

/// One trajectory can take thousands of gradients, so the density asks whether to stop once in this many.
const GRADIENTS_BETWEEN_CHECKS: usize = 64;

/// What a [`Density`] tells the chain's owner, who cannot reach it once `nuts-rs` has taken it.
#[derive(Default)]
pub(super) struct Activity {
    /// Counted here, since the chain's own count of steps leaves out those that it halved.
    pub gradients: Cell<usize>,
    /// Once the caller has asked to stop, every point is called impossible, which ends the trajectory at once.
    pub stopped: Cell<bool>,
}

pub(super) struct Density<'a> {
    dimension: usize,
    differentiate: Differentiator<'a>,
    progress: &'a dyn Progress,
    activity: &'a Activity,
}

impl<'a> Density<'a> {
    pub fn new(context: Context<'a>, dimension: usize, activity: &'a Activity) -> Self {
        let differentiate = context.target.differentiator(context.proposal);
        Self { dimension, differentiate, progress: context.progress, activity }
    }
}

/// Ends a trajectory as a divergence, and not the chain.
#[derive(Debug, thiserror::Error)]
#[error("the density is zero here")]
pub(super) struct Impossible;

impl LogpError for Impossible {
    fn is_recoverable(&self) -> bool {
        true
    }
}

impl HasDims for Density<'_> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".to_owned(), self.dimension as u64)])
    }
}

impl CpuLogpFunc for Density<'_> {
    type LogpError = Impossible;
    type FlowParameters = ();
    type ExpandedVector = Vec<f64>;

    fn dim(&self) -> usize {
        self.dimension
    }

    fn logp(&mut self, position: &[f64], gradient: &mut [f64]) -> Result<f64, Impossible> {
        let Activity { gradients, stopped } = self.activity;
        if gradients.get().is_multiple_of(GRADIENTS_BETWEEN_CHECKS) && self.progress.should_stop() {
            stopped.set(true);
        }
        if stopped.get() {
            return Err(Impossible);
        }

        gradients.set(gradients.get() + 1);
        let ln_density = (self.differentiate)(position, gradient);

        let is_possible = ln_density.is_finite() && gradient.iter().all(|slope| slope.is_finite());
        if is_possible { Ok(ln_density) } else { Err(Impossible) }
    }

    /// Records are made afterwards, in vector lanes, so nothing is derived here.
    fn expand_vector<R: rand::Rng + ?Sized>(&mut self, _: &mut R, _: &[f64]) -> Result<Vec<f64>, CpuMathError> {
        Ok(Vec::new())
    }
}
