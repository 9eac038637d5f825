//! One number trait for `f64`, vector lanes and derivatives. This crate knows no statistics.
//!
//! An equation is written once, generic over [`Number`]. It then runs on
//!
//! - `f64`, one value at a time;
//! - eight values at a time, in the widest registers of this CPU, inside a [`Kernel`];
//! - [`Dual`], which carries derivatives forward;
//! - [`Var`], which records them for one backward sweep, and [`LaneVar`], which does so in lanes.
//!
//! Vector instructions are chosen at run time, so they reach only code that is inlined into [`dispatch`] or into
//! [`Number::outlined`]. Generic functions on the hot path are therefore `#[inline(always)]`, and large ones wrap
//! their body in `outlined` so that they are compiled once for each instruction set.

mod buffer;
mod dispatch;
mod dual;
mod elementary;
mod lane_tape;
mod number;
mod rules;
mod scalar;
mod tape;
mod vector;

pub use buffer::Buffer;
pub use dispatch::{InstructionSet, Kernel, dispatch, dispatch_on};
pub use dual::Dual;
pub use lane_tape::{LaneVar, gradient_in_lanes};
pub use number::{BLOCK, Block, Mask, Number, Real};
pub use tape::{Var, gradient};
