//! The report of each command, composed from its results.
//!
//! Each public function gives one [`Page`](crate::page::Page). Posteriors, point estimates, pools and simulated
//! truths are first brought to one form, `Results`, so that the `parts` which they share are written once. What a
//! name or a model means is said in `words`.

mod batch;
mod compare;
mod context;
mod fit;
mod parts;
mod pool;
mod prior;
mod prior_only;
mod results;
mod run;
mod simulation;
mod study;
mod words;

pub use batch::{Job, batch};
pub use compare::{Compared, compare};
pub use context::{Context, Setting, Verdict};
pub use fit::fit;
pub use pool::Pool;
pub use prior::prior;
pub use prior_only::prior_only;
pub use run::{Run, run};
pub use simulation::simulation;
pub use study::{Condition, study};
