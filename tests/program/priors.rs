//! `shoal prior`, and joint priors in a run.

use crate::support::{Desk, assert_near};

/// With all ages alike, yield per recruit has a closed form, and so has Euler-Lotka's r.
#[test]
fn a_stock_with_no_age_structure_has_closed_forms() {
    let desk = Desk::with(&[]);
    desk.write("ages.csv", "age,weight,maturity\n0,1,1\n1+,1,1\n");
    desk.write("flat.toml", "[life_history]\nfile = \"ages.csv\"\nnatural_mortality = 0.2\nsteepness = 0.5\n");
    desk.done("prior flat", "out", &["prior.method=euler-lotka"]);
    let dying = |f: f64| 1.0 - (-0.2 - f).exp();
    assert_near(desk.median("out", "r"), ((-0.2f64).exp() + 4.0 * dying(0.0)).ln(), 1e-7);
    let catch = |f: f64| f / (0.2 + f) * (1.0 - 0.25 * dying(f) / dying(0.0));
    let best = (1..100_000).map(|step| f64::from(step) * 1e-5).max_by(|a, b| catch(*a).total_cmp(&catch(*b))).unwrap();
    assert_near(desk.median("out", "Fmsy"), best, 1e-4);
}

#[test]
fn each_form_of_joint_prior_reaches_the_run() {
    let desk = Desk::with(&["swordfish-uncertain", "halibut"]);
    desk.done("prior swordfish-uncertain --threads 1", "prior", &[]).expect(0, &["r.prior", "logn"]);
    desk.done("prior swordfish-uncertain --threads 3", "again", &[]);
    assert_eq!(desk.read("prior/prior.toml"), desk.read("again/prior.toml"));
    for source in
        ["life_history = \"swordfish-uncertain.toml\"", "file = \"prior/prior.toml\"", "file = \"prior/draws.csv\""]
    {
        desk.done("run halibut --prior-only", "out", &[&format!("priors={{ r_m = {{ {source} }} }}")]);
        for (name, column) in [("r", "q50"), ("m", "q10"), ("Umsy", "q90"), ("MSY_K", "q10")] {
            assert_near(
                desk.number("out/summary.csv", name, column),
                desk.number("prior/summary.csv", name, column),
                0.03,
            );
        }
    }
    desk.go("run halibut", "out", &["priors.r_m.file=prior/prior.toml"]).expect(2, &["`r_m` and `r`"]);
}

/// This fish has shapes near m = 1, where the fit is hardest. Draws lost there would bias the prior.
#[test]
fn maurys_fit_converges_for_every_draw() {
    let desk = Desk::with(&["growth"]);
    desk.done("prior growth", "out", &["prior.method=maury", "prior.draws=300"]);
    assert_eq!(desk.rows("out/draws.csv").len(), 300);
}

#[test]
fn columns_of_draws_keep_their_rows() {
    let desk = Desk::with(&["swordfish-high"]);
    desk.write("fish.csv", format!("M,h\n{}", "-1.5,0.5\n-1,0.7\n-1.2,0.6\n".repeat(30)));
    let sets = [
        "life_history.draws.file=fish.csv",
        "life_history.natural_mortality={ column = \"M\", log = true }",
        "life_history.steepness={ column = \"h\" }",
    ];
    desk.done("prior swordfish-high", "out", &sets);
    assert!(
        desk.rows("out/draws.csv")
            .iter()
            .all(|row| (row["steepness"] == "0.7") == row["natural_mortality"].starts_with("0.367"))
    );
}

#[test]
fn impossible_life_histories_are_named() {
    let desk = Desk::with(&["swordfish-high", "growth"]);
    desk.go("prior swordfish-high", "out", &["life_history.steepness=0.1"])
        .expect(2, &["steepness", "between 0.2 and 1"]);
    desk.go("prior growth", "out", &["life_history.maturity={ form = \"knife-edge\", at = 99 }"])
        .expect(2, &["never matures"]);
    let late = "life_history.fleet={ selectivity = { form = \"knife-edge\", at = 99 } }";
    desk.go("prior growth", "out", &[late]).expect(2, &["never caught"]);
    desk.go("prior growth", "out", &[&late.replace("99", "19")]).expect(2, &["no peak"]);
    desk.go("prior growth", "out", &[&late.replace("99", "8")]).expect(0, &["draws were left out", "no peak"]);
    let table = desk.read("data/swordfish-at-age.csv");
    for (from, to, words) in [
        ("\n12,1,", "\n12,1.5,", ["row 14, column `maturity`", "0 to 1"]),
        ("\n3,", "\n33,", ["age 3 is missing", "plus group"]),
    ] {
        desk.write("data/swordfish-at-age.csv", table.replace(from, to));
        desk.go("prior swordfish-high", "out", &[]).expect(2, &words);
    }
}
