//! From a fish's life history to a joint prior on the growth rate `r` and the shape `m`. This crate knows no catch
//! data and no files.
//!
//! Each draw samples the uncertain inputs, builds an age-structured stock, and finds the Pella-Tomlinson curve that
//! stands in for it. A mixture of normal distributions is then fitted to the draws of `(ln r, ln m)`.
//!
//! ```
//! use shoal_model::age::Recruitment;
//! use shoal_priors::{LifeHistory, Options, Schedule, Size, Value, build};
//!
//! let life = LifeHistory {
//!     first_age: 1,
//!     size: Size::Table { weight: vec![1.0, 3.0, 5.0, 6.0, 6.5], weight_mid: None, length: None },
//!     fecundity: None,
//!     maturity: Schedule::Table(vec![0.0, 0.5, 1.0, 1.0, 1.0]),
//!     fleets: vec![(Value::Fixed(1.0), Schedule::Table(vec![0.1, 0.7, 1.0, 1.0, 1.0]))],
//!     mortality_at_age: vec![1.0; 5],
//!     mortality: Value::Fixed(0.3),
//!     steepness: Value::Fixed(0.7),
//!     recruitment: Recruitment::BevertonHolt,
//!     inputs: Vec::new(),
//! };
//! let prior = build(&life, &Options::default(), &shoal_sampler::Silent).unwrap();
//! let umsy = prior.column("Umsy").unwrap()[0];
//! println!("Umsy is {umsy:.2}");
//! assert!((umsy - prior.column("r").unwrap()[0] / prior.column("m").unwrap()[0]).abs() < 1e-12);
//! ```

mod biology;
mod density;
mod draws;
mod effort_history;
mod euler_lotka;
mod failure;
mod life_history;
mod maunder;
mod maury;
mod options;
mod yield_curves;

pub use biology::Biology;
pub use density::{Goodness, JointPrior};
pub use draws::{NoDraws, PriorDraws, build};
pub use effort_history::EffortHistory;
pub use failure::Failure;
pub use life_history::{Basis, Growth, Input, LifeHistory, Schedule, Size, Source, Value};
pub use options::{Biomass, Effort, Method, Options};
pub use yield_curves::YieldCurves;
