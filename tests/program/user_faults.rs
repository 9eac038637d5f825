//! What goes wrong for users of other tools, each with the right result.

use crate::support::{Desk, assert_near};

fn halibut(edit: impl Fn(i32, &str, &str) -> Option<String>) -> Desk {
    let desk = Desk::with(&["halibut", "halibut-advice"]);
    desk.edit_halibut(edit);
    desk
}

fn unchanged() -> Desk {
    Desk::with(&["halibut", "halibut-advice"])
}

#[test]
fn status_depends_on_neither_scale_nor_seed() {
    let (plain, scaled) = (
        unchanged(),
        halibut(|year, catch, cpue| {
            Some(format!("{year},{catch}e3,{cpue}{}", if cpue.is_empty() { "" } else { "e-6" }))
        }),
    );
    plain.done("run halibut", "out", &[]);
    for seed in 1..=10 {
        scaled.done(&format!("run halibut --seed {seed}"), "out", &["priors.K.median=5e5"]);
        ["B_Bmsy", "U_Umsy"]
            .into_iter()
            .for_each(|name| assert_near(scaled.median("out", name), plain.median("out", name), 0.03));
    }
}

#[test]
fn years_that_do_not_line_up_are_named() {
    let desk = halibut(|year, catch, cpue| Some(format!("{year},{},{cpue}", if year < 2005 { "NA" } else { catch })));
    desk.done("run halibut", "out", &[]).expect(0, &["19 values of cpue", "starts in 2005"]);
    halibut(|year, catch, cpue| (year != 1980).then(|| format!("{year},{catch},{cpue}")))
        .go("run halibut", "out", &[])
        .expect(2, &["no catch for 1980"]);
    let quarters = halibut(|year, catch, cpue| {
        Some(format!("{year},{catch},{cpue}{}", if year == 2001 { "\n2001.25,1,\n2001.5,1," } else { "" }))
    });
    quarters.go("run halibut", "out", &[]).expect(2, &["2001.25", "catch is yearly"]);
}

#[test]
fn an_index_after_the_last_catch_is_used() {
    let desk = halibut(|year, catch, cpue| Some(format!("{year},{},{cpue}", if year == 2013 { "" } else { catch })));
    desk.done("run halibut", "out", &["projection={ first_year = 2014, interim_catch = 7, catches = [10] }"]);
    assert_eq!(
        [
            desk.number("out/fits.csv", "cpue,2013", "observed"),
            desk.number("out/projections.csv", "catch=10,catch,2013", "q50")
        ],
        [0.447, 7.0]
    );
}

#[test]
fn codes_for_no_value_are_suggested() {
    let desk = halibut(|year, catch, cpue| {
        Some(format!("{year},{catch},{}", if year < 1986 { ["-9", "-999"][year as usize % 2] } else { cpue }))
    });
    desk.go("run halibut", "out", &[]).expect(2, &["missing = [-9, -999]"]);
    desk.done("run halibut", "out", &["index.missing=[-9, -999]"]);
}

#[test]
fn an_index_in_even_years_is_still_tested() {
    let desk = halibut(|year, catch, cpue| Some(format!("{year},{catch},{}", if year % 2 == 0 { cpue } else { "" })));
    desk.done("run halibut-advice", "out", &[]).expect(0, &["spans more than one year"]);
    assert_eq!(desk.number("out/scores.csv", "predictions,cpue", "value"), 2.0);
    assert!(desk.number("out/scores.csv", "runs_p,cpue", "value") > 0.0);
}

#[test]
fn zero_catches_give_finite_advice() {
    let desk = halibut(|year, catch, cpue| Some(format!("{year},{},{cpue}", if year > 2010 { "0" } else { catch })));
    desk.shoal(&[
        "run",
        "halibut-advice.toml",
        "--out=out",
        "--set=projection.catches=[0]",
        "--set=projection.interim_catch=0",
    ])
    .expect(0, &[]);
    assert!(
        desk.text("out/scores.csv", "mohn_rho,U_Umsy", "value").is_empty()
            && desk.text("out/scores.csv", "mohn_rho,U_Umsy", "note").contains("undefined")
    );
    assert!(
        desk.number("out/advice.csv", "rule=ices,2015", "advice") > 0.0
            && !desk.read("out/report.html").contains("NaN")
    );
    assert!(desk.rows("out/projections.csv").iter().flat_map(|row| row.values()).all(|cell| !cell.is_empty()));
}

#[test]
fn short_chains_and_short_peels_say_so() {
    let desk = unchanged();
    desk.go("run halibut-advice", "out", &["sampler.draws=50"])
        .expect(3, &["not converged", "sampler.draws=2500", "unreliable", "2008"]);
    assert_eq!(desk.number("out/draws.csv", "3,1", ".draw"), 101.0);
    assert!(desk.read("out/run.json").contains("\"converged\": false"));
}

#[test]
fn a_flat_index_adds_little() {
    let desk = halibut(|year, _, _| (year > 2003).then(|| format!("{year},10,1")));
    desk.done("run halibut", "out", &[]).expect(0, &["add little"]);
}

#[test]
fn a_catch_that_no_stock_can_supply_is_named() {
    let sets = ["priors.process_sd=0", "priors.K={ dist = \"uniform\", min = 10, max = 30 }"];
    unchanged().go("run halibut", "out", &sets).expect(2, &["the catch of 19", "widen `priors.K`"]);
}

