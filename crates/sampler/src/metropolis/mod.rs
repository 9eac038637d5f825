//! Adaptive Metropolis chains on the same weight as importance sampling.
//!
//! A *walker's* state is its coordinates `θ` and the standard normal deviates `u` behind its latent values. With
//! `W(θ, u)` for the target's weight, it samples `W(θ, u) normal(u)`, whose margin is the posterior. This is the
//! pseudo-marginal method of Andrieu and Roberts (2009), with `u` kept in the state so that it can move by itself.
//!
//! One *sweep* mixes independence steps, which carry a walker between modes, with local steps, which reach what the
//! learnt proposal `g` covers badly. Every move of `u` keeps its normal density, so a move is accepted with a chance of
//!
//! ```text
//! min(1, W' / W)                    for a random walk of θ, or a move of u alone
//! min(1, (W' / g(θ')) / (W / g(θ)))   where θ' is drawn from g
//! ```
//!
//! Step sizes adapt only in warm-up, so the kept draws come from a fixed kernel.
//!
//! Each vector lane holds a walker of its own, and all make the same kind of move at the same time. The draws of the
//! eight walkers make one chain: their first halves end to end, and then their second halves. A walker that stands apart
//! from the others is then two long runs of like draws, which the effective sample size counts as two.

mod chain;
mod moves;

pub(crate) use chain::{Chain, Counts, Plan, Sweep};
