//! Point estimates, with their standard errors, intervals and profiles.
//!
//! A `Criterion` is what an estimator minimises. `search` finds its minimum, with the latent values integrated out by
//! `laplace` where the estimator is a likelihood. `uncertainty` gives the covariance there or says why there is none,
//! `delta` carries it to every reported quantity, and `bootstrap` and `profile` give intervals that do without it.

mod bootstrap;
mod criterion;
mod delta;
mod derivatives;
mod estimate;
mod laplace;
mod options;
mod outcome;
mod profile;
mod scores;
mod search;
pub(crate) mod spict;
mod starts;
mod uncertainty;

pub use estimate::Estimate;
pub use options::{BOOTSTRAP_CAVEAT, LEAST_TRIALS, Method, Options};
pub use outcome::{Fit, estimated_parameters};
pub use profile::Profile;
pub use scores::Term;
