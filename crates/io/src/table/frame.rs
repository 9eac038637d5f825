//! Finds the rows of the table within a grid: the header, and the data between any title and any notes.
//!
//! A row is skipped only when it cannot be data. One in doubt is kept, so that it fails at a named cell.

use super::grid::{Grid, Kind, Row, Separator};
use super::number::{Reading, is_number};
use super::time::{is_calendar_year, names_key, parse_age, parse_year, words};
use crate::Fault;
use crate::fault::quoted;

/// How far down the header is looked for.
const SEARCHED_ROWS: usize = 100;

const SUMMARY_WORDS: [&str; 14] = [
    "total", "totals", "totales", "totaux", "totais", "grand", "sum", "suma", "somme", "soma", "mean", "average",
    "promedio", "moyenne",
];
const NOTE_WORDS: [&str; 8] = ["note", "notes", "nota", "notas", "source", "sources", "fuente", "fonte"];

/// The row of column names.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub row: usize,
    /// The column of years or ages, if the header names one.
    pub key: Option<usize>,
}

/// The rows of a table, as positions in its grid.
pub(super) struct Frame {
    pub header: usize,
    pub data: Vec<usize>,
}

/// Locates the table, and adds to `notes` what was skipped.
pub(super) fn locate(grid: &Grid, notes: &mut Vec<String>) -> Result<Frame, Fault> {
    if grid.len() == 0 {
        return Err(Fault::new(&grid.file, "the file is empty", "give a table with a row of column names"));
    }
    let header = find_header(grid).ok_or_else(|| {
        grid.fault_in_row(0, "the table has no row of column names", "add one above the data, such as `year,catch`")
    })?;
    let is_data =
        |row: Row| header.key.is_some_and(|key| is_calendar_year(row.text(key))) && row.filled().all(is_number);
    if let Some(row) = grid.rows().take(header.row).position(|row| row.filled().count() > 1 && is_data(row)) {
        return Err(grid.fault_in_row(row, "data come before the column names", "move the names above all the data"));
    }
    let mut skip = |rows: std::ops::Range<usize>, what: &str| {
        let first = grid.row(rows.start);
        let start = quoted(first.filled().next().unwrap_or_default());
        match rows.len() {
            0 => {}
            1 => notes.push(format!("skipped row {} {what} ({start})", first.number)),
            _ => {
                notes.push(format!("skipped rows {}-{} {what} ({start})", first.number, grid.row(rows.end - 1).number))
            }
        }
    };
    skip(0..header.row, "above the header");

    let mut start = header.row + 1;
    if header.key.is_some() && start + 1 < grid.len() && holds_units(grid.row(start)) {
        let names = grid.row(header.row);
        let mut cells = grid.row(start).cells().enumerate().skip_while(|&(column, _)| names.text(column).is_empty());
        if cells.any(|(column, text)| !text.is_empty() && names.text(column).is_empty()) {
            return Err(grid.fault_in_row(start, "the column names take up two rows", "put them all in one row"));
        }
        skip(start..start + 1, "of units");
        start += 1;
    }
    let key = header.key.or_else(|| is_number(grid.row(start).text(0)).then_some(0));
    let last = (start..grid.len()).rev().find(|&row| !is_footer(grid, row, key, grid.row(header.row).len()));
    let end = last.map(|last| last + 1).ok_or_else(|| {
        grid.fault_in_row(header.row, "there are no data below the column names", "check that this is the right file")
    })?;
    skip(end..grid.len(), "of notes or totals");
    Ok(Frame { header: header.row, data: (start..end).collect() })
}

pub(super) fn find_header(grid: &Grid) -> Option<Header> {
    header_with_key(grid).or_else(|| widest_row_of_names(grid))
}

