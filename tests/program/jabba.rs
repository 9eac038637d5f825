//! JABBA's preset, the keys that it brought, and effort from its own file.

use serde_json::{Value, json};

use crate::support::{Desk, assert_near};

/// The halibut table, with a config `plain` that gives the data and then some more text.
fn desk_with(more: &str) -> Desk {
    let desk = Desk::with(&["halibut"]);
    let data = r#"
        catch = { file = "data/halibut.csv", columns = ["catch"] }
        index = { file = "data/halibut.csv", columns = ["cpue"] }
        sampler = { chains = 2, draws = 500 }
    "#;
    desk.write("plain.toml", format!("{data}\n{more}"));
    desk
}

/// The assessment that the config comes to, as a run saves it. Whether so short a run converges does not matter.
#[track_caller]
fn specification(desk: &Desk, config: &str, sets: &[&str]) -> Value {
    let ended = desk.go(&format!("run {config}"), "out", sets);
    assert!(matches!(ended.status, 0 | 3), "{}", ended.said);
    let model: Value = serde_json::from_str(&desk.read("out/model.json")).unwrap();
    model["assessment"].clone()
}

const PRESET: &str = "preset = \"jabba\"";
const RATE: &str = "priors = { r = 0.3 }";

#[test]
fn the_preset_is_its_defaults_spelt_out() {
    let desk = desk_with("");
    let by_preset = specification(&desk, "plain", &["preset=jabba", "priors.K=600", "model.curve=pella-tomlinson"]);
    let spelt_out = [
        "model={ curve = \"pella-tomlinson\", crash_floor = 0.001 }",
        "catch.sdlog=0.1",
        "index.fixed_sd=0.001",
        "priors={ K = 600, m = 1.188 }",
        "priors.r={ dist = \"lognormal\", median = 0.2, sdlog = 0.5 }",
        "priors.initial_depletion={ dist = \"lognormal\", median = 0.9, cv = 0.25 }",
        "priors.index_variance={ dist = \"inverse-gamma\", shape = 0.001, scale = 0.001 }",
        "priors.q={ dist = \"uniform\", min = 1e-30, max = 1000 }",
        "priors.soft_bounds={ B_K = [0.02, 1.3], K = [0.01, 1e10], process_sd = [0, 0.2], index_sd = [0, 1] }",
    ];
    assert_eq!(by_preset["crash_floor"], 0.001);
    assert_eq!(by_preset, specification(&desk, "plain", &spelt_out));
}

#[test]
fn what_is_given_wins_and_the_rest_is_listed() {
    let desk =
        desk_with(&format!("{PRESET}\npriors = {{ umsy = 0.1, process_sd = 0.05, soft_bounds.B_K = [0.1, 2] }}"));
    let spec = specification(&desk, "plain", &["model.step=continuous"]);
    assert_eq!(spec["priors"]["r"], Value::Null);
    assert_eq!(spec["priors"]["process_sd"], json!({ "fixed": 0.05 }));
    assert_eq!(spec["soft_bounds"]["B_K"], json!({ "lower": 0.1, "upper": 2.0 }));
    assert_eq!(spec["crash_floor"], Value::Null);

    let manifest: Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
    let listed = manifest["set_by_preset"].as_array().unwrap();
    assert!(listed.contains(&json!("priors.soft_bounds.K")) && !listed.contains(&json!("priors.soft_bounds.B_K")));
    desk.shoal(&["check", "plain.toml"]).expect(0, &["catch.sdlog = 0.1  (preset)", "index.weight = 1  (default)"]);
}

#[test]
fn bad_input_is_refused_at_its_key() {
    let desk = desk_with(PRESET);
    for (set, words) in [
        ("index.q_groups=[1, 2]", ["`index.q_groups`", "one for each column"]),
        ("priors.soft_bounds.B_K=[1, 0.5]", ["`priors.soft_bounds.B_K`", "the lower must come first"]),
        ("index.lag=80", ["`index.lag`", "only 53 years"]),
        ("priors.r=middling", ["`priors.r`", "very-low"]),
        ("model.type=procean", ["`preset`", "change `model.type`"]),
        ("priors.r={ dist = \"beta\", mean = 0.5, sd = 0.6 }", ["`priors.r.mean`", "lower `cv` or `sd`"]),
        ("priors.r={ dist = \"lognormal\", median = 0.5, sd = 0.6 }", ["`priors.r.sd`", "goes with `mean`"]),
        ("priors.proc_dyn=true", ["`priors.proc_dyn`", "not offered"]),
    ] {
        desk.go("run plain", "out", &[set]).expect(2, &words);
    }
    desk.go("fit plain", "out", &[]).expect(2, &["`preset`", "method = \"map\""]);

    let table = "file = \"data/halibut.csv\", columns = \"catch\"";
    let catches = format!("catch=[{{ {table}, error = \"under\" }}, {{ {table}, names = \"other\" }}]");
    desk.go("run plain", "out", &[&catches]).expect(2, &["`catch.2.error`", "the same `error`"]);

    let table = "file = \"data/halibut.csv\", columns = \"cpue\"";
    let indices = format!("index=[{{ {table}, lag = 1 }}, {{ {table}, names = \"late\", lag = 80 }}]");
    desk.go("run plain", "out", &[&indices]).expect(2, &["`index.2.lag`"]);
}

