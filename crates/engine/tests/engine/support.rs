//! The halibut, as a file and as a frame.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};
use shoal_engine::{Config, Control, Frame, Outcome, Request, Task, execute};

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn halibut_frame() -> Frame {
    let bytes = std::fs::read(in_repository("configs/data/halibut.csv")).unwrap();
    shoal_io::stored::read_table("halibut.csv", &bytes).unwrap()
}

/// One of the examples, with some changes.
pub fn example(name: &str, changes: Json) -> Config {
    let mut config = Config::from_file(in_repository(&format!("configs/{name}.toml"))).unwrap();
    config.merge(&changes).unwrap();
    config
}

/// The halibut with few draws, and with some changes.
pub fn halibut(task: Task, changes: Json) -> Request {
    let mut config = example("halibut", json!({ "sampler": { "draws": 500 } }));
    config.merge(&changes).unwrap();
    Request::new(task, config)
}

#[track_caller]
pub fn done(request: &Request) -> Outcome {
    execute(request, &Control::default()).unwrap()
}

#[track_caller]
pub fn table(outcome: &Outcome, name: &str) -> Frame {
    outcome.table(name).unwrap().unwrap()
}

pub fn numbers(frame: &Frame, column: &str) -> Vec<f64> {
    (0..frame.rows()).map(|row| frame.column(column).unwrap().number(row)).collect()
}

#[track_caller]
pub fn assert_same_tables(one: &Outcome, other: &Outcome) {
    assert!(!one.table_names().is_empty());
    assert_eq!(one.table_names(), other.table_names());
    for name in one.table_names() {
        assert!(table(one, name) == table(other, name), "the tables `{name}` differ");
    }
}
