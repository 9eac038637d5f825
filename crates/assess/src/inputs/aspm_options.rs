//! The parts of the ASPM that are off unless they are asked for.

use serde::{Deserialize, Serialize};

/// Choices that Nishida and Shono (2005) offer beside their base model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct AspmOptions {
    /// How the first year's numbers at age are found.
    pub start: Start,
    /// Whether a point estimate maximises over the recruitment deviations, and does not integrate them out. Steepness
    /// is then the one that makes equation 20 least.
    pub maximises_deviations: bool,
    /// Whether MSY, Bmsy and Umsy are also reported for each period of selectivity.
    pub has_msy_by_period: bool,
    /// Weights that replace those of the life history, in order of time.
    pub weight_blocks: Vec<WeightBlock>,
}

impl AspmOptions {
    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

/// The age structure of the first year. Under either, its spawning biomass is `initial_depletion` times K.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// The unfished one, with every age scaled alike.
    #[default]
    Scaled,
    /// That of a stock which steady fishing has brought to this depletion, with its equilibrium recruitment.
    Equilibrium,
}

/// The weights at age that hold from one year until the next block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WeightBlock {
    /// Its first year.
    pub from: i32,
    /// At the start of the year.
    pub start: Vec<f64>,
    /// In its middle.
    pub mid: Vec<f64>,
}
