//! The mode of the states given the parameters, and the normal distribution around it.
//!
//! Let `J` be minus the log of the joint density of the states and the data, and `H` its Hessian in the states. `H` would be
//! block tridiagonal, but that a catch ties together all the nodes of its interval. So each node carries the running sum of
//! the catch that is under way, and likewise of the effort, beside its states. In that longer vector `ξ` the model is a
//! Markov chain, and a Riccati recursion solves it at a cost in proportion to the nodes. This is differential dynamic
//! programming (Jacobson and Mayne 1970), or an iterated Kalman smoother with exact second derivatives.
//!
//! 1. `expansion`: around a *reference path*, the first and second derivatives of each transition and observation.
//! 2. `backward`: from the last node to the first, each state is integrated out of a quadratic in `ξ`. That leaves a rule
//!    for each state, given what came before; and `ln det H`.
//! 3. `forward`: the model is run with those rules in place of its noise. With no deviates that is a Newton step, and with
//!    them a draw.
//!
//! `mode` repeats the three to convergence, `proposal` draws from them for a sampler, and `covariance` gives `H⁻¹` where
//! it is needed. Steps 1 to 3 are generic over the kind of number, so derivatives by the parameters pass through them.

mod backward;
mod covariance;
mod expansion;
mod forward;
mod mode;
mod problem;
mod proposal;

pub(crate) use backward::{Curvature, Rules};
pub(crate) use covariance::Covariance;
pub(crate) use expansion::Expansion;
pub(crate) use forward::Move;
pub(crate) use mode::Mode;
pub(crate) use problem::Problem;
pub(super) use proposal::Proposal;
