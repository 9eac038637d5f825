//! Matches the header's names to the columns of data, and refuses rows that do not line up with them.

use std::collections::HashSet;

use super::grid::{Grid, Row, Separator, column_letters};
use super::header::SEARCHED_ROWS;
use super::number::is_number;
use super::time::is_calendar_year;
use super::words::hints_at_year;
use crate::Fault;
use crate::csv_out::plain_text;
use crate::limits::{CELLS, exceeded};

/// The most numbers that an unnamed column may hold and still pass for remarks.
const STRAY_NUMBERS: usize = 2;

/// What R and pandas call a column of row numbers, as they write it and once they have read it back in.
const ROW_NAME_HEADERS: [&str; 4] = ["", "X", "...1", "Unnamed: 0"];

/// The columns of a table.
#[derive(Debug, Default)]
pub(super) struct Columns {
    pub headers: Vec<String>,
    /// Where each lies in the grid.
    pub positions: Vec<usize>,
    /// The columns of numbers that were skipped for want of a name.
    pub unnamed: Vec<UnnamedNumbers>,
    /// The names of the columns that were skipped because they count the rows.
    pub row_counters: Vec<String>,
}

/// A column of numbers with no name: either a series whose name is lost, or someone's scratch work.
#[derive(Clone, Debug)]
pub(crate) struct UnnamedNumbers {
    /// The refusal, for a reader that would have taken the column if it had a name.
    pub fault: Fault,
    /// Whether it is full and next to a named column, as under a merged heading or after an unquoted `1,5`.
    pub adjoins_table: bool,
}

impl Columns {
    pub fn add(&mut self, header: &str, position: usize) {
        self.headers.push(header.to_owned());
        self.positions.push(position);
    }
}

/// Names the columns of the rows of `data`. Adds to `notes` what was skipped.
pub(super) fn name(grid: &Grid, header_row: usize, data: &[usize], notes: &mut Vec<String>) -> Result<Columns, Fault> {
    let header = grid.row(header_row);
    let shift = usize::from(lacks_cell_for_row_names(grid, header, data));
    check_lengths(grid, data, header.len() + shift, notes)?;

    let width = data.iter().map(|&row| grid.row(row).len()).fold(header.len() + shift, usize::max);
    if width.saturating_mul(data.len()) > CELLS {
        return Err(exceeded(&grid.file, CELLS, "cells"));
    }

    let mut columns = Columns::default();
    let mut has_passed_leftmost = false;
    for position in 0..width {
        let name = if position < shift { "" } else { header.text(position - shift) };
        let cells: Vec<&str> = data.iter().map(|&row| grid.row(row).text(position)).collect();
        if name.is_empty() && cells.iter().all(|text| text.is_empty()) {
            continue;
        }
        let is_unnamed_leftmost = name.is_empty() && !has_passed_leftmost;
        has_passed_leftmost = true;

        let count = |test: fn(&str) -> bool| cells.iter().filter(|text| test(text)).count();
        let most_are = |test| 2 * count(test) > cells.len();
        let numbers_rows = ROW_NAME_HEADERS.contains(&name) && cells.len() > 2 && counts_up(cells.iter().copied());
        let letters = column_letters(position);

        if is_unnamed_leftmost && most_are(is_calendar_year) && !header.cells().any(hints_at_year) {
            notes.push("took the row names as years".to_owned());
            columns.add("year", position);
        } else if is_unnamed_leftmost || numbers_rows {
            notes.push(format!("skipped the row names in column {letters}"));
            columns.row_counters.extend(Some(name.to_owned()).filter(|name| !name.is_empty()));
        } else if !name.is_empty() {
            columns.add(plain_text(name), position);
        } else {
            notes.push(format!("skipped column {letters}, which has no name"));
            if most_are(is_number) || count(is_number) > STRAY_NUMBERS {
                let problem = format!("column {letters} holds numbers but has no name");
                let fault = grid.fault_in_row(header_row, problem, "name the column, or delete it");
                let follows_named = columns.positions.last().is_some_and(|last| last + 1 == position);
                columns.unnamed.push(UnnamedNumbers { fault, adjoins_table: follows_named && most_are(is_number) });
            }
        }
    }
    Ok(columns)
}

