//! Runs a sampler, and tries harder until the draws pass.
//!
//! An *attempt* is one run of one sampler. It passes if the caller's judge is content with its draws and it raised no
//! *alarm* of its own. The first attempt to pass ends the run. If none does, the last one's draws are handed back as
//! not converged. Draws of different samplers are never mixed. A run that asks for too few draws ever to pass ends with
//! the first attempt that is judged (`run.rs`).
//!
//! A target's *coordinates* are the values that a sampler moves itself: usually a few parameters. The target makes the rest
//! of a draw, its *latent values*, from standard normal *deviates*.
//!
//! [`Method::Auto`](crate::Method::Auto) goes from the cheapest sampler to the sturdiest:
//!
//! 1. **Warm up** (`plan.rs`): learn a proposal quickly, and look for other modes.
//! 2. **Resample** from it (`resampling.rs`), up to twice. The second time follows a more thorough warm-up, which also
//!    learns from where the first met its heaviest weights. An attempt whose weights raise an alarm is given up unjudged.
//! 3. **Climb the ladder** (`ladder.rs`): Metropolis, each time with twice the work for a draw, and then NUTS.
//!
//! Resampling or NUTS that falls short with no sign of a heavy tail or a divergence runs on to twice its length, which
//! counts as another attempt.
//!
//! A target with too many coordinates for tempering takes a shortcut from its peak (`shortcut.rs`). If that fails,
//! it climbs only the NUTS rungs. A named method makes only its own
//! attempts. A run whose time is over makes do with what it has (`hurry.rs`).
//!
//! Trying until a test passes invites passing by luck, since an attempt that never meets the hard part of the posterior
//! looks healthy. Where there is a learnt proposal, three rules guard against that:
//!
//! - Resampling is not trusted after two attempts whose weights had a heavy tail.
//! - Some walkers of the chains start where resampling met its heaviest weights. Warm-up explores all such places.
//! - NUTS must reach as far as the Metropolis attempt before it.
//!
//! The numbers behind all this are in [`settings::driver`](crate::settings::driver).

mod attempt;
mod checks;
mod hurry;
mod ladder;
mod plan;
mod resampling;
mod run;
mod shortcut;

pub use plan::sample;
