//! A table that has been found: named columns, whose cells are read as text, numbers or ages on request.

use std::collections::HashMap;
use std::sync::Arc;

use super::across::Origin;
use super::columns::{Columns, UnnamedNumbers};
use super::decimal::Convention;
use super::grid::{Grid, Kind, Separator, UNCALCULATED, column_letters};
use super::number::{Mark, Reading};
use super::time::{Time, parse_age};
use super::words::positions_of;
use crate::csv_out::plain_text;
use crate::fault::{choices, quoted};
use crate::{Fault, limits};

/// Named columns of cells, from a text file or a workbook. Clones share the cells.
///
/// Rows and columns count from 0, over the data alone. A cell outside the table is empty. Where a file's years run
/// along a row, the table has one row for each value: the labels of its series, its `year` and its `value`.
#[derive(Clone, Debug)]
pub struct Table {
    source: Arc<Source>,
    /// The position of each row in the grid.
    rows: Arc<[usize]>,
}

/// All that the parts of a split table have in common.
#[derive(Debug)]
pub(super) struct Source {
    pub grid: Grid,
    pub sha256: String,
    pub columns: Columns,
    /// One for each column.
    pub conventions: Vec<Convention>,
    /// Whether the user gave the decimal mark.
    pub is_mark_stated: bool,
    /// If the years ran along a row, one for each row of the grid; otherwise none.
    pub origins: Vec<Origin>,
    /// The file's form, and what each stage skipped.
    pub notes: Vec<String>,
}

impl Table {
    /// The table of the given rows of the source's grid.
    pub(super) fn new(source: Source, rows: Vec<usize>) -> Self {
        Self { source: Arc::new(source), rows: rows.into() }
    }

    /// The file's name, as messages give it.
    pub fn file(&self) -> &str {
        &self.source.grid.file
    }

    /// The hash of the file's bytes, as `sha256sum` prints it.
    pub fn sha256(&self) -> &str {
        &self.source.sha256
    }

    /// One line on the file's form and on everything that was skipped.
    pub fn how_read(&self) -> String {
        let unit = if self.has_years_across() { "value" } else { "row" };
        let plural = if self.rows() == 1 { "" } else { "s" };
        format!("{} {unit}{plural} from {}", self.rows(), self.source.notes.join("; "))
    }

    /// The names of the columns. Row names and columns without a name are not among them.
    pub fn headers(&self) -> &[String] {
        &self.source.columns.headers
    }

    /// The number of data rows.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The first column with exactly this name, or else with this name but for letter case and runs of blanks.
    pub fn find(&self, name: &str) -> Option<usize> {
        positions_of(name, self.headers()).first().copied()
    }

    /// The column that [`find`](Self::find) gives, provided that it exists and no other matches as well.
    pub fn column(&self, name: &str) -> Result<usize, Fault> {
        match positions_of(name, self.headers())[..] {
            [column] => Ok(column),
            [] => {
                let remedy = choices(name, "columns", self.headers().iter().map(String::as_str));
                Err(Fault::new(self.file(), format!("there is no column {}", quoted(name)), remedy))
            }
            [first, second, ..] => {
                let letters = |column: usize| column_letters(self.source.columns.positions[column]);
                let problem =
                    format!("columns {} and {} are both called {}", letters(first), letters(second), quoted(name));
                Err(Fault::new(self.file(), problem, "give each column a name of its own"))
            }
        }
    }

    /// A cell's text, trimmed.
    pub fn text(&self, row: usize, column: usize) -> &str {
        let (text, _) = self.cell(row, column);
        plain_text(text)
    }

    /// A cell's finite number, or `None` when it is empty, a usual code for no value, or one of `missing`.
    pub fn number(&self, row: usize, column: usize, missing: &[f64]) -> Result<Option<f64>, Fault> {
        let convention = self.source.conventions.get(column).copied().unwrap_or_default();
        let shown = || quoted(self.text(row, column));
        let refuse = |problem: String, remedy: &str| Err(self.fault_at(row, column, problem, remedy));

        let value = match self.reading(row, column) {
            Reading::Missing => return Ok(None),
            Reading::Plain(value) => value,
            Reading::Only(needed, value) => match convention.mark {
                Some(mark) if mark != needed => {
                    let mark = if mark == Mark::Point { "point" } else { "comma" };
                    let problem = format!("{} is not a number in a column with a decimal {mark}", shown());
                    return refuse(problem, "use one decimal mark, and check the `decimal` key");
                }
                _ => value,
            },
            Reading::Either { point, comma } => match convention.mark {
                Some(Mark::Point) if convention.is_sure => point,
                Some(Mark::Comma) if convention.is_sure => comma,
                _ => {
                    let remedy =
                        format!("set `decimal = \".\"` if it is {point}, or `decimal = \",\"` if it is {comma}");
                    return refuse(format!("{} could mean {point} or {comma}", shown()), &remedy);
                }
            },
            Reading::Text if self.text(row, column) == UNCALCULATED => {
                let remedy =
                    "open the workbook in a spreadsheet program, recalculate it and save it, which stores the results";
                return refuse("the formula has no saved result".to_owned(), remedy);
            }
            Reading::Text => {
                let remedy = "write a finite number alone, or leave the cell empty if there is no value";
                return refuse(format!("{} is not a number", shown()), remedy);
            }
        };
        Ok(if missing.contains(&value) { None } else { Some(value) })
    }

