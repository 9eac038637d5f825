//! Results that could mislead, each held to its right value or to its warning.

use crate::support::{Desk, assert_near};

/// A config of the halibut data, with nothing uncertain but the index's error.
fn exact_stock(desk: &Desk, step: &str, curve: &str, r: f64) {
    let priors = format!("r = {r}\nK = 600\nprocess_sd = 0");
    let table = "file = \"data/halibut.csv\"";
    desk.write(
        "exact.toml",
        format!(
            "[catch]\n{table}\n[index]\n{table}\n[model]\nstep = \"{step}\"\ncurve = \"{curve}\"\n[priors]\n{priors}"
        ),
    );
}

#[test]
fn in_continuous_time_the_cap_lies_above_msy_and_above_fmsy() {
    let desk = Desk::with(&["halibut"]);
    for (curve, r, msy) in [("schaefer", 2.4, 360.0), ("schaefer", 5.0, 750.0), ("fox", 1.5, 900.0 / 1f64.exp())] {
        exact_stock(&desk, "continuous", curve, r);
        let catches = format!("projection.catches=[{:.0}, {:.0}]", 0.98 * msy, 1.3 * msy);
        let goal = "projection.goal={ probability = 0.6 }";
        desk.done("run exact", "out", &[&catches, "projection.harvest_rates=[1, 1.5, 50]", goal]);

        let projected = |row: &str| desk.number("out/projections.csv", row, "q50");
        assert_near(projected("harvest_rate=1,catch,2023"), msy, 1e-4);
        assert_near(projected("harvest_rate=1,B_Bmsy,2023"), 1.0, 1e-4);
        assert_near(projected("harvest_rate=1.5,U_Umsy,2023"), 1.5, 1e-9);
        assert_near(projected("harvest_rate=50,U_Umsy,2014"), 3.0, 1e-9);
        assert_eq!(desk.number("out/advice.csv", "harvest_rate=50,2014", "p_capped"), 1.0);

        let green =
            |share: f64| desk.number("out/kobe-matrix.csv", &format!("catch={:.0},2023", share * msy), "p_green");
        assert_eq!([green(0.98), green(1.3)], [1.0, 0.0]);
        assert_near(desk.number("out/scores.csv", "largest_catch", "value"), msy, 0.03);
    }
}

#[test]
fn under_a_discrete_step_the_cap_is_nine_tenths_of_the_stock() {
    let desk = Desk::with(&["halibut"]);
    exact_stock(&desk, "discrete", "schaefer", 0.5);
    desk.done("run exact", "out", &["projection.catches=[5000]"]);

    let projected = |name: &str| desk.number("out/projections.csv", &format!("catch=5000,{name},2014"), "q50");
    assert_near(projected("catch"), 0.9 * projected("B"), 1e-12);
}

#[test]
fn a_projection_has_at_most_a_thousand_years() {
    let desk = Desk::with(&["halibut"]);
    let check = |last: &str| desk.shoal(&["check", "halibut.toml", "--set=projection.catches=[5]", last]);
    check("--set=projection.last_year=3013").expect(0, &[]);
    check("--set=projection.last_year=3014").expect(2, &["last_year", "3013"]);
}

#[test]
fn the_truth_of_a_fit_has_process_error_only_if_it_is_given_some() {
    let desk = Desk::with(&["halibut-schaefer"]);
    let truth = ["fit.method=ml", "simulate.truth={ r = 0.45, K = 400 }"];
    desk.done("simulate halibut-schaefer", "plain", &truth);
    assert_eq!(desk.number("plain/truth.csv", "process_sd", "value"), 0.0);
    // The index's error has no true value here, so the record says where it came from.
    assert!(desk.read("plain/run.json").contains("simulate.truth.index_variance"));

    desk.done("simulate halibut-schaefer", "noisy", &[&truth[..], &["simulate.truth.process_sd=0.05"]].concat());
    assert_eq!(desk.number("noisy/truth.csv", "process_sd", "value"), 0.05);
}

