//! Progress for work that is one step of something longer.

use shoal_sampler::Progress;

/// Shows nothing, but stops when the longer work is told to.
pub(crate) struct Quiet<'a>(pub &'a dyn Progress);

impl Progress for Quiet<'_> {
    fn begin(&self, _stage: &str, _steps: usize) {}

    fn advance(&self, _steps: usize) {}

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }

    fn is_out_of_time(&self) -> bool {
        self.0.is_out_of_time()
    }
}
