//! Evaluates a block of proposals in vector lanes, so that the samplers see only plain numbers.

mod batch;
mod dyn_target;
mod gradients;
mod in_lanes;

pub(crate) use batch::{Batch, Point, lane_of, load, read_lane, store, write_lane};
pub(crate) use dyn_target::{Context, DynTarget, Erased, SmoothTarget};
pub(crate) use gradients::Differentiator;
pub(crate) use in_lanes::{Evaluator, Stage, proposal_stage};
