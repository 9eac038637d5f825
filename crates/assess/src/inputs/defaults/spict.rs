//! The defaults of SPiCT 1.3.9.
//!
//! Some priors have a *fallback*: a very wide prior that SPiCT keeps when the default is switched off. A parameter with
//! neither is flat on its logarithm.

use shoal_model::CurveKind;
use shoal_sampler::Family;

use crate::inputs::prior::Prior;
use crate::inputs::spict::{IntervalSeries, LogNormal, Spict, SpictPriors};

/// One over `dteuler`.
pub const STEPS_PER_YEAR: usize = 16;

/// The prior of the shape, `logn`.
pub const SHAPE: LogNormal = LogNormal { median: 2.0, sdlog: 2.0 };
/// Its fallback.
pub const SHAPE_FALLBACK: LogNormal = LogNormal { median: 2.0, sdlog: 10.0 };

/// The prior of each ratio of errors, `logalpha` and `logbeta`.
pub const SD_RATIO: LogNormal = LogNormal { median: 1.0, sdlog: 2.0 };
/// Its fallback.
pub const SD_RATIO_FALLBACK: LogNormal = LogNormal { median: 1.0, sdlog: 10.0 };

/// The fallback of the first B/K and of the first F. Its median is SPiCT's `exp(-0.2234)`.
pub const FIRST_STATE_FALLBACK: LogNormal = LogNormal { median: 0.799_794_867_355_506, sdlog: 10.0 };

/// The fallback of the error of effort.
pub const EFFORT_SD_FALLBACK: LogNormal = LogNormal { median: 0.4, sdlog: 10.0 };

/// The error of an index or of effort where there is no such series. Its priors count all the same.
pub const ABSENT_SD: f64 = 0.2;

/// Under varying productivity: the prior of its noise.
pub const PRODUCTIVITY_SD: LogNormal = LogNormal { median: 0.2, sdlog: 2.0 };
/// And that of the rate at which it returns to its mean.
pub const PRODUCTIVITY_REVERSION: LogNormal = LogNormal { median: 0.01, sdlog: 2.0 };

/// A posterior needs proper priors where a fit does not. This is that of the first B/K: from a fifth of K to a little above.
pub const PROPER_INITIAL_DEPLETION: LogNormal = LogNormal { median: 0.6, sdlog: 0.5 };
/// Of the share of robust errors that are no outliers, around SPiCT's start of 0.95.
pub const PROPER_ROBUST_SHARE: Family = Family::Beta { alpha: 19.0, beta: 1.0, min: 0.0, max: 1.0 };
/// Of how much wider an outlier is: 2 to 50 times, around SPiCT's start of 15.
pub const PROPER_ROBUST_FACTOR: Family = Family::LogUniform { min: 2.0, max: 50.0 };

impl From<LogNormal> for Family {
    fn from(LogNormal { median, sdlog }: LogNormal) -> Self {
        Self::Lognormal { median, sdlog }
    }
}

impl From<LogNormal> for Prior {
    fn from(prior: LogNormal) -> Self {
        Self::On(Family::from(prior).into())
    }
}

impl Default for SpictPriors {
    fn default() -> Self {
        Self {
            initial_depletion: FIRST_STATE_FALLBACK,
            initial_f: FIRST_STATE_FALLBACK,
            index_sd_ratio: SD_RATIO,
            catch_sd_ratio: SD_RATIO,
            fixed_shape: SHAPE,
            shape_gamma: None,
            msy: None,
            r: None,
            bmsy_k: None,
            status: Vec::new(),
        }
    }
}

impl Spict {
    /// A series of catch, with SPiCT's defaults for all else.
    pub fn new(catch: IntervalSeries) -> Self {
        Self {
            curve: CurveKind::PellaTomlinson,
            steps_per_year: STEPS_PER_YEAR,
            spin_up: 0.0,
            has_stochastic_points: true,
            regimes: Vec::new(),
            covariate: Vec::new(),
            catch,
            effort: None,
            catch_sd: Prior::Flat,
            effort_q: Prior::Flat,
            priors: SpictPriors::default(),
        }
    }
}
