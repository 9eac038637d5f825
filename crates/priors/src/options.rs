//! The choices that a prior is built with.

use serde::{Deserialize, Serialize};
use shoal_model::age::Equilibrium;
use shoal_sampler::Seed;

/// How the prior is built.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How each draw's `r` and `m` are found.
    pub method: Method,
    /// The biomass, for Maunder's `r` and `m`.
    pub biomass: Biomass,
    /// The effort, for Maury's method.
    pub effort: Effort,
    /// How many life histories are drawn. Those that fail are not replaced.
    pub draws: usize,
    /// The seed. With it, the draws are the same at any thread count.
    pub seed: Seed,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Maunder,
            biomass: Biomass::Exploitable,
            effort: Effort::Effective,
            draws: 10_000,
            seed: Seed(1),
        }
    }
}

/// How `r` and `m` are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The curve has the stock's Bmsy/B0 and MSY/Bmsy (Maunder 2003).
    Maunder,
    /// The curve is fitted to a simulated history of rising effort (Maury and Chassot 2001).
    Maury,
    /// `r` is the stock's growth rate when it is small (McAllister and others 2001); `m` is Maunder's.
    EulerLotka,
}

/// The biomass that the production model stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Biomass {
    /// What the fishery selects.
    Exploitable,
    /// All ages.
    Total,
    /// The spawners.
    Spawning,
}

/// The effort that drives Maury's fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effort {
    /// Yield over the year's mean total biomass.
    Effective,
    /// The fishing mortality that was applied.
    Nominal,
}

impl Biomass {
    /// Picks this biomass from an equilibrium.
    pub fn of(self, state: &Equilibrium<f64>) -> f64 {
        match self {
            Self::Exploitable => state.exploitable,
            Self::Total => state.total,
            Self::Spawning => state.spawning,
        }
    }
}

impl Effort {
    /// The biomass that the fitted curve comes to stand for.
    pub fn biomass(self) -> Biomass {
        match self {
            Self::Effective => Biomass::Total,
            Self::Nominal => Biomass::Exploitable,
        }
    }
}
