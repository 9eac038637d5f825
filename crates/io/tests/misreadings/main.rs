//! Tables that are easy to misread, each with what its author meant. All the data are invented.
//!
//! Each TOML file here holds the cases of one kind. Rows of a table are parted by ` / `, so that a case fits on a page.

use std::collections::BTreeMap;

use serde::Deserialize;
use shoal_io::config::{Batch, Config, Document, Library, Purpose, Sources};
use shoal_io::{Column, Faults, Frame};
use shoal_sampler::Silent;

/// The catch of a case that gives none.
const PLAIN_CATCH: &str = "year,catch / 2001,40 / 2002,55 / 2003,47 / 2004,80 / 2005,62 / 2006,71";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    catch: Option<String>,
    index: Option<String>,
    errors: Option<String>,
    /// Changes to the config, as `--set` takes them.
    #[serde(default)]
    set: Vec<String>,

    /// The catch of all fleets in each year.
    total: Option<Vec<f64>>,
    /// The values of every index, by its name.
    values: Option<BTreeMap<String, Vec<f64>>>,
    /// The times of the last index.
    times: Option<Vec<f64>>,
    /// The standard error of each index's first value.
    first_errors: Option<Vec<f64>>,
    taken: Option<String>,
    /// A part of each warning, in any order. There must be no other warning.
    #[serde(default)]
    warns: Vec<String>,
    /// A part of the refusal.
    refused: Option<String>,
}

impl Case {
    fn read(&self) -> Result<Config, Faults> {
        let folder = tempfile::tempdir().unwrap();
        let write =
            |name: &str, rows: &str| std::fs::write(folder.path().join(name), rows.replace(" / ", "\n")).unwrap();

        let mut config = "priors.r = 0.3\ncatch.file = 'catch.csv'\n".to_owned();
        write("catch.csv", self.catch.as_deref().unwrap_or(PLAIN_CATCH));
        for (key, name, rows) in [("file", "index.csv", &self.index), ("se_file", "errors.csv", &self.errors)] {
            if let Some(rows) = rows {
                write(name, rows);
                config += &format!("index.{key} = '{name}'\n");
            }
        }
        write("config.toml", &config);

        let mut document = Document::open(&folder.path().join("config.toml"))?;
        for assignment in &self.set {
            document.assign(assignment)?;
        }
        Config::read(&document, Purpose::Run, Sources::new(&Library::default()), &Silent)
    }

    /// The first way in which the reading differs from what was meant.
    fn check(&self) -> Result<(), String> {
        let config = match (self.read(), &self.refused) {
            (Ok(config), None) => config,
            (Err(faults), Some(part)) if faults.to_string().contains(part) => return Ok(()),
            (Err(faults), _) => return Err(faults.to_string()),
            (Ok(_), Some(_)) => return Err("it was not refused".to_owned()),
        };
        let indices = &config.spec.indices;
        assert!(self.total.is_some() || self.values.is_some(), "a case must state its values");

        compare("total", &config.spec.total_catch(), self.total.as_deref())?;
        if let Some(values) = &self.values {
            for index in indices {
                let found: Vec<f64> = index.observations.iter().map(|seen| seen.value).collect();
                // An index that draws a warning need not be listed.
                let is_warned_of = self.warns.iter().any(|part| part.contains(&format!("`{}`", index.name)));
                let expected = values.get(&index.name).map(Vec::as_slice);
                compare(&index.name, &found, expected.or((!is_warned_of).then_some(&[])))?;
            }
            if let Some(lost) = values.keys().find(|name| indices.iter().all(|index| index.name != **name)) {
                return Err(format!("there is no index {lost}"));
            }
        }
        let times: Vec<f64> =
            indices.last().iter().flat_map(|last| &last.observations).map(|seen| seen.time()).collect();
        compare("times", &times, self.times.as_deref())?;
        let errors: Vec<f64> = indices.iter().map(|index| index.observations[0].variance.sqrt()).collect();
        compare("errors", &errors, self.first_errors.as_deref())?;

        if self.taken.as_ref().is_some_and(|taken| *taken != config.record.taken) {
            return Err(format!("it took {}", config.record.taken));
        }
        let mut warnings = config.record.warnings;
        warnings.retain(|warning| !warning.starts_with("there is no index"));
        let is_said = |part: &String| warnings.iter().any(|warning| warning.contains(part));
        if warnings.len() != self.warns.len() || !self.warns.iter().all(is_said) {
            return Err(format!("the warnings are {warnings:#?}"));
        }
        Ok(())
    }
}

fn compare(what: &str, found: &[f64], expected: Option<&[f64]>) -> Result<(), String> {
    let Some(expected) = expected else { return Ok(()) };
    let is_same = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3);
    if is_same { Ok(()) } else { Err(format!("{what} is {found:?}, not {expected:?}")) }
}

