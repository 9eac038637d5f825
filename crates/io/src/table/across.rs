//! Tables whose years run along a row, with a series in each row below, as in FAO's exports.
//!
//! Such a table is rewritten as a long one, so that all later stages need know only of years that run down a column:
//!
//! ```text
//! gear,2001,2002          gear,year,value
//! pots,5,6         ->     pots,2001,5
//!                         pots,2002,6
//! ```

use super::body::{is_comment, second_table};
use super::columns::{Columns, check_lengths};
use super::grid::{Grid, Kind, Row, Separator, column_letters};
use super::header::{self, SEARCHED_ROWS, count_numbers};
use super::number::{is_missing, is_number};
use super::time::{Time, is_calendar_year};
use super::words::names_year;
use crate::Fault;
use crate::csv_out::plain_text;
use crate::fault::quoted;

/// Fewer years in a row could be values that happen to look like years.
const LEAST_YEARS: usize = 3;

/// The longest step between neighbouring years. Surveys skip a few years, where catches near 2000 t jump by more.
const LONGEST_STEP: f64 = 10.0;

/// A table that was rewritten with one row for each value.
pub(super) struct Rewritten {
    /// The rows of data, with no header.
    pub grid: Grid,
    pub columns: Columns,
    /// For each row, where its value stands in the user's file.
    pub origins: Vec<Origin>,
}

/// A value's place in the user's file.
#[derive(Debug)]
pub(super) struct Origin {
    pub row_number: usize,
    pub column: usize,
}

/// The position of the row of years, if the grid's years run along one.
pub(super) fn find_row_of_years(grid: &Grid) -> Option<usize> {
    let keyed_header = header::find_by_key(grid);
    let end = keyed_header.map_or(SEARCHED_ROWS, |header| header.row + 1);
    let position = grid.rows().take(end).position(|row| year_columns(row).is_some())?;
    let row = grid.row(position);

    // Years may also head the columns of a table that has a year or an age in each row.
    if let Some(key) = keyed_header.and_then(|header| header.key) {
        // In `year,2001,2002`, the word labels the row of years, unless a year stands below it too.
        let is_corner_label = names_year(row.text(key)) && !is_calendar_year(grid.row(position + 1).text(key));
        return is_corner_label.then_some(position);
    }

    // Below a row of names that is as full, these are data.
    let is_below_header = grid.rows().take(position).any(|above| above.filled().count() >= row.filled().count());
    (!is_below_header).then_some(position)
}

/// The columns of a row that hold years, if the years are in order and the row has no other numbers.
fn year_columns(row: Row) -> Option<Vec<usize>> {
    let mut columns = Vec::new();
    let mut years = Vec::new();
    for (column, text) in row.cells().enumerate() {
        let heading = without_wrapping(text);
        if is_calendar_year(heading) {
            columns.push(column);
            years.push(Time::parse(heading, Kind::Text)?.year());
        } else if is_number(text) {
            return None;
        }
    }

    let steps_lie_in = |low: f64, high: f64| years.windows(2).all(|pair| (low..=high).contains(&(pair[1] - pair[0])));
    let is_in_order = steps_lie_in(0.0, LONGEST_STEP) || steps_lie_in(-LONGEST_STEP, 0.0);
    (years.len() >= LEAST_YEARS && is_in_order && years.first() != years.last()).then_some(columns)
}

/// A heading without what programs put around a year: `[1990]` (FAO), `X1990` (R), `1990 [YR1990]` (World Bank).
fn without_wrapping(heading: &str) -> &str {
    let heading = heading.split_once(" [YR").map_or(heading, |(year, _)| year);
    let bracketed = heading.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    bracketed.or(heading.strip_prefix(['X', 'Y', 'x', 'y'])).unwrap_or(heading)
}

