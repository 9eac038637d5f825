//! The No-U-Turn sampler (Hoffman and Gelman 2014), on the coordinates and deviates together.
//!
//! Each draw follows Hamilton's equations by leapfrog steps from a random momentum, doubles the trajectory until its
//! ends turn towards each other, and picks one of its points. The work is done by `nuts-rs`, with two of its
//! extensions:
//!
//! - Warm-up learns a mass matrix that is diagonal plus low rank, for the few directions that are strongly correlated.
//! - A step whose energy error is large is halved (WALNUTS; Bou-Rabee and others 2025), so that a trajectory can enter
//!   the neck of a funnel.

mod chain;
mod density;
mod facts;

pub(crate) use chain::{Failure, Latents, Tuning, run};
pub use facts::NutsFacts;