fn check_all(cases: &str) {
    let cases: BTreeMap<String, Case> = toml::from_str(cases).unwrap();
    let failures: Vec<String> =
        cases.iter().filter_map(|(name, case)| Some(format!("[{name}] {}", case.check().err()?))).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn catch_that_counts_twice_is_named() {
    check_all(include_str!("counted-twice.toml"));
}

#[test]
fn columns_that_are_no_series_are_named() {
    check_all(include_str!("no-series.toml"));
}

#[test]
fn no_catch_is_lost_in_silence() {
    check_all(include_str!("lost-catch.toml"));
}

#[test]
fn each_index_value_has_its_own_time_and_error() {
    check_all(include_str!("misplaced-index.toml"));
}

#[test]
fn ordinary_files_are_read() {
    check_all(include_str!("ordinary.toml"));
}

fn read_from_memory(config: &str, frame: Frame) -> Result<Config, Faults> {
    let document = Document::parse("config", config.as_bytes())?;
    Config::read(&document, Purpose::Run, Sources::new(&Library::with_frames([("d", frame)])), &Silent)
}

const SHARED_FRAME: &str = "catch.data = 'd'\nindex.data = 'd'\npriors.r = 0.3";

fn frame(catch: [f64; 3]) -> Frame {
    let cpue = Column::numbers("cpue", [1.234, f64::NAN, 1e-300]);
    Frame::new([Column::integers("year", 2001..=2003), Column::numbers("catch", catch), cpue]).unwrap()
}

#[test]
fn a_frame_gives_its_numbers_bit_for_bit() {
    let catch = [0.1 + 0.2, 1.0 / 3.0, 2.5e17];
    let config = read_from_memory(SHARED_FRAME, frame(catch)).unwrap();

    assert_eq!(config.spec.total_catch(), catch);
    let seen: Vec<_> = config.spec.indices[0].observations.iter().map(|seen| (seen.year, seen.value)).collect();
    assert_eq!(seen, [(2001, 1.234), (2003, 1e-300)]);
    assert_eq!(config.record.taken, "catch `catch`, 2001 to 2003; index `cpue`, 2001 to 2003");
}

#[test]
fn a_fault_in_a_frame_names_the_frame_the_row_and_the_column() {
    let refusal = |config: &str, catch| read_from_memory(config, frame(catch)).unwrap_err().to_string();

    assert!(
        refusal(SHARED_FRAME, [5.0, -1.0, 6.0]).starts_with("data frame `d`, row 2, column `catch`: -1 is negative")
    );
    assert!(refusal(SHARED_FRAME, [5.0, 6.0, f64::INFINITY]).contains("row 3, column `catch`: `inf` is not a number"));
    assert!(refusal("catch.data = 'D'\npriors.r = 0.3", [1.0; 3]).contains("did you mean `d`?"));
    assert!(refusal("catch = { data = 'd', file = 'd.csv' }\npriors.r = 0.3", [1.0; 3]).contains("keep one of them"));
}

#[test]
fn ten_faulty_rows_are_named_and_the_rest_are_counted() {
    let years = Column::integers("year", 1001..=2000);
    let frame = Frame::new([years, Column::texts("catch", vec!["none"; 1000])]).unwrap();
    let faults = read_from_memory("catch = { data = 'd', columns = 'catch' }\npriors.r = 0.3", frame).unwrap_err();

    assert_eq!(faults.0.len(), 11);
    assert!(faults.0[10].problem.contains("990 more"), "{faults}");
}

#[test]
fn a_stock_with_no_survey_is_assessed_on_its_catch() {
    let stocks = |names: &[&str]| Column::texts("stock", names.iter().flat_map(|&name| [name; 2]));
    let years = |stocks: usize| Column::integers("year", [2001, 2002].repeat(stocks));
    let catch = Column::numbers("catch", [5.0, 6.0, 7.0, 9.0, 2.0, 4.0, 3.0, 1.0]);
    let cpue = Column::numbers("cpue", [1.5, 1.2, f64::NAN, f64::NAN, 2.0, 1.0]);
    let library = Library::with_frames([
        ("catch", Frame::new([stocks(&["cod", "ling", "tusk", "Red fish"]), years(4), catch]).unwrap()),
        ("index", Frame::new([stocks(&["cod", "ling", "redfish"]), years(3), cpue]).unwrap()),
    ]);
    let config = b"catch.data = 'catch'\nindex.data = 'index'\npriors.r = 0.3\nbatch.by = 'stock'";
    let batch = Batch::read(&Document::parse("config", config).unwrap(), &library).unwrap();

    let indices = |job| batch.config(job, &library).ok().map(|config| config.spec.indices.len());
    // The last is spelt in two ways, which is a slip and not a missing survey.
    assert_eq!(batch.jobs.iter().map(indices).collect::<Vec<_>>(), [Some(1), Some(0), Some(0), None]);
    let named: Vec<_> = batch.record.warnings.iter().filter_map(|warning| warning.split(':').next()).collect();
    assert_eq!(named, ["ling", "tusk"]);
}
