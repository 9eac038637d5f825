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
    // Plain integers sort fastest, so each index takes the place of its value's last bits. Those then settle the ties.
    let low_bits = values.len().next_power_of_two() as i64 - 1;
    let index = |packed: i64| (packed & low_bits) as usize;
    let mut packed: Vec<i64> = values.iter().zip(0..).map(|(&x, at)| quantiles::key(x) & !low_bits | at).collect();
    packed.sort_unstable();
    for ties in packed.chunk_by_mut(|a, b| (a ^ b) & !low_bits == 0).filter(|ties| ties.len() > 1) {
        ties.sort_unstable_by_key(|&packed| quantiles::key(values[index(packed)]));
    }
    packed.into_iter().map(index).collect()
}

#[test]
fn order_tells_apart_values_that_differ_only_in_their_last_bit() {
    let values = [1f64.next_up(), 1.0, -2.0, (-2f64).next_down(), 1f64.next_up().next_up(), f64::INFINITY, 0.0];
    assert_eq!(order(&values), [3, 2, 6, 1, 0, 4, 5]);
    assert!(order(&[]).is_empty());
}