#[test]
fn an_aspm_with_deviations_is_simulated_around_the_median_recruitment() {
    let desk = Desk::with(&["two-fleets"]);
    let first_recruits = |sets: &[&str]| {
        desk.done("simulate two-fleets", "made", &[sets, &["simulate.recruitment_sd=0.6"]].concat());
        let rows = desk.rows("made/truth.csv");
        rows.iter().find(|row| row["variable"] == "recruits").unwrap()["value"].parse::<f64>().unwrap()
    };
    let around_mean = first_recruits(&["model={ type = \"aspm\" }", "priors={}"]);
    let around_median = first_recruits(&["model={ type = \"aspm\" }", "priors={ recruitment_sd = 0.6 }"]);
    assert_near(around_median / around_mean, 0.18f64.exp(), 1e-9);
}

#[test]
fn euler_lotka_discounts_births_by_age() {
    // Fish spawn once, at age 4, so α l(4) exp(-4 r) = 1. Steepness 0.8 gives 16 times the replacement.
    let desk = Desk::with(&[]);
    for first_age in 0..=4 {
        let rows: String = (first_age..=6).map(|age| format!("{age},1,{},1\n", u8::from(age == 4))).collect();
        desk.write("ages.csv", format!("age,weight,maturity,selectivity\n{rows}"));
        let life = "[life_history]\nfile = \"ages.csv\"\nnatural_mortality = 0.2\nsteepness = 0.8";
        desk.write("life.toml", format!("{life}\n[prior]\nmethod = \"euler-lotka\"\nbiomass = \"total\""));
        if first_age == 4 {
            // Spawning comes before any fishing, so yield has no peak.
            desk.go("prior life", "out", &[]).expect(2, &["no peak"]);
            continue;
        }
        desk.done("prior life", "out", &[]);
        let generation = if first_age == 0 { 5.0 } else { 4.0 };
        assert_near(desk.median("out", "r"), 16f64.ln() / generation, 1e-7);
    }
}

const CATCH_ONLY: &str = r#"
[catch]
file = "data/halibut.csv"
columns = ["catch"]
[priors]
r = { dist = "lognormal", median = 0.3, sdlog = 0.3 }
K = { dist = "lognormal", median = 400, sdlog = 0.5 }
[diagnostics]
peels = 2
"#;

#[test]
fn a_prior_on_the_last_status_moves_with_the_peels_and_is_power_scaled() {
    let desk = Desk::with(&["halibut"]);
    desk.write("alone.toml", CATCH_ONLY);
    for (measure, year, median) in [("B_Bmsy", 2013, 0.6), ("U_Umsy", 2013, 1.3), ("B_Bmsy", 2014, 0.6)] {
        let prior = format!("{measure} = {{ dist = \"lognormal\", median = {median}, sdlog = 0.05 }}");
        desk.done("run alone", "out", &[&format!("priors.status={{ year = {year}, {prior} }}")])
            .expect(0, &[&format!("status of {year} moves back")]);

        let row = format!("to 2011,true,{measure},{}", year - 2);
        assert_near(desk.number("out/refits.csv", &row, "q50"), median, 0.02);
        if year == 2013 {
            assert!(desk.number("out/scores.csv", &format!("prior_sensitivity,{measure}"), "value") > 0.05);
        }
    }
}

#[test]
fn a_peel_that_cannot_supply_the_next_catch_is_capped_as_a_projection_is() {
    let desk = Desk::with(&["halibut"]);
    // The last catch is more than the stock that any peel sees, but the index after it makes room for it.
    desk.edit_halibut(|year, catch, cpue| Some(format!("{year},{},{cpue}", if year == 2013 { "300" } else { catch })));
    let sets = ["model.step=continuous", "model.curve=schaefer", "priors={ r = 0.4, process_sd = 0.1 }"];
    desk.go("run halibut", "out", &[&sets[..], &["diagnostics.peels=1", "sampler.draws=500"]].concat());

    // Most of the peel's draws are fished at the cap, F = ln 10, where the mean biomass is about 45% of the first.
    let rho = desk.number("out/scores.csv", "forecast_rho,U", "value");
    assert_near((1.0 + rho) * desk.median("out", "U_current"), 10f64.ln(), 1e-3);
    let [predicted, before] = ["predicted", "naive"].map(|column| desk.number("out/hindcasts.csv", "cpue", column));
    assert_near(predicted, 0.45 * before, 0.3);
}

