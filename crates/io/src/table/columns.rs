//! Matches the header's names to the columns of data, and refuses rows that do not line up with them.

use std::collections::HashSet;

use super::frame::Frame;
use super::grid::{Grid, Separator, column_letters};
use super::number::is_number;
use super::time::{hints_at_year, is_calendar_year};
use crate::Fault;
use crate::csv_out::plain_text;
use crate::limits::{CELLS, exceeded};

/// The most numbers that an unnamed column may hold and still pass for remarks.
const STRAY_NUMBERS: usize = 2;

/// What R and pandas call a column of row numbers, as they write it and once they have read it back in.
const ROW_NAME_HEADERS: [&str; 4] = ["", "X", "...1", "Unnamed: 0"];

/// The names of the table's columns, and the position of each in the grid. Adds to `notes` what was skipped.
pub(super) fn name(grid: &Grid, frame: &Frame, notes: &mut Vec<String>) -> Result<(Vec<String>, Vec<usize>), Fault> {
    let header = grid.row(frame.header);
    let shift = usize::from(header_lacks_row_names(grid, frame));
    check_lengths(grid, frame, header.len() + shift, notes)?;
    let width = frame.data.iter().map(|&row| grid.row(row).len()).fold(header.len() + shift, usize::max);
    if width.saturating_mul(frame.data.len()) > CELLS {
        return Err(exceeded(&grid.file, CELLS, "cells"));
    }

    let mut named = Vec::new();
    let mut is_first = true;
    for column in 0..width {
        let name = column.checked_sub(shift).map_or("", |column| header.text(column));
        let filled = || frame.data.iter().map(|&row| grid.row(row).text(column)).filter(|text| !text.is_empty());
        if name.is_empty() && filled().next().is_none() {
            continue;
        }
        let is_leftmost = std::mem::take(&mut is_first);
        let count = |test: fn(&str) -> bool| filled().filter(|text| test(text)).count();
        let most = |test| 2 * count(test) > frame.data.len();
        let is_counter = || frame.data.len() > 2 && filled().count() == frame.data.len() && counts_up(filled());
        if is_leftmost && name.is_empty() && most(is_calendar_year) && !header.cells().any(hints_at_year) {
            notes.push("took the row names as years".to_owned());
            named.push(("year".to_owned(), column));
        } else if name.is_empty() && is_leftmost || ROW_NAME_HEADERS.contains(&name) && is_counter() {
            notes.push(format!("skipped the row names in column {}", column_letters(column)));
        } else if !name.is_empty() {
            named.push((plain_text(name).to_owned(), column));
        } else if most(is_number) || count(is_number) > STRAY_NUMBERS {
            let problem = format!("column {} holds numbers but has no name", column_letters(column));
            return Err(grid.fault_in_row(frame.header, problem, "name the column, or delete it"));
        } else {
            notes.push(format!("skipped column {}, which has no name", column_letters(column)));
        }
    }
    Ok(named.into_iter().unzip())
}

fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut offsets = cells.enumerate().map(|(index, text)| text.parse::<usize>().ok()?.checked_sub(index));
    offsets.next().is_some_and(|first| matches!(first, Some(0 | 1)) && offsets.all(|offset| offset == first))
}

/// Whether each row starts with a name that the header has no cell for, as R's `write.table` has it.
fn header_lacks_row_names(grid: &Grid, frame: &Frame) -> bool {
    let header = grid.row(frame.header);
    let rows = || frame.data.iter().map(|&row| grid.row(row));
    let mut seen = HashSet::new();
    // Years under a first header of `year` are no row names: it is the last column that lacks a name.
    let starts_with_years =
        hints_at_year(header.text(0)) && rows().any(|row| is_calendar_year(row.text(0)) && row.text(0) != row.text(1));
    // Between commas, a leading number may instead be the whole part of an unquoted `1,5`.
    let may_be_split = grid.separator == Separator::Byte(b',')
        && rows().any(|row| is_number(row.text(0)) && row.text(0) != row.text(1))
        && !counts_up(rows().map(|row| row.text(0)));
    grid.separator != Separator::Workbook
        && !starts_with_years
        && !may_be_split
        && rows().all(|row| row.len() == header.len() + 1)
        && rows().any(|row| !row.text(header.len()).is_empty())
        && rows().all(|row| row.text(0) != "0" && !row.text(0).contains(['.', ',']) && seen.insert(row.text(0)))
}

fn check_lengths(grid: &Grid, frame: &Frame, width: usize, notes: &mut Vec<String>) -> Result<(), Fault> {
    if grid.separator == Separator::Workbook {
        return Ok(());
    }
    let length = |&row: &usize| grid.row(row).len();
    let shortest = frame.data.iter().map(length).min().unwrap_or(width);
    for &index in &frame.data {
        let row = grid.row(index);
        // An unquoted `1,5` pushes every later cell along, even when the cell pushed out is an empty one.
        let may_be_pushed = grid.separator == Separator::Byte(b',') && row.len() > width.max(shortest);
        let remedy = if grid.separator == Separator::Blanks && row.len() != width {
            "where blanks separate the cells, write NA for a missing value and put quotes around text with blanks"
        } else if may_be_pushed || row.cells().skip(width).any(|text| !text.is_empty()) {
            "name every column, and put quotes around a cell that holds the separator, such as \"1,5\""
        } else {
            continue;
        };
        let problem = format!("the row has {} cells, but the header has {width}", row.len());
        return Err(grid.fault_in_row(index, problem, remedy));
    }
    if let Some(&first) = frame.data.iter().find(|row| length(row) < width) {
        notes.push(format!("took the last cells of short rows as empty (first in row {})", grid.row(first).number));
    }
    Ok(())
}
