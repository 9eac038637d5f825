//! Data, the choice of model and priors, as plain values that have not been checked.
//!
//! These types are saved in `model.json`, so a new field needs `#[serde(default)]`, and is left out when it has its
//! default.

mod aspm_options;
pub mod defaults;
mod key;
mod model;
pub mod moments;
mod period;
mod prior;
mod sees;
mod series;
mod soft_bounds;
mod specification;
mod spict;

pub use aspm_options::{AspmOptions, Start, WeightBlock};
pub use key::Key;
pub(crate) use key::Role;
pub use model::{AgeStructure, Model};
pub use period::Period;
pub use prior::{Prior, Shared, Status, StatusPrior};
pub use sees::Sees;
pub(crate) use series::lagged_years;
pub use series::{CatchError, Effort, Fleet, Index, Observation, Selectivity, Timing};
pub use soft_bounds::{SoftBound, SoftBounds};
pub use specification::Specification;
pub(crate) use spict::SAME_TIME;
pub use spict::{
    CovariateValue, IntervalSeries, IntervalValue, LogGamma, LogNormal, Normal, Spict, SpictPriors, TimedStatus,
};
