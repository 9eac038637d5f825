//! The tails of the distributions that tests of significance use.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use statrs::function::{beta, erf, gamma};

/// The share of a standard normal distribution below `z`.
pub fn normal_cdf(z: f64) -> f64 {
    0.5 * erf::erfc(-z * FRAC_1_SQRT_2)
}

/// The standard normal value below which a share `p` lies.
pub fn normal_quantile(p: f64) -> f64 {
    -SQRT_2 * erf::erfc_inv(2.0 * p)
}

/// The share of Student's t distribution that lies further from zero than `t`, on either side.
pub fn student_tails(t: f64, freedom: f64) -> f64 {
    beta::checked_beta_reg(0.5 * freedom, 0.5, freedom / (freedom + t * t)).unwrap_or(f64::NAN)
}

/// The logarithm of the gamma function, which normalises several densities.
pub fn ln_gamma(x: f64) -> f64 {
    gamma::ln_gamma(x)
}

/// The share of a chi-squared distribution above `x`.
pub fn chi_squared_tail(x: f64, freedom: f64) -> f64 {
    // The incomplete gamma function refuses both ends of its range.
    let at_an_end = if x <= 0.0 { 1.0 } else { 0.0 };
    gamma::checked_gamma_ur(0.5 * freedom, 0.5 * x).unwrap_or(at_an_end)
}
