//! All that shoal does, behind one function. This crate knows no flags, terminals or clusters.
//!
//! [`execute`] takes a [`Request`], which says what to do, and a [`Control`], which says how many threads to use and
//! when to stop. It gives an [`Outcome`], which makes tables, the report and the run folder when they are asked for.
//! Config keys are the only options, so every front end has all of them, and gives the same numbers.
//!
//! ```
#![doc = include_str!("../examples/halibut.rs")]
//! ```

mod config;
mod control;
mod digest;
mod error;
mod execute;
mod jobs;
mod memory;
mod outcome;
mod request;
mod results;
mod session;
mod story;
mod task;
mod tasks;
mod threads;
mod timer;
mod watch;
mod wording;

pub use config::Config;
pub use control::{Control, Listener};
pub use error::Error;
pub use execute::execute;
pub use outcome::{Job, Outcome};
pub use request::Request;
pub use results::Report;
pub use shoal_io::{Column, Fault, Faults, Frame, Values};
pub use task::Task;
