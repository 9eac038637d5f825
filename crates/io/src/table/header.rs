//! Finds the row of column names, below any title.

use std::cmp::Reverse;

use super::grid::{Grid, Kind, Row, Separator};
use super::number::is_number;
use super::time::Time;
use super::words::names_key;

/// How many rows with something in them are searched for the header.
pub(super) const SEARCHED_ROWS: usize = 1000;

/// The row of column names.
#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Its position in the grid.
    pub row: usize,
    /// The column of years or ages, if the header names one.
    pub key: Option<usize>,
}

/// A header that names a year or age column is the surest; failing that, the shape of the rows decides.
pub(super) fn find(grid: &Grid) -> Option<Header> {
    find_by_key(grid).or_else(|| find_by_shape(grid))
}

/// The last row to name a year or age column before values appear in that column.
pub(super) fn find_by_key(grid: &Grid) -> Option<Header> {
    let mut candidate: Option<Header> = None;
    for (position, row) in grid.rows().take(SEARCHED_ROWS).enumerate() {
        if candidate.is_some_and(|header| has_key_value(grid, header, row)) {
            return candidate;
        }

        // A header may itself start with `#`, but a comment below a header does not replace it.
        let is_commented = |row: Row| row.first_filled().starts_with('#');
        if is_commented(row) && candidate.is_some_and(|header| !is_commented(grid.row(header.row))) {
            continue;
        }
        if let Some(key) = key_named_in(row) {
            candidate = Some(Header { row: position, key: Some(key) });
        }
    }
    None
}

/// The column that a row names as the year or the age. A row of one cell is a title, whatever it says.
pub(super) fn key_named_in(row: Row) -> Option<usize> {
    if row.filled().count() < 2 {
        return None;
    }
    row.cells().position(|text| text.contains(char::is_alphabetic) && names_key(text))
}

fn has_key_value(grid: &Grid, header: Header, row: Row) -> bool {
    let Some(key) = header.key else { return false };
    let is_value = |column| Time::parse(row.text(column), Kind::Text).is_some();

    // R writes a name before each row, for which the header has no cell.
    let has_row_name = row.len() == grid.row(header.row).len() + 1;
    is_value(key) || has_row_name && is_value(key + 1)
}

/// The fullest row without numbers above the first row that is mostly numbers.
fn find_by_shape(grid: &Grid) -> Option<Header> {
    let is_data = |row: Row| 2 * count_numbers(row) > row.filled().count();
    let first_data = grid.rows().take(SEARCHED_ROWS).position(is_data);

    // Where blanks separate the cells, a title has a cell for each word, and may seem fuller than the header.
    let most_cells = match first_data {
        Some(position) if grid.separator == Separator::Blanks => grid.row(position).len(),
        _ => usize::MAX,
    };
    let could_be_header = |&position: &usize| {
        let row = grid.row(position);
        count_numbers(row) == 0 && row.len() <= most_cells
    };

    // Of rows that are as full, prefer one between an empty row and the data, and then the first.
    let merit = |&position: &usize| {
        let stands_apart = grid.follows_gap(position) && Some(position + 1) == first_data;
        (grid.row(position).filled().count(), stands_apart, Reverse(position))
    };
    let end = first_data.unwrap_or(SEARCHED_ROWS.min(grid.len()));
    let row = (0..end).filter(could_be_header).max_by_key(merit)?;
    Some(Header { row, key: None })
}

pub(super) fn count_numbers(row: Row) -> usize {
    row.cells().filter(|text| is_number(text)).count()
}
