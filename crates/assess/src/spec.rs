//! What is to be assessed: data, model and priors.
//!
//! Fill in a [`Specification`], and turn it into an [`Assessment`], which is all that the estimators take.

pub use shoal_model::CurveKind;

pub use crate::assessment::{Assessment, Review};
pub use crate::inputs::{
    AgeStructure, AspmOptions, CatchError, CovariateValue, Effort, Fleet, Index, IntervalSeries, IntervalValue, Key,
    LogGamma, LogNormal, Model, Normal, Observation, Period, Prior, Sees, Selectivity, Shared, SoftBound, SoftBounds,
    Specification, Spict, SpictPriors, Start, Status, StatusPrior, TimedStatus, Timing, WeightBlock, defaults, moments,
};
