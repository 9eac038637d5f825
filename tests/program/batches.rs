//! What a batch or a study finds in its folder from an earlier call.

use std::fs;
use std::time::SystemTime;

use crate::support::{Desk, Ended};

const FOX: &str = "out/jobs/model.curve=fox";
const SCHAEFER: &str = "out/jobs/model.curve=schaefer";

/// A desk whose `out` holds a finished batch of two fits.
fn finished_batch() -> Desk {
    let desk = Desk::with(&["halibut-fox"]);
    let batch = "[batch]\ncommand = \"fit\"\ngrid = { \"model.curve\" = [\"fox\", \"schaefer\"] }\n";
    desk.write("grid.toml", desk.read("halibut-fox.toml") + batch);
    assert!(!desk.done("batch grid", "out", &[]).said.contains("warning"));
    desk
}

fn written(desk: &Desk, job: &str) -> SystemTime {
    fs::metadata(desk.path(&format!("{job}/run.json"))).unwrap().modified().unwrap()
}

#[test]
fn a_stock_that_left_the_table_is_named_and_is_not_done_again_when_it_returns() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.write_stocks(&["north", "south"]);
    desk.done("batch stocks", "out", &[]);
    let before = written(&desk, "out/jobs/south");

    desk.write_stocks(&["north"]);
    desk.done("batch stocks", "out", &[]).expect(0, &["job `south` of an earlier batch"]);
    assert_eq!(desk.rows("out/batch.csv").len(), 1);

    desk.write_stocks(&["north", "south"]);
    assert!(!desk.done("batch stocks", "out", &[]).said.contains("warning"));
    assert_eq!(written(&desk, "out/jobs/south"), before);
}

#[test]
fn a_new_axis_names_all_the_old_jobs_and_none_of_the_users_folders() {
    let desk = finished_batch();
    fs::create_dir(desk.path("out/jobs/notes")).unwrap();
    let ended = desk.done("batch grid", "out", &["batch.grid={ \"index.timing\" = [0, 0.5] }"]);
    let ended = ended.expect(0, &["`model.curve=fox`, `model.curve=schaefer`"]);
    assert!(!ended.said.contains("notes"));
}

#[test]
fn a_single_fit_into_the_folder_of_a_batch_names_the_jobs_that_stay() {
    let desk = finished_batch();
    desk.done("fit halibut-fox", "out", &[]).expect(0, &["`model.curve=fox`", "earlier batch"]);
    assert!(!desk.path("out/batch.csv").exists());
}

#[test]
fn only_the_job_that_lost_any_file_is_done_again() {
    let desk = finished_batch();
    let untouched = written(&desk, SCHAEFER);

    for file in ["trajectories.csv", "model.json", "result.json"] {
        let path = format!("{FOX}/{file}");
        let before = desk.read(&path);
        fs::remove_file(desk.path(&path)).unwrap();
        desk.done("batch grid", "out", &[]);
        assert_eq!(desk.read(&path), before);
    }
    assert_eq!(written(&desk, SCHAEFER), untouched);
}

#[test]
fn a_table_that_a_power_cut_left_blank_is_made_again() {
    let desk = finished_batch();
    let path = format!("{FOX}/estimates.csv");
    let before = desk.read(&path);

    for blank in [Vec::new(), vec![0; before.len()]] {
        desk.write(&path, blank);
        desk.done("batch grid", "out", &[]);
        assert_eq!(desk.read(&path), before);
    }
}

#[test]
fn a_merge_does_not_count_a_job_that_lost_a_table() {
    let desk = finished_batch();
    fs::remove_file(desk.path(&format!("{SCHAEFER}/fits.csv"))).unwrap();
    desk.go("batch grid --merge 2", "out", &[]).expect(2, &["shard 2/2", "model.curve=schaefer"]);
}

#[test]
fn an_edited_table_of_a_job_is_named_and_kept_and_holds_up_no_other_job() {
    let desk = finished_batch();
    let table = desk.read("out/batch.csv");
    let edited = format!("{FOX}/estimates.csv");
    desk.write(&edited, "mine\n");

    desk.done("batch grid", "out", &[]).expect(0, &["changed since its job wrote it", "estimates.csv"]);
    assert_eq!(desk.read("out/batch.csv"), table);

    let before = written(&desk, SCHAEFER);
    desk.go("batch grid --threads 1", "out", &["index.timing=0.5"]).expect(2, &["estimates.csv", "changed"]);
    assert_eq!(desk.read(&edited), "mine\n");
    assert_ne!(written(&desk, SCHAEFER), before);
    assert!(!desk.path("out/batch.csv").exists());
}

