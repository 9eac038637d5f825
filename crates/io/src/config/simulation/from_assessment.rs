//! The data of an assessment as plain tables, and a config that reads them back as they are.

use shoal_assess::spec::{CatchError, Index, Model, Observation, Shared, Timing};

use super::draft::{CATCH_FILE, Draft, EFFORT_FILE, Label};
use super::from_spict;
use crate::config::assessment::Config;
use crate::config::document::Document;
use crate::config::key::keys_in;
use crate::config::keys::{WHOLE_YEAR, catch, file, index, model, root, spict_errors, yearly};
use crate::config::node::Node;
use crate::config::section::join;
use crate::{Column, Fault};

/// The keys of `[index]` whose effects are in each observation's time, variance and weight.
const FOLDED_INTO_OBSERVATIONS: [&str; 12] = [
    index::SE_FILE.name,
    index::SE_DATA.name,
    index::SE_SHEET.name,
    index::SE_COLUMNS.name,
    index::CV_COLUMNS.name,
    index::SD_COLUMNS.name,
    index::SE_MISSING.name,
    index::FIXED_SD.name,
    index::TIME_COLUMN.name,
    index::WEIGHT.name,
    index::WEIGHT_COLUMNS.name,
    spict_errors::SD_FACTOR_COLUMNS.name,
];

/// A column that may go with each index.
struct Companion {
    key: &'static str,
    ending: &'static str,
    value: fn(&Observation) -> f64,
    /// If every observation has this value, there is no need for the column.
    usual: f64,
}

const COMPANIONS: [Companion; 3] = [
    Companion { key: spict_errors::SD_FACTOR_COLUMNS.name, ending: "factor", value: |seen| seen.sd_factor, usual: 1.0 },
    Companion { key: index::SE_COLUMNS.name, ending: "se", value: |seen| seen.variance.sqrt(), usual: 0.0 },
    Companion { key: index::WEIGHT_COLUMNS.name, ending: "weight", value: |seen| seen.weight, usual: 1.0 },
];

pub(super) fn draft(assessor: &Document, config: &Config) -> Result<Draft, Fault> {
    let mut draft = Draft::new(assessor);
    for key in keys_in(&[file::GROUP, yearly::GROUP]) {
        draft.remove(root::CATCH.name, key.name());
        draft.remove(root::INDEX.name, key.name());
        draft.remove(root::EFFORT.name, key.name());
    }
    for key in FOLDED_INTO_OBSERVATIONS {
        draft.remove(root::INDEX.name, key);
    }
    draft.remove(root::MODEL.name, model::FIRST_YEAR);
    draft.remove(root::MODEL.name, model::LAST_YEAR);

    match &config.spec.model {
        Model::Spict(model) => from_spict::add_tables(&mut draft, model)?,
        Model::Production(..) | Model::Procean(_) | Model::Aspm(_) => add_catches(&mut draft, config)?,
    }
    for (number, table) in (1..).zip(&config.index_tables) {
        let indices = &config.spec.indices[table.positions.clone()];
        if table.path == root::EFFORT.name {
            add_series_of_effort(&mut draft, config, indices)?;
        } else {
            add_indices(&mut draft, number, indices, table.positions.start)?;
        }
    }
    Ok(draft)
}

/// One file holds the fleets of every `[[catch]]`.
fn add_catches(draft: &mut Draft, config: &Config) -> Result<(), Fault> {
    let spec = &config.spec;
    let mut fleets = spec.fleets.iter().enumerate();
    let mut columns = Vec::new();
    let has_effort_table = draft.document.has(root::EFFORT.name);
    let mut effort_labels = Vec::new();
    let mut effort_columns = Vec::new();
    for (number, &count) in (1..).zip(&config.fleets_per_table) {
        let path = format!("{}.{number}", root::CATCH.name);
        let mut labels = Vec::new();
        for (position, fleet) in fleets.by_ref().take(count) {
            let label = Label::new(&fleet.name, "fleet", position);
            columns.push(Column::numbers(&label.header, fleet.catch.iter().copied()));

            let mut add_beside = |key: &str, values: &[f64]| {
                columns.push(Column::numbers(label.beside(key), values.iter().copied()));
                draft.set(&path, key, label.beside(key))
            };
            match &fleet.sdlog {
                CatchError::Yearly(errors) => add_beside(catch::SDLOG.name, errors)?,
                CatchError::Constant(_) => {}
            }
            match &fleet.effort {
                Some(effort) if has_effort_table => {
                    effort_columns.push(Column::numbers(&label.header, effort.values.iter().copied()));
                    effort_labels.push(label.clone());
                }
                Some(effort) => add_beside(catch::EFFORT.name, &effort.values)?,
                None => {}
            }
            labels.push(label);
        }
        draft.name_series(&path, CATCH_FILE, &labels)?;
    }

    let years = || Column::numbers("year", (spec.first_year..=spec.last_year()).map(f64::from));
    if !effort_labels.is_empty() {
        draft.name_series(root::EFFORT.name, EFFORT_FILE, &effort_labels)?;
        draft.add_table(EFFORT_FILE, years(), effort_columns)?;
    }
    draft.add_table(CATCH_FILE, years(), columns)
}

