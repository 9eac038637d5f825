//! The one table reader.
//!
//! A file becomes a grid of cells (`delimited`, `workbook`, `ods`), in which the table is found (`frame`, `columns`).
//! Cells stay text until they are asked for (`number`, `time`), so a column that nobody uses cannot fail.

mod columns;
mod delimited;
mod frame;
mod grid;
mod number;
mod ods;
mod time;
mod workbook;
mod yearly;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use self::grid::{Grid, Kind, UNCALCULATED, column_letters};
use self::number::{Convention, Mark, Reading};
pub(crate) use self::time::names_year;
pub use self::yearly::{Cell, Layout, Series, Yearly};
use crate::csv_out::plain_text;
use crate::fault::{choices, quoted};
use crate::{Fault, limits};

/// What a user may say about a file when it cannot be worked out. Each field is a config key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ReadOptions {
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The decimal mark: `.` or `,`.
    pub decimal: Option<char>,
    /// The encoding of a text file without a byte order mark, such as `windows-1252`.
    pub encoding: Option<String>,
}

/// Named columns of cells, from a text file or a workbook. Clones share the cells.
///
/// Rows and columns count from 0, over the data alone. A cell outside the table is empty.
#[derive(Clone, Debug)]
pub struct Table {
    source: Arc<Source>,
    /// The position of each row in the grid.
    rows: Arc<[usize]>,
}

/// All that the parts of a split table have in common.
#[derive(Debug)]
struct Source {
    grid: Grid,
    sha256: String,
    headers: Vec<String>,
    /// The position of each column in the grid.
    columns: Vec<usize>,
    conventions: Vec<Convention>,
    notes: Vec<String>,
}