#[test]
fn a_profile_finds_a_limit_that_lies_beside_a_crash_or_a_bound() {
    let desk = Desk::with(&["halibut-pella", "halibut-fox"]);
    for (config, name, side) in [("halibut-pella", "K", "lower"), ("halibut-fox", "r", "lower")] {
        let line = format!("fit {config}");
        desk.done(&line, "out", &[&format!("fit.profile={name}")]);
        let limit = desk.number("out/scores.csv", &format!("profile_{side},{name}"), "value");

        desk.go(&line, "fixed", &[&format!("priors.{name}={limit}")]);
        let nll = |out: &str| desk.number(&format!("{out}/scores.csv"), "nll", "value");
        assert_near(nll("fixed") - nll("out"), 1.92, 0.08);
    }
}

#[test]
fn no_interval_leaves_the_values_that_its_quantity_can_take() {
    let desk = Desk::with(&["halibut-pella", "halibut-schaefer"]);
    desk.done("fit halibut-pella", "out", &[]);
    let [estimate, se, lower, upper] =
        ["estimate", "se", "lower", "upper"].map(|of| desk.estimate("out", "Bmsy_K", of));
    let logit = |share: f64| (share / (1.0 - share)).ln();
    let reach = 1.959_964 * se / (estimate * (1.0 - estimate));
    assert_near(logit(upper) - logit(estimate), reach, 1e-6);
    assert_near(logit(estimate) - logit(lower), reach, 1e-6);

    desk.done("fit halibut-schaefer", "out", &["priors.r={ dist = \"uniform\", min = 0.4, max = 0.5 }"]);
    assert_eq!(["lower", "upper"].map(|side| desk.estimate("out", "r", side)), [0.4, 0.5]);
}

#[test]
fn rmse_and_mase_under_normal_errors_do_not_depend_on_the_units_of_the_index() {
    let desk = Desk::with(&["aspm"]);
    let normal = ["index.errors=normal", "priors.recruitment_sd=0", "index.index_sd=0.08", "diagnostics.peels=2"];
    desk.done("run aspm", "out", &normal);

    let ln_ratio = |row: &crate::support::Row, to: &str| {
        (row["observed"].parse::<f64>().unwrap() / row[to].parse::<f64>().unwrap()).ln()
    };
    let fits = desk.rows("out/fits.csv");
    let mean_square = fits.iter().map(|row| ln_ratio(row, "fitted").powi(2)).sum::<f64>() / fits.len() as f64;
    assert_near(desk.number("out/scores.csv", "rmse,survey", "value"), 100.0 * mean_square.sqrt(), 1e-9);

    let error = |to: &str| desk.rows("out/hindcasts.csv").iter().map(|row| ln_ratio(row, to).abs()).sum::<f64>();
    assert_near(desk.number("out/scores.csv", "mase,survey", "value"), error("predicted") / error("naive"), 1e-9);
}

#[test]
fn a_vague_prior_on_q_gives_the_draws_of_the_flat_one_reweighted() {
    let desk = Desk::with(&["halibut"]);
    let table = |name: &str| format!("{{ file = \"data/halibut.csv\", columns = [\"cpue\"], names = [\"{name}\"] }}");
    let indices = format!("index=[{}]", ["a", "b", "c"].map(table).join(", "));

    for process_sd in ["0", "0.08"] {
        let model = [&indices[..], "model.curve=schaefer", &format!("priors={{ r = 0.3, process_sd = {process_sd} }}")];
        desk.done("run halibut", "flat", &[&model[..], &["sampler.draws=10000"]].concat());
        let draws = desk.rows("flat/draws.csv");

        // Each prior's density of ln q is a power of q, wherever the data allow q to be.
        for (prior, power) in [
            ("{ dist = \"uniform\", min = 1e-30, max = 1000 }", 1.0),
            ("{ dist = \"uniform\", min = 0, max = 0.05 }", 1.0),
            ("{ dist = \"half-normal\", sd = 100 }", 1.0),
            ("{ dist = \"gamma\", shape = 0.5, rate = 0.001 }", 0.5),
            ("{ dist = \"log-uniform\", min = 1e-20, max = 1e6 }", 0.0),
        ] {
            let (mut sum, mut total) = (0.0, 0.0);
            for draw in &draws {
                let value = |name: &str| draw[name].parse::<f64>().unwrap();
                let weight = (value("q[a]") * value("q[b]") * value("q[c]")).powf(power);
                sum += weight * value("K");
                total += weight;
            }
            desk.done("run halibut", "vague", &[&model[..], &[&format!("priors.q={prior}")]].concat());
            assert_near(desk.number("vague/summary.csv", "K", "mean"), sum / total, 0.006);
        }
    }
}