#[test]
fn a_peel_does_not_see_later_data() {
    let desks = [
        unchanged(),
        halibut(|year, catch, cpue| Some(format!("{year},{catch},{}", if year == 2013 { "44.7" } else { cpue }))),
    ];
    for desk in &desks {
        desk.go("run halibut-advice", "out", &["diagnostics.peels=1"]);
    }
    let [before, after] = &desks;

    // The wild value moves the full fit, from which the peel's sampler starts. So the draws differ, but only by chance.
    assert!(after.median("out", "index_sd[cpue]") > 2.0 * before.median("out", "index_sd[cpue]"));
    let peels = [before, after].map(|desk| desk.rows("out/refits.csv"));
    assert_eq!(peels[0].len(), peels[1].len());
    assert!(peels[0].len() > 50);
    for (before, after) in peels[0].iter().zip(&peels[1]) {
        for quantile in ["q10", "q50", "q90"] {
            assert_near(after[quantile].parse().unwrap(), before[quantile].parse().unwrap(), 0.06);
        }
    }
}

#[test]
fn fishing_at_umsy_is_not_overfishing() {
    let desk = unchanged();
    for step in ["discrete", "catch-first", "continuous"] {
        desk.done(
            "run halibut",
            "out",
            &["priors.process_sd=0", "projection.harvest_rates=[1]", &format!("model.step={step}")],
        );
        assert_eq!(desk.number("out/kobe-matrix.csv", "harvest_rate=1,2016", "p_U_below_Umsy"), 1.0);
        assert_near(desk.number("out/projections.csv", "harvest_rate=1,U_Umsy,2016", "q2.5"), 1.0, 1e-10);
    }
}

#[test]
fn the_ices_rule_spares_a_low_stock() {
    let (desk, status) =
        (unchanged(), "priors.status={ year = 2014, B_Bmsy = { dist = \"lognormal\", median = 0.35, sdlog = 0.05 } }");
    desk.done("run halibut", "out", &[status, "projection={ rules = [\"ices\"], last_year = 2017 }"]);
    assert!((2014..=2017).all(|year| (0.1..1.0).contains(&desk.number(
        "out/projections.csv",
        &format!("rule=ices,U_Umsy,{year}"),
        "q50"
    ))));
}

#[test]
fn each_index_has_its_own_error_prior() {
    let desk = unchanged();
    let table = |name: &str, sd: f64| {
        format!(
            "{{ file = \"data/halibut.csv\", columns = \"cpue\", names = \"{name}\", index_sd = {{ dist = \"lognormal\", median = {sd}, sdlog = 0.01 }} }}"
        )
    };
    desk.done("run halibut", "out", &[&format!("index=[{}, {}]", table("tight", 0.05), table("loose", 0.9))]);
    [("index_sd[tight]", 0.05), ("index_sd[loose]", 0.9)]
        .into_iter()
        .for_each(|(name, sd)| assert_near(desk.median("out", name), sd, 0.02));
}

#[test]
fn every_option_takes_effect_or_is_refused_by_name() {
    let desk = unchanged();
    let options = [
        "catch.sdlog=0.2",
        "catch.effort=cpue",
        "catch.weight=2",
        "index.fixed_sd=0.3",
        "index.timing=0.9",
        "index.weight=3",
        "index.q=0.003",
        "index.index_sd=0.3",
        "index.measure=numbers",
        "index.se_columns=[\"cpue\"]",
        "model.step=catch-first",
        "model.first_year=1970",
        "model.recruitment_weight=2",
        "priors.initial_depletion=0.6",
        "priors.process_sd=0.02",
        "priors.q_walk_sd=0.1",
        "priors.resilience=3",
        "priors.status={ year = 2000, B_K = { dist = \"beta\", alpha = 20, beta = 40 } }",
        "life_history.steepness=0.7",
    ];
    let advice = ["diagnostics.peels=1", "projection.catches=[20]", "sampler.draws=500"];
    for (line, extra, tables) in [
        ("run halibut", &advice[..], &["summary", "refits", "projections"][..]),
        ("fit halibut", &["priors.m=2"], &["estimates"]),
    ] {
        desk.done(line, "base", extra);
        for option in options {
            let ended = desk.go(line, "out", &[extra, &[option]].concat());
            let differs =
                |table: &&str| desk.read(&format!("out/{table}.csv")) != desk.read(&format!("base/{table}.csv"));
            let refused = ended.status == 2 && ended.said.contains(option.split(['=', '.']).nth(1).unwrap());
            assert!(refused || ended.status != 2 && tables.iter().all(differs), "{line} with {option}: {}", ended.said);
        }
    }
}

#[test]
fn awkward_data_give_a_whole_report() {
    let few = halibut(|year, catch, cpue| Some(format!("{year},{catch},{}", if year > 2010 { cpue } else { "" })));
    let steep =
        halibut(|year, _, cpue| (year > 1983).then(|| format!("{year},{},{cpue}", f64::from(year - 1983).exp())));
    for (desk, k, last_year) in [(few, "priors.K.sdlog=4", 2014), (steep, "priors.K.median=1e14", 2043)] {
        let projection = format!("projection={{ harvest_rates = [1], last_year = {last_year} }}");
        desk.shoal(&["run", "halibut.toml", "--out=out", "--set", k, "--set", &projection]).expect(0, &[]);
        assert!(
            desk.read("out/report.html").matches("<svg").count() > 10 && !desk.read("out/report.html").contains("NaN")
        );
        assert!(
            desk.number("out/trajectories.csv", "process_deviation,2000", "q2.5")
                < desk.number("out/trajectories.csv", "process_deviation,2000", "q97.5")
        );
    }
}
