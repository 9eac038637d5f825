//! What is known before the data: of a parameter, or of the stock's status in some year.

use serde::{Deserialize, Serialize};
use shoal_sampler::Distribution;

use crate::quantity::Quantity;

/// What is known of one parameter beforehand.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Prior {
    /// Its value.
    Fixed(f64),
    /// Nothing: flat on its logarithm.
    Flat,
    /// Its distribution.
    On(Distribution),
    /// The distribution of its square, for a standard deviation.
    OnVariance(Distribution),
    /// It shares the joint density of `(ln r, ln m)`.
    Joint,
    /// The virgin index follows from the data, by equation 14 of Conser and others.
    JointMean,
}

impl Prior {
    /// Whether it is fixed at zero, which switches an error off.
    pub fn is_zero(&self) -> bool {
        *self == Self::Fixed(0.0)
    }

    /// The value, if it is fixed.
    pub(crate) fn fixed(self) -> Option<f64> {
        if let Self::Fixed(value) = self { Some(value) } else { None }
    }
}

/// A parameter that several series may have in common.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Shared {
    /// Series with the same number have one parameter.
    pub group: usize,
    /// The prior, which counts once for the whole group.
    pub prior: Prior,
}

/// A measure of the stock's status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    /// `B_K`
    Depletion,
    /// `B_Bmsy`
    Biomass,
    /// `U_Umsy`
    Harvest,
}

impl Status {
    /// Its name in configs and outputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Depletion => Quantity::Depletion.name(),
            Self::Biomass => Quantity::BOverBmsy.name(),
            Self::Harvest => Quantity::UOverUmsy.name(),
        }
    }
}

/// A prior on the status in one year.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct StatusPrior {
    /// Biomass is that at the start of this year, and the harvest rate that through it.
    pub year: i32,
    /// Which ratio it speaks of.
    pub status: Status,
    /// The distribution of that ratio.
    pub distribution: Distribution,
}
