//! The tables of results, as frames. Each function is one table's whole definition: its rows, and its columns in order.
//!
//! A function that gives several tables gives each with the name of its file.

mod ages;
mod checks;
mod fit;
mod managers;
mod posterior;
mod projection;
mod shared;
mod spict;

pub use ages::at_age;
pub use checks::check_tables;
pub use fit::fit_tables;
pub use managers::{catch_scenarios, executive_summary, years};
pub use posterior::{quantiles, summary, trajectories};
pub use projection::projection_tables;
pub use shared::{fits, scores, truth, yield_curve};
pub use spict::approximation;