#[test]
fn under_a_walk_of_k_each_years_depletion_is_of_its_own_k() {
    let desk = Desk::with(&["procean"]);
    desk.done("fit procean", "out", &["priors.K_walk_sd=0.05", "priors.q_walk_sd=0", "fit.method=map"]);

    let in_year = |name: &str, year: i32| desk.number("out/trajectories.csv", &format!("{name},{year}"), "estimate");
    assert_near(in_year("B_K", 1980), 1.0, 1e-12);
    assert!((in_year("K", 1980) / in_year("K", 2019) - 1.0).abs() > 0.02);
    for year in [1990, 2005, 2019] {
        assert_near(in_year("B_K", year), in_year("B", year) / in_year("K", year), 1e-9);
    }
}

#[test]
fn every_term_of_a_sum_of_squares_is_listed() {
    let desk = Desk::with(&["halibut-conser"]);
    for sets in [
        &["index.timing=0.5"][..],
        &["index.timing=mean", "fit.catch_weight=10"],
        &["fit.initial_penalty=1", "priors.virgin_index=1.0"],
    ] {
        desk.done("fit halibut-conser", "out", sets);
        let terms = desk.rows("out/terms.csv");
        assert_near(terms.iter().map(|term| term["percent_of_squares"].parse::<f64>().unwrap()).sum(), 100.0, 1e-9);
    }
}

#[test]
fn the_joint_mean_varies_between_bootstrap_trials() {
    // With q, M and the resilience fixed, the virgin index follows from the means of the index alone.
    let desk = Desk::with(&["halibut-conser"]);
    let fixed = ["priors.virgin_index=joint-mean", "priors.resilience=6", "priors.q=0.003", "fit.bootstrap=50"];
    desk.done("fit halibut-conser", "out", &fixed).expect(0, &["81 to 85%"]);
    assert!(desk.estimate("out", "virgin_index", "se") > 0.01 * desk.estimate("out", "virgin_index", "estimate"));
}

#[test]
fn a_life_history_prior_under_catch_first_draws_a_warning() {
    let desk = Desk::with(&["halibut-life-history"]);
    let check = |step: &str| desk.shoal(&["check", "halibut-life-history.toml", "--set", step]).expect(0, &[]).said;
    assert!(check("model.step=catch-first").contains("mean the points as reported"));
    assert!(!check("model.step=discrete").contains("warning"));
}

#[test]
fn an_index_that_decides_the_status_and_a_lack_of_skill_are_named() {
    let desk = Desk::with(&["halibut"]);
    // `early` repeats the index until 1992, and the last values of `cpue` barely move.
    let table = desk.rows("data/halibut.csv");
    let mut text = "year,catch,cpue,early\n".to_owned();
    for row in &table {
        let year: i32 = row["year"].parse().unwrap();
        let cpue = if year >= 2010 { format!("0.40{}", year % 10) } else { row["cpue"].clone() };
        let early = if (1986..=1992).contains(&year) { "1" } else { "" };
        text += &format!("{year},{},{cpue},{early}\n", row["catch"]);
    }
    desk.write("data/halibut.csv", text);

    desk.done("run halibut", "out", &["index.columns=[\"cpue\", \"early\"]", "diagnostics.peels=2"])
        .expect(0, &["The status changes without cpue", "MASE is", "for cpue"]);
}
