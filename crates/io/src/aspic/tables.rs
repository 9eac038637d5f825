//! The data of an ASPIC file as clean tables.

use std::collections::HashSet;

use super::input::{Row, Series};
use crate::table::words::names_year;
use crate::{Column, Frame};

/// The endings of the columns that go with a series' own.
const SUFFIXES: [&str; 4] = ["", "_effort", "_weight", "_cv"];

/// The most characters of a series' title that its column's name keeps.
const LONGEST_NAME: usize = 40;

/// A table of years, built column by column. All series of an ASPIC file have the same years.
pub(super) struct Columns {
    pub file: &'static str,
    columns: Vec<Column>,
}

impl Columns {
    pub fn new(file: &'static str) -> Self {
        Self { file, columns: Vec::new() }
    }

    pub fn add(&mut self, name: &str, series: &Series, value: impl Fn(&Row) -> Option<f64>) {
        if self.columns.is_empty() {
            self.columns.push(Column::integers("year", series.rows.iter().map(|row| row.year)));
        }
        self.columns.push(Column::numbers(name, series.rows.iter().map(|row| value(row).unwrap_or(f64::NAN))));
    }

    /// The file's name and contents, unless it has no columns.
    pub fn finish(self) -> Option<(String, Vec<u8>)> {
        let frame = Frame::new(self.columns).ok().filter(|frame| frame.rows() > 0)?;
        Some((self.file.to_owned(), frame.to_csv()))
    }
}

/// A plain column name for each series, from its title, that clashes with no other column.
pub(super) fn column_names(all: &[Series]) -> Vec<String> {
    let with_companions = |name: &str| SUFFIXES.map(|suffix| name.to_lowercase() + suffix);
    let mut taken = HashSet::new();
    let mut names = Vec::new();
    for (number, series) in (1..).zip(all) {
        let words = series.title.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut name: String = words.collect::<Vec<_>>().join("_").chars().take(LONGEST_NAME).collect();
        if !name.starts_with(char::is_alphabetic) || names_year(&name) {
            name = format!("series_{number}_{name}").trim_end_matches('_').to_owned();
        }
        while with_companions(&name).iter().any(|column| taken.contains(column)) {
            name = format!("{name}_{number}");
        }

        taken.extend(with_companions(&name));
        names.push(name);
    }
    names
}
