//! The `[simulate]` and `[study]` tables, and the files in which simulated data are saved.

mod draft;
mod fishery;
mod from_assessment;
mod from_fishery;
mod from_spict;
mod operating;
mod study;

pub use operating::{Simulated, Simulation};
pub use study::Study;
