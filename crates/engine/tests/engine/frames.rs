//! A config and its tables give the same numbers in whatever form they come.

use serde_json::json;
use shoal_engine::{Column, Config, Control, Error, Frame, Request, Task, execute};

use crate::support::{assert_same_tables, done, example, halibut, halibut_frame};

#[test]
fn frames_give_the_tables_of_files_in_every_task() {
    let from_frame = json!({ "file": null, "data": "stock" });
    for (task, changes) in [
        (Task::Run, json!({ "diagnostics": { "peels": 1 }, "projection": { "catches": [20] } })),
        (Task::PriorOnly, json!({})),
        (Task::Fit, json!({ "fit": { "method": "map" } })),
        (Task::Simulate, json!({})),
        (Task::Study, json!({ "study": { "replicates": 2 } })),
        (Task::Batch, json!({ "batch": { "grid": { "sampler.seed": [1, 2] } } })),
    ] {
        let mut in_memory = changes.clone();
        in_memory["catch"] = from_frame.clone();
        in_memory["index"] = from_frame.clone();

        let of_frames = done(&halibut(task, in_memory).frame("stock", halibut_frame()));
        assert_same_tables(&of_frames, &done(&halibut(task, changes)));
    }
}

#[test]
fn text_and_nested_values_are_the_same_config_at_any_count_of_threads() {
    let text = "catch = { data = 'stock', columns = 'catch' }\nindex = { data = 'stock', columns = 'cpue' }\n\
                priors.r = { dist = 'lognormal', median = 0.25, sdlog = 0.6 }\nsampler.draws = 500";
    let values = json!({
        "catch": { "data": "stock", "columns": ["catch"] },
        "index": { "data": "stock", "columns": ["cpue"], "timing": null },
        "priors": { "r": { "dist": "lognormal", "median": 0.25, "sdlog": 0.6 } },
        "sampler": { "draws": 500 },
    });
    let run = |config, threads| {
        let request = Request::new(Task::Run, config).frame("stock", halibut_frame());
        execute(&request, &Control::default().threads(threads)).unwrap()
    };
    assert_same_tables(&run(Config::from_toml(text).unwrap(), 1), &run(Config::from_values(&values).unwrap(), 3));
}

#[test]
fn a_simulated_fishery_is_fitted_alike_from_its_frames_and_from_its_files() {
    let changes = json!({ "fit": { "method": "map" }, "priors": { "process_sd": 0 } });
    let simulated = done(&Request::new(Task::Simulate, example("two-fleets", changes)));
    assert_eq!(simulated.next_task(), Some(Task::Fit));
    assert_eq!(simulated.table_names(), ["simulated-catch", "simulated-index", "truth"]);

    let home = tempfile::tempdir().unwrap();
    simulated.write(home.path(), shoal_engine::Report::NONE).unwrap();
    let mut config = Config::from_file(home.path().join("config.toml")).unwrap();
    let of_files = done(&Request::new(Task::Fit, config.clone()));

    config.merge(&json!({ "index": { "file": null, "data": "survey" } })).unwrap();
    let survey = simulated.table("simulated-index").unwrap().unwrap();
    assert_same_tables(&done(&Request::new(Task::Fit, config).frame("survey", survey)), &of_files);
}

#[test]
fn a_bad_cell_and_an_impossible_stock_are_told_apart() {
    let catches = Frame::new([Column::integers("year", 2001..=2003), Column::numbers("catch", [5.0, -1.0, 5.0])]);
    let request = halibut(Task::Run, json!({ "catch": { "file": null, "data": "landings" } }));
    let Err(Error::Input(faults)) = execute(&request.frame("landings", catches.unwrap()), &Control::default()) else {
        panic!("a negative catch is bad input");
    };
    assert!(faults.to_string().contains("data frame `landings`, row 2"), "{faults}");

    let too_small = halibut(Task::Run, json!({ "priors": { "K": 100, "r": 0.05, "process_sd": 0 } }));
    assert!(matches!(execute(&too_small, &Control::default()), Err(Error::Infeasible(_))));
}

#[test]
fn a_check_says_what_it_took_and_what_to_do_next() {
    let checked = done(&halibut(Task::Check, json!({})));
    assert_eq!(checked.next_task(), Some(Task::Run));
    assert_eq!(checked.record()["indices"]["cpue"]["observations"], 28);
    assert!(checked.taken().contains("1961") && checked.table_names().is_empty());
}
