//! The priors that stand in for those that a user leaves out.

pub mod jabba;
pub mod spict;

use shoal_sampler::Family;

/// The median of the prior of K, as a multiple of the largest yearly catch (Winker and others 2018). With
/// `MSY = r K / 4`, such a stock has `r = 0.5` if that catch was MSY.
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

/// The prior of the catchability of a series that has a scale of its own, such as B/K. It may be some 20% off.
pub const ABSOLUTE_Q: Family = Family::Lognormal { median: 1.0, sdlog: 0.1 };

/// FishBase's classes of resilience, each with its range of Schaefer's r (Froese and others 2017).
pub const RESILIENCE_CLASSES: [(&str, [f64; 2]); 4] =
    [("very-low", [0.015, 0.1]), ("low", [0.05, 0.5]), ("medium", [0.2, 0.8]), ("high", [0.6, 1.5])];

/// The lognormal prior that has a range at two standard deviations each side, as CMSY and JABBA read one.
pub fn from_range([low, high]: [f64; 2]) -> Family {
    Family::Lognormal { median: (low * high).sqrt(), sdlog: (high / low).ln() / 4.0 }
}

/// The prior of natural mortality, from the greatest age that the species reaches (Hamel and Cope 2022).
pub fn natural_mortality(max_age: f64) -> Family {
    Family::Lognormal { median: 5.4 / max_age, sdlog: 0.31 }
}
