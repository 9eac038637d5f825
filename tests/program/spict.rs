//! SPiCT's model where its data do not keep to calendar years, and its scenarios beside each other.

use crate::support::{Desk, assert_near};

/// A Schaefer stock that is known to stand at Bmsy = 50, and to give 10 a year at F = Fmsy = 0.2.
const AT_MSY: &str = r#"
    catch = { file = "catch.csv", time_column = "time", columns = "trawl", sdlog = 0.002 }
    index = { file = "index.csv", time_column = "time", index_sd = 0.002, q = 0.1 }
    model = { type = "spict", curve = "schaefer", steps_per_year = 4, reference_points = "deterministic" }
    projection = { current_catches = [1], current_rates = [1], harvest_rates = [1] }

    [priors]
    r = 0.4
    K = 100
    initial_depletion = { dist = "lognormal", median = 0.5, sdlog = 0.01 }
    initial_F = { dist = "lognormal", median = 0.2, sdlog = 0.01 }
    process_sd = 0.002
    F_sd = 0.002
"#;

/// Eight yearly catches from `first_catch` on, and a survey in each year up to `last_survey`.
fn at_msy(first_catch: f64, last_survey: f64) -> Desk {
    let desk = Desk::with(&[]);
    let catches = (0..8).map(|year| format!("{},10\n", first_catch + f64::from(year)));
    desk.write("catch.csv", format!("time,trawl\n{}", catches.collect::<String>()));
    let surveys = (0..7).rev().map(|years| format!("{},5\n", last_survey - f64::from(years)));
    desk.write("index.csv", format!("time,survey\n{}", surveys.collect::<String>()));
    desk.write("stock.toml", AT_MSY);
    desk
}

fn advice(desk: &Desk, scenario: &str) -> f64 {
    desk.number("out/catch-scenarios.csv", scenario, "catch")
}

#[test]
fn the_current_catch_of_a_fishing_year_from_july_is_that_of_twelve_months() {
    let desk = at_msy(2000.5, 2007.5);
    for command in ["fit stock", "run stock"] {
        desk.done(command, "out", &[]).expect(0, &["In 2008.25,"]);
        assert_near(advice(&desk, "current_catch=1"), 10.0, 0.01);
        assert!(desk.number("out/catch-scenarios.csv", "harvest_rate=1", "percent_catch_change").abs() < 1.0);
        assert_near(desk.number("out/executive-summary.csv", "mean_catch", "estimate"), 10.0, 1e-9);
        assert_eq!(desk.text("out/years.csv", "2008", "catch"), "");
    }
}

#[test]
fn a_survey_two_years_after_the_catch_sets_the_status_and_the_year_of_the_advice() {
    let desk = at_msy(2000.0, 2009.3);
    for command in ["fit stock", "run stock"] {
        desk.done(command, "out", &["diagnostics.peels=2"]).expect(0, &["In 2009.25,"]);
        assert_eq!(desk.text("out/executive-summary.csv", "B_Bmsy", "year"), "2009");
        assert_eq!(desk.text("out/catch-scenarios.csv", "harvest_rate=1", "year"), "2010");
        assert_near(advice(&desk, "harvest_rate=1"), 10.0, 0.01);

        let hindcasts = desk.rows("out/hindcasts.csv");
        assert_eq!(hindcasts.len(), 2);
        for row in hindcasts {
            assert_eq!(row["index"], "survey");
            assert_near(row["predicted"].parse().unwrap(), 5.0, 0.01);
        }
    }
}

#[test]
fn the_current_rate_is_that_before_the_interim_in_a_fit_and_in_a_run() {
    let desk = at_msy(2000.0, 2007.5);
    for interim in ["projection.interim_rate=0.5", "projection.interim_catch=[10, 0]"] {
        for command in ["fit stock", "run stock"] {
            desk.done(command, "out", &["projection.first_year=2010", interim]);
            assert_near(desk.number("out/catch-scenarios.csv", "current_rate=1", "U_Umsy"), 1.0, 0.01);
        }
    }
}

