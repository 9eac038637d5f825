//! A [`Control`] as the samplers see it during one call.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use shoal_sampler::Progress;

use crate::control::Control;
use crate::error::Error;

/// Passes progress on, and tells long work when to stop.
pub(crate) struct Watch<'a> {
    control: &'a Control,
    deadline: Option<Instant>,
    /// Whether any work has been told to stop. Work that ended just before the deadline is whole.
    has_cut_short: AtomicBool,
}

impl<'a> Watch<'a> {
    /// Starts the clock.
    pub fn start(control: &'a Control) -> Self {
        let deadline = control.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { control, deadline, has_cut_short: AtomicBool::new(false) }
    }

    pub fn is_flagged(&self) -> bool {
        self.control.stop_flag.load(Ordering::Relaxed)
    }

    pub fn has_cut_short(&self) -> bool {
        self.has_cut_short.load(Ordering::Relaxed)
    }

    /// To ask before a piece of work.
    pub fn may_start(&self) -> Result<(), Error> {
        if self.should_stop() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// To ask after it, and before its result or its failure is believed.
    pub fn is_whole(&self) -> Result<(), Error> {
        if self.has_cut_short() { Err(Error::Stopped) } else { Ok(()) }
    }

    pub fn has_read(&self, taken: &str, warnings: &[String]) {
        if let Some(listener) = &self.control.listener {
            listener.has_read(taken, warnings);
        }
    }

    /// For one job among many, whose own stages would garble the count of jobs.
    pub fn muted(&self) -> impl Progress {
        Muted(self)
    }
}

impl Progress for Watch<'_> {
    fn begin(&self, stage: &str, steps: usize) {
        if let Some(listener) = &self.control.listener {
            listener.begin(stage, steps);
        }
    }

    fn advance(&self, steps: usize) {
        if let Some(listener) = &self.control.listener {
            listener.advance(steps);
        }
    }

    fn should_stop(&self) -> bool {
        let is_due = self.is_flagged() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_due {
            self.has_cut_short.store(true, Ordering::Relaxed);
        }
        is_due
    }
}

struct Muted<'a>(&'a dyn Progress);

impl Progress for Muted<'_> {
    fn begin(&self, _stage: &str, _steps: usize) {}

    fn advance(&self, _steps: usize) {}

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
