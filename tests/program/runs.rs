//! `shoal run`, `check` and `init`.

use crate::support::{Desk, assert_near};

#[test]
fn a_seed_gives_the_same_bytes_at_any_thread_count() {
    let desk = Desk::with(&["halibut-advice"]);
    desk.done("run halibut-advice --threads 1", "a", &["sampler.draws=1000"]);
    desk.done("run halibut-advice --threads 3", "b", &["sampler.draws=1000"]);
    for table in ["draws", "summary", "trajectories", "fits", "scores", "kobe-matrix", "projections", "refits"] {
        assert!(desk.read(&format!("a/{table}.csv")) == desk.read(&format!("b/{table}.csv")), "{table}");
    }
}

#[test]
fn every_sampler_and_scalar_code_agree() {
    let desk = Desk::with(&["halibut"]);
    desk.done("run halibut", "auto", &[]);
    for (line, method) in
        [("run halibut --instruction-set scalar", "sir"), ("run halibut", "metropolis"), ("run halibut", "nuts")]
    {
        desk.done(line, method, &[&format!("sampler.method={method}"), "sampler.draws=1000"]);
        ["MSY", "B_Bmsy", "process_sd"]
            .into_iter()
            .for_each(|name| assert_near(desk.median(method, name), desk.median("auto", name), 0.05));
    }
}

/// An index this noisy is explained about as well by process error as by its own error, and the two modes lie far apart.
#[test]
fn every_seed_finds_both_modes_of_a_noisy_index() {
    let desk = Desk::with(&["halibut"]);
    desk.edit_halibut(|year, _, _| {
        let wave = |period: f64| (f64::from(year) * std::f64::consts::TAU / period).sin();
        (year > 1995).then(|| format!("{year},10,{}", (0.62 * wave(9.3) + 0.24 * wave(2.7)).exp()))
    });
    let blames_the_index = |seed: u64| {
        desk.done(&format!("run halibut --seed {seed}"), "out", &[]);
        desk.rows("out/draws.csv").iter().filter(|row| row["process_sd"].parse::<f64>().unwrap() < 0.12).count() as f64
            / 1e4
    };
    let shares: Vec<f64> = (1..=6).map(blames_the_index).collect();
    assert!(shares.iter().all(|share| (0.05..0.95).contains(share) && (share - shares[0]).abs() < 0.04), "{shares:?}");
}

#[test]
fn the_prior_alone_is_the_prior() {
    let desk = Desk::with(&["halibut"]);
    desk.done("run halibut --prior-only", "out", &[]);
    assert_near(desk.number("out/summary.csv", "K", "q97.5"), 500.0 * (1.96f64 * 0.8).exp(), 0.07);
    assert_near(desk.median("out", "Umsy"), 0.25 / 1.5, 0.03);
}

#[test]
fn saved_states_are_each_draws_biomass() {
    let desk = Desk::with(&["halibut"]);
    desk.done("run halibut --save-states", "out", &[]);
    assert_near(
        desk.number("out/states.csv", "2,7", "B[2013]"),
        desk.number("out/draws.csv", "2,7", "B_current"),
        1e-6,
    );
}

#[test]
fn all_the_faults_of_a_config_come_at_once() {
    let desk = Desk::with(&["halibut"]);
    desk.edit_halibut(|year, catch, cpue| {
        Some(format!("{year},{},{}", if year == 1970 { "-3" } else { catch }, if year == 1990 { "0" } else { cpue }))
    });
    desk.write(
        "halibut.toml",
        desk.read("halibut.toml").replace("initial_depletion", "initial_depleton").replace("sdlog = 0.8", "sdlog = -1"),
    );
    let words = [
        "did you mean `initial_depletion`",
        "line 23, `priors.K.sdlog`",
        "row 11, column `catch`",
        "row 31, column `cpue`",
        "missing = [0]",
    ];
    desk.go("run halibut", "out", &[]).expect(2, &words);
    assert!(!desk.path("out").exists());
}

#[test]
fn bad_input_is_named() {
    let desk = Desk::with(&["halibut"]);
    for (set, words) in [
        ("catch.file=absent.csv", &["absent.csv", "relative to the config"][..]),
        ("priors={}", &["umsy", "msy_k", "r_m", "shoal prior"]),
        ("priors.umsy=0.1", &["set the same thing"]),
        ("priors.K={ dist = \"uniform\", min = 9, max = 3 }", &["`min` must lie below `max`"]),
        ("model.curve=fox", &["priors.m", "fixes the shape"]),
        ("sampler.draws=1e9", &["sampler.draws", "whole number"]),
    ] {
        desk.go("run halibut", "out", &[set]).expect(2, words);
    }
    desk.edit_halibut(|year, catch, cpue| Some(format!("{},{catch},{cpue}", if year == 1971 { 1970 } else { year })));
    desk.go("run halibut", "out", &[]).expect(2, &["1970", "row 12"]);
}

#[test]
fn check_says_what_it_understood() {
    let desk = Desk::with(&["halibut"]);
    desk.shoal(&["check", "halibut.toml"])
        .expect(0, &["1961 to 2013", "priors.process_variance", "(default)", "comma"]);
    let json: serde_json::Value = serde_json::from_str(&desk.shoal(&["check", "halibut.toml", "--json"]).said).unwrap();
    assert_eq!(
        (&json["indices"]["cpue"]["observations"], &json["indices"]["cpue"]["mean_time"]),
        (&28.into(), &1999.5.into())
    );
}

#[test]
fn every_example_works_in_an_empty_folder() {
    let listing = Desk::with(&[]).shoal(&["init"]).said;
    let examples: Vec<Vec<&str>> =
        listing.lines().skip(2).map(|line| line.split_whitespace().take(2).collect()).collect();
    assert!(examples.len() > 10);
    for example in examples {
        let (desk, config) = (Desk::with(&example[..1]), format!("{}.toml", example[0]));
        desk.shoal(&["check", &config]).expect(0, &[]);
        desk.shoal(&[example[1], &config, "--out", "out"]).expect(0, &["report.html"]);
        assert!(!desk.read("out/report.html").contains("NaN"), "{config}");
    }
}
