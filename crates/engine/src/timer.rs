//! The time and the attempts of one run, or of one job among many.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use shoal_sampler::Progress;

use crate::story::Story;
use crate::watch::{Watch, lock};

/// Progress for a sampler, which gives the draws that it has when the time is over.
pub(crate) struct Timer<'a> {
    watch: &'a Watch<'a>,
    /// A job has a story of its own, since its stages would garble the count of jobs.
    job_story: Option<Arc<Mutex<Story>>>,
    started: Instant,
    has_run_out: AtomicBool,
    failed_attempts: AtomicUsize,
}

impl<'a> Timer<'a> {
    pub fn of_run(watch: &'a Watch<'a>) -> Self {
        Self {
            watch,
            job_story: None,
            started: Instant::now(),
            has_run_out: AtomicBool::new(false),
            failed_attempts: AtomicUsize::new(0),
        }
    }

    pub fn of_job(watch: &'a Watch<'a>, name: &str) -> Self {
        Self { job_story: Some(watch.start_job_story(name)), ..Self::of_run(watch) }
    }

    /// Whether any work has been told that the time is over. Work that ended before it was told is whole.
    pub fn has_run_out(&self) -> bool {
        self.has_run_out.load(Ordering::Relaxed)
    }

    /// For work of which a part is no use, such as a refit. It is stopped when the time is over, so ask
    /// [`has_run_out`](Self::has_run_out) before its result or its failure is believed.
    pub fn all_or_nothing(&self) -> impl Progress {
        AllOrNothing(self)
    }

    fn begin_stage(&self, stage: &str, steps: usize) {
        match &self.job_story {
            Some(story) => lock(story).begin(stage, steps),
            None => self.watch.begin(stage, steps),
        }
    }
}

impl Progress for Timer<'_> {
    fn begin(&self, stage: &str, steps: usize) {
        match self.failed_attempts.load(Ordering::Relaxed) {
            0 => self.begin_stage(stage, steps),
            failed => self.begin_stage(&format!("attempt {}: {stage}", failed + 1), steps),
        }
    }

    fn advance(&self, steps: usize) {
        match &self.job_story {
            Some(story) => lock(story).advance(steps),
            None => self.watch.advance(steps),
        }
    }

    fn should_stop(&self) -> bool {
        self.watch.should_stop()
    }

    fn is_out_of_time(&self) -> bool {
        let is_over = self.watch.time_limit().is_some_and(|limit| self.started.elapsed() >= limit);
        if is_over {
            self.has_run_out.store(true, Ordering::Relaxed);
        }
        is_over
    }

    fn gave_up(&self, attempt: &str) {
        let number = self.failed_attempts.fetch_add(1, Ordering::Relaxed) + 1;
        let story = self.job_story.as_deref().unwrap_or(self.watch.story());
        lock(story).add_setback(format!("attempt {number} fell short: {attempt}"));
        self.watch.tell(story);
    }
}

struct AllOrNothing<'a>(&'a Timer<'a>);

impl Progress for AllOrNothing<'_> {
    fn begin(&self, stage: &str, steps: usize) {
        self.0.begin_stage(stage, steps);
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
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::control::{Control, Listener};

    #[derive(Default)]
    struct Log(Mutex<Vec<String>>);

    impl Listener for Log {
        fn begin(&self, stage: &str, _steps: usize) {
            lock(&self.0).push(stage.to_owned());
        }

        fn fell_short(&self, line: &str) {
            lock(&self.0).push(line.to_owned());
        }
    }

    #[test]
    fn the_attempts_of_a_run_are_numbered_and_those_of_a_job_stay_out_of_its_stages() {
        let log = Arc::new(Log::default());
        let control = Control::default().listener(log.clone());
        let watch = Watch::start(&control);

        Timer::of_job(&watch, "cod").begin("a job's own stage", 0);
        let timer = Timer::of_run(&watch);
        timer.begin("resampling", 0);
        timer.gave_up("its weights were heavy");
        lock(watch.story()).tell(Instant::now() + Duration::from_secs(60), log.as_ref());
        timer.begin("NUTS", 0);
        timer.all_or_nothing().begin("refits", 0);

        let expected = ["resampling", "attempt 1 fell short: its weights were heavy", "attempt 2: NUTS", "refits"];
        assert_eq!(*lock(&log.0), expected);
    }

    #[test]
    fn the_end_of_the_time_stops_only_work_of_which_a_part_is_no_use() {
        let control = Control::default().time_limit(Duration::ZERO);
        let watch = Watch::start(&control);
        let timer = Timer::of_run(&watch);
        assert!(!timer.should_stop() && !timer.has_run_out());

        assert!(timer.all_or_nothing().should_stop());
        assert!(timer.has_run_out() && timer.is_out_of_time());
        assert!(!Timer::of_job(&watch, "next").has_run_out());
    }
}
