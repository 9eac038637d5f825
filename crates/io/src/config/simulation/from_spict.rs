//! The tables that only SPiCT's model has: catch and effort by interval, and a covariate.

use shoal_assess::spec::{IntervalSeries, IntervalValue, Spict};

use super::draft::{CATCH_FILE, Draft, EFFORT_FILE, Label};
use crate::config::keys::{intervals, root, spict, spict_errors};
use crate::{Column, Fault};

const COVARIATE_FILE: &str = "covariate.csv";

pub(super) fn add_tables(draft: &mut Draft, model: &Spict) -> Result<(), Fault> {
    add_intervals(draft, root::CATCH.name, CATCH_FILE, &model.catch)?;
    if let Some(effort) = &model.effort {
        add_intervals(draft, root::EFFORT.name, EFFORT_FILE, effort)?;
    }

    if !model.covariate.is_empty() {
        let times = Column::numbers("year", model.covariate.iter().map(|at| at.time));
        let values = Column::numbers("covariate", model.covariate.iter().map(|at| at.value));
        draft.add_table(COVARIATE_FILE, times, vec![values])?;
        draft.set(root::MODEL.name, spict::COVARIATE, toml::toml! { file = COVARIATE_FILE })?;
    }
    Ok(())
}

fn add_intervals(draft: &mut Draft, path: &str, file: &str, series: &IntervalSeries) -> Result<(), Fault> {
    let column =
        |header: &str, part: fn(&IntervalValue) -> f64| Column::numbers(header, series.values.iter().map(part));
    let label = Label::new(&series.name, path, 0);
    let length_header = label.beside("interval");
    let mut columns = vec![column(&label.header, |seen| seen.value), column(&length_header, |seen| seen.length)];
    draft.set(path, intervals::INTERVAL_COLUMN, length_header)?;

    // The column of years holds the starts.
    draft.remove(path, intervals::TIME_COLUMN);
    draft.remove(path, spict_errors::SD_FACTOR_COLUMNS);
    if series.values.iter().any(|seen| seen.sd_factor != 1.0) {
        columns.push(column(&label.beside("factor"), |seen| seen.sd_factor));
        draft.set(path, spict_errors::SD_FACTOR_COLUMNS, vec![label.beside("factor")])?;
    }

    draft.name_series(path, file, &[label])?;
    draft.add_table(file, column("year", |seen| seen.start), columns)
}
