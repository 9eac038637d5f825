//! The `[effort]` table, as far as every model reads it alike: its file and its columns.

use super::keys::{root, yearly};
use super::opening::TableKeys;
use super::section::{Section, all};
use super::yearly_file::YearlyFile;
use crate::Series;
use crate::fault::listed;
use crate::series::roles::names_effort;

/// The columns that a table of catches or indices leaves to `[effort]`, among its `candidates`.
pub(super) fn columns_within(section: &Section, candidates: &[String]) -> Vec<String> {
    let effort = section.top(root::EFFORT);
    if !section.shares_table_with(&effort) {
        return Vec::new();
    }
    match effort.peek(yearly::COLUMNS) {
        Some(given) => given.items().iter().filter_map(|node| node.text()).collect(),
        None => candidates.iter().filter(|name| names_effort(name)).cloned().collect(),
    }
}

/// Every numeric column but those `taken`; or, in a table that holds other series too, those that are named as effort.
pub(super) fn default_columns(file: &YearlyFile, taken: &[String]) -> Option<Vec<String>> {
    let section = &file.section;
    let top = section.reader.root();
    let mut others = top.tables(root::CATCH).into_iter().chain(top.tables(root::INDEX));
    let numeric = file.other_series(taken);
    file.warn_of_skipped_columns();

    let mut columns = numeric.clone();
    if others.any(|other| section.shares_table_with(&other)) {
        columns.retain(|name| names_effort(name));
    }
    if columns.is_empty() {
        let problem = match numeric[..] {
            [] => "there is no column of effort".to_owned(),
            _ => format!("it is not clear which of {} is the effort", listed(numeric.iter().map(String::as_str))),
        };
        return section.refuse(yearly::COLUMNS, problem, "name it, such as `columns = [\"effort\"]`");
    }
    Some(section.default(yearly::COLUMNS, columns))
}

/// Each column's sums by year, under its name in the outputs.
pub(super) fn of_fleets(section: &Section) -> Option<Vec<Series>> {
    let given = section.get(yearly::COLUMNS);
    let file = YearlyFile::new(section, section.open_as(TableKeys::MAIN), given.as_deref())?;
    let columns = given.or_else(|| default_columns(&file, &[]))?;
    let rows = file.all_series(&columns)?;
    let names = file.names(&rows, &[])?;
    all(rows.iter().zip(names).map(|(rows, name)| Some(Series { name, ..file.sums_by_year(rows)?.series })))
}
