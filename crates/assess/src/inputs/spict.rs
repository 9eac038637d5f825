//! The data and choices of SPiCT's model (Pedersen and Berg 2017) that the yearly models do not have.

use serde::{Deserialize, Serialize};
use shoal_model::CurveKind;

use super::prior::{Prior, Status};

/// Times this near are the same. It is far below a day, and far above the rounding of a decimal year such as 2022.91666667.
pub(crate) const SAME_TIME: f64 = 1e-6;

/// A year that lacks less than this share is whole: twelve months of 0.083 years are.
const LEAST_GAP: f64 = 0.005;

/// SPiCT's model. Its indices, and the priors of its parameters, are those of the [`Specification`](super::Specification).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spict {
    /// One of Pella and Tomlinson's family.
    pub curve: CurveKind,
    /// Euler steps in a year.
    pub steps_per_year: usize,
    /// The years for which the model runs before its first data.
    pub spin_up: f64,
    /// Whether reference points are corrected for process error.
    pub has_stochastic_points: bool,
    /// The first time of each regime of productivity after the first, rising.
    pub regimes: Vec<f64>,
    /// A covariate of log productivity, in order of time. It is joined by straight lines, and level beyond its ends.
    pub covariate: Vec<CovariateValue>,
    /// The catch of all fleets together.
    pub catch: IntervalSeries,
    /// Fishing effort. Its error has the prior [`Key::EffortSd`](super::Key::EffortSd).
    pub effort: Option<IntervalSeries>,
    /// The prior of the error of the log catch.
    pub catch_sd: Prior,
    /// The prior of F for each unit of effort.
    pub effort_q: Prior,
    /// The priors that belong to no single parameter.
    pub priors: SpictPriors,
}

/// A series whose values are sums over intervals of time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IntervalSeries {
    /// Its name in the outputs.
    pub name: String,
    /// In order of time, with no overlap. A gap is a time with nothing observed.
    pub values: Vec<IntervalValue>,
    /// Whether its errors have a few outliers.
    pub is_robust: bool,
}

/// A catch or an effort.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct IntervalValue {
    /// In decimal years.
    pub start: f64,
    /// In years.
    pub length: f64,
    /// Above zero.
    pub value: f64,
    /// Multiplies the standard deviation of its error.
    pub sd_factor: f64,
}

impl IntervalValue {
    /// In decimal years.
    pub fn end(&self) -> f64 {
        self.start + self.length
    }

    /// How much of a calendar year it covers.
    fn time_in(&self, year: i32) -> f64 {
        let overlap = self.end().min(f64::from(year + 1)) - self.start.max(f64::from(year));
        if overlap > SAME_TIME { overlap } else { 0.0 }
    }
}

/// A covariate at one time.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct CovariateValue {
    /// In decimal years.
    pub time: f64,
    /// It is not centred.
    pub value: f64,
}

/// A normal distribution of a logarithm, which is how SPiCT gives a prior.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogNormal {
    /// Of the quantity itself.
    pub median: f64,
    /// The standard deviation of its logarithm.
    pub sdlog: f64,
}

/// A normal distribution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Normal {
    /// Its centre.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
}

/// A gamma distribution of a logarithm, which keeps the quantity above 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogGamma {
    /// At least 1.
    pub shape: f64,
    /// One over its scale.
    pub rate: f64,
}

/// A prior on the status at one time.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct TimedStatus {
    /// In decimal years.
    pub time: f64,
    /// Which ratio it speaks of. F is that without its season.
    pub status: Status,
    /// The distribution of that ratio.
    pub prior: LogNormal,
}

/// Priors on what follows from the parameters, and on the states. Each multiplies the density as it is, with no Jacobian.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpictPriors {
    /// B/K at the first node, even during a spin-up.
    pub initial_depletion: LogNormal,
    /// F there, without its season.
    pub initial_f: LogNormal,
    /// Each error of an index, over the process error.
    pub index_sd_ratio: LogNormal,
    /// The error of the catch, over that of F's walk.
    pub catch_sd_ratio: LogNormal,
    /// The prior of a shape that is fixed. It only adds a constant, but SPiCT's printed objective holds it.
    pub fixed_shape: LogNormal,
    /// On the shape, on top of its own prior.
    pub shape_gamma: Option<LogGamma>,
    /// On the deterministic MSY, where that is no parameter.
    pub msy: Option<LogNormal>,
    /// On r, where that is no parameter because MSY is fixed.
    pub r: Option<LogNormal>,
    /// On the deterministic Bmsy/K.
    pub bmsy_k: Option<Normal>,
    /// On the status at stated times.
    pub status: Vec<TimedStatus>,
}

impl Spict {
    /// The start of each catch and effort.
    pub(crate) fn starts(&self) -> impl Iterator<Item = f64> {
        self.intervals().map(|value| value.start)
    }

    pub(crate) fn intervals(&self) -> impl Iterator<Item = &IntervalValue> {
        self.catch.values.iter().chain(self.effort.iter().flat_map(|effort| &effort.values))
    }

    /// The last calendar year with any catch or effort.
    pub(crate) fn last_year(&self) -> Option<i32> {
        self.intervals().map(|value| (value.end() - SAME_TIME).floor() as i32).max()
    }

    /// Whether F has a pattern within the year, as it does if any catch covers a quarter or less.
    pub fn has_seasons(&self) -> bool {
        self.catch.values.iter().any(|value| value.length <= 0.25 + SAME_TIME)
    }

    /// Each calendar year's catch, with a longer interval shared out by time. A year with none observed has 0.
    pub(crate) fn yearly_catch(&self, first_year: i32, last_year: i32) -> Vec<f64> {
        let of_year = |year: i32| {
            let share = |catch: &IntervalValue| catch.value * catch.time_in(year) / catch.length;
            self.catch.values.iter().map(share).fold(0.0, |sum, part| sum + part)
        };
        (first_year..=last_year).map(of_year).collect()
    }

    /// The yearly mean of the latest catches that together cover so many years. Gaps do not count.
    pub(crate) fn recent_catch(&self, years: f64) -> f64 {
        let mut total = 0.0;
        let mut covered = 0.0;
        for catch in self.catch.values.iter().rev() {
            let length = catch.length.min(years - covered);
            total += catch.value * length / catch.length;
            covered += length;
        }
        total / covered
    }

    /// Whether catch is observed throughout a calendar year.
    pub(crate) fn has_whole_catch(&self, year: i32) -> bool {
        let covered: f64 = self.catch.values.iter().map(|catch| catch.time_in(year)).sum();
        covered > 1.0 - LEAST_GAP
    }

    /// The priors on status of a peel that ends at a time. One that falls after it moves back by the years that were peeled.
    pub(crate) fn status_priors_peeled(&self, end: f64, years: f64) -> Vec<TimedStatus> {
        let moved = |prior: &TimedStatus| {
            if prior.time > end + SAME_TIME {
                TimedStatus { time: (prior.time - years).min(end), ..*prior }
            } else {
                *prior
            }
        };
        self.priors.status.iter().map(moved).collect()
    }

    /// Drops the catches, efforts and regimes that do not end, or begin, by a time.
    pub(crate) fn keep_until(&mut self, time: f64) {
        self.catch.values.retain(|catch| catch.end() <= time + SAME_TIME);
        if let Some(effort) = &mut self.effort {
            effort.values.retain(|effort| effort.end() <= time + SAME_TIME);
        }
        self.effort.take_if(|effort| effort.values.is_empty());
        self.regimes.retain(|&start| start < time - SAME_TIME);
        self.priors.status.retain(|prior| prior.time <= time + SAME_TIME);
    }
}
