//! Many independent jobs, shared among threads and calls, and resumed after an interruption.
//!
//! A job's result is a file in its own folder, stamped with a hash of all that it depends on. So the order, the threads
//! and the shards cannot change a result, and a job whose stamp still holds is not done again. The one
//! exception is a job that a time limit cut short, which is done again when it is allowed more time.

mod schedule;
mod store;

pub(crate) use schedule::{Finished, Jobs, do_jobs};
pub(crate) use store::stray_jobs;
