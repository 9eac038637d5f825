//! What a series measures.

use serde::{Deserialize, Serialize};

/// The quantity `X` that a series is proportional to. The harvest rate `U` is that of the true catch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sees {
    /// Biomass.
    #[default]
    #[serde(rename = "biomass")]
    Biomass,
    /// `U`, as fishing effort is.
    #[serde(rename = "effort")]
    Effort,
    /// The fishing mortality `-ln(1 - U)`.
    #[serde(rename = "F")]
    FishingMortality,
    /// The share of the stock that dies in a year, `1 - (1 - Umsy)(1 - U)`, with Umsy for natural mortality. It is
    /// JABBA's total mortality, and no rate.
    #[serde(rename = "Z")]
    TotalMortality,
    /// `U / Umsy`.
    #[serde(rename = "U_Umsy")]
    UOverUmsy,
    /// `B / Bmsy`.
    #[serde(rename = "B_Bmsy")]
    BOverBmsy,
    /// `B / K`.
    #[serde(rename = "B_K")]
    Depletion,
}

impl Sees {
    /// Whether it is the default.
    pub fn is_biomass(&self) -> bool {
        *self == Self::Biomass
    }

    /// Whether it follows a year's fishing, and not the state of the stock. It then has no time within its year.
    pub fn follows_fishing(self) -> bool {
        match self {
            Self::Effort | Self::FishingMortality | Self::TotalMortality | Self::UOverUmsy => true,
            Self::Biomass | Self::BOverBmsy | Self::Depletion => false,
        }
    }

    /// Whether it has a scale of its own, so that its catchability should be near 1.
    pub fn is_absolute(self) -> bool {
        !matches!(self, Self::Biomass | Self::Effort)
    }

    /// In words, for messages and reports.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Biomass => "biomass",
            Self::Effort => "effort",
            Self::FishingMortality => "F",
            Self::TotalMortality => "Z",
            Self::UOverUmsy => "U/Umsy",
            Self::BOverBmsy => "B/Bmsy",
            Self::Depletion => "B/K",
        }
    }
}
