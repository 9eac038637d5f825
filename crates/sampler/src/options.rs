//! What the caller asks of a sampler.

use serde::{Deserialize, Serialize};

use crate::seed::Seed;

/// A way to sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Resampling first, then the sturdier methods as needed.
    Auto,
    /// Sampling importance resampling.
    Sir,
    /// Adaptive Metropolis.
    Metropolis,
    /// The No-U-Turn sampler.
    Nuts,
}

/// What to sample, and how.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Which samplers may be tried. A named one may still make several attempts.
    pub method: Method,
    /// How many independent chains to run. Resampling fills them from independent streams of proposals.
    pub chains: usize,
    /// Kept draws in each chain.
    pub draws: usize,
    /// The seed. With it, the draws are the same at any thread count.
    pub seed: Seed,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Auto, chains: 4, draws: 2500, seed: Seed(1) }
    }
}
