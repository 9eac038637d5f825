//! The posterior of an assessment: its draws, and their summaries.

mod fits;
mod prior_only;
mod sampled;
mod summaries;
mod table;
mod target;

pub use fits::Fitted;
pub use prior_only::prior_draws;
pub use sampled::Posterior;
pub use summaries::{Trajectory, Variable};
pub(crate) use table::Table;
