//! The report of each command, composed from its results.
//!
//! Each public function gives one [`Page`](crate::page::Page), and has a file of its own. Beneath them, each of these
//! uses only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `parts` | The sections, figures and tables that pages share |
//! | `results` | One form for posteriors, point estimates, pools and simulated truths, so that a part is written once |
//! | `inputs`, `context` | What callers hand over |
//! | `words` | What a name, a model or a prior means |

mod batch;
mod compare;
mod context;
mod fit;
mod inputs;
mod lists;
mod parts;
mod prior;
mod prior_only;
mod results;
mod run;
mod simulation;
mod span;
mod study;
mod words;

pub use batch::{Job, batch};
pub use compare::compare;
pub use context::{Context, Setting, Verdict};
pub use fit::fit;
pub use inputs::{Compared, Estimates, Pool, Run};
pub use prior::prior;
pub use prior_only::prior_only;
pub use run::run;
pub use simulation::simulation;
pub use study::{Condition, study};
