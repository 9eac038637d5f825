//! A [`Control`] as the work sees it during one call.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use shoal_sampler::Progress;

use crate::control::Control;
use crate::error::Error;
use crate::story::Story;

/// How often the stories are asked whether anything is due. Lines give their time in whole seconds.
const TICK: Duration = Duration::from_millis(250);

/// Passes progress on, and tells long work when to stop.
pub(crate) struct Watch<'a> {
    control: &'a Control,
    story: Mutex<Story>,
    /// Those of the jobs under way. Each ends when its job drops it.
    job_stories: Mutex<Vec<Weak<Mutex<Story>>>>,
}

impl<'a> Watch<'a> {
    pub fn start(control: &'a Control) -> Self {
        Self { control, story: Mutex::new(Story::start(None)), job_stories: Mutex::default() }
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.control.time_limit
    }

    /// To ask before a piece of work, and again before its result or its failure is believed.
    pub fn may_go_on(&self) -> Result<(), Error> {
        if self.should_stop() { Err(Error::Stopped) } else { Ok(()) }
    }

    pub fn has_read(&self, taken: &str, warnings: &[String]) {
        if let Some(listener) = &self.control.listener {
            listener.has_read(taken, warnings);
        }
    }

    /// Does some work, while another thread tells of it. The work itself may report nothing for minutes.
    pub fn narrate<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.control.listener.is_none() {
            return work();
        }
        thread::scope(|scope| {
            // The narrator wakes as soon as the sender is dropped, so quick work never waits for a tick.
            let (_while_working, ended) = channel::<()>();
            let narrator = move || {
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    self.tell_all();
                }
            };
            // A system with no thread to spare still gets its results.
            _ = thread::Builder::new().spawn_scoped(scope, narrator);
            work()
        })
    }

    /// The story of the call as a whole.
    pub fn story(&self) -> &Mutex<Story> {
        &self.story
    }

    /// A story that is told for as long as the job holds it.
    pub fn start_job_story(&self, job: &str) -> Arc<Mutex<Story>> {
        let story = Arc::new(Mutex::new(Story::start(Some(job))));
        let mut stories = lock(&self.job_stories);
        stories.retain(|story| story.strong_count() > 0);
        stories.push(Arc::downgrade(&story));
        story
    }

    /// Tells whatever is due of one story.
    pub fn tell(&self, story: &Mutex<Story>) {
        if let Some(listener) = &self.control.listener {
            lock(story).tell(Instant::now(), listener.as_ref());
        }
    }

    fn tell_all(&self) {
        self.tell(&self.story);
        for story in lock(&self.job_stories).iter().filter_map(Weak::upgrade) {
            self.tell(&story);
        }
    }
}

impl Progress for Watch<'_> {
    fn begin(&self, stage: &str, steps: usize) {
        if let Some(listener) = &self.control.listener {
            lock(&self.story).begin(stage, steps);
            listener.begin(stage, steps);
        }
    }

    fn advance(&self, steps: usize) {
        if let Some(listener) = &self.control.listener {
            lock(&self.story).advance(steps);
            listener.advance(steps);
        }
    }

    fn should_stop(&self) -> bool {
        self.control.stop_flag.load(Ordering::Relaxed)
    }
}

/// A story that a panic left half changed can still be told.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
