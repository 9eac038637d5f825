//! Learns a proposal by adaptive importance sampling (Cappé and others 2008), with tempering.
//!
//! The posterior may be far narrower than the first guess, so warm-up goes there by way of
//!
//! ```text
//! π(β) ∝ guess^(1 - β) posterior^β,    with β rising from 0 to 1.
//! ```
//!
//! It starts with one *round* of proposals from the guess, and then repeats (`tempering.rs`):
//!
//! 1. Raise `β` as far as leaves the *pool* of recent rounds a fair effective size (`pool.rs`).
//! 2. Resample the pool by its weights for `π(β)`, and fit the proposal to those points.
//! 3. Draw a round from the new proposal (`round.rs`), and add it to the pool.
//!
//! It ends when `β = 1` and the pool is large enough. Cappé and others fit to the last round alone; here each pooled
//! round counts by its effective size. Tempering can lose a narrow mode, so `search.rs` has three ways to find it.
//!
//! No point of warm-up becomes a draw. The numbers that steer it are in [`settings::warmup`](crate::settings::warmup).

mod guess;
mod pool;
mod round;
mod search;
mod tempering;

pub(crate) use round::Quality;
pub(crate) use tempering::{NoStart, Warmup};
