//! Turns simulated data into tables, and a config that names them.

use std::collections::BTreeMap;

use shoal_assess::simulate::{Fishery, FisheryData};
use shoal_assess::spec::{CatchError, Observation, Timing};

use crate::config::keys::{file, yearly};
use crate::config::library::Frames;
use crate::config::node::Node;
use crate::config::untyped::find_word;
use crate::config::{Config, Document};
use crate::{Column, Fault, Frame, limits, prior_file};

/// Tables, by the names of their files.
pub(super) type Tables = Vec<(String, Frame)>;

/// The contents of files, by name.
type Files = Vec<(String, Vec<u8>)>;

/// A kind of column of an index table: its key, its header's ending, its value, and the value that needs no column.
type IndexColumn = (&'static str, &'static str, fn(&Observation) -> f64, f64);

/// A table of named columns over years or ages. NaN is an empty cell.
fn table(key: &str, keys: impl Iterator<Item = f64>, columns: &[(String, Vec<f64>)]) -> Result<Frame, Fault> {
    let series = columns.iter().map(|(name, values)| Column::numbers(name, values.iter().copied()));
    Frame::new(std::iter::once(Column::numbers(key, keys)).chain(series))
}

fn put(document: &mut Document, key: &str, value: impl Into<toml::Value>) -> Result<(), Fault> {
    document.set(key, Node::from_text(&value.into().to_string(), "the simulated config")?)
}

/// Names a table's columns by their place, so that no name of the user's has to survive a CSV header.
fn name_series(
    document: &mut Document,
    path: &str,
    file: &str,
    columns: Vec<String>,
    names: Vec<String>,
) -> Result<(), Fault> {
    put(document, &format!("{path}.file"), file)?;
    if columns != names {
        put(document, &format!("{path}.names"), names)?;
    }
    put(document, &format!("{path}.columns"), columns)
}

/// A column's header: the series' name if it is plain, or else its number.
fn header(name: &str, kind: &str, number: usize) -> String {
    let plain = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
        && !name.eq_ignore_ascii_case("year");
    if plain { name.to_owned() } else { format!("{kind}_{}", number + 1) }
}

pub(super) fn from_fishery(
    assessor: &Document,
    fishery: &Fishery,
    data: &FisheryData,
) -> Result<(Document, Tables), Fault> {
    let mut document = assessor.clone();
    let kind = document
        .get("model.type")
        .and_then(Node::text)
        .and_then(|kind| find_word(&kind, ["procean", "aspm"].into_iter()));
    let years = || (fishery.first_year..).take(fishery.years).map(f64::from);
    let shared = document.get("catch").map_or(toml::Table::new().into(), Node::to_toml);
    put(&mut document, "catch", vec![shared; fishery.fleets.len()])?;
    let mut columns = Vec::new();
    for (number, (fleet, catch)) in fishery.fleets.iter().zip(&data.catches).enumerate() {
        let (path, name) = (format!("catch.{}", number + 1), header(&fleet.name, "fleet", number));
        name_series(&mut document, &path, "simulated-catch.csv", vec![name.clone()], vec![fleet.name.clone()])?;
        match kind {
            Some("procean") => put(&mut document, &format!("{path}.effort"), format!("{name}_effort"))?,
            Some(_) => put(&mut document, &format!("{path}.selectivity.file"), "simulated-selectivity.csv")?,
            None => {}
        }
        columns.extend([(name.clone(), catch.clone()), (format!("{name}_effort"), fleet.effort.clone())]);
    }
    let mut files = vec![("simulated-catch.csv".to_owned(), table("year", years(), &columns)?)];
    let names: Vec<String> = fishery.indices.iter().map(|index| index.name.clone()).collect();
    if !names.is_empty() {
        let headers: Vec<String> =
            names.iter().enumerate().map(|(number, name)| header(name, "index", number)).collect();
        files.push((
            "simulated-index.csv".to_owned(),
            table("year", years(), &headers.iter().cloned().zip(data.indices.clone()).collect::<Vec<_>>())?,
        ));
        name_series(&mut document, "index", "simulated-index.csv", headers, names.clone())?;
        if !document.has("index.timing") {
            put(&mut document, "index.timing", "mean")?;
        }
    }
    if kind == Some("aspm") {
        let all = fishery.fleets.iter().map(|fleet| fleet.name.clone()).chain(names.iter().cloned());
        files.push((
            "simulated-selectivity.csv".to_owned(),
            table("age", fishery.life.ages().into_iter(), &all.zip(data.selectivities.clone()).collect::<Vec<_>>())?,
        ));
        if !names.is_empty() {
            put(&mut document, "index.selectivity.file", "simulated-selectivity.csv")?;
        }
    } else {
        document.remove("life_history");
    }
    Ok((document, files))
}

