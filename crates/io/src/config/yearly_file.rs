//! A table of catches or indices, read by the keys that `[catch]` and `[index]` have in common.

use super::keys;
use super::node::Node;
use super::section::{Section, all};
use crate::fault::{listed_years, quoted};
use crate::series::parts::{Summed, sum_by_year};
use crate::table::{Rules, cautions, text_among_numbers};
use crate::{Cell, Fault, Faults, Layout, Series, Table, Yearly, limits};

/// A yearly table, with the section that names it.
pub(super) struct YearlyFile<'a> {
    pub section: Section<'a>,
    pub yearly: Yearly,
    missing: Vec<f64>,
}

impl<'a> YearlyFile<'a> {
    /// Finds the years and the series of a table. The `wanted` series are those that the config names, if it does.
    pub fn new(section: &Section<'a>, table: Option<Table>, wanted: Option<&[String]>) -> Option<Self> {
        Self::along(section, table, wanted, None)
    }

    /// The same, where a `time_column` of decimal years may stand for the column of years.
    pub fn along(
        section: &Section<'a>,
        table: Option<Table>,
        wanted: Option<&[String]>,
        time_column: Option<String>,
    ) -> Option<Self> {
        let layout = Layout {
            year_column: section.get(keys::yearly::YEAR_COLUMN).or(time_column),
            name_column: section.get(keys::yearly::NAME_COLUMN),
            value_column: section.get(keys::yearly::VALUE_COLUMN),
        };
        let missing = section.get(keys::yearly::MISSING).unwrap_or_default();
        let table = section.with_rows(table?)?;

        // Months, quarters and dates place the rows within their years only where whole years will not do.
        let read = |within_year| Yearly::by_rules(&table, &layout, Rules { within_year, side_by_side: true });
        let has_wanted = |yearly: &Yearly| wanted.unwrap_or_default().iter().all(|name| yearly.has_series(name));
        let yearly = match read(false) {
            Ok(yearly) if has_wanted(&yearly) => Ok(yearly),
            Ok(yearly) => Ok(read(true).ok().filter(has_wanted).unwrap_or(yearly)),
            Err(_) => read(true),
        };
        let yearly = section.accept(yearly)?;
        section.note_input(&table, yearly.how_read());

        let file = Self { section: section.clone(), yearly, missing };
        if wanted.is_none() && !file.yearly.is_long() {
            section.accept(table.require_names())?;
        }
        for unnamed in table.unnamed_numbers().iter().filter(|unnamed| unnamed.adjoins_table) {
            file.warn(&format!("{}, and is left out; name it if it is part of the table", unnamed.fault.problem));
        }
        Some(file)
    }

    pub fn table(&self) -> &Table {
        self.yearly.table()
    }

    /// The series of this name, with a warning of any number that may have been meant otherwise.
    pub fn series(&self, name: &str) -> Option<Series> {
        let series = self.section.accept(self.yearly.series(name, &self.missing))?;
        for caution in cautions(self.table(), &series) {
            self.section.warn(caution);
        }
        Some(series)
    }

    /// The series of these names. Each one's faults are reported.
    pub fn all_series(&self, names: &[String]) -> Option<Vec<Series>> {
        self.check_count(names.len())?;
        all(names.iter().map(|name| self.series(name)))
    }

    /// A column that goes with a series, such as its errors. In a long table, that is the column's part in its rows.
    pub fn companion(&self, name: &str, series: &Series) -> Option<Series> {
        self.series(&self.companion_name(name, series))
    }

    /// The same for a column of times.
    pub fn times(&self, name: &str, series: &Series) -> Option<Series> {
        self.section.accept(self.yearly.times(&self.companion_name(name, series), &self.missing))
    }

    fn companion_name(&self, name: &str, series: &Series) -> String {
        if self.yearly.is_column_of_long_table(name) { format!("{name}[{}]", series.name) } else { name.to_owned() }
    }

    /// The sum of each year's rows, for amounts such as catch and effort.
    pub fn sums_by_year(&self, rows: &Series) -> Option<Summed> {
        self.section.accept(self.check_amounts(rows))?;
        let summed = self.section.accept(sum_by_year(&self.yearly, rows))?;
        if !summed.short_years.is_empty() {
            self.warn(&format!(
                "{} lacks a part of {}, which is summed as if it were whole; fill it in, with 0 for no fishing, or \
                 leave the year out with `model.first_year` or `model.last_year`",
                quoted(&rows.name),
                listed_years(&summed.short_years)
            ));
        }
        Some(summed)
    }

    /// Empties the cells that have no logarithm, with a warning, as SPiCT does.
    pub fn drop_non_positive(&self, series: &mut Series) {
        let mut dropped = Vec::new();
        for cell in &mut series.cells {
            if cell.value.take_if(|value| *value <= 0.0).is_some() {
                dropped.push(cell.year());
            }
        }
        dropped.dedup();

        // Years that the config leaves out need no warning.
        let model = self.section.top(keys::root::MODEL);
        let cut = |key| model.peek(key).and_then(Node::number);
        let first = cut(keys::model::FIRST_YEAR).unwrap_or(f64::NEG_INFINITY);
        let last = cut(keys::model::LAST_YEAR).unwrap_or(f64::INFINITY);
        dropped.retain(|&year| (first..=last).contains(&f64::from(year)));
        if !dropped.is_empty() {
            self.warn(&format!(
                "{} is 0 or less in {}; that has no logarithm, and counts as not observed",
                quoted(&series.name),
                listed_years(&dropped)
            ));
        }
    }

