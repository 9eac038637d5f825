//! Summaries and diagnostics of draws. What is undefined is `None`.

mod convergence;
mod effective_size;
mod pareto;
mod quantiles;

pub use convergence::{LARGEST_RHAT, LEAST_ESS, Summariser, Summary};
pub(crate) use pareto::Tail;
pub use pareto::{LARGEST_PARETO_K, smooth_weights};
pub use quantiles::{PROBABILITIES, Quantiles, median, narrow_quantiles, quantile, quantiles, weighted_quantiles};

use statrs::function::erf;

/// The arithmetic mean.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The variance, with the divisor `n - 1`.
pub fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0)
}

/// Pearson's correlation.
pub fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let (x_mean, y_mean) = (mean(x), mean(y));
    let product: f64 = x.iter().zip(y).map(|(x, y)| (x - x_mean) * (y - y_mean)).sum();
    product / (x.len() as f64 - 1.0) / (variance(x) * variance(y)).sqrt()
}

/// The share of a standard normal distribution below `z`.
pub fn normal_cdf(z: f64) -> f64 {
    0.5 * erf::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

/// The standard normal value below which a share `p` lies.
pub fn normal_quantile(p: f64) -> f64 {
    -std::f64::consts::SQRT_2 * erf::erfc_inv(2.0 * p)
}

/// The share of a chi-squared distribution above `x`.
pub fn chi_squared_tail(x: f64, freedom: f64) -> f64 {
    statrs::function::gamma::checked_gamma_ur(0.5 * freedom, 0.5 * x).unwrap_or(f64::from(x <= 0.0))
}

/// The indices that sort the values.
pub fn order(values: &[f64]) -> Vec<usize> {
    let mut keyed: Vec<(i64, u32)> = values.iter().zip(0..).map(|(&x, index)| (quantiles::key(x), index)).collect();
    keyed.sort_unstable_by_key(|pair| pair.0);
    keyed.into_iter().map(|pair| pair.1 as usize).collect()
}