impl Table {
    /// Reads the table in a file.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self, Fault> {
        Self::from_bytes(&path.display().to_string(), &limits::read_bytes(path)?, options)
    }

    /// Reads the table in a file's contents. `name` serves only in messages.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self, Fault> {
        let mark = match options.decimal {
            None => None,
            Some('.') => Some(Mark::Point),
            Some(',') => Some(Mark::Comma),
            Some(other) => {
                return Err(Fault::new(
                    name,
                    format!("`{other}` is no decimal mark"),
                    "set `decimal` to \".\" or \",\"",
                ));
            }
        };
        let (grid, form) = read_grid(name, bytes, options)?;
        let mut notes = vec![form];
        let frame = frame::locate(&grid, &mut notes)?;
        let (headers, columns) = columns::name(&grid, &frame, &mut notes)?;
        let conventions = match mark {
            Some(_) => vec![Convention { mark, is_sure: true }; columns.len()],
            None => number::conventions(&grid, &frame.data, &columns),
        };
        if conventions.iter().any(|convention| convention.mark == Some(Mark::Comma)) {
            notes.insert(1, "decimal commas".to_owned());
        }
        let sha256 = crate::sha256(bytes);
        let source = Source { grid, sha256, headers, columns, conventions, notes };
        Ok(Self { source: Arc::new(source), rows: frame.data.into() })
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
        let plural = if self.rows() == 1 { "" } else { "s" };
        format!("{} row{plural} from {}", self.rows(), self.source.notes.join("; "))
    }

    /// The names of the columns. Row names and columns without a name are not among them.
    pub fn headers(&self) -> &[String] {
        &self.source.headers
    }

    /// The number of data rows.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The first column with exactly this name, or else with this name in any letter case.
    pub fn find(&self, name: &str) -> Option<usize> {
        matching(name, self.headers()).first().copied()
    }

    /// The column that [`find`](Self::find) gives, provided that it exists and no other matches as well.
    pub fn column(&self, name: &str) -> Result<usize, Fault> {
        match matching(name, self.headers())[..] {
            [column] => Ok(column),
            [] => {
                let remedy = choices(name, "columns", self.headers().iter().map(String::as_str));
                Err(Fault::new(self.file(), format!("there is no column {}", quoted(name)), remedy))
            }
            [first, second, ..] => {
                let [first, second] = [first, second].map(|column| column_letters(self.source.columns[column]));
                let problem = format!("columns {first} and {second} are both called {}", quoted(name));
                Err(Fault::new(self.file(), problem, "give each column a name of its own"))
            }
        }
    }

    /// A cell's text, trimmed.
    pub fn text(&self, row: usize, column: usize) -> &str {
        plain_text(self.cell(row, column).0)
    }

    /// A cell's finite number, or `None` when it is empty, a usual code for no value, or one of `missing`.
    pub fn number(&self, row: usize, column: usize, missing: &[f64]) -> Result<Option<f64>, Fault> {
        let convention = self.source.conventions.get(column).copied().unwrap_or_default();
        let text = || quoted(self.text(row, column));
        let value = match (self.reading(row, column), convention.mark) {
            (Reading::Missing, _) => return Ok(None),
            (Reading::Plain(value), _) | (Reading::Only(_, value), None) => value,
            (Reading::Only(needed, value), Some(mark)) if needed == mark => value,
            (Reading::Either { point, .. }, Some(Mark::Point)) if convention.is_sure => point,
            (Reading::Either { comma, .. }, Some(Mark::Comma)) if convention.is_sure => comma,
            (Reading::Either { point, comma }, _) => {
                let problem = format!("{} could mean {point} or {comma}", text());
                let remedy = format!("set `decimal = \".\"` if it is {point}, or `decimal = \",\"` if it is {comma}");
                return Err(self.fault_at(row, column, problem, remedy));
            }
            (Reading::Only(..), Some(mark)) => {
                let mark = if mark == Mark::Point { "point" } else { "comma" };
                let problem = format!("{} is not a number in a column with a decimal {mark}", text());
                return Err(self.fault_at(row, column, problem, "use one decimal mark, and check the `decimal` key"));
            }
            (Reading::Text, _) if self.text(row, column) == UNCALCULATED => {
                let remedy = "open the workbook in a spreadsheet program and save it, which stores the results";
                return Err(self.fault_at(row, column, "the formula has no saved result", remedy));
            }
            (Reading::Text, _) => {
                let remedy = "write a finite number alone, or leave the cell empty if there is no value";
                return Err(self.fault_at(row, column, format!("{} is not a number", text()), remedy));
            }
        };
        Ok((!missing.contains(&value)).then_some(value))
    }

    /// A cell's age in whole years. A plus group such as `29+` is its first age.
    pub fn age(&self, row: usize, column: usize) -> Result<u32, Fault> {
        let text = self.text(row, column);
        time::parse_age(text).ok_or_else(|| {
            let remedy = format!("write a whole number from 0 to {}; the last may end in `+`", limits::AGE);
            self.fault_at(row, column, format!("{} is not an age", quoted(text)), remedy)
        })
    }

    /// Whether at least half of a column's values are numbers, or the errors that formulas leave in their place.
    pub fn is_numeric(&self, column: usize) -> bool {
        let (mut numbers, mut words) = (0, 0);
        for row in 0..self.rows() {
            match self.reading(row, column) {
                Reading::Missing => {}
                Reading::Text if !self.text(row, column).starts_with('#') => words += 1,
                _ => numbers += 1,
            }
        }
        numbers > 0 && numbers >= words
    }

    /// A fault at a cell, with the row numbered as the user's spreadsheet numbers it.
    pub fn fault_at(&self, row: usize, column: usize, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        let header = self.headers().get(column).map_or("", String::as_str);
        Fault::new(self.file(), problem, remedy).at(format!("row {}, column {}", self.row_number(row), quoted(header)))
    }

    /// A row's number in the user's spreadsheet.
    pub fn row_number(&self, row: usize) -> usize {
        self.rows.get(row).map_or(0, |&row| self.source.grid.row(row).number)
    }

    /// One table for each text in a column, in the order of first appearance. Faults keep the file's row numbers.
    pub fn split_by(&self, column: usize) -> Vec<(String, Self)> {
        let part = |rows: Vec<usize>| Self {
            source: Arc::clone(&self.source),
            rows: rows.into_iter().map(|row| self.rows[row]).collect(),
        };
        self.group(0..self.rows(), column).into_iter().map(|(name, rows)| (name.to_owned(), part(rows))).collect()
    }

    fn group(&self, rows: impl Iterator<Item = usize>, column: usize) -> Vec<(&str, Vec<usize>)> {
        let mut groups = Vec::new();
        let mut positions = HashMap::new();
        for row in rows {
            let name = self.text(row, column);
            let position = *positions.entry(name).or_insert_with(|| {
                groups.push((name, Vec::new()));
                groups.len() - 1
            });
            groups[position].1.push(row);
        }
        groups
    }

    fn cell(&self, row: usize, column: usize) -> (&str, Kind) {
        let (Some(&row), Some(&column)) = (self.rows.get(row), self.source.columns.get(column)) else {
            return ("", Kind::Text);
        };
        let row = self.source.grid.row(row);
        (row.text(column), row.kind(column))
    }

    fn reading(&self, row: usize, column: usize) -> Reading {
        let (text, kind) = self.cell(row, column);
        Reading::of(text, kind)
    }
}

fn read_grid(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<(Grid, String), Fault> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(limits::exceeded(name, limits::FILE_BYTES >> 20, "MiB"));
    }
    match (workbook::is_workbook(bytes), &options.sheet, &options.encoding) {
        (true, sheet, None) => workbook::read(name, bytes, sheet.as_deref()),
        (false, None, encoding) => delimited::read(name, bytes, encoding.as_deref()),
        (true, _, Some(_)) => Err(Fault::new(name, "a workbook states its own encoding", "remove the `encoding` key")),
        (false, Some(_), _) => Err(Fault::new(name, "a text file has no sheets", "remove the `sheet` key")),
    }
}

/// The positions of the names that equal `name` exactly or, failing that, in any letter case.
fn matching(name: &str, known: &[String]) -> Vec<usize> {
    let positions = |test: &dyn Fn(&str) -> bool| (0..known.len()).filter(|&at| test(&known[at])).collect::<Vec<_>>();
    let exact = positions(&|candidate| candidate == name);
    if !exact.is_empty() {
        return exact;
    }
    let lower = name.trim().to_lowercase();
    positions(&|candidate| candidate.to_lowercase() == lower)
}
