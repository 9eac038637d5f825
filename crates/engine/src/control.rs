//! How a request is carried out. Nothing here changes the numbers of work that finishes.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// Follows the work. It is called from the working threads, so a binding must not call its host from here.
pub trait Listener: Send + Sync {
    /// The input has been read, and the long work is about to start. `taken` says in one line what was taken from the
    /// tables, if there are any. The outcome repeats it and the warnings.
    fn has_read(&self, _taken: &str, _warnings: &[String]) {}

    /// A stage of so many steps begins; 0 if their number is not known.
    fn begin(&self, _stage: &str, _steps: usize) {}

    /// So many more steps are done.
    fn advance(&self, _steps: usize) {}

    /// One line on an attempt of the sampler that has been given up, and why. Such lines are held back until the work
    /// has turned out to be long, so quick work gives none.
    fn fell_short(&self, _line: &str) {}

    /// One line on how far long work is, at each new stage and then twice a minute. It is for a log, which has no bar.
    fn is_still_at(&self, _line: &str) {}
}

/// Threads, progress and stopping. By default, work takes all cores, is silent and runs to its end.
#[derive(Clone, Default)]
#[must_use]
pub struct Control {
    pub(crate) threads: usize,
    pub(crate) listener: Option<Arc<dyn Listener>>,
    pub(crate) stop_flag: Arc<AtomicBool>,
    pub(crate) time_limit: Option<Duration>,
}

impl Control {
    /// Uses so many threads; 0 means one for each core. Each call starts its own, and ends them.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Tells a listener of the progress.
    pub fn listener(self, listener: Arc<dyn Listener>) -> Self {
        Self { listener: Some(listener), ..self }
    }

    /// Ends the work with [`Error::Stopped`](crate::Error::Stopped) soon after another thread sets this flag.
    pub fn stop_flag(self, stop_flag: Arc<AtomicBool>) -> Self {
        Self { stop_flag, ..self }
    }

    /// Ends the sampling and the refits of a run after so long. It gives what it has, marked as not converged.
    ///
    /// In a batch or a study, each job has so long. One that is cut short is done again by a call that allows more
    /// time. Other tasks pass the limit over.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }
}