pub(super) fn from_assessment(assessor: &Document, config: &Config) -> Result<(Document, Tables), Fault> {
    let (mut document, spec, mut files) = (assessor.clone(), &config.spec, Vec::new());
    let about_errors = [
        "se_file",
        "se_data",
        "se_sheet",
        "se_columns",
        "cv_columns",
        "fixed_sd",
        "time_column",
        "weight",
        "weight_columns",
    ];
    for key in file::GROUP.keys.iter().chain(yearly::GROUP.keys).map(|key| key.name()) {
        ["catch", "index"].into_iter().for_each(|table| document.remove(&format!("{table}.{key}")));
    }
    about_errors.into_iter().for_each(|key| document.remove(&format!("index.{key}")));
    ["model.first_year", "model.last_year"].into_iter().for_each(|key| document.remove(key));
    let (mut fleets, mut columns) = (spec.fleets.iter().enumerate(), Vec::new());
    for (table, &size) in config.table_sizes[0].iter().enumerate() {
        let (path, mut headers, mut names) = (format!("catch.{}", table + 1), Vec::new(), Vec::new());
        for (number, fleet) in fleets.by_ref().take(size) {
            let name = header(&fleet.name, "fleet", number);
            columns.push((name.clone(), fleet.catch.clone()));
            let errors = if let CatchError::Yearly(sdlog) = &fleet.sdlog { Some(("sdlog", sdlog)) } else { None };
            for (key, values) in errors.into_iter().chain(fleet.effort.iter().map(|effort| ("effort", &effort.values)))
            {
                put(&mut document, &format!("{path}.{key}"), format!("{name}_{key}"))?;
                columns.push((format!("{name}_{key}"), values.clone()));
            }
            headers.push(name);
            names.push(fleet.name.clone());
        }
        name_series(&mut document, &path, "simulated-catch.csv", headers, names)?;
    }
    files.push((
        "simulated-catch.csv".to_owned(),
        table("year", (spec.first_year..=spec.last_year()).map(f64::from), &columns)?,
    ));
    let mut indices = spec.indices.iter().enumerate();
    for (number, &size) in config.table_sizes[1].iter().enumerate() {
        let (path, file, own) = (
            format!("index.{}", number + 1),
            format!("simulated-index-{}.csv", number + 1),
            indices.by_ref().take(size).collect::<Vec<_>>(),
        );
        let seen = || own.iter().flat_map(|(_, index)| &index.observations);
        // Times of their own go into the column of years.
        let timing =
            seen().next().map(|first| first.timing).filter(|timing| seen().all(|other| other.timing == *timing));
        let time = |seen: &Observation| if timing.is_some() { f64::from(seen.year) } else { seen.time() };
        if let Some(timing) = timing {
            put(
                &mut document,
                &format!("{path}.timing"),
                if let Timing::At(fraction) = timing { toml::Value::from(fraction) } else { "mean".into() },
            )?;
        }
        let times: BTreeMap<u64, f64> = seen().map(|seen| (time(seen).to_bits(), time(seen))).collect();
        let kinds: [IndexColumn; 3] = [
            ("", "", |seen| seen.value, f64::NAN),
            ("se_columns", "_se", |seen| seen.variance.sqrt(), 0.0),
            ("weight_columns", "_weight", |seen| seen.weight, 1.0),
        ];
        let mut columns = Vec::new();
        for (key, ending, value, _) in
            kinds.into_iter().filter(|&(_, _, value, plain)| seen().any(|seen| value(seen) != plain))
        {
            let headers: Vec<String> =
                own.iter().map(|(number, index)| header(&index.name, "index", *number) + ending).collect();
            for (name, (_, index)) in headers.iter().zip(&own) {
                let at =
                    |&when: &f64| index.observations.iter().find(|seen| time(seen) == when).map_or(f64::NAN, value);
                columns.push((name.clone(), times.values().map(at).collect()));
            }
            match key {
                "" => name_series(
                    &mut document,
                    &path,
                    &file,
                    headers,
                    own.iter().map(|(_, index)| index.name.clone()).collect(),
                )?,
                _ => put(&mut document, &format!("{path}.{key}"), headers)?,
            }
        }
        files.push((file, table("year", times.into_values(), &columns)?));
    }
    Ok((document, files))
}

/// Adds `config.toml`, and a copy of every other file that it names.
pub(super) fn self_contained(
    mut document: Document,
    simulated: Tables,
    config: &Config,
    frames: &Frames,
) -> Result<Files, Fault> {
    let mut files: Files = simulated.into_iter().map(|(name, table)| (name, table.to_csv())).collect();
    if let Some(prior) = &config.joint_prior {
        put(&mut document, "priors.r_m", toml::toml! { file = "prior.toml" })?;
        files.push(("prior.toml".to_owned(), prior_file::to_text(prior).into_bytes()));
    }
    let mut tables = vec![("life_history".to_owned(), document.get("life_history").cloned())];
    for kind in ["catch", "index"] {
        for (table, number) in document.get(kind).map_or(&[][..], Node::items).iter().zip(1..) {
            tables.push((format!("{kind}.{number}.selectivity"), table.get("selectivity").cloned()));
        }
    }
    for (path, table) in tables {
        let text = |key| table.as_ref()?.get(key)?.text();
        let stem = path.replace('.', "-");
        let (copy, bytes) = if let Some(frame) = text("data").and_then(|name| frames.get(&name)) {
            document.remove(&format!("{path}.data"));
            (format!("{stem}.csv"), frame.to_csv())
        } else if let Some(name) = text("file").filter(|name| !files.iter().any(|(made, _)| made == name)) {
            let original = document.folder.join(name.replace('\\', "/"));
            let extension = original.extension().unwrap_or_default().to_string_lossy();
            (format!("{stem}.{extension}"), limits::read_bytes(&original)?)
        } else {
            continue;
        };
        put(&mut document, &format!("{path}.file"), copy.as_str())?;
        files.push((copy, bytes));
    }
    put(&mut document, "title", format!("{} (simulated data)", config.record.title))?;
    put(&mut document, "format_version", crate::stored::FORMAT_VERSION)?;
    let text = toml::to_string(&document.root.to_toml())
        .map_err(|error| Fault::new(document.name(), error.to_string(), "simplify the config"))?;
    files.push((
        "config.toml".to_owned(),
        format!("# The data are simulated. The true values are in truth.csv.\n{text}").into_bytes(),
    ));
    Ok(files)
}
