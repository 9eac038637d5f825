//! Batches in memory, and in parts.

use serde_json::json;
use shoal_engine::{Error, Job, Outcome, Report, Request, Task};
use tempfile::tempdir;

use crate::support::{assert_same_tables, done, halibut, table};

fn three_seeds() -> Request {
    halibut(Task::Batch, json!({ "batch": { "grid": { "sampler.seed": [1, 2, 3] }, "save_draws": true } }))
}

fn second_job(batch: &Outcome) -> Outcome {
    batch.jobs().unwrap()[1].outcome().unwrap().unwrap()
}

/// A job goes without the tables for managers, which repeat the others.
fn assert_job_is(job: &Outcome, alone: &Outcome) {
    assert_eq!(job.table_names(), ["draws", "fits", "scores", "summary", "trajectories", "yield-curve"]);
    for name in job.table_names() {
        assert!(table(job, name) == table(alone, name), "the tables `{name}` differ");
    }
}

#[test]
fn a_job_is_the_run_that_its_config_gives_alone_wherever_it_is_kept() {
    let home = tempdir().unwrap();
    let [first, second, third] = ["first", "second", "third"].map(|name| home.path().join(name));
    let alone = done(&halibut(Task::Run, json!({ "sampler": { "seed": 2 } })));

    let in_memory = done(&three_seeds());
    assert_eq!(in_memory.jobs().unwrap()[1].name(), "sampler.seed=2");
    assert_job_is(&second_job(&in_memory), &alone);

    // Its folder is one that a later call resumes, with no job to do.
    in_memory.write(&first, Report::NONE).unwrap();
    let resumed = done(&three_seeds().folder(&first).only_jobs(|_| false));
    assert_same_tables(&resumed, &in_memory);

    resumed.write(&second, Report::NONE).unwrap();
    Outcome::read(&second).unwrap().write(&third, Report::NONE).unwrap();
    assert_job_is(&second_job(&Outcome::read(&third).unwrap()), &alone);
}

#[test]
fn a_part_of_a_batch_has_no_results_until_the_rest_is_done() {
    let home = tempdir().unwrap();
    let part = done(&three_seeds().folder(home.path()).only_jobs(|job| job != 1));
    assert_eq!(part.jobs().unwrap().iter().map(Job::is_done).collect::<Vec<_>>(), [true, false, true]);
    assert!(!part.is_complete() && !part.converged() && part.table_names().is_empty());
    assert!(matches!(part.write(home.path(), Report::NONE), Err(Error::Input(_))));

    let rest = done(&three_seeds().folder(home.path()).only_jobs(|job| job == 1));
    assert_same_tables(&rest, &done(&three_seeds()));
}
