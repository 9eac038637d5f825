//! Work ends when it is asked to, and leaves nothing false behind.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::json;
use shoal_engine::{Config, Control, Error, Job, Listener, Request, Task, execute};

use crate::support::{assert_same_tables, done, halibut, in_repository, table};

/// Sets the stop flag at a point of the work, so that no test depends on a clock.
struct Stopper {
    flag: Arc<AtomicBool>,
    /// `None` waits for the first finished step.
    stage: Option<&'static str>,
}

impl Listener for Stopper {
    fn begin(&self, stage: &str, _steps: usize) {
        assert!(!self.flag.load(Ordering::Relaxed), "the stage `{stage}` began after the flag was set");
        if self.stage.is_some_and(|wanted| stage.starts_with(wanted)) {
            self.flag.store(true, Ordering::Relaxed);
        }
    }

    fn advance(&self, _steps: usize) {
        if self.stage.is_none() {
            self.flag.store(true, Ordering::Relaxed);
        }
    }
}

fn stopping_at(stage: Option<&'static str>) -> Control {
    let flag = Arc::new(AtomicBool::new(false));
    Control::default().threads(1).stop_flag(flag.clone()).listener(Arc::new(Stopper { flag, stage }))
}

#[test]
fn a_flag_set_during_the_work_stops_every_long_task() {
    let prior = Config::from_file(in_repository("priors/growth.toml")).unwrap();
    for (request, stage) in [
        (halibut(Task::Run, json!({})), ""),
        (halibut(Task::Run, json!({ "diagnostics": { "peels": 1 } })), "refits"),
        (halibut(Task::Fit, json!({ "fit": { "method": "map" } })), ""),
        (halibut(Task::Study, json!({ "study": { "replicates": 1000 } })), ""),
        (Request::new(Task::Prior, prior), ""),
    ] {
        assert!(matches!(execute(&request, &stopping_at(Some(stage))), Err(Error::Stopped)));
    }
}

#[test]
fn a_stopped_batch_keeps_its_finished_jobs_and_no_others() {
    let home = tempfile::tempdir().unwrap();
    let batch = halibut(Task::Batch, json!({ "batch": { "grid": { "sampler.seed": [1, 2, 3] } } }));
    let kept = batch.clone().folder(home.path());
    assert!(matches!(execute(&kept, &stopping_at(None)), Err(Error::Stopped)));

    let found = done(&kept.clone().only_jobs(|_| false)).jobs().unwrap();
    assert_eq!(found.iter().map(Job::is_done).collect::<Vec<_>>(), [true, false, false]);
    assert_same_tables(&done(&kept), &done(&batch));
}

#[test]
fn no_time_gives_draws_that_are_not_trusted_and_ample_time_changes_nothing() {
    let request = halibut(Task::Run, json!({ "diagnostics": { "peels": 1 } }));
    let within = |limit| execute(&request, &Control::default().time_limit(limit)).unwrap();

    let hurried = within(Duration::ZERO);
    assert!(!hurried.converged() && hurried.problems()[0].contains("time limit came before the sampling"));
    assert_eq!(table(&hurried, "draws").rows(), 2000);
    assert!(!hurried.table_names().contains(&"checklist"));

    assert_same_tables(&within(Duration::MAX), &done(&request));
}
