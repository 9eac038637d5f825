//! Log densities of observations and of process errors, with their constants.

use shoal_lanes::Number;

/// `ln(2π) / 2`.
pub const HALF_LN_TAU: f64 = 0.918_938_533_204_672_8;

/// The log density of a normal deviation from its mean (Magnusson 2014, equation 2).
#[inline(always)]
pub fn ln_normal<N: Number>(deviation: N, variance: N) -> N {
    (deviation.square() / variance + variance.ln()) * -0.5 - HALF_LN_TAU
}

/// The log density of a standard normal deviate.
#[inline(always)]
pub fn ln_standard_normal<N: Number>(deviate: N) -> N {
    deviate.square() * -0.5 - HALF_LN_TAU
}

/// The chance that a robust error is an outlier.
pub const OUTLIER_CHANCE: f64 = 0.05;
/// How much wider an outlier's spread is.
pub const OUTLIER_SPREAD: f64 = 3.0;

/// The log density of a robust deviate: standard normal, but for a few outliers (Fournier and others 1998).
#[inline(always)]
pub fn ln_robust<N: Number>(deviate: N) -> N {
    let usual = ln_standard_normal(deviate) + (1.0 - OUTLIER_CHANCE).ln();
    let outlier = ln_standard_normal(deviate * OUTLIER_SPREAD.recip()) + (OUTLIER_CHANCE / OUTLIER_SPREAD).ln();
    outlier + (usual - outlier).softplus()
}

/// The next value of a stationary AR(1) series, from a standard normal deviate; `last` is `None` at its start.
///
/// `sd` is that of the innovations, so this is the density of Nishida and Shono's equation 16.
#[inline(always)]
pub fn autoregress<N: Number>(last: Option<N>, rho: N, sd: N, deviate: N) -> N {
    match last {
        Some(last) => rho * last + sd * deviate,
        None => sd * deviate / (-rho.square() + 1.0).sqrt(),
    }
}
