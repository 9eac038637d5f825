//! Every key of a config, by its table. `key` says how to add one.

mod advice;
mod aspm;
mod data;
mod estimation;
mod life;
mod many;
mod models;
mod top;

pub(super) use advice::{PROJECTED_YEARS, diagnostics, goal, hockey_stick, limit, projection, report};
pub(super) use aspm::{from_vpa, vpa};
pub(super) use data::{
    CatchErrors, DEFAULT_CATCH_SDLOG, Errors, Measure, WHOLE_YEAR, YEAR_START, catch, effort, file, index, intervals,
    spict_errors, yearly,
};
pub(super) use estimation::{fit, prior, sampler};
pub(super) use life::{Shape, drawn, large_fish, life_fleet, life_history, schedule};
pub(super) use many::{StudyKind, batch, simulate, simulated_fleet, simulated_index, study};
pub(super) use models::{
    ModelType, NO_ERROR, NO_PRIOR, ReferencePoints, covariate, joint, model, priors, soft_bounds, spict, spict_priors,
    status,
};
pub(super) use top::{Preset, root};
