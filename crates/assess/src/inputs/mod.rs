//! Data, the choice of model and priors, as plain values that have not been checked.
//!
//! These types are saved in `model.json`, so a new field needs `#[serde(default)]`, and is left out when it has its
//! default.

pub mod defaults;
mod key;
mod model;
mod prior;
mod series;
mod specification;

pub use key::Key;
pub(crate) use key::Role;
pub use model::{AgeStructure, Model};
pub use prior::{Prior, Shared, Status, StatusPrior};
pub use series::{CatchError, Effort, Fleet, Index, Observation, Selectivity, Timing};
pub use specification::Specification;