/// Rewrites the table below the row of years. Adds to `notes` what was done and skipped.
pub(super) fn rewrite(grid: &Grid, years_row: usize, notes: &mut Vec<String>) -> Result<Rewritten, Fault> {
    let header = grid.row(years_row);
    let years = year_columns(header).unwrap_or_default();
    let first_year = years.first().copied().unwrap_or(0);
    notes.push(format!("years along row {}", header.number));
    notes.extend(grid.skip_note(&(0..years_row).collect::<Vec<_>>(), "above the header"));

    let data = series_rows(grid, years_row, &years, notes)?;
    // R's `write.table` gives the header no cell above the row names.
    let lacks_corner = first_year == 0
        && grid.separator != Separator::Workbook
        && data.iter().all(|&row| grid.row(row).len() == header.len() + 1 && !is_number(grid.row(row).text(0)));
    let shift = usize::from(lacks_corner);
    check_lengths(grid, &data, header.len() + shift, notes)?;
    check_other_columns(grid, years_row, &years, &data, notes)?;

    // Every column before the years labels the series, unless it is empty.
    let has_labels = |&column: &usize| data.iter().any(|&row| !grid.row(row).text(column).is_empty());
    let labels: Vec<usize> = (0..first_year + shift).filter(has_labels).collect();
    if labels.is_empty() && data.len() > 1 {
        let remedy = "add a first column with the name of each row's series";
        return Err(grid.fault_in_row(years_row, "this row holds years, but the rows below have no names", remedy));
    }

    let mut columns = Columns::default();
    for (position, &label) in labels.iter().enumerate() {
        let name = if lacks_corner { "" } else { plain_text(header.text(label)) };
        columns.add(if name.is_empty() || names_year(name) { "series" } else { name }, position);
    }
    columns.add("year", labels.len());
    columns.add("value", labels.len() + 1);

    let mut long = Grid::new(&grid.file, grid.separator);
    let mut origins = Vec::new();
    for row in data.iter().map(|&row| grid.row(row)) {
        for &year in &years {
            let column = year + shift;
            origins.push(Origin { row_number: row.number, column });
            for (position, &label) in labels.iter().enumerate() {
                long.push(origins.len(), position, row.text(label), Kind::Text)?;
            }
            long.push(origins.len(), labels.len(), without_wrapping(header.text(year)), Kind::Text)?;
            long.push(origins.len(), labels.len() + 1, row.text(column), row.kind(column))?;
        }
    }
    Ok(Rewritten { grid: long, columns, origins })
}

/// The rows below the years that hold a series, and not a note or a fact such as `Units,tonnes`.
fn series_rows(grid: &Grid, years_row: usize, years: &[usize], notes: &mut Vec<String>) -> Result<Vec<usize>, Fault> {
    let mut data = Vec::new();
    let mut skipped = Vec::new();
    for position in years_row + 1..grid.len() {
        let row = grid.row(position);
        let values: Vec<&str> = years.iter().map(|&column| row.text(column)).filter(|text| !text.is_empty()).collect();

        let repeats_years = years.iter().all(|&column| row.text(column) == grid.row(years_row).text(column));
        let is_set_apart = grid.follows_gap(position) || row.cells().any(names_year);
        if repeats_years || is_set_apart && !data.is_empty() && year_columns(row).is_some() {
            return Err(second_table(grid, position));
        }

        // Text with digits in several cells is a series that went wrong, and must fail at its cell.
        let with_digits = values.iter().filter(|text| text.contains(char::is_numeric)).count();
        let is_all_missing = values.len() > 1 && values.iter().all(|text| is_missing(text));
        let is_sentence = grid.separator == Separator::Blanks && 2 * count_numbers(row) < row.len() && !is_all_missing;
        let is_series = values.iter().any(|text| is_number(text)) || with_digits > 1 || is_all_missing;
        // A fleet may be called `#2`. Any other label that starts with `#` marks a comment.
        let is_numbered = row.first_filled().strip_prefix('#').is_some_and(|rest| rest.parse::<u8>().is_ok());
        if is_series && !is_sentence && (is_numbered || !is_comment(grid, position, Some(0))) {
            data.push(position);
        } else {
            skipped.push(position);
        }
    }

    if data.is_empty() {
        return Err(grid.fault_in_row(
            years_row,
            "there are no data below the years",
            "check that this is the right file",
        ));
    }
    notes.extend(grid.skip_note(&skipped, "with no series"));
    Ok(data)
}

/// Passes over columns of flags or totals among and after the years, but refuses one whose year is mistyped or absent.
fn check_other_columns(
    grid: &Grid,
    years_row: usize,
    years: &[usize],
    data: &[usize],
    notes: &mut Vec<String>,
) -> Result<(), Fault> {
    let header = grid.row(years_row);
    let first_year = years.first().copied().unwrap_or(0);
    for column in (first_year..header.len()).filter(|column| years.binary_search(column).is_err()) {
        if !data.iter().any(|&row| is_number(grid.row(row).text(column))) {
            continue;
        }

        let heading = header.text(column);
        let letters = column_letters(column);
        let is_among_years = years.last().is_some_and(|&last| column < last);
        if heading.starts_with(char::is_numeric) || heading.is_empty() && is_among_years {
            let problem = format!("column {letters} holds numbers, but its heading {} is not a year", quoted(heading));
            return Err(grid.fault_in_row(years_row, problem, "correct the year, or delete the column"));
        }
        notes.push(format!("skipped column {letters} ({}), which is no year", quoted(heading)));
    }
    Ok(())
}
