//! What a sampler hands back.

use serde::{Deserialize, Serialize};

use crate::draws::Draws;
use crate::nuts::NutsFacts;

/// What the sampler did.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Facts {
    /// The method that made the draws.
    pub method: String,
    /// Each attempt that was given up, and why.
    pub attempts: Vec<String>,
    /// The sampler's own reasons to distrust the draws.
    pub alarms: Vec<String>,
    /// Proposals spent on adaptation, and on the attempts that were given up.
    pub warmup_proposals: usize,
    /// Proposals spent on the kept draws.
    pub proposals: usize,
    /// Resampling: effective draws for each proposal.
    pub efficiency: Option<f64>,
    /// Resampling: the Pareto k of the weights.
    pub pareto_k: Option<f64>,
    /// Resampling: the largest weight, as a share of all.
    pub largest_weight: Option<f64>,
    /// Metropolis: the share of steps that were accepted.
    pub acceptance: Option<f64>,
    /// NUTS: how its trajectories went.
    pub nuts: Option<NutsFacts>,
}

/// The draws of the last attempt, and what was made of them.
pub struct Outcome<J> {
    /// The target's record at each draw.
    pub draws: Draws,
    /// What the judge made of them.
    pub judgement: J,
    /// Whether the judge was content and no alarm was raised.
    pub converged: bool,
    /// How the draws were made, and what was tried before.
    pub facts: Facts,
}

/// The density was zero wherever the sampler looked, or the sampler was stopped with no whole set of draws in hand.
#[derive(Debug, thiserror::Error)]
#[error("the density is zero at nearly all of the {tried} points that were tried")]
pub struct NoSupport {
    /// How many points were tried.
    pub tried: usize,
}
