//! Projections: the advice and the Kobe II strategy matrices, and then the projected paths.

mod plots;
mod scenarios;
mod section;

pub use scenarios::scenario_name;
pub use section::{add_capped_share, section};