/// Whether the cells are 0, 1, 2 and so on, or 1, 2, 3 and so on.
fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let counts_from = |start: usize| cells.clone().zip(start..).all(|(text, expected)| text.parse() == Ok(expected));
    counts_from(0) || counts_from(1)
}

/// Whether each row starts with a name that the header has no cell for, as R's `write.table` has it.
fn lacks_cell_for_row_names(grid: &Grid, header: Row, data: &[usize]) -> bool {
    let rows = || data.iter().map(|&row| grid.row(row));
    let has_one_more_column = grid.separator != Separator::Workbook
        && rows().all(|row| row.len() == header.len() + 1)
        && rows().any(|row| !row.text(header.len()).is_empty());
    if !has_one_more_column {
        return false;
    }

    // Years under a first header of `year` are no row names: it is the last column that lacks a name.
    // But a first cell that equals the second is a row name that repeats the first column, here and below.
    let starts_with_years =
        hints_at_year(header.text(0)) && rows().any(|row| is_calendar_year(row.text(0)) && row.text(0) != row.text(1));

    // Between commas, a leading number may instead be the whole part of an unquoted `1,5`.
    let may_be_split = grid.separator == Separator::Byte(b',')
        && rows().any(|row| is_number(row.text(0)) && row.text(0) != row.text(1))
        && !counts_up(rows().map(|row| row.text(0)));

    // R's row names differ from each other, and if they are numbers they count from 1.
    let mut seen = HashSet::new();
    let could_be_row_name = |text: &str| text != "0" && !text.contains(['.', ',']);
    let are_row_names = rows().all(|row| could_be_row_name(row.text(0)) && seen.insert(row.text(0)));

    are_row_names && !starts_with_years && !may_be_split
}

/// Refuses a row of a text file whose cells cannot be lined up with a header of this `width`.
pub(super) fn check_lengths(grid: &Grid, data: &[usize], width: usize, notes: &mut Vec<String>) -> Result<(), Fault> {
    if grid.separator == Separator::Workbook {
        return Ok(());
    }

    let shortest = data.iter().map(|&row| grid.row(row).len()).min().unwrap_or(width);
    for &position in data {
        let row = grid.row(position);
        let is_misaligned = grid.separator == Separator::Blanks && row.len() != width;
        let overflows = row.cells().skip(width).any(|text| !text.is_empty());
        // An unquoted `1,5` pushes every later cell along, even when the cell pushed out is an empty one.
        let may_be_pushed = grid.separator == Separator::Byte(b',') && row.len() > width.max(shortest);
        if !(is_misaligned || overflows || may_be_pushed) {
            continue;
        }

        let remedy = if position >= SEARCHED_ROWS && key_is_named_late(grid, position) {
            &format!("the column names must lie within the first {SEARCHED_ROWS} rows; shorten the text above them")
        } else if is_misaligned {
            "where blanks separate the cells, write NA for a missing value and put quotes around text with blanks"
        } else {
            "name every column, and put quotes around a cell that holds the separator, such as \"1,5\""
        };
        let problem = format!("the row has {} cells, but the header has {width}", row.len());
        return Err(grid.fault_in_row(position, problem, remedy));
    }

    if let Some(short) = data.iter().map(|&row| grid.row(row)).find(|row| row.len() < width) {
        notes.push(format!("took the last cells of short rows as empty (first in row {})", short.number));
    }
    Ok(())
}

/// Whether the row that does not fit is the true header, which lay too far down to be found.
fn key_is_named_late(grid: &Grid, position: usize) -> bool {
    grid.row(position).cells().any(hints_at_year)
}
