//! What is to be projected.

use serde::{Deserialize, Serialize};

use crate::kobe::Quadrants;

/// ICES's conventions for stocks that are assessed with a production model (ICES 2021).
pub(super) mod ices {
    /// Blim and MSY Btrigger, as shares of Bmsy.
    pub const B_LIM: f64 = 0.3;
    pub const B_TRIGGER: f64 = 0.5;
    /// Flim, as a multiple of Umsy.
    pub const F_LIM: f64 = 1.7;
    /// The advice is this quantile of the catch, so that it falls as uncertainty grows.
    pub const CATCH_PERCENTILE: f64 = 0.35;
}

/// A harvest control rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// Umsy, scaled towards the origin below Btrigger, and nothing below Blim. The advice is the 35th percentile.
    Ices,
    /// Nothing up to `limit`, then a straight rise to `rate` times Umsy at `trigger`.
    HockeyStick {
        /// Its name in the outputs.
        name: String,
        /// The B/Bmsy at which fishing stops.
        limit: f64,
        /// The B/Bmsy from which the full rate applies.
        trigger: f64,
        /// The full rate, as a multiple of Umsy.
        rate: f64,
        /// The share of the draws whose catch lies below the advice.
        percentile: f64,
    },
}

impl Rule {
    /// The multiple of Umsy at a B/Bmsy.
    pub fn multiple(&self, b_bmsy: f64) -> f64 {
        match *self {
            Self::Ices if b_bmsy < ices::B_LIM => 0.0,
            Self::Ices => (b_bmsy / ices::B_TRIGGER).min(1.0),
            Self::HockeyStick { trigger, rate, .. } if b_bmsy >= trigger => rate,
            Self::HockeyStick { limit, trigger, rate, .. } => rate * ((b_bmsy - limit) / (trigger - limit)).max(0.0),
        }
    }

    pub(super) fn percentile(&self) -> f64 {
        match *self {
            Self::Ices => ices::CATCH_PERCENTILE,
            Self::HockeyStick { percentile, .. } => percentile,
        }
    }
}

/// How the stock is fished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scenario {
    /// A constant catch.
    Catch(f64),
    /// A multiple of each draw's Umsy.
    HarvestRate(f64),
    /// A rule, applied again each year.
    Rule(Rule),
}

impl Scenario {
    /// Its name in the outputs.
    pub fn name(&self) -> String {
        match self {
            Self::Catch(catch) => format!("catch={catch}"),
            Self::HarvestRate(multiple) => format!("harvest_rate={multiple}"),
            Self::Rule(Rule::Ices) => "rule=ices".to_owned(),
            Self::Rule(Rule::HockeyStick { name, .. }) => format!("rule={name}"),
        }
    }
}

/// A state that a manager wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Aim {
    /// The green quadrant.
    #[serde(rename = "green")]
    Green,
    /// Not overfished.
    #[serde(rename = "B_above_Bmsy")]
    Biomass,
    /// No overfishing.
    #[serde(rename = "U_below_Umsy")]
    Harvest,
}

impl Aim {
    /// Its chance, given the quadrants.
    pub fn chance(self, quadrants: &Quadrants) -> f64 {
        match self {
            Self::Green => quadrants.green,
            Self::Biomass => quadrants.green + quadrants.orange,
            Self::Harvest => quadrants.green + quadrants.yellow,
        }
    }

    /// In words.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Green => "B ≥ Bmsy and U ≤ Umsy",
            Self::Biomass => "B ≥ Bmsy",
            Self::Harvest => "U ≤ Umsy",
        }
    }
}

/// An aim, to be met with some chance in some year.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goal {
    /// The state.
    pub aim: Aim,
    /// The least chance.
    pub probability: f64,
    /// The year, within those that the advice governs.
    pub year: i32,
}

/// A projection's settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The first year that the advice governs.
    pub first_year: i32,
    /// The last year.
    pub last_year: i32,
    /// The catch of each year between the data and `first_year`.
    pub interim_catch: Vec<f64>,
    /// The scenarios.
    pub scenarios: Vec<Scenario>,
    /// A goal, for which the largest constant catch is sought.
    pub goal: Option<Goal>,
}
