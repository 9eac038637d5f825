//! How long work tells of its progress, and learns that it should stop.

/// Receives progress from any thread.
pub trait Progress: Sync {
    /// A new stage begins, of so many steps.
    fn begin(&self, stage: &str, steps: usize);
    /// So many more steps are done.
    fn advance(&self, steps: usize);
    /// Whether the caller wants the work to end now. Long work asks often, and returns early with a result that is
    /// not to be used.
    fn should_stop(&self) -> bool {
        false
    }
    /// Whether the time for sampling is over. A sampler then ends its attempt, tries nothing more, and soon gives the
    /// draws that it has, as not converged.
    fn is_out_of_time(&self) -> bool {
        false
    }
    /// An attempt has fallen short, and another follows. The sentence names its sampler and says why.
    fn gave_up(&self, _attempt: &str) {}
}

/// Shows nothing.
pub struct Silent;

impl Progress for Silent {
    fn begin(&self, _stage: &str, _steps: usize) {}
    fn advance(&self, _steps: usize) {}
}

/// Stops the work when its time is over, too.
pub(crate) struct Timed<'a>(pub &'a dyn Progress);

impl<'a> Timed<'a> {
    /// For the little that must still be done then.
    pub fn untimed(&self) -> &'a dyn Progress {
        self.0
    }
}

impl Progress for Timed<'_> {
    fn begin(&self, stage: &str, steps: usize) {
        self.0.begin(stage, steps);
    }
    fn advance(&self, steps: usize) {
        self.0.advance(steps);
    }
    fn should_stop(&self) -> bool {
        self.0.should_stop() || self.0.is_out_of_time()
    }
    fn is_out_of_time(&self) -> bool {
        self.0.is_out_of_time()
    }
    fn gave_up(&self, attempt: &str) {
        self.0.gave_up(attempt);
    }
}

/// Work ended early, because [`Progress::should_stop`] asked it to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stopped;

/// Lets long work leave by `?` when the caller wants it to end.
pub(crate) fn check_for_stop(progress: &dyn Progress) -> Result<(), Stopped> {
    if progress.should_stop() { Err(Stopped) } else { Ok(()) }
}
