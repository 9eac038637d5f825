//! PROCEAN and the ASPM.

use crate::support::{Desk, assert_near};

/// The share of a trajectory's true values that lie inside the run's 95% intervals.
fn covered(desk: &Desk, variable: &str) -> f64 {
    let truths: Vec<_> = desk
        .rows("made/truth.csv")
        .into_iter()
        .filter(|row| row["variable"] == variable && !row["year"].is_empty())
        .collect();
    let inside = |row: &&crate::support::Row| {
        let [low, high] = ["q2.5", "q97.5"]
            .map(|column| desk.number("out/trajectories.csv", &format!("{variable},{}", row["year"]), column));
        (low..=high).contains(&row["value"].parse().unwrap())
    };
    truths.iter().filter(inside).count() as f64 / truths.len() as f64
}

#[test]
fn the_aspm_recovers_the_recruitments_of_the_operating_model() {
    let desk = Desk::with(&["two-fleets"]);
    desk.done(
        "simulate two-fleets",
        "made",
        &["model={ type = \"aspm\" }", "priors={ recruitment_sd = 0.15 }", "simulate.years=25"],
    );
    desk.done("run made/config", "out", &["sampler.draws=1000"]);
    assert!(covered(&desk, "recruits") >= 0.85);
}

#[test]
fn procean_recovers_a_trend_in_catchability() {
    let desk = Desk::with(&["procean"]);
    desk.done("run procean", "out", &[]);
    let q = |fleet: &str, year: i32, column: &str| {
        desk.number("out/trajectories.csv", &format!("q[{fleet}],{year}"), column)
    };
    for year in 1990..2020 {
        for (fleet, truth) in [("longline", 0.002), ("seine", 0.002 * 1.02f64.powi(year - 1990))] {
            assert!(q(fleet, year, "q2.5") < truth && truth < q(fleet, year, "q97.5"), "{fleet} in {year}");
        }
    }
    let rise = |fleet| q(fleet, 2019, "q50") / q(fleet, 1990, "q50");
    assert_near(rise("seine") / rise("longline"), 1.02f64.powi(29), 0.12);
}

#[test]
fn with_no_noise_the_aspm_is_the_operating_model() {
    let desk = Desk::with(&["two-fleets"]);
    let quiet = [
        "simulate.recruitment_sd=0",
        "simulate.fleet.1.catch_sd=0",
        "simulate.fleet.2.catch_sd=0",
        "simulate.index.sd=0",
    ];
    for curve in ["beverton-holt", "ricker"] {
        let model = [
            "model={ type = \"aspm\" }",
            "priors={ index_sd = 0.1 }",
            "fit.method=ml",
            &format!("life_history.recruitment={curve}"),
        ];
        desk.done("simulate two-fleets", "made", &[&quiet[..], &model].concat());
        desk.done("fit made/config", "out", &[]);
        for name in ["K", "MSY", "Umsy", "B_Bmsy", "U_Umsy"] {
            assert_near(desk.estimate("out", name, "estimate"), desk.number("made/truth.csv", name, "value"), 1e-5);
        }
    }
}

#[test]
fn both_models_take_checks_and_projections() {
    let desk = Desk::with(&["aspm", "procean"]);
    let advice = ["diagnostics.peels=2", "projection={ harvest_rates = [1], last_year = 2150 }", "sampler.draws=500"];
    for (config, steady) in [("aspm", "priors.recruitment_sd=0"), ("procean", "priors.q_walk_sd=0")] {
        desk.done(&format!("run {config}"), "out", &[&advice[..], &[steady]].concat());
        assert!(
            desk.number("out/scores.csv", "mohn_rho,B_Bmsy", "value").abs() < 0.5
                && desk.number("out/scores.csv", "mase,all", "value") < 5.0
        );
        assert_near(desk.number("out/projections.csv", "harvest_rate=1,B_Bmsy,2150", "q10"), 1.0, 1e-3);
    }
}

#[test]
fn a_time_block_takes_effect_from_its_year() {
    let desk = Desk::with(&["aspm"]);
    let block = |from: i32, trawl: &str| {
        desk.rows("data/simulated-cod-at-age.csv")
            .iter()
            .map(|row| format!("{from},{},{},{}\n", row["age"], row[trawl], row["line"]))
            .collect::<String>()
    };
    desk.write("blocks.csv", format!("from,age,trawl,line\n{}{}", block(1985, "trawl"), block(2005, "line")));
    let fixed = ["priors={ K = 900 }", "life_history.steepness=0.8"];
    desk.done("fit aspm", "one", &fixed);
    desk.done("fit aspm", "two", &[&fixed[..], &["catch.selectivity.file=blocks.csv"]].concat());
    let same = |year: i32| {
        ["one", "two"]
            .map(|out| desk.number(&format!("{out}/trajectories.csv"), &format!("B,{year}"), "estimate"))
            .windows(2)
            .all(|b| b[0] == b[1])
    };
    assert!(same(2005) && !same(2006));
}

#[test]
fn what_a_model_cannot_take_is_named() {
    let desk = Desk::with(&["aspm", "procean"]);
    desk.write("short.csv", "age,trawl,line\n1,1,1\n2,1,1\n");
    for (config, set, word) in [
        ("aspm", "catch.names=[\"trawl\", \"pots\"]", "no selectivity for `pots`"),
        ("aspm", "catch.selectivity.file=short.csv", "same ages"),
        ("aspm", "priors.K={ dist = \"uniform\", min = 1, max = 20 }", "widen `priors.K`"),
        ("aspm", "priors.process_sd=0.1", "priors.process_sd"),
        ("procean", "model.step=discrete", "continuous"),
        ("procean", "priors.recruitment_sd=0.1", "priors.recruitment_sd"),
        ("procean", "index={ file = \"data/simulated-tuna.csv\", columns = [\"longline\"] }", "is taken"),
    ] {
        desk.go(&format!("run {config}"), "out", &[set]).expect(2, &[word]);
    }
    desk.write("data/simulated-tuna.csv", desk.read("data/simulated-tuna.csv") + "2020,5,-4,5,4\n");
    desk.go("run procean", "out", &[]).expect(2, &["longline_effort", "negative"]);
}
