//! Checks, projections and ensembles.

use crate::support::{Desk, assert_near};

#[test]
fn a_peel_is_the_run_that_ends_there() {
    let desk = Desk::with(&["halibut", "halibut-advice"]);
    desk.done("run halibut-advice", "all", &["diagnostics.peels=2"]);
    desk.done("run halibut", "short", &["model.last_year=2011"]);
    assert_near(desk.number("all/refits.csv", "to 2011,true,B_Bmsy,2011", "q50"), desk.median("short", "B_Bmsy"), 0.03);
    let next = desk.number("short/trajectories.csv", "B_K,2012", "q50") / desk.median("short", "B_K");
    assert_near(
        desk.number("all/hindcasts.csv", "cpue,2012", "predicted"),
        next * desk.number("short/fits.csv", "cpue,2011", "fitted"),
        0.03,
    );
}

#[test]
fn the_largest_catch_just_meets_its_goal() {
    let desk = Desk::with(&["halibut-advice"]);
    desk.done("run halibut-advice", "out", &["diagnostics.peels=0"]);
    let catch = desk.number("out/scores.csv", "largest_catch", "value");
    desk.done(
        "run halibut-advice",
        "out",
        &["diagnostics.peels=0", &format!("projection.catches=[{catch}, {}]", catch + 0.25)],
    );
    let green = |catch: f64| desk.number("out/kobe-matrix.csv", &format!("catch={catch},2024"), "p_green");
    assert!(green(catch) >= 0.6 && green(catch + 0.25) < 0.6);
}

#[test]
fn a_pool_weighs_runs_and_not_draws() {
    let desk = Desk::with(&["halibut-advice"]);
    desk.done("run halibut-advice", "a", &["diagnostics.peels=0"]);
    desk.done("run halibut-advice", "b", &["diagnostics.peels=0", "sampler.draws=1000", "priors.process_sd=0.05"]);
    desk.shoal(&["compare", "a", "b", "--weights", "1,3", "--out", "pool"]).expect(0, &["Pooled"]);
    let mixed = |table: &str, row: &str, column: &str| {
        ["a", "b", "pool"].map(|run| desk.number(&format!("{run}/{table}"), row, column))
    };
    let [a, b, pool] = mixed("scores.csv", "p_red", "value");
    assert_near(pool, 0.25 * a + 0.75 * b, 1e-9);
    let [a, b, pool] = mixed("kobe-matrix.csv", "catch=15,2024", "p_green");
    assert!((pool - 0.25 * a - 0.75 * b).abs() < 0.02);
    assert_near(desk.number("pool/loo.csv", "b", "elpd_loo"), desk.number("b/scores.csv", "elpd_loo", "value"), 1e-9);
}

#[test]
fn impossible_advice_is_refused_before_sampling() {
    let desk = Desk::with(&["halibut-advice"]);
    for (set, word) in [
        ("diagnostics.peels=50", "peels"),
        ("diagnostics.peels=30", "no data left"),
        ("projection.first_year=2010", "in the past"),
        ("projection={ first_year = 2016, catches = [1] }", "interim_catch"),
        ("projection.catches=[-5]", "0 or more"),
    ] {
        desk.go("run halibut-advice", "out", &[set]).expect(2, &[word]);
    }
    desk.go("fit halibut-advice", "out", &[]).expect(2, &["bootstrap"]);
}

#[test]
fn a_fit_projects_from_its_trials() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.done("fit halibut-fox", "out", &["fit.bootstrap=200", "projection={ catches = [0, 40], last_year = 2040 }"]);
    assert_eq!(
        ["catch=0,2040", "catch=40,2040"].map(|row| desk.number("out/kobe-matrix.csv", row, "p_green")),
        [1.0, 0.0]
    );
    desk.done("fit halibut-fox", "out", &["fit.bootstrap=50", "projection.catches=[500]"])
        .expect(0, &["catch=500, which is capped"]);
}