    /// Refuses negative amounts, and a column that only repeats the years.
    pub fn check_amounts(&self, series: &Series) -> Result<(), Faults> {
        if let Some(first) = series.cells.first()
            && series.cells.iter().all(|cell| cell.value == Some(cell.time))
        {
            return Err(self.fault_at(first, "this column holds the years", "name the column of catches").into());
        }
        let negative = series.observed().filter(|&(_, value)| value < 0.0);
        Faults::refuse_any(negative.map(|(cell, value)| {
            let remedy = format!("correct it; if it stands for no value, add `missing = [{value}]`");
            self.fault_at(cell, format!("{value} is negative"), remedy)
        }))
    }

    /// Warns that a fleet has no value at some `times`, which are a list in words.
    pub fn warn_of_blank_catch(&self, fleet: &Series, times: &str) {
        self.warn(&format!(
            "{} has no value for {times}, which counts as no catch; fill it in, with 0 if there was no fishing",
            quoted(&fleet.name)
        ));
    }

    /// The numeric columns, but for those that are `taken` and the one that names a batch's stocks.
    pub fn other_series(&self, taken: &[String]) -> Vec<String> {
        let is_free = |name: &String| !self.is_taken(name, taken);
        self.yearly.series_names().into_iter().filter(is_free).collect()
    }

    /// Warns of the columns that `other_series` leaves out, though they seem to hold amounts.
    pub fn warn_of_skipped_columns(&self) {
        for name in self.table().row_counters() {
            self.warn(&format!("{} counts the rows, and is left out; rename it if it is a series", quoted(name)));
        }
        for column in self.yearly.text_columns() {
            if !self.is_taken(self.yearly.header(column), &[])
                && let Some(warning) = text_among_numbers(self.table(), column)
            {
                self.section.warn(warning);
            }
        }
    }

    fn is_taken(&self, name: &str, taken: &[String]) -> bool {
        let stock_column = self.section.reader.sources.stock.map(|stock| stock.column);
        let name = name.to_lowercase();
        taken.iter().map(String::as_str).chain(stock_column).any(|known| known.to_lowercase() == name)
    }

    /// Warns of a second column of years that stands by a series and gives it other years than those that it took.
    pub fn warn_of_other_years(&self, series: &Series) {
        if self.section.has(keys::yearly::YEAR_COLUMN) {
            return;
        }
        let Some(first) = series.cells.first() else { return };
        let Some(other) = self.yearly.unused_year_column_near(first.column) else { return };

        let differs = |cell: &Cell| self.yearly.year_at(cell.row, other).is_some_and(|year| year as i32 != cell.year());
        if series.observed().any(|(cell, _)| differs(cell)) {
            self.warn(&format!(
                "{} takes its years from {}, though {} beside it has others; set `year_column` to the right one",
                quoted(&series.name),
                quoted(self.yearly.header(self.yearly.year_column_of(first.column))),
                quoted(self.yearly.header(other)),
            ));
        }
    }

    /// The series' names in the outputs, which must be new among those `known`.
    pub fn names(&self, series: &[Series], known: &[&str]) -> Option<Vec<String>> {
        let own_names = || series.iter().map(|series| series.name.clone()).collect();
        let names = self.section.get(keys::yearly::NAMES).unwrap_or_else(own_names);
        if names.len() != series.len() {
            let problem = format!("there are {} names for {} columns", names.len(), series.len());
            return self.section.refuse(keys::yearly::NAMES, problem, "give one for each column");
        }
        self.check_count(known.len() + names.len())?;

        for (position, name) in names.iter().enumerate() {
            // The outputs call the sum of all series `all`.
            if name == "all" || known.contains(&name.as_str()) || names[..position].contains(name) {
                let remedy = "use each column once, or rename series with `names = [...]`";
                return self.section.refuse(
                    keys::yearly::COLUMNS,
                    format!("the name {} is taken", quoted(name)),
                    remedy,
                );
            }
        }
        Some(names)
    }

    fn check_count(&self, count: usize) -> Option<()> {
        if count > limits::SERIES {
            let problem = format!("there are more than {} series", limits::SERIES);
            return self.section.refuse(keys::yearly::COLUMNS, problem, "name fewer, or sum them first");
        }
        Some(())
    }

    pub fn fault_at(&self, cell: &Cell, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.table().fault_at(cell.row, cell.column, problem, remedy)
    }

    /// A warning that starts with the file's name.
    pub fn warn(&self, text: &str) {
        self.section.warn(format!("{}: {text}", self.table().file()));
    }
}