/// The `[effort]` of the production model. Its errors and weights are the same for all values, and stay as keys.
fn add_series_of_effort(draft: &mut Draft, config: &Config, series: &[Index]) -> Result<(), Fault> {
    // With a lag, the year after the last catch may have a value.
    let years = config.spec.first_year..=config.spec.last_year() + 1;
    let mut labels = Vec::new();
    let mut columns = Vec::new();
    for (position, effort) in series.iter().enumerate() {
        let label = Label::new(&effort.name, "effort", position);
        let value_in =
            |year| effort.observations.iter().find(|seen| seen.year == year).map_or(f64::NAN, |seen| seen.value);
        columns.push(Column::numbers(&label.header, years.clone().map(value_in)));
        labels.push(label);
    }
    draft.name_series(root::EFFORT.name, EFFORT_FILE, &labels)?;
    draft.add_table(EFFORT_FILE, Column::numbers("year", years.map(f64::from)), columns)
}

/// Gives the groups anew, since a column with no values has been left out.
fn set_groups(draft: &mut Draft, path: &str, key: &str, shared: impl Iterator<Item = Shared>) -> Result<(), Fault> {
    let tables = draft.document.get(root::INDEX.name).map_or(&[][..], Node::items);
    let table = (1..).zip(tables).find(|(number, _)| join(root::INDEX.name, &format!("{number}")) == path);
    if table.is_some_and(|(_, table)| table.get(key).is_some()) {
        draft.set(path, key, shared.map(|shared| shared.group as i64 + 1).collect::<Vec<_>>())?;
    }
    Ok(())
}

/// Adds a file for the `[[index]]` of this `number`. Its `indices` come after `earlier` others.
fn add_indices(draft: &mut Draft, number: usize, indices: &[Index], earlier: usize) -> Result<(), Fault> {
    let path = format!("{}.{number}", root::INDEX.name);
    let file = format!("simulated-index-{number}.csv");
    let observations = || indices.iter().flat_map(|index| &index.observations);

    // One timing for all goes into the config, and times of their own go into the column of years.
    let has_timing = indices.iter().all(|index| !index.sees.follows_fishing());
    let first_timing = if has_timing { observations().next().map(|first| first.timing) } else { None };
    let common_timing = first_timing.filter(|timing| observations().all(|seen| seen.timing == *timing));
    match common_timing {
        Some(Timing::At(fraction)) => draft.set(&path, index::TIMING, fraction)?,
        Some(Timing::Mean) => draft.set(&path, index::TIMING, WHOLE_YEAR)?,
        None => {}
    }

    let time_of = |seen: &Observation| if common_timing.is_some() { f64::from(seen.year) } else { seen.time() };
    let mut times: Vec<f64> = observations().map(time_of).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();

    let column = |header: &str, index: &Index, value: fn(&Observation) -> f64| {
        let at = |&time: &f64| index.observations.iter().find(|seen| time_of(seen) == time).map_or(f64::NAN, value);
        Column::numbers(header, times.iter().map(at))
    };
    let labels: Vec<Label> =
        (earlier..).zip(indices).map(|(position, index)| Label::new(&index.name, "index", position)).collect();
    let mut columns: Vec<Column> =
        labels.iter().zip(indices).map(|(label, index)| column(&label.header, index, |seen| seen.value)).collect();

    draft.name_series(&path, &file, &labels)?;
    set_groups(draft, &path, index::Q_GROUPS.name, indices.iter().map(|index| index.q))?;
    set_groups(draft, &path, index::SD_GROUPS.name, indices.iter().map(|index| index.sd))?;
    if draft.document.has(root::PRESET.name) {
        // The column of errors holds the preset's fixed error already.
        draft.set(&path, index::FIXED_SD, 0)?;
    }

    for Companion { key, ending, value, usual } in COMPANIONS {
        if observations().any(|seen| value(seen) != usual) {
            let headers: Vec<String> = labels.iter().map(|label| label.beside(ending)).collect();
            columns.extend(headers.iter().zip(indices).map(|(header, index)| column(header, index, value)));
            draft.set(&path, key, headers)?;
        }
    }
    draft.add_table(&file, Column::numbers("year", times.iter().copied()), columns)
}
