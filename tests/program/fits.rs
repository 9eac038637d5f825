//! `shoal fit`, `import` and `compare`.

use crate::support::{Desk, assert_near};

#[test]
fn the_halibut_fits_are_magnussons_table_2() {
    let desk = Desk::with(&["halibut-schaefer", "halibut-fox", "halibut-pella"]);
    let names = ["r", "K", "q[cpue]", "index_sd[cpue]", "Bmsy", "MSY", "Umsy", "B_current", "B_Bmsy", "catch_at_Umsy"];
    for (curve, nll, published) in [
        ("schaefer", -5.3, [0.45, 290.0, 0.0054, 0.20, 150.0, 33.0, 0.22, 68.0, 0.46, 15.0]),
        ("fox", -5.8, [0.17, 450.0, 0.0043, 0.20, 160.0, 28.0, 0.17, 86.0, 0.52, 14.0]),
        ("pella", -5.9, [0.10, 550.0, 0.0037, 0.20, 160.0, 25.0, 0.16, 99.0, 0.64, 16.0]),
    ] {
        desk.done(&format!("fit halibut-{curve}"), curve, &[]);
        assert!((desk.number(&format!("{curve}/scores.csv"), "nll", "value") - nll).abs() < 0.05);
        // The table has two digits, and its Pella-Tomlinson fit stopped a little short on a flat ridge.
        names
            .iter()
            .zip(published)
            .for_each(|(name, value)| assert_near(desk.estimate(curve, name, "estimate"), value, 0.036));
    }
    desk.shoal(&["compare", "schaefer", "fox", "pella", "--out", "all"]).expect(0, &["report.html"]);
    assert_eq!(desk.number("all/comparison.csv", "fox,,MSY", "estimate"), desk.estimate("fox", "MSY", "estimate"));
}

#[test]
fn a_profile_ends_where_a_fit_with_that_value_is_worse_by_the_cut_off() {
    let desk = Desk::with(&["halibut-schaefer"]);
    desk.done("fit halibut-schaefer", "out", &["fit.profile=all"]);
    for (name, side) in [("r", "lower"), ("r", "upper"), ("K", "lower"), ("K", "upper")] {
        let limit = desk.number("out/scores.csv", &format!("profile_{side},{name}"), "value");
        // At the largest r the fit is on the brink of a crash, and says so; its likelihood still holds.
        desk.go("fit halibut-schaefer", "fixed", &[&format!("priors.{name}={limit}")]);
        assert_near(
            desk.number("fixed/scores.csv", "nll", "value") - desk.number("out/scores.csv", "nll", "value"),
            1.92,
            0.03,
        );
    }
}

#[test]
fn every_interval_is_labelled_with_the_coverage_that_was_asked_for() {
    let desk = Desk::with(&["halibut-schaefer"]);
    desk.shoal(&["fit", "halibut-schaefer.toml", "--out=out", "--set=fit.profile=all", "--set=fit.interval=0.975"])
        .expect(0, &["lower 97.5%"]);
    let report = desk.read("out/report.html");
    // Half of 5.024, the 97.5% quantile of chi-squared with one degree of freedom.
    assert!(report.contains("97.5% cut-off (2.51)") && report.contains("97.5% intervals from the profiles"));
    assert!(!report.contains("95% "));
    desk.done("fit halibut-schaefer", "usual", &[]);
    desk.shoal(&["compare", "out", "usual", "--out=both"]).expect(0, &[]);
    assert!(desk.read("both/report.html").contains("<td class=\"number\">97.5%</td></tr>"));
}

