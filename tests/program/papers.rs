//! What Conser and others, and Maury and Chassot, report beside the estimates.

use crate::support::{Desk, assert_near};

fn yearly(desk: &Desk, out: &str, variable: &str, year: i32, column: &str) -> f64 {
    desk.number(&format!("{out}/trajectories.csv"), &format!("{variable},{year}"), column)
}

#[test]
fn r_squared_is_the_explained_share_of_the_log_index() {
    let desk = Desk::with(&["halibut-schaefer"]);
    desk.done("fit halibut-schaefer", "out", &[]);

    let logs: Vec<f64> =
        desk.rows("out/fits.csv").iter().map(|row| row["observed"].parse::<f64>().unwrap().ln()).collect();
    let mean = logs.iter().sum::<f64>() / logs.len() as f64;
    let variance = logs.iter().map(|log| (log - mean).powi(2)).sum::<f64>() / logs.len() as f64;
    // By maximum likelihood, the index's error is the root mean square of its residuals.
    let expected = 1.0 - desk.estimate("out", "index_sd[cpue]", "estimate").powi(2) / variance;
    assert_near(desk.number("out/scores.csv", "r_squared,cpue", "value"), expected, 1e-5);
}

#[test]
fn consers_true_catches_are_those_that_the_stock_lost() {
    const CATCH_WEIGHT: f64 = 10.0;
    let desk = Desk::with(&["halibut-conser"]);
    desk.done("fit halibut-conser", "out", &[&format!("fit.catch_weight={CATCH_WEIGHT}")]);

    let estimate = |variable, year| yearly(&desk, "out", variable, year, "estimate");
    for year in 1986..=2013 {
        assert_near(estimate("true_catch", year), estimate("U", year) * estimate("B", year), 1e-5);
    }
    assert!((estimate("true_catch", 1997) / 30.2 - 1.0).abs() > 1e-3);

    // No index follows the last catch, so only its own term speaks of it.
    let mean_square = desk.number("out/scores.csv", "mean_square_error", "value");
    assert_near(estimate("true_catch", 2013), 27.2, 1e-5);
    assert_near(yearly(&desk, "out", "true_catch", 2013, "cv"), (mean_square / CATCH_WEIGHT).sqrt(), 1e-4);

    // With the virgin index fixed, K is a constant over q, and so has the same c.v.
    assert_near(desk.estimate("out", "K", "cv"), desk.estimate("out", "q[cpue]", "cv"), 1e-5);
    assert_near(
        desk.estimate("out", "K", "cv") * desk.estimate("out", "K", "estimate"),
        desk.estimate("out", "K", "se"),
        1e-5,
    );
}

#[test]
fn a_fleets_own_errors_replace_the_shared_ones() {
    let desk = Desk::with(&["procean"]);
    let fit = |out: &str, sets: &[&str]| {
        desk.go("fit procean", out, &[&["fit.method=map", "model.last_year=2001"], sets].concat())
    };
    let q = |out: &str, fleet: &str, year| yearly(&desk, out, &format!("q[{fleet}]"), year, "estimate");

    fit("shared", &["priors.effort_sd=0.05"]).expect(0, &[]);
    let own = ["catch.1.q_walk_sd=0.04", "catch.2.q_walk_sd=0.04", "catch.1.effort_sd=0.05", "catch.2.effort_sd=0.05"];
    fit("own", &[&own[..], &["priors.q_walk_sd=0"]].concat()).expect(0, &[]);
    assert_near(q("own", "seine", 2001), q("shared", "seine", 2001), 1e-5);
    assert_near(desk.estimate("own", "K", "se"), desk.estimate("shared", "K", "se"), 1e-4);

    fit("one", &["catch.1.q_walk_sd=0"]).expect(0, &[]);
    assert_eq!(q("one", "longline", 2001), q("one", "longline", 1990));
    assert!(q("one", "seine", 2001) > 1.05 * q("one", "seine", 1990));

    fit("idle", &own).expect(2, &["priors.q_walk_sd", "every fleet has its own"]);
    fit("squares", &[own[0], "priors.q_walk_sd=0", "fit.method=least-squares"]).expect(2, &[]);
}

#[test]
fn population_catchability_is_the_fleets_own_only_if_it_selects_all_ages() {
    let desk = Desk::with(&["two-fleets"]);
    let sets = ["simulate.fleet.2.selectivity={ form = \"knife-edge\", at = 0 }", "simulate.recruitment_sd=0"];
    desk.done("simulate two-fleets", "made", &sets);
    let truth = |variable: &str, year: i32| desk.number("made/truth.csv", &format!("{variable},{year}"), "value");

    assert_near(truth("q_population[seine]", 2005), 0.002 * 1.02f64.powi(25), 1e-6);
    assert_near(truth("effective_effort[seine]", 2005), 80.0 * 0.002 * 1.02f64.powi(25), 1e-6);
    // Fishing leaves fewer of the old fish that longlines take.
    assert!(truth("q_population[longline]", 2010) < 0.8 * truth("q_population[longline]", 1980));
}
