//! The data: catches, effort and abundance indices.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

use super::key::Key;
use super::prior::{Prior, Shared};
use super::sees::Sees;

/// Selectivity at age in time blocks: each block's first year, rising, and its values.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Selectivity(pub Vec<(i32, Vec<f64>)>);

impl Selectivity {
    /// The values that hold in a year. The first block also covers the years before it.
    pub fn in_year(&self, year: i32) -> &[f64] {
        let Self(blocks) = self;
        let block = blocks.iter().rfind(|(first_year, _)| *first_year <= year).or(blocks.first());
        block.map_or(&[], |(_, values)| values)
    }
}

/// One fleet's catches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fleet {
    /// Its name in the outputs.
    pub name: String,
    /// The catch of each year.
    pub catch: Vec<f64>,
    /// The error of its log catch.
    pub sdlog: CatchError,
    /// Its effort, in PROCEAN.
    pub effort: Option<Effort>,
    /// Its selectivity, in the ASPM.
    pub selectivity: Selectivity,
}

impl Fleet {
    /// Whether a year, counted from 0, has both a catch and an effort, so that the catch can be predicted.
    pub(crate) fn is_observed_in(&self, year: usize) -> bool {
        self.effort.as_ref().is_some_and(|effort| self.catch[year] * effort.values[year] > 0.0)
    }

    /// Keeps the first `years`. An effort series with nothing left to fit is dropped.
    pub(super) fn truncate(&mut self, years: usize) {
        self.catch.truncate(years);
        if let CatchError::Yearly(values) = &mut self.sdlog {
            values.truncate(years);
        }
        if let Some(effort) = &mut self.effort {
            effort.values.truncate(years);
        }
        if !(0..self.catch.len()).any(|year| self.is_observed_in(year)) {
            self.effort = None;
        }
    }
}

/// The standard deviation of a fleet's log catch.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CatchError {
    /// A known value for each year.
    Yearly(Vec<f64>),
    /// One value for all years. Fleets with the same group number share it.
    Constant(Shared),
}

impl CatchError {
    /// Whether the catch is exact in every year.
    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Yearly(sdlog) => sdlog.iter().all(|&sdlog| sdlog == 0.0),
            Self::Constant(shared) => shared.prior.is_zero(),
        }
    }
}

/// A fleet's effort.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Effort {
    /// The effort of each year; 0 where it is not known.
    pub values: Vec<f64>,
    /// The prior of its catchability in its first year.
    pub q: Prior,
    /// Multiplies the log likelihood of its catches.
    pub weight: f64,
    /// The yearly step of its `ln q`, if that is not the one that the fleets share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub q_walk_sd: Option<Prior>,
    /// The error of its log effort, likewise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effort_sd: Option<Prior>,
}

impl Effort {
    /// With a weight of 1, and the errors that the fleets share.
    pub fn new(values: Vec<f64>, q: Prior) -> Self {
        Self { values, q, weight: 1.0, q_walk_sd: None, effort_sd: None }
    }

    /// Its own prior in place of a parameter that the fleets share, if it has one.
    pub(crate) fn own_prior(&self, key: Key) -> Option<Prior> {
        match key {
            Key::QWalkSd => self.q_walk_sd,
            Key::EffortSd => self.effort_sd,
            _ => None,
        }
    }
}

/// An abundance index.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Index {
    /// Its name in the outputs.
    pub name: String,
    /// Its values, in order of time.
    pub observations: Vec<Observation>,
    /// Its catchability.
    pub q: Shared,
    /// The estimated part of its error.
    pub sd: Shared,
    /// Whether errors are normal on the index itself, and not on its logarithm.
    pub normal_errors: bool,
    /// Whether it counts fish, and does not weigh them (ASPM).
    pub numbers: bool,
    /// Its selectivity (ASPM).
    pub selectivity: Selectivity,
    /// What it is proportional to.
    #[serde(default, skip_serializing_if = "Sees::is_biomass")]
    pub sees: Sees,
    /// If above 0, each value sees the mean of so many years before its own.
    #[serde(default, skip_serializing_if = "is_unlagged")]
    pub lag: usize,
    /// The yearly rise `c` of its catchability, which is `q (1 + c)ⁿ` in the `n`th year after its first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub q_trend: Option<Shared>,
    /// Whether its errors have a few outliers (SPiCT).
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_robust: bool,
}

fn is_unlagged(lag: &usize) -> bool {
    *lag == 0
}

/// The years that a value averages, all counted from 0. One that has too few years before it sees the first.
pub(crate) fn lagged_years(year: usize, lag: usize) -> Range<usize> {
    match lag {
        0 => year..year + 1,
        _ if year < lag => 0..1,
        _ => year - lag..year,
    }
}

impl Index {
    /// An index of biomass with lognormal errors.
    pub fn new(name: impl Into<String>, observations: Vec<Observation>, q: Shared, sd: Shared) -> Self {
        Self {
            name: name.into(),
            observations,
            q,
            sd,
            normal_errors: false,
            numbers: false,
            selectivity: Selectivity::default(),
            sees: Sees::Biomass,
            lag: 0,
            q_trend: None,
            is_robust: false,
        }
    }

    pub(crate) fn mean_value(&self) -> f64 {
        self.observations.iter().map(|seen| seen.value).sum::<f64>() / self.observations.len() as f64
    }
}

/// When in its year an index sees the stock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Timing {
    /// At this fraction of the year.
    At(f64),
    /// The year's mean.
    Mean,
}

/// One value of an index.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Observation {
    /// Its year. In the year after the last catch, it counts as of that year's start.
    pub year: i32,
    /// When in the year.
    pub timing: Timing,
    /// What was seen, in the units of its series.
    pub value: f64,
    /// The known part of its error variance.
    pub variance: f64,
    /// Multiplies its log likelihood.
    pub weight: f64,
    /// Multiplies the estimated part of its error.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub sd_factor: f64,
}

fn one() -> f64 {
    1.0
}

fn is_one(factor: &f64) -> bool {
    *factor == 1.0
}

impl Observation {
    /// A value with no known error of its own, and a weight of 1.
    pub fn new(year: i32, timing: Timing, value: f64) -> Self {
        Self { year, timing, value, variance: 0.0, weight: 1.0, sd_factor: 1.0 }
    }

    /// The whole variance of its error, given the estimated variance of its series.
    #[inline(always)]
    pub(crate) fn variance_with<N: Number>(&self, estimated: N) -> N {
        estimated * (self.sd_factor * self.sd_factor) + self.variance
    }

    /// Its time in decimal years. A yearly mean stands at the middle of its year.
    pub fn time(&self) -> f64 {
        let fraction = match self.timing {
            Timing::At(fraction) => fraction,
            Timing::Mean => 0.5,
        };
        f64::from(self.year) + fraction
    }
}