#[test]
fn a_closed_interim_year_does_not_close_the_next() {
    let desk = at_msy(2000.0, 2007.5);
    // A closed year takes the stock to about 60, of which F = 0.2 takes about 11.9.
    let sets = ["projection.first_year=2010", "projection.interim_catch=[0, 11.9]"];
    let [of_fit, of_run] = ["fit stock", "run stock"].map(|command| {
        desk.done(command, "out", &sets);
        advice(&desk, "harvest_rate=1")
    });
    assert_near(of_fit, of_run, 0.01);
}

#[test]
fn projections_follow_the_covariate_beyond_the_data() {
    let desk = at_msy(2000.0, 2007.5);
    desk.write("warmth.csv", "year,warmth\n2000,0\n2008,0\n2009,1\n2020,1\n");
    let sets = ["model.covariate.file=warmth.csv", "priors.covariate_effect=0.693147", "projection.first_year=2010"];
    for command in ["fit stock", "run stock"] {
        desk.done(command, "out", &sets);
        // Twice the r gives twice the Fmsy, and F has stayed as it was.
        assert_near(desk.number("out/catch-scenarios.csv", "current_rate=1", "U_Umsy"), 0.5, 0.01);
    }
}

#[test]
fn a_blank_in_a_summed_column_and_a_percentage_for_a_share_do_not_pass_in_silence() {
    let desk = at_msy(2000.0, 2007.5);
    let in_percent = "priors.initial_depletion={ dist = \"lognormal\", median = 50, sdlog = 0.2 }";
    desk.go("fit stock", "out", &[in_percent]).expect(2, &["initial_depletion", "as a share"]);

    let rows = (2000..2007).map(|year| format!("{year},{},{}\n", 7 + year % 2, 3 - year % 2));
    desk.write("catch.csv", format!("time,trawl,pots\n{}2007,10,\n", rows.collect::<String>()));
    desk.done("fit stock", "out", &["catch.columns=[\"trawl\", \"pots\"]"])
        .expect(0, &["`pots` has no value for 2007"]);
}

#[test]
fn a_study_of_a_fit_judges_stochastic_reference_points_by_their_own_truth() {
    let desk = at_msy(2000.0, 2007.5);
    desk.write("stock.toml", AT_MSY.replace(", reference_points = \"deterministic\"", ""));
    desk.done("study stock", "out", &["priors.process_sd=0.2", "study.command=fit", "study.replicates=2"]);
    // With r and K known, so is MSY: 10 × (1 - 2 × 0.04 / (2 × 0.2 × 1.8)).
    let of_msy = desk.rows("out/replicates.csv").into_iter().find(|row| row["variable"] == "MSY").unwrap();
    assert_near(of_msy["truth"].parse().unwrap(), 80.0 / 9.0, 1e-6);
}

#[test]
fn a_run_sets_the_fit_of_the_same_priors_beside_its_quantiles() {
    let desk = Desk::with(&["spict"]);
    desk.done("run spict", "run", &["sampler.draws=500", "priors.K={ dist = \"lognormal\", median = 400, sdlog = 1 }"]);
    let same = ["model.reference_points=deterministic", "priors.K={ dist = \"lognormal\", median = 400, sdlog = 1 }"];
    desk.done("fit spict", "fit", &same);

    let beside = |column| desk.number("run/normal-approximation.csv", "B_Bmsy", column);
    assert_near(beside("upper"), desk.estimate("fit", "B_Bmsy", "upper"), 1e-6);
    assert_near(beside("q50"), desk.median("run", "B_Bmsy"), 1e-9);
}

#[test]
fn months_that_are_rounded_give_the_fit_of_exact_ones() {
    let desk = at_msy(2000.0, 2007.5);
    let [exact, rounded] = [12, 3].map(|decimals| {
        let month =
            |n: i32| format!("{:.decimals$},{}\n", 2000.0 + f64::from(n) / 12.0, 0.83 + 0.001 * f64::from(n % 5));
        desk.write("catch.csv", format!("time,trawl\n{}", (0..96).map(month).collect::<String>()));
        desk.done("fit stock", "out", &["model.steps_per_year=12"]);
        desk.number("out/scores.csv", "objective", "value")
    });
    assert_near(rounded, exact, 1e-9);
}

