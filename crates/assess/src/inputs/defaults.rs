//! The priors that stand in for those that a user leaves out.

use shoal_sampler::Family;

/// A stock that has been fished for some time is seldom more than this many times its largest yearly catch: with
/// `MSY = r K / 4`, it has `r = 0.5` if that catch was MSY (Winker and others 2018).
pub const K_PER_LARGEST_CATCH: f64 = 8.0;

/// The prior of K. Its central 95% spans a factor of fifty.
pub fn k(largest_catch: f64) -> Family {
    Family::Lognormal { median: K_PER_LARGEST_CATCH * largest_catch, sdlog: 1.0 }
}

/// The prior of the process variance, with a standard deviation of about 0.05 (Millar and Meyer 2000).
pub const PROCESS_VARIANCE: Family = Family::InverseGamma { shape: 4.0, scale: 0.01 };

/// The prior of the estimated variance of an index. Its tail is long, so that a noisy index can say so.
pub const INDEX_VARIANCE: Family = Family::InverseGamma { shape: 2.0, scale: 0.01 };

/// A stock is unfished in its first year.
pub const INITIAL_DEPLETION: f64 = 1.0;
