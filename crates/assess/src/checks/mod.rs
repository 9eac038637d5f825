//! The checks that a working group expects beside a posterior. They serve every model.

mod all;
mod approximation;
mod beyond_prior;
mod checklist;
mod constraints;
mod hindcast;
mod loo;
mod peel;
mod predictive;
mod prior_ratios;
mod refit;
mod retrospective;
mod sensitivity;
mod spict;

pub use crate::residuals::{LEAST_RUNS_P, ResidualCheck, by_series, residual_scores};
pub use all::Checks;
pub use approximation::{Approximation, ComparedAdvice, ComparedVariable};
pub use beyond_prior::beyond_priors;
pub use checklist::{ACCEPTED_PPP, ACCEPTED_RHO, Item, checklist_of_fit, checklist_without_refits, random_residuals};
pub use constraints::{Constraints, FlatQ, Shift, Touch};
pub(crate) use loo::Total;
pub use loo::{Pointwise, leave_one_out};
pub use peel::{Hindcast, Peel};
pub use predictive::{ObservationDraws, pointwise_ln_likelihood, predictive_draws};
pub use prior_ratios::prior_ratios;
pub use refit::Refit;
pub use sensitivity::{Influence, SENSITIVE};
pub use spict::OneStepResidual;
