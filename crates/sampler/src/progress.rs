//! How long work tells of its progress.

/// Receives progress from any thread.
pub trait Progress: Sync {
    /// A new stage begins, of so many steps.
    fn begin(&self, stage: &str, steps: usize);
    /// So many more steps are done.
    fn advance(&self, steps: usize);
}

/// Shows nothing.
pub struct Silent;

impl Progress for Silent {
    fn begin(&self, _stage: &str, _steps: usize) {}
    fn advance(&self, _steps: usize) {}
}
