//! Made-up data, with the truth behind them: from an assessment's own model, or from an age-structured fishery.

mod fishery;
mod history;
mod own_model;
mod truth;

pub use fishery::{Fishery, FisheryData, SimulatedFleet, SimulatedIndex};
pub use own_model::from_model;
pub use truth::Truth;
