//! An outcome goes to a folder, and comes back the same.

use std::fs;

use serde_json::json;
use shoal_engine::{Config, Error, Outcome, Report, Request, Task};
use tempfile::tempdir;

use crate::support::{assert_same_tables, done, halibut, in_repository, table};

#[test]
fn every_task_comes_back_from_its_folder() {
    let checked_run = json!({ "diagnostics": { "peels": 1 }, "projection": { "catches": [20] } });
    let runs =
        [1, 2].map(|seed| (format!("seed {seed}"), done(&halibut(Task::Run, json!({ "sampler": { "seed": seed } })))));
    let mut prior = Config::from_file(in_repository("priors/growth.toml")).unwrap();
    prior.set("prior.draws=500").unwrap();

    for request in [
        halibut(Task::Run, checked_run).save_states(true),
        halibut(Task::PriorOnly, json!({})),
        halibut(Task::Fit, json!({ "fit": { "method": "map", "profile": "K" } })),
        halibut(Task::Simulate, json!({})),
        halibut(Task::Study, json!({ "study": { "replicates": 2 } })),
        halibut(Task::Batch, json!({ "batch": { "grid": { "model.step": ["discrete", "catch-first"] } } })),
        Request::new(Task::Prior, prior),
        Request::compare(runs),
    ] {
        let home = tempdir().unwrap();
        let fresh = done(&request);
        fresh.write(home.path(), Report::HTML).unwrap();

        let saved = Outcome::read(home.path()).unwrap();
        assert_same_tables(&saved, &fresh);
        assert_eq!(saved.command(), fresh.command());
        assert_eq!(saved.converged(), fresh.converged());
        assert_eq!(saved.warnings(), fresh.warnings());
        assert_eq!(saved.taken(), fresh.taken());
        assert_eq!(saved.record()["config"], fresh.record()["config"]);
        assert!(saved.report().unwrap().unwrap() == fresh.report().unwrap().unwrap());
        assert!(saved.log_likelihood().unwrap() == fresh.log_likelihood().unwrap());
        assert!(saved.replicates().unwrap() == fresh.replicates().unwrap());
    }
}

#[test]
fn runs_in_memory_compare_as_their_folders_do() {
    let home = tempdir().unwrap();
    let fresh = ["discrete", "catch-first"].map(|step| {
        (step, done(&halibut(Task::Run, json!({ "model": { "step": step }, "projection": { "catches": [20] } }))))
    });
    let saved = fresh.clone().map(|(name, run)| {
        run.write(home.path().join(name), Report::NONE).unwrap();
        (name, Outcome::read(home.path().join(name)).unwrap())
    });

    let [of_fresh, of_saved] = [fresh, saved].map(|runs| done(&Request::compare(runs).weights([1.0, 3.0])));
    assert_same_tables(&of_fresh, &of_saved);
    assert_eq!(table(&of_fresh, "comparison").column("weight").unwrap().number(0), 0.25);
}

#[test]
fn a_saved_outcome_is_copied_whole_but_never_with_its_damage_or_onto_itself() {
    let home = tempdir().unwrap();
    let [first, second, third] = ["first", "second", "third"].map(|name| home.path().join(name));
    done(&halibut(Task::Run, json!({}))).write(&first, Report::HTML).unwrap();

    let saved = Outcome::read(&first).unwrap();
    saved.write(&second, Report::NONE).unwrap();
    let copy = Outcome::read(&second).unwrap();
    assert_same_tables(&copy, &saved);
    assert_eq!(copy.report().unwrap(), None);
    assert!(matches!(saved.write(&first, Report::NONE), Err(Error::Input(_))));

    fs::write(first.join("fits.csv"), "index\n").unwrap();
    let error = Outcome::read(&first).unwrap().write(&third, Report::NONE).unwrap_err();
    assert!(error.to_string().contains("fits.csv") && !third.exists());
}

#[test]
fn an_outcome_never_mixes_in_the_files_of_a_later_run() {
    let home = tempdir().unwrap();
    done(&halibut(Task::Run, json!({}))).write(home.path(), Report::NONE).unwrap();
    let saved = Outcome::read(home.path()).unwrap();

    done(&halibut(Task::Run, json!({ "sampler": { "seed": 2 } }))).write(home.path(), Report::NONE).unwrap();
    assert!(saved.table("summary").is_err() && saved.log_likelihood().is_err());
}

#[test]
fn the_folders_of_the_first_format_give_every_table() {
    for (folder, tables) in [("run", 14), ("run-aspm", 6), ("run-procean", 6), ("fit", 10), ("batch", 1), ("study", 2)]
    {
        let saved = Outcome::read(in_repository("tests/fixtures/format-1").join(folder)).unwrap();
        assert_eq!(saved.table_names().len(), tables, "{folder}");
        for name in saved.table_names() {
            assert!(table(&saved, name).rows() > 0, "{folder}/{name}");
        }
        assert_eq!(saved.log_likelihood().unwrap().is_some(), folder.starts_with("run"));
    }
}
