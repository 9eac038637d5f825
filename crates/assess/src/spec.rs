//! What is to be assessed: data, model and priors.
//!
//! Fill in a [`Specification`], and turn it into an [`Assessment`], which is all that the estimators take.

pub use shoal_model::CurveKind;

pub use crate::assessment::{Assessment, Review};
pub use crate::inputs::{
    AgeStructure, CatchError, Effort, Fleet, Index, Key, Model, Observation, Prior, Selectivity, Shared, Specification,
    Status, StatusPrior, Timing, defaults,
};
