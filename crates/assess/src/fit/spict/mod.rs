//! SPiCT's estimator: the mode of the parameters, with the states integrated out by the Laplace approximation.
//!
//! It minimises `L(θ) = J(θ, ẑ) + ln det H / 2 - dim(z) ln(2π) / 2`, in which `J` holds the priors. The generic estimator
//! would form `H` densely; this one leans on the model's smoother, whose cost is in proportion to the nodes.

mod coordinates;
mod marginal;
mod optimum;
#[cfg(test)]
mod tests;
mod uncertainty;

pub(crate) use optimum::Optimum;
pub(crate) use uncertainty::{Estimated, Forward, Uncertainty};