/// The last row to name a year or age column before values appear in that column.
fn header_with_key(grid: &Grid) -> Option<Header> {
    let mut candidate = None;
    for (index, row) in grid.rows().take(SEARCHED_ROWS).enumerate() {
        if let Some((header, key)) = candidate {
            let is_value = |column| parse_year(row.text(column), Kind::Text).is_some();
            let has_row_name = row.len() == grid.row(header).len() + 1;
            if is_value(key) || has_row_name && is_value(key + 1) {
                return Some(Header { row: header, key: Some(key) });
            }
        }
        if let Some(key) = row.cells().position(names_key).filter(|_| row.filled().count() > 1) {
            candidate = Some((index, key));
        }
    }
    None
}

/// The fullest row without numbers above the first row of numbers.
fn widest_row_of_names(grid: &Grid) -> Option<Header> {
    let numbers = |row: Row| row.cells().filter(|text| is_number(text)).count();
    let is_data = |row: Row| 2 * numbers(row) > row.filled().count();
    let first_data = grid.rows().take(SEARCHED_ROWS).position(is_data);
    let most_cells = first_data.filter(|_| grid.separator == Separator::Blanks).map(|row| grid.row(row).len());
    let names = grid.rows().enumerate().take(first_data.unwrap_or(SEARCHED_ROWS));
    names
        .filter(|&(_, row)| numbers(row) == 0 && most_cells.is_none_or(|most| row.len() <= most))
        .max_by_key(|&(index, row)| {
            let stands_apart = grid.follows_gap(index) && Some(index + 1) == first_data;
            (row.filled().count(), stands_apart, std::cmp::Reverse(index))
        })
        .map(|(row, _)| Header { row, key: None })
}

fn holds_units(row: Row) -> bool {
    let is_unit = |text: &str| !has_digits(text) || text.contains(char::is_alphabetic) && !is_mistyped_number(text);
    row.filled().all(|text| is_unit(text) && !is_number(text))
}

/// Whether the text is one word that is mostly digits, as `199O` is.
fn is_mistyped_number(text: &str) -> bool {
    !text.contains([' ', '(', '[']) && 2 * text.bytes().filter(u8::is_ascii_digit).count() >= text.len()
}

fn has_digits(text: &str) -> bool {
    text.chars().any(char::is_numeric)
}

/// Whether the text is words, rather than a number or a year that went wrong.
fn is_prose(text: &str) -> bool {
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    let digits = text.chars().filter(|c| c.is_numeric()).count();
    digits == 0 || letters > digits + 2 || letters >= 3 && text.starts_with(char::is_alphabetic)
}

/// Whether a row at the foot of the table is a note or a total.
fn is_footer(grid: &Grid, index: usize, key: Option<usize>, width: usize) -> bool {
    let row = grid.row(index);
    let first = row.filled().next().unwrap_or_default();
    let opens_with =
        |text: &str, known: &[&str]| words(text).first().is_some_and(|word| known.contains(&word.as_str()));
    let is_marked = opens_with(first, &NOTE_WORDS) || first.starts_with(['#', '*', '`']) && is_prose(first);
    let Some(key) = key else {
        let is_total = first.eq_ignore_ascii_case("total");
        return is_total || row.filled().count() == 1 && is_prose(first) && (is_marked || grid.follows_gap(index));
    };
    let label = row.text(key);
    let numbers = row.cells().filter(|text| is_number(text)).count();
    if grid.separator == Separator::Blanks && row.len() != width && !has_digits(first) && 2 * numbers < row.len() {
        return true;
    }
    if parse_year(label, Kind::Text).is_some() || parse_age(label).is_some() {
        return false;
    }
    let is_total = opens_with(label, &SUMMARY_WORDS) || label.is_empty() && opens_with(first, &SUMMARY_WORDS);
    let is_vacant = row.cells().all(|text| Reading::of(text, Kind::Text) == Reading::Missing);
    let is_note = row.filled().all(is_prose) && row.filled().filter(|text| has_digits(text)).count() <= 1;
    is_total || is_vacant || is_note || is_marked && is_prose(label) && (key == 0 || numbers == 0)
}
