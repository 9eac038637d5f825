//! What is to be projected.

use serde::{Deserialize, Serialize};

use crate::limit::Limit;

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
        /// The quantile of B/Bmsy that sets the rate.
        #[serde(default = "median", skip_serializing_if = "is_median")]
        biomass_percentile: f64,
        /// The quantile of the rate itself, which is uncertain since Umsy is.
        #[serde(default = "median", skip_serializing_if = "is_median")]
        rate_percentile: f64,
    },
}

fn median() -> f64 {
    0.5
}

fn is_median(percentile: &f64) -> bool {
    *percentile == median()
}

/// The quantiles at which a rule reads what is uncertain.
#[derive(Clone, Copy)]
pub(crate) struct Percentiles {
    pub catch: f64,
    pub biomass: f64,
    pub rate: f64,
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

    pub(crate) fn percentiles(&self) -> Percentiles {
        match *self {
            Self::Ices => Percentiles { catch: ices::CATCH_PERCENTILE, biomass: median(), rate: median() },
            Self::HockeyStick { percentile, biomass_percentile, rate_percentile, .. } => {
                Percentiles { catch: percentile, biomass: biomass_percentile, rate: rate_percentile }
            }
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
    /// A multiple of each draw's own recent harvest rate.
    CurrentRate(f64),
    /// A multiple of the recent catch.
    CurrentCatch(f64),
    /// One catch for each year. The last goes on.
    YearlyCatches(Vec<f64>),
}

impl Scenario {
    /// Its name in the outputs.
    pub fn name(&self) -> String {
        match self {
            Self::Catch(catch) => format!("catch={catch}"),
            Self::HarvestRate(multiple) => format!("harvest_rate={multiple}"),
            Self::CurrentRate(multiple) => format!("current_rate={multiple}"),
            Self::CurrentCatch(multiple) => format!("current_catch={multiple}"),
            Self::YearlyCatches(catches) => {
                format!("catch={}", catches.iter().map(f64::to_string).collect::<Vec<_>>().join("/"))
            }
            Self::Rule(Rule::Ices) => "rule=ices".to_owned(),
            Self::Rule(Rule::HockeyStick { name, .. }) => format!("rule={name}"),
        }
    }

    /// What it amounts to so many years after the first that the advice governs.
    pub(super) fn after(&self, years: usize) -> Self {
        match self {
            Self::YearlyCatches(catches) => Self::Catch(catches.get(years).or(catches.last()).copied().unwrap_or(0.0)),
            other => other.clone(),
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
    /// The safe side of one of the plan's limits, by its place among them.
    #[serde(rename = "limit")]
    Limit(usize),
}

impl Aim {
    /// In words. Only the plan can name a limit.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Green => "B ≥ Bmsy and U ≤ Umsy",
            Self::Biomass => "B ≥ Bmsy",
            Self::Harvest => "U ≤ Umsy",
            Self::Limit(_) => "the safe side of a limit",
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
    /// The catch of each year between the data and `first_year`. If it is empty, `interim_rate` holds.
    pub interim_catch: Vec<f64>,
    /// The scenarios.
    pub scenarios: Vec<Scenario>,
    /// A goal, for which the largest constant catch is sought.
    pub goal: Option<Goal>,
    /// The multiple of the recent harvest rate until `first_year`. With neither this nor a catch, F walks on in SPiCT's
    /// model, and stays at the recent rate in the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interim_rate: Option<f64>,
    /// How many of the last years the recent harvest rate and catch are the means of.
    #[serde(default = "one_year", skip_serializing_if = "is_one_year")]
    pub recent_years: usize,
    /// The user's reference points.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<Limit>,
    /// The catch that was advised for the year before `first_year`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous_advice: Option<f64>,
}

fn one_year() -> usize {
    1
}

fn is_one_year(years: &usize) -> bool {
    *years == one_year()
}

impl Plan {
    /// Scenarios over some years, with no interim catch and no goal.
    pub fn new(first_year: i32, last_year: i32, scenarios: Vec<Scenario>) -> Self {
        Self {
            first_year,
            last_year,
            interim_catch: Vec::new(),
            scenarios,
            goal: None,
            interim_rate: None,
            recent_years: one_year(),
            limits: Vec::new(),
            previous_advice: None,
        }
    }

    /// An aim in words.
    pub fn describe(&self, aim: Aim) -> String {
        match aim {
            Aim::Green | Aim::Biomass | Aim::Harvest => aim.describe().to_owned(),
            Aim::Limit(number) => self.limits[number].safe_side(),
        }
    }

    /// The same scenarios for the first year of the advice alone, with no goal.
    pub(crate) fn first_year_only(&self) -> Self {
        Self { last_year: self.first_year, goal: None, ..self.clone() }
    }

    /// How the stock is fished in a year before `first_year`; `None` if it is left to itself.
    pub(super) fn interim(&self, year: i32) -> Option<Scenario> {
        let catch = self.interim_catch.iter().rev().nth((self.first_year - 1 - year) as usize);
        catch.copied().map(Scenario::Catch).or(self.interim_rate.map(Scenario::CurrentRate))
    }
}
