//! Adaptive Metropolis chains on the same weight as importance sampling.
//!
//! A chain's state is its coordinates `θ` and the standard normal deviates `u` behind its latent values. With `W(θ, u)`
//! for the target's weight, the chain samples `W(θ, u) normal(u)`, whose margin is the posterior. This is the
//! pseudo-marginal method of Andrieu and Roberts (2009), with `u` kept in the state so that it can move by itself.
//!
//! One *sweep* is a block of independence steps, which carry the chain between modes, and then some local steps, which
//! reach what the learnt proposal `g` covers badly. Every move of `u` keeps its normal density, so a move is accepted
//! with a chance of
//!
//! ```text
//! min(1, W' / W)                    for a random walk of θ, or a move of u alone
//! min(1, (W' / g(θ')) / (W / g(θ)))   where θ' is drawn from g
//! ```
//!
//! Step sizes adapt only in warm-up, so the kept draws come from a fixed kernel.
//!
//! Local steps fill the vector lanes by guessing that each will be rejected (the pre-fetching of Brockwell 2006): lane
//! `i` holds the proposal of the `i`-th next step, from the current state. After an acceptance the later lanes are
//! dropped, so the chain has exactly the law that single steps would give.

mod chain;
mod moves;
mod state;

pub(crate) use chain::{Chain, Counts, Phase, Plan};