#[test]
fn the_bootstrap_is_about_as_unsure_as_the_hessian() {
    let desk = Desk::with(&["halibut-schaefer", "halibut-conser"]);
    desk.write("survey.csv", "year,survey\n2010,80\n");
    let survey = "index=[{ file = \"survey.csv\", q = 1, index_sd = 0.1 }]";
    for (config, sets, name) in [
        ("halibut-schaefer", &["fit.method=least-squares"][..], "B_Bmsy"),
        ("halibut-conser", &[], "B_K"),
        // A prior and a lone observation are no more exact in the trials than in the fit.
        ("halibut-schaefer", &["fit.method=map", "priors.r={ dist = \"lognormal\", median = 0.3, sdlog = 0.05 }"], "r"),
        ("halibut-schaefer", &["fit.method=map", "priors.r=0.3", survey], "B_current"),
    ] {
        desk.done(&format!("fit {config}"), "hessian", sets);
        desk.done(&format!("fit {config}"), "trials", &[sets, &["fit.bootstrap=300"]].concat());
        assert_near(desk.estimate("trials", name, "se"), desk.estimate("hessian", name, "se"), 0.3);
    }
}

#[test]
fn consers_terms_add_up() {
    let desk = Desk::with(&["halibut-conser"]);
    for sets in [&[][..], &["fit.catch_weight=10"], &["priors.virgin_index=joint-mean", "priors.resilience=4"]] {
        desk.done("fit halibut-conser", "out", sets);
        let terms = desk.rows("out/terms.csv");
        assert_eq!(terms.iter().filter(|term| term["kind"] == "process").count(), 27);
        assert_near(terms.iter().map(|term| term["percent_of_squares"].parse::<f64>().unwrap()).sum(), 100.0, 1e-6);
        assert!(desk.number("out/scores.csv", "orthogonal_offset", "value") < 1e-3);
    }
}

#[test]
fn what_is_not_identified_has_no_standard_error() {
    let desk = Desk::with(&["halibut-pella"]);
    for (out, years, why) in
        [("all", "model.last_year=2013", "brink of a crash"), ("late", "model.first_year=2004", "upper bound")]
    {
        desk.go("fit halibut-pella", out, &["model.step=catch-first", "priors.msy_k=0.15", "priors.m=0.55", years])
            .expect(3, &["K is not identified", why, "priors.K"]);
        assert!(desk.rows(&format!("{out}/estimates.csv")).iter().all(|row| row["se"].is_empty()));
    }
}

#[test]
fn an_aspic_file_gives_the_fit_of_the_same_config() {
    let desk = Desk::with(&["halibut-schaefer"]);
    let head = "FIT\n\"Halibut\"\nLOGISTIC YLD SSE\n2\n0 50\n0 1000\n1d-8\n3d-8 6\n1d-4 0\n8\n0\n1\n1\n1\n30\n400\n4d-3\n0 1 1 1\n5 200\n50 5000\n7\n53\n\"cpue\"\nCC\n";
    let row = |row: &crate::support::Row| {
        format!("{} {} {}\n", row["year"], if row["cpue"].is_empty() { "-1" } else { &row["cpue"] }, row["catch"])
    };
    let text = head.to_owned() + &desk.rows("data/halibut.csv").iter().map(row).collect::<String>();
    desk.write("stock.inp", &text);
    desk.shoal(&["import", "stock.inp"]).expect(0, &[]);
    desk.done("fit stock/config", "imported", &[]);
    desk.done("fit halibut-schaefer", "own", &["model.step=continuous", "fit.method=least-squares"]);
    assert_near(desk.estimate("imported", "MSY", "estimate"), desk.estimate("own", "MSY", "estimate"), 1e-5);
    desk.write("cut.inp", &text[..text.find("1990").unwrap()]);
    desk.shoal(&["import", "cut.inp"]).expect(2, &["cut.inp", "line 54"]);
}

#[test]
fn compare_refuses_other_units_whether_labelled_or_not() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.done("fit halibut-fox", "kt", &[]);
    desk.done("fit halibut-fox", "label", &["units=t"]);
    desk.edit_halibut(|year, catch, cpue| Some(format!("{year},{catch}e3,{cpue}")));
    desk.done("fit halibut-fox", "scale", &[]);
    ["label", "scale"].into_iter().for_each(|other| _ = desk.shoal(&["compare", "kt", other]).expect(2, &["units"]));
}
