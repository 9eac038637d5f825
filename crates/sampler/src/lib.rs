//! Samplers, optimisers, distributions and the diagnostics of draws. This crate knows no fish.
//!
//! A [`Target`] is a density over a few *coordinates*, and perhaps many latent values that it draws itself from
//! standard normal *deviates*. Warm-up learns a proposal for the coordinates; importance resampling, Metropolis and
//! NUTS then all work on the same exact weight. [`sample`] runs them, and keeps trying until the caller's judge is
//! content or a stated limit is reached.
//!
//! To read the source, start at `driver/mod.rs`, which says what is tried and in which order, and go on to
//! `proposal/mod.rs`, `warmup/mod.rs` and `laplace/mod.rs`. The numbers that steer the driver and warm-up are in `settings.rs`.
//!
//! ```
//! use shoal_lanes::Number;
//! use shoal_sampler::{Coordinate, Draws, Input, Layout, Options, Silent, Target, sample, statistics};
//!
//! /// A normal density with mean 3.
//! struct Normal;
//!
//! impl Target for Normal {
//!     type Scratch<N: Number> = ();
//!
//!     fn layout(&self) -> Layout {
//!         Layout::new(vec![Coordinate { centre: 0.0, spread: 10.0, defended: true }])
//!     }
//!     fn scratch<N: Number>(&self) {}
//!     fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
//!         record[0] = input.point[0];
//!         (input.point[0] - 3.0).square() * -0.5
//!     }
//! }
//!
//! let judge = |draws: &Draws| {
//!     let summary = statistics::Summariser::new(draws.chains(), draws.per_chain()).summarise(&draws.column(0));
//!     (summary.mean, summary.converged())
//! };
//! let outcome = sample(&Normal, &Options::default(), &Silent, judge).unwrap();
//! assert!(outcome.converged && (outcome.judgement - 3.0).abs() < 0.05);
//! ```

mod deviates;
mod distribution;
mod draws;
mod driver;
mod evaluation;
mod family;
mod laplace;
mod metropolis;
mod mixture;
mod nuts;
pub mod optimise;
mod options;
mod outcome;
mod progress;
mod proposal;
mod seed;
mod settings;
mod sir;
pub mod statistics;
mod target;
mod transform;
mod warmup;

pub use distribution::Distribution;
pub use draws::Draws;
pub use driver::sample;
pub use family::Family;
pub use mixture::{Component, Mixture, MixtureDensity};
pub use nuts::NutsFacts;
pub use options::{Method, Options};
pub use outcome::{Facts, NoSupport, Outcome};
pub use progress::{Progress, Silent};
pub use seed::{Generator, Seed, normal, uniform};
pub use target::{Coordinate, Hierarchy, Input, Layout, Ridge, Target};
pub use transform::Transform;
