//! The defaults of JABBA 2.3.5, which `preset = "jabba"` puts in place of shoal's own.

use shoal_sampler::Family;

use crate::inputs::moments::sdlog_from_cv;
use crate::inputs::soft_bounds::{SoftBound, SoftBounds};

/// The prior of r.
pub const R: Family = Family::Lognormal { median: 0.2, sdlog: 0.5 };

/// The prior of K. JABBA gives its spread as a CV of 1.
pub fn k(largest_catch: f64) -> Family {
    Family::Lognormal { median: 8.0 * largest_catch, sdlog: sdlog_from_cv(1.0) }
}

/// The prior of the first year's depletion.
pub fn initial_depletion() -> Family {
    Family::Lognormal { median: 0.9, sdlog: sdlog_from_cv(0.25) }
}

/// The Pella-Tomlinson shape, at which Bmsy/K is 0.4.
pub const M: f64 = 1.188;

/// The prior of the process variance.
pub const PROCESS_VARIANCE: Family = Family::InverseGamma { shape: 4.0, scale: 0.01 };

/// The prior of the estimated variance of an index.
pub const INDEX_VARIANCE: Family = Family::InverseGamma { shape: 0.001, scale: 0.001 };

/// The prior of each catchability. It is not flat on `ln q`, so each index pulls the size of the stock down.
pub const Q: Family = Family::Uniform { min: 1e-30, max: 1000.0 };

/// `P_bound`, `K_bounds`, `sigmaproc_bound` and `sigmaobs_bound`.
pub const SOFT_BOUNDS: SoftBounds = SoftBounds {
    depletion: Some(SoftBound { lower: 0.02, upper: 1.3 }),
    k: Some(SoftBound { lower: 0.01, upper: 1e10 }),
    process_sd: Some(SoftBound { lower: 0.0, upper: 0.2 }),
    index_sd: Some(SoftBound { lower: 0.0, upper: 1.0 }),
};

/// The least depletion that a step gives.
pub const CRASH_FLOOR: f64 = 0.001;

/// The error of the log catch.
pub const CATCH_SDLOG: f64 = 0.1;

/// The fixed error of a series. JABBA's signature shows 0.1, but this is what it uses.
pub const FIXED_SD: f64 = 0.001;

/// The fixed error of a series that does not see biomass and has no standard errors.
pub const AUXILIARY_FIXED_SD: f64 = 0.1;

/// The standard error of a value that has none, in a series that has some.
pub const SE_MISSING: f64 = 0.09;

/// The lag of a series that does not see biomass.
pub const AUXILIARY_LAG: usize = 1;