#[test]
fn a_fit_that_knows_little_of_status_says_so_without_diagnostics() {
    let desk = Desk::with(&["spict"]);
    let vague = ["model.first_year=2005", "priors.initial_depletion={ dist = \"lognormal\", median = 0.5, sdlog = 3 }"];
    let said = desk.go("fit spict", "out", &vague).said;
    assert!(said.contains("FAILED  Status is known within a factor of ten"), "{said}");
}

#[test]
fn a_simulation_names_all_that_it_lacks_at_once() {
    let keys = ["`priors.F_sd`", "`catch.sdlog`", "`priors.index_sd`", "`priors.initial_F`", "[simulate.truth]"];
    Desk::with(&["spict"]).go("simulate spict", "out", &[]).expect(2, &keys);
}

#[test]
fn none_in_a_flag_or_a_grid_switches_a_default_prior_off() {
    let desk = Desk::with(&["spict"]);
    let config = desk.read("spict.toml");
    desk.done("fit spict", "usual", &[]);

    for name in ["index_sd_ratio", "m"] {
        desk.done("fit spict", "flag", &[&format!("priors.{name}=none")]);
        let grid = format!("batch={{ command = \"fit\", grid = {{ priors.{name} = [\"none\"] }} }}");
        desk.done("batch spict", name, &[&grid]);
        desk.write("off.toml", config.replace("[priors]", &format!("[priors]\n{name} = \"none\"")));
        desk.done("fit off", "file", &[]);

        let expected = desk.read("file/scores.csv");
        assert_ne!(desk.read("usual/scores.csv"), expected);
        assert_eq!(desk.read("flag/scores.csv"), expected);
        assert_eq!(desk.read(&format!("{name}/jobs/priors.{name}=none/scores.csv")), expected);
    }
}

#[test]
fn a_batch_does_its_fits_again_when_the_peels_change() {
    let desk = at_msy(2000.0, 2007.5);
    for peels in [1, 2] {
        let batch = "batch={ command = \"fit\", grid = { priors.r = [0.4] } }";
        desk.done("batch stock", "out", &[batch, &format!("diagnostics.peels={peels}")]).expect(0, &["1 job: 1 ok"]);
        assert_eq!(desk.rows("out/jobs/priors.r=0.4/hindcasts.csv").len(), peels);
    }
}

#[test]
fn a_peel_forecasts_without_a_regime_that_it_has_not_seen() {
    let desk = at_msy(2000.0, 2007.9);
    let r = "priors.r={ dist = \"lognormal\", median = 0.4, sdlog = 0.002 }";
    desk.done("run stock", "out", &[r, "model.regimes=[2006.25]", "diagnostics.peels=2"]);

    let hindcasts = desk.rows("out/hindcasts.csv");
    assert_eq!(hindcasts.len(), 2);
    for row in hindcasts {
        assert_near(row["predicted"].parse().unwrap(), 5.0, 0.01);
    }
}

#[test]
fn a_run_whose_stochastic_reference_points_are_negative_fails() {
    let desk = at_msy(2000.0, 2007.5);
    // Fmsy is 0.025, less a correction of 0.35² × 0.975 / 1.975² = 0.031.
    let sets = ["model.reference_points=stochastic", "priors.r=0.05", "priors.process_sd=0.35", "sampler.draws=100"];
    desk.go("run stock", "out", &sets).expect(3, &["is negative in 400 draws", "deterministic"]);
}

#[test]
fn years_of_catch_before_quarters_are_not_taken_for_quarters_in_silence() {
    let desk = at_msy(2000.0, 2007.5);
    assert!(!desk.shoal(&["check", "stock.toml"]).said.contains("interval_column"));

    desk.write("catch.csv", desk.read("catch.csv") + "2007.25,2.5\n");
    desk.shoal(&["check", "stock.toml"]).expect(0, &["from 2000 on are 1 years apart", "`interval_column`"]);
}
