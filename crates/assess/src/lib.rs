//! Joins the models to the samplers: posteriors, point estimates, checks, projections and simulation studies.
//! This crate knows no files and no terminals.
//!
//! An [`Assessment`](spec::Assessment) is checked data and choices. It is compiled into a `System`, which turns
//! parameter values and latent values into a path of the stock, a likelihood and a list of named quantities.
//! Everything else is written against that one interface, and so serves every model.

pub mod checks;
mod dynamics;
pub mod ensemble;
pub mod fit;
pub mod kobe;
pub mod posterior;
pub mod projection;
mod quantity;
mod score;
pub mod simulate;
pub mod spec;
pub mod study;
mod system;

pub use quantity::{Bounds, Dimension, Quantity};
pub use score::Score;
pub use system::{Datum, Parameter};

/// Why there is no result.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{problem}")]
pub struct Infeasible {
    /// What stands in the way.
    pub problem: String,
    /// What the user can change.
    pub remedy: String,
}
