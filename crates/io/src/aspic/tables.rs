//! The data of an ASPIC file as clean tables.

use std::collections::HashSet;

use super::input::{Row, Series};
use crate::csv_out::CsvWriter;
use crate::table::words::names_year;

/// The endings of the columns that go with a series' own.
const SUFFIXES: [&str; 4] = ["", "_effort", "_weight", "_cv"];

/// A table of years, built column by column.
pub(super) struct Columns {
    pub file: &'static str,
    years: Vec<i64>,
    columns: Vec<(String, Vec<Option<f64>>)>,
}

impl Columns {
    pub fn new(file: &'static str) -> Self {
        Self { file, years: Vec::new(), columns: Vec::new() }
    }

    pub fn add(&mut self, name: &str, series: &Series, value: impl Fn(&Row) -> Option<f64>) {
        self.years = series.rows.iter().map(|row| row.year).collect();
        self.columns.push((name.to_owned(), series.rows.iter().map(value).collect()));
    }

    /// The file's name and contents, unless it has no columns.
    pub fn finish(self) -> Option<(String, Vec<u8>)> {
        let mut csv = CsvWriter::new(["year"].into_iter().chain(self.columns.iter().map(|(name, _)| name.as_str())));
        for (row, &year) in self.years.iter().enumerate() {
            csv.integer(year);
            for (_, values) in &self.columns {
                csv.optional(values.get(row).copied().flatten());
            }
            csv.end_row();
        }
        (!self.columns.is_empty()).then(|| (self.file.to_owned(), csv.finish()))
    }
}

/// A plain column name for each series, from its title, that clashes with no other column.
pub(super) fn column_names(series: &[Series]) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |(number, series): (usize, &Series)| {
        let words = series.title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut name: String = words.collect::<Vec<_>>().join("_").chars().take(40).collect();
        if !name.starts_with(char::is_alphabetic) || names_year(&name) {
            name = format!("series_{number}_{name}").trim_end_matches('_').to_owned();
        }
        let family = |name: &str| SUFFIXES.map(|suffix| name.to_lowercase() + suffix);
        while family(&name).iter().any(|column| taken.contains(column)) {
            name = format!("{name}_{number}");
        }
        taken.extend(family(&name));
        name
    };
    (1..).zip(series).map(name).collect()
}