#[test]
fn an_edited_result_never_reaches_the_table() {
    let desk = finished_batch();
    let result = format!("{FOX}/result.json");
    desk.write(&result, desk.read(&result).replace("\"warnings\": 0", "\"warnings\": 7"));
    desk.go("batch grid", "out", &[]).expect(2, &["result.json"]);
    assert_eq!(desk.rows("out/batch.csv")[0]["warnings"], "0");
}

#[test]
fn an_edited_batch_table_stops_the_batch_before_any_job_changes() {
    let desk = finished_batch();
    desk.write("out/batch.csv", desk.read("out/batch.csv") + "my note\n");
    let before = written(&desk, FOX);

    desk.go("batch grid", "out", &["index.timing=0.5"]).expect(2, &["batch.csv", "changed"]);
    assert!(desk.read("out/batch.csv").ends_with("my note\n") && written(&desk, FOX) == before);
}

#[test]
fn new_data_in_one_shard_remove_the_old_table_and_report() {
    let desk = finished_batch();
    desk.shoal(&["batch", "grid.toml", "--out=out"]).expect(0, &[]);
    desk.edit_halibut(|year, catch, index| (year > 1961).then(|| format!("{year},{catch},{index}")));

    desk.done("batch grid --shard 2/2", "out", &[]);
    assert!(["batch.csv", "report.html", "run.json"].iter().all(|file| !desk.path("out").join(file).exists()));

    desk.done("batch grid --shard 1/2", "out", &[]);
    desk.done("batch grid", "whole", &[]);
    assert_eq!(desk.read("out/batch.csv"), desk.read("whole/batch.csv"));
}

#[test]
fn a_shard_that_changes_nothing_says_that_the_table_is_old() {
    let desk = finished_batch();
    let wider = "batch.grid={ \"model.curve\" = [\"fox\", \"schaefer\", \"pella-tomlinson\"] }";
    desk.done("batch grid --shard 1/3", "out", &[wider]).expect(0, &["batch.csv", "earlier call"]);
    assert_eq!(desk.rows("out/batch.csv").len(), 2);
}

#[test]
fn one_shard_of_a_changed_study_removes_its_old_tables() {
    let desk = Desk::with(&["two-fleets"]);
    let study = |flags: &str, seed: &str| -> Ended {
        let sets = ["study.command=fit", "study.replicates=21", "fit.method=map", "priors.process_sd=0", seed];
        desk.done(&format!("study two-fleets{flags}"), "out", &sets)
    };
    study("", "sampler.seed=1");
    assert_eq!(desk.text("out/study.csv", "all,K", "replicates"), "21");

    study(" --shard 2/2", "sampler.seed=2");
    assert!(!desk.path("out/study.csv").exists());
}

#[test]
fn a_file_that_only_the_settings_name_is_spared() {
    let desk = Desk::with(&["halibut", "halibut-fox"]);
    desk.done("simulate halibut", "out", &["simulate.truth={ K = 800, r = 0.3 }"]);
    desk.write_stocks(&["north", "south"]);
    desk.write("settings.csv", "stock,index.file\nnorth,\nsouth,out/simulated-index-1.csv\n");

    desk.go("batch stocks --shard 1/2", "out", &["batch.settings=settings.csv"]).expect(2, &["simulated-index-1.csv"]);
    assert!(desk.path("out/simulated-index-1.csv").exists());
}

#[test]
fn a_warning_that_all_jobs_share_is_given_once() {
    let desk = finished_batch();
    let ended = desk.done("batch grid", "out", &["sampler.draws=50"]).expect(0, &["every job: `sampler.draws`"]);
    assert_eq!(ended.said.matches("warning").count(), 1);
}

#[test]
fn a_grid_may_not_remove_a_mistyped_key() {
    let desk = Desk::with(&["halibut-fox"]);
    let batch = "batch={ command = \"fit\", grid = { priors.inital_depletion = [\"none\"] } }";
    let ended = desk.go("batch halibut-fox", "out", &[batch]);
    assert_ne!(ended.status, 0);
    assert!(ended.said.contains("no such key to remove"), "{}", ended.said);
}

#[test]
fn a_setting_whose_decimal_mark_is_in_doubt_is_refused() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.write_stocks(&["north"]);
    desk.write("settings.csv", "stock;priors.K\nnorth;1.250\n");
    desk.go("batch stocks", "out", &["batch.settings=settings.csv"]).expect(3, &["could mean 1.25 or 1250"]);
}
