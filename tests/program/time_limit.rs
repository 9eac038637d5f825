//! `--time-limit`. A nanosecond is always too short and a year always enough, so no test depends on a clock.

use std::fs;

use crate::support::Desk;

const FEW_DRAWS: &str = "sampler.draws=500";

/// Two jobs of a batch.
fn grid(command: &str) -> Desk {
    let desk = Desk::with(&["halibut"]);
    let batch = format!("[batch]\ncommand = \"{command}\"\ngrid = {{ \"sampler.seed\" = [1, 2] }}\n");
    desk.write("grid.toml", desk.read("halibut.toml") + &batch);
    desk
}

fn statuses(desk: &Desk) -> Vec<String> {
    desk.rows("out/batch.csv").iter().map(|row| row["status"].clone()).collect()
}

#[test]
fn a_run_that_is_cut_short_writes_its_draws_and_no_check_that_needs_a_refit() {
    let desk = Desk::with(&["halibut"]);
    let ended = desk.go("run halibut --time-limit 1e-9", "out", &[FEW_DRAWS, "diagnostics.peels=2"]);
    ended.expect(3, &["time limit came", "must not be used", "left out"]);

    let record: serde_json::Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
    assert_eq!(record["converged"], false);
    assert_eq!(desk.rows("out/draws.csv").len(), 2000);
    assert!(!desk.path("out/refits.csv").exists() && !desk.read("out/scores.csv").contains("mohn_rho"));
}

#[test]
fn ample_time_changes_nothing() {
    let desk = Desk::with(&["halibut"]);
    desk.done("run halibut", "free", &[FEW_DRAWS]);
    for limit in ["3e7", "1e300"] {
        desk.done(&format!("run halibut --time-limit {limit}"), "limited", &[FEW_DRAWS]);
        assert_eq!(desk.read("limited/draws.csv"), desk.read("free/draws.csv"));
    }
}

#[test]
fn a_limit_that_is_no_time_is_refused() {
    let desk = Desk::with(&["halibut"]);
    for command in ["run", "batch", "study"] {
        for limit in ["0", "-5", "NaN", "soon", "10m", ""] {
            let ended = desk.shoal(&[command, "halibut.toml", "--time-limit", limit]);
            ended.expect(2, &["--time-limit", "seconds above 0"]);
        }
    }
    assert!(!desk.path("outputs").exists());
}

#[test]
fn a_job_that_was_cut_short_is_done_again_only_when_it_gets_more_time() {
    let desk = grid("run");
    let written = || fs::metadata(desk.path("out/jobs/sampler.seed=1/run.json")).unwrap().modified().unwrap();
    desk.go("batch grid --time-limit 2e-9", "out", &[FEW_DRAWS]).expect(3, &["time limit came"]);
    assert_eq!(statuses(&desk), ["not converged"; 2]);

    let first = written();
    for limit in ["2e-9", "1e-9"] {
        desk.go(&format!("batch grid --time-limit {limit}"), "out", &[FEW_DRAWS]).expect(3, &[]);
        assert_eq!(written(), first);
    }

    desk.done("batch grid --time-limit 3e7", "out", &[FEW_DRAWS]);
    assert_eq!(statuses(&desk), ["ok"; 2]);

    // A job that ended in time is done, whatever the next limit is.
    desk.done("batch grid --time-limit 1e-9", "out", &[FEW_DRAWS]);
    assert_eq!(statuses(&desk), ["ok"; 2]);
}

#[test]
fn a_merge_takes_jobs_that_were_cut_short_only_under_their_limit() {
    let desk = grid("run");
    desk.done("batch grid --shard 1/2 --time-limit 1e-9", "out", &[FEW_DRAWS]).expect(0, &["--merge 2 --time-limit"]);
    desk.go("batch grid --shard 2/2 --time-limit 1e-9", "out", &[FEW_DRAWS]).expect(3, &[]);

    desk.go("batch grid --merge 2", "out", &[FEW_DRAWS]).expect(2, &["shard 1/2, 2/2", "--time-limit"]);
    desk.go("batch grid --merge 2 --time-limit 1e-9", "out", &[FEW_DRAWS]).expect(3, &["2 not converged"]);
}

#[test]
fn a_fit_that_is_cut_short_gives_no_numbers() {
    let desk = grid("fit");
    desk.go("batch grid --time-limit 1e-9", "out", &["fit.method=map"]).expect(3, &["time limit came"]);
    assert_eq!(statuses(&desk), ["failed"; 2]);
    assert_eq!(desk.rows("out/batch.csv")[0]["K"], "");

    desk.go("batch grid", "out", &["fit.method=map"]);
    desk.go("batch grid", "free", &["fit.method=map"]);
    assert_eq!(desk.read("out/batch.csv"), desk.read("free/batch.csv"));
}

#[test]
fn a_study_that_is_cut_short_is_not_trusted_and_is_finished_by_the_next_call() {
    let desk = Desk::with(&["two-fleets"]);
    let sets = ["study.command=fit", "study.replicates=3", "fit.method=map", "priors.process_sd=0"];
    desk.go("study two-fleets --time-limit 1e-9", "out", &sets).expect(3, &["time limit came before 3 replicates"]);

    desk.done("study two-fleets", "out", &sets);
    assert_eq!(desk.text("out/study.csv", "all,K", "replicates"), "3");
}