#[test]
fn other_ways_to_give_a_prior_come_to_its_own_terms() {
    let desk = desk_with("");
    let first_number = |spec: &Value, key: &str, name: &str| {
        let text = spec["priors"][key].to_string();
        let (_, after) = text.split_once(&format!("\"{name}\":")).unwrap();
        after.split([',', '}']).next().unwrap().parse::<f64>().unwrap()
    };

    let sets = [
        "priors.r=medium",
        "priors.K={ dist = \"gamma\", mean = 600, sd = 300 }",
        "priors.initial_depletion={ dist = \"beta\", mean = 0.8, cv = 0.1 }",
        "priors.process_sd={ dist = \"lognormal\", mean = 0.1, cv = 0.75 }",
    ];
    let spec = specification(&desk, "plain", &sets);
    assert_near(first_number(&spec, "r", "median"), 0.4, 1e-12);
    assert_near(first_number(&spec, "r", "sdlog"), 4f64.ln() / 4.0, 1e-12);
    assert_near(first_number(&spec, "K", "shape"), 4.0, 1e-12);
    assert_near(first_number(&spec, "initial_depletion", "alpha"), 19.2, 1e-12);
    assert_near(first_number(&spec, "process_sd", "median"), 0.08, 1e-12);

    let spec = specification(&desk, "plain", &["priors.r=medium", "model.curve=fox"]);
    assert_near(first_number(&spec, "umsy", "median"), 0.2, 1e-12);
    let shepherd = ["model.curve=shepherd", "priors={ resilience = 3, natural_mortality = { max_age = 27 } }"];
    assert_near(first_number(&specification(&desk, "plain", &shepherd), "natural_mortality", "median"), 0.2, 1e-12);
}

#[test]
fn errors_and_groups_reach_the_model_and_survive_a_simulation() {
    let desk = desk_with(PRESET);
    desk.write("surveys.csv", "year,a,none,b,c,sd\n2010,2,,3,4,0.5\n2011,4,,3,5,\n2012,3,,2,4,0.3\n");
    let index = "index={ file = \"surveys.csv\", columns = [\"a\", \"none\", \"b\", \"c\"], q_groups = [7, 1, 2, 7], \
                 sd_groups = [1, 1, 1, 2], sd_columns = [\"sd\", \"sd\", \"sd\", \"sd\"], q_trend = 0.02 }";
    let sets =
        [index, "priors.index_sd=0.1", "catch.error=under", "priors.process_rho=0.4", "model.limit_depletion=0.2"];
    desk.done("simulate plain", "made", &sets);

    for spec in [specification(&desk, "plain", &sets), specification(&desk, "made/config", &[])] {
        let groups =
            |part: &str| -> Vec<Value> { (0..3).map(|index| spec["indices"][index][part]["group"].clone()).collect() };
        assert_eq!([groups("q"), groups("q_trend"), groups("sd")], [[0, 1, 0], [0, 1, 0], [0, 0, 2]]);

        let variance = |row: usize| spec["indices"][0]["observations"][row]["variance"].as_f64().unwrap();
        assert_near(variance(0), 1.0625f64.ln() + 1e-6, 1e-9);
        assert_near(variance(1), 0.09 * 0.09 + 1e-6, 1e-9);
        assert_eq!(spec["is_under_reported"], true);
        assert_eq!(spec["limit_depletion"], 0.2);
        assert_eq!(spec["priors"]["process_rho"], json!({ "fixed": 0.4 }));
    }
}

#[test]
fn an_effort_table_is_a_series_that_sees_effort() {
    let desk = desk_with(RATE);
    desk.write("effort.csv", "year,effort\n2010,20\n2011,24\n2012,30\n");
    desk.write("halves.csv", "year,half,effort\n2010,1,5\n2010,2,15\n2011,1,12\n2011,2,12\n2012,1,10\n2012,2,20\n");
    let both =
        "index=[{ file = \"data/halibut.csv\", columns = \"cpue\" }, { file = \"effort.csv\", sees = \"effort\" }]";
    let as_index = specification(&desk, "plain", &[both]);
    assert!(!desk.read("out/run.json").contains("seems to hold"));
    assert_eq!(as_index["indices"][1]["sees"], "effort");
    assert_eq!(as_index, specification(&desk, "plain", &["effort.file=halves.csv"]));

    desk.done("simulate plain", "made", &["effort.file=halves.csv", "effort.lag=2"]);
    assert_eq!(specification(&desk, "made/config", &[])["indices"][1]["lag"], 2);
}

#[test]
fn procean_takes_effort_by_the_names_of_its_fleets() {
    let desk = Desk::with(&[]);
    desk.write("catch.csv", "year,line,net,pots\n2010,5,9,1\n2011,6,8,2\n2012,7,8,1\n2013,6,7,3\n");
    desk.write("effort.csv", "year,Net,line\n2010,30,1\n2011,31,2\n2012,32,3\n2013,33,4\n");
    let config =
        "catch.file = \"catch.csv\"\neffort.file = \"effort.csv\"\nmodel.type = \"procean\"\nsampler.draws = 100";
    desk.write("fleets.toml", format!("{config}\n{RATE}"));

    let sets = ["effort.q={ dist = \"lognormal\", median = 0.005, sdlog = 1 }"];
    desk.done("simulate fleets", "made", &sets);
    for spec in [specification(&desk, "fleets", &sets), specification(&desk, "made/config", &[])] {
        let efforts: Vec<&Value> = (0..3).map(|fleet| &spec["fleets"][fleet]["effort"]["values"][3]).collect();
        assert_eq!(efforts, [&json!(4.0), &json!(33.0), &Value::Null]);
    }
    desk.go("run fleets", "out", &["effort.names=[\"net\", \"trawl\"]"]).expect(2, &["no fleet is called `trawl`"]);
}
