//! The lines of progress that long work logs, and when each is due. Quick work logs nothing.

use std::time::{Duration, Instant};

use crate::control::Listener;

/// A typical run ends well within this, and nobody has yet begun to wonder.
const QUIET_CALL: Duration = Duration::from_secs(2);

/// A batch has hundreds of jobs, and only those that hold it up are worth a line.
const QUIET_JOB: Duration = Duration::from_secs(10);

/// Often enough to tell slow work from dead work, and seldom enough that a night's log stays readable.
const BETWEEN_SIGNS_OF_LIFE: Duration = Duration::from_secs(30);

/// The progress log of one call, or of one of its jobs: the stage under way, and the attempts that were given up.
pub(crate) struct Story {
    job: Option<String>,
    started: Instant,
    /// What has not been told yet, in order.
    held_back: Vec<String>,
    stage: Option<Stage>,
}

struct Stage {
    name: String,
    steps: usize,
    done: usize,
    last_told: Option<Instant>,
}

impl Story {
    /// `job` is `None` for the call as a whole.
    pub fn start(job: Option<&str>) -> Self {
        Self { job: job.map(str::to_owned), started: Instant::now(), held_back: Vec::new(), stage: None }
    }

    pub fn begin(&mut self, stage: &str, steps: usize) {
        self.stage = Some(Stage { name: stage.to_owned(), steps, done: 0, last_told: None });
    }

    pub fn advance(&mut self, steps: usize) {
        if let Some(stage) = &mut self.stage {
            stage.done += steps;
        }
    }

    /// Ends the stage with a setback.
    pub fn add_setback(&mut self, sentence: String) {
        self.held_back.push(sentence);
        self.stage = None;
    }

    /// Tells whatever is due by `now`.
    pub fn tell(&mut self, now: Instant, listener: &dyn Listener) {
        let elapsed = now.duration_since(self.started);
        let quiet_spell = if self.job.is_some() { QUIET_JOB } else { QUIET_CALL };
        if elapsed < quiet_spell {
            return;
        }
        let whose = self.job.as_ref().map(|job| format!("job `{job}`: ")).unwrap_or_default();

        for sentence in self.held_back.drain(..) {
            listener.fell_short(&format!("{whose}{sentence}"));
        }

        let Some(stage) = &mut self.stage else { return };
        if stage.last_told.is_none_or(|told| now.duration_since(told) >= BETWEEN_SIGNS_OF_LIFE) {
            stage.last_told = Some(now);
            listener.is_still_at(&format!("{whose}{}, after {} s", stage.describe(), elapsed.as_secs()));
        }
    }
}

impl Stage {
    fn describe(&self) -> String {
        match self.steps {
            0 => self.name.clone(),
            steps => format!("{}, {} of {steps}", self.name, self.done.min(steps)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    #[derive(Default)]
    struct Log(Mutex<Vec<String>>);

    impl Listener for Log {
        fn fell_short(&self, line: &str) {
            self.0.lock().unwrap().push(line.to_owned());
        }

        fn is_still_at(&self, line: &str) {
            self.0.lock().unwrap().push(line.to_owned());
        }
    }

    fn told_after(story: &mut Story, seconds: u64) -> Vec<String> {
        let log = Log::default();
        story.tell(story.started + Duration::from_secs(seconds), &log);
        log.0.into_inner().unwrap()
    }

    #[test]
    fn what_was_held_back_is_told_once_when_the_work_turns_out_to_be_long() {
        let mut story = Story::start(None);
        story.begin("resampling", 100);
        story.add_setback("first".to_owned());
        story.add_setback("second".to_owned());
        story.begin("NUTS", 100);
        story.advance(7);

        assert!(told_after(&mut story, 1).is_empty());
        assert_eq!(told_after(&mut story, 2), ["first", "second", "NUTS, 7 of 100, after 2 s"]);
        assert!(told_after(&mut story, 3).is_empty());
    }

    #[test]
    fn a_new_stage_is_told_at_once_and_a_long_one_again_and_again() {
        let mut story = Story::start(None);
        story.begin("warming up", 0);
        assert_eq!(told_after(&mut story, 5), ["warming up, after 5 s"]);

        story.begin("refits", 6);
        assert_eq!(told_after(&mut story, 6), ["refits, 0 of 6, after 6 s"]);
        story.advance(2);
        assert!(told_after(&mut story, 35).is_empty());
        assert_eq!(told_after(&mut story, 36), ["refits, 2 of 6, after 36 s"]);
    }

    #[test]
    fn a_job_keeps_quiet_for_longer_and_then_gives_its_name() {
        let mut story = Story::start(Some("cod"));
        story.add_setback("first".to_owned());
        story.begin("NUTS", 0);

        assert!(told_after(&mut story, 9).is_empty());
        assert_eq!(told_after(&mut story, 10), ["job `cod`: first", "job `cod`: NUTS, after 10 s"]);
    }
}
