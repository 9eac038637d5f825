//! How the config of SPiCT's model is read, and written out again by `simulate`.

use serde_json::{Value, json};

use crate::support::Desk;

const CONFIG: &str = r#"
    catch = { file = "catch.csv", sdlog = 0.1 }
    index = { file = "index.csv", time_column = "when", columns = "survey", sd_factor_columns = "factor", index_sd = 0.2, q = 1 }
    model = { type = "spict", curve = "schaefer", steps_per_year = 4 }
    sampler = { chains = 2, draws = 100 }

    [priors]
    r = { dist = "lognormal", median = 0.4, sdlog = 0.2 }
    K = { dist = "lognormal", median = 200, sdlog = 0.2 }
    initial_depletion = { dist = "lognormal", median = 0.7, sdlog = 0.1 }
    initial_F = { dist = "lognormal", median = 0.1, sdlog = 0.1 }
    process_sd = 0.1
    F_sd = 0.2
    catch_sd_ratio = "none"
"#;

/// Two fleets by half-year with no catch in one half, and a survey that starts before them.
fn desk() -> Desk {
    let desk = Desk::with(&[]);
    let rows = (2001..2009)
        .map(|year| format!("{year},1,{},1\n{year},2,{}\n", year - 1996, if year == 2003 { "0,0" } else { "5,2" }));
    desk.write("catch.csv", format!("year,season,trawl,pots\n{}", rows.collect::<String>()));
    let rows = (2000..2009).map(|year| format!("{year}.25,{},2\n", 2150 - year));
    desk.write("index.csv", format!("when,survey,factor\n{}", rows.collect::<String>()));
    desk.write("spict.toml", CONFIG);
    desk
}

#[test]
fn intervals_reach_the_model_and_survive_a_simulation() {
    let desk = desk();
    desk.done("simulate spict", "made", &[]);
    for config in ["made/config", "spict"] {
        let ended = desk.go(&format!("run {config}"), "out", &[]);
        assert!(matches!(ended.status, 0 | 3), "{}", ended.said);
        let saved: Value = serde_json::from_str(&desk.read("out/model.json")).unwrap();
        let model = &saved["assessment"]["model"]["spict"];

        let catches = model["catch"]["values"].as_array().unwrap();
        assert_eq!(catches.len(), 15);
        assert_eq!([&catches[1]["start"], &catches[1]["length"], &catches[5]["start"]], [2001.5, 0.5, 2004.0]);
        assert_eq!(model["priors"]["catch_sd_ratio"], json!({ "median": 1.0, "sdlog": 10.0 }));
        assert_eq!(model["priors"]["index_sd_ratio"], json!({ "median": 1.0, "sdlog": 2.0 }));
        assert_eq!(model["has_stochastic_points"], false);

        let first = &saved["assessment"]["indices"][0]["observations"][0];
        assert_eq!([&first["year"], &first["timing"]["at"], &first["sd_factor"]], [2000.0, 0.25, 2.0]);
        if config == "spict" {
            assert_eq!(catches[1]["value"], 7.0);
            assert!(ended.said.contains("is 0 or less in 2003"), "{}", ended.said);
        }
    }
}

#[test]
fn what_the_model_does_not_have_is_refused_at_its_key() {
    let desk = desk();
    desk.write("warmth.csv", "year,sst\n2004,1\n2005,2\n");
    for (set, words) in [
        ("model.seasontype=2", ["`model.seasontype`", "type 1"]),
        ("model.stabilise=0", ["`model.stabilise`", "fallback"]),
        ("model.effortmodel=OU", ["`model.effortmodel`", "random walk"]),
        ("model.regimes=[2020]", ["`model.regimes`", "has no data"]),
        ("model.covariate.file=warmth.csv", ["`model.covariate`", "from 2004 to 2005"]),
        ("catch={ file = \"catch.csv\", columns = \"trawl\", interval_column = \"pots\" }", ["`catch`", "overlaps"]),
        ("priors.initial_depletion=0.5", ["`priors.initial_depletion`", "lognormal"]),
        ("priors.robust_share=0.9", ["`priors.robust_share`", "no effect"]),
        ("preset=jabba", ["`preset`", "production model"]),
    ] {
        desk.go("run spict", "out", &[set]).expect(2, &words);
    }
}
