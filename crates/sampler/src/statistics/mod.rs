//! Summaries and diagnostics of draws. What is undefined is `None`.

mod convergence;
mod effective_size;
mod moments;
mod order;
mod pareto;
mod quantiles;
mod tails;

pub use convergence::{LARGEST_RHAT, LEAST_ESS, Summariser, Summary};
pub use moments::{correlation, mean, variance};
pub use order::order;
pub(crate) use pareto::ParetoTail;
pub use pareto::{LARGEST_PARETO_K, smooth_weights};
pub use quantiles::{PROBABILITIES, Quantiles, median, narrow_quantiles, quantile, quantiles, weighted_quantiles};
pub use tails::{chi_squared_tail, ln_gamma, normal_cdf, normal_quantile, student_tails};