    /// Whether a cell is a number under either decimal mark.
    pub(crate) fn holds_number(&self, row: usize, column: usize) -> bool {
        self.reading(row, column).is_number()
    }

    /// A cell's age in whole years. A plus group such as `29+` is its first age.
    pub fn age(&self, row: usize, column: usize) -> Result<u32, Fault> {
        let text = self.text(row, column);
        parse_age(text).ok_or_else(|| {
            let remedy = format!("write a whole number from 0 to {}; the last may end in `+`", limits::AGE);
            self.fault_at(row, column, format!("{} is not an age", quoted(text)), remedy)
        })
    }

    /// Whether at least half of a column's values are numbers, or the errors that formulas leave in their place.
    pub fn is_numeric(&self, column: usize) -> bool {
        let mut numbers = 0;
        let mut texts = 0;
        for row in 0..self.rows() {
            match self.reading(row, column) {
                Reading::Missing => {}
                Reading::Text if !self.text(row, column).starts_with('#') => texts += 1,
                _ => numbers += 1,
            }
        }
        numbers > 0 && numbers >= texts
    }

    /// A fault at a cell, with the row numbered as the user's spreadsheet numbers it.
    pub fn fault_at(&self, row: usize, column: usize, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault::new(self.file(), problem, remedy).at(self.place(row, column))
    }

    /// A row's number in the user's spreadsheet.
    pub fn row_number(&self, row: usize) -> usize {
        match (self.origin(row), self.rows.get(row)) {
            (Some(origin), _) => origin.row_number,
            (None, Some(&position)) => self.source.grid.row(position).number,
            (None, None) => 0,
        }
    }

    /// One table for each text in a column, in the order of first appearance. Faults keep the file's row numbers.
    pub fn split_by(&self, column: usize) -> Vec<(String, Self)> {
        let mut parts: Vec<(&str, Vec<usize>)> = Vec::new();
        let mut part_of_name = HashMap::new();
        for (row, &position) in self.rows.iter().enumerate() {
            let name = self.text(row, column);
            let part = *part_of_name.entry(name).or_insert(parts.len());
            if part == parts.len() {
                parts.push((name, Vec::new()));
            }
            let (_, positions) = &mut parts[part];
            positions.push(position);
        }

        let table_of = |positions: Vec<usize>| Self { source: Arc::clone(&self.source), rows: positions.into() };
        parts.into_iter().map(|(name, positions)| (name.to_owned(), table_of(positions))).collect()
    }

    /// The same columns, with no rows.
    pub(crate) fn without_rows(&self) -> Self {
        Self { source: Arc::clone(&self.source), rows: Arc::default() }
    }

    /// Where the user finds a cell, such as "row 14, column `longline`".
    pub(crate) fn place(&self, row: usize, column: usize) -> String {
        let header = self.headers().get(column).map_or("", String::as_str);
        // The last two columns of a rewritten table are the year and the value, which the user's file does not name.
        let column = match self.origin(row) {
            Some(origin) if column + 2 >= self.headers().len() => column_letters(origin.column),
            _ => quoted(header),
        };
        format!("row {}, column {column}", self.row_number(row))
    }

    /// The columns of numbers that were skipped for want of a name.
    pub(crate) fn unnamed_numbers(&self) -> &[UnnamedNumbers] {
        &self.source.columns.unnamed
    }

    /// The names of the columns that were skipped because they count the rows.
    pub(crate) fn row_counters(&self) -> &[String] {
        &self.source.columns.row_counters
    }

    /// Refuses a column of numbers with no name, for a reader that would have taken it.
    pub(crate) fn require_names(&self) -> Result<(), Fault> {
        self.unnamed_numbers().first().map_or(Ok(()), |unnamed| Err(unnamed.fault.clone()))
    }

    /// Whether the file's years ran along a row.
    pub(crate) fn has_years_across(&self) -> bool {
        !self.source.origins.is_empty()
    }

    /// Whether a cell holds anything but a usual code for no value.
    pub(crate) fn is_filled(&self, row: usize, column: usize) -> bool {
        self.reading(row, column) != Reading::Missing
    }

    /// Whether a column holds mostly words. An empty column is neither text nor numeric.
    pub(crate) fn is_text(&self, column: usize) -> bool {
        !self.is_numeric(column) && (0..self.rows()).any(|row| self.is_filled(row, column))
    }

    pub(super) fn is_comma_separated(&self) -> bool {
        self.source.grid.separator == Separator::Byte(b',')
    }

    pub(super) fn is_semicolon_separated(&self) -> bool {
        self.source.grid.separator == Separator::Byte(b';')
    }

    pub(super) fn is_mark_stated(&self) -> bool {
        self.source.is_mark_stated
    }

    pub(super) fn reading(&self, row: usize, column: usize) -> Reading {
        let (text, kind) = self.cell(row, column);
        Reading::of(text, kind)
    }

    pub(super) fn time(&self, row: usize, column: usize) -> Option<Time> {
        let (text, kind) = self.cell(row, column);
        Time::parse(text, kind)
    }

    fn cell(&self, row: usize, column: usize) -> (&str, Kind) {
        let (Some(&row), Some(&column)) = (self.rows.get(row), self.source.columns.positions.get(column)) else {
            return ("", Kind::Text);
        };
        let row = self.source.grid.row(row);
        (row.text(column), row.kind(column))
    }

    fn origin(&self, row: usize) -> Option<&Origin> {
        self.source.origins.get(*self.rows.get(row)?)
    }
}
