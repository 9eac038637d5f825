//! Makes yearly series of those that have a row for each quarter, month or date.

use std::collections::BTreeSet;

use crate::{Cell, Fault, Series, Table, Yearly};

/// A start such as 1990.08 is rounded down from its month's, so each time is moved on by this part of a month.
const MONTH_ROUNDING: f64 = 0.1;

/// A series with one cell a year.
pub(crate) struct Summed {
    pub series: Series,
    /// Whether some year had several rows.
    pub had_parts: bool,
    /// The years that lack a part which the series usually has.
    pub short_years: Vec<i32>,
}

/// The cells of one year that have values. There is at least one.
struct FilledYear {
    cells: Vec<Cell>,
    /// How many rows the year has, with the empty ones.
    rows: usize,
}

impl FilledYear {
    fn has_parts(&self) -> bool {
        self.cells.len() > 1
    }
}

/// Sums each year's rows. A year's cell points at its first row.
pub(crate) fn sum_by_year(yearly: &Yearly, series: &Series) -> Result<Summed, Fault> {
    let years: Vec<&[Cell]> = series.cells.chunk_by(|a, b| a.year() == b.year()).collect();
    // Rows with no value may be there for another series, such as a survey in mid-year.
    let filled =
        |rows: &&[Cell]| FilledYear { cells: rows.iter().copied().filter(has_value).collect(), rows: rows.len() };
    let fished: Vec<FilledYear> = years.iter().map(filled).filter(|year| !year.cells.is_empty()).collect();
    refuse_mixed_steps(yearly, &fished)?;

    let sum = |rows: &&[Cell]| {
        let value = rows.iter().filter_map(|cell| cell.value).reduce(|sum, part| sum + part);
        Cell { time: rows[0].time.floor(), value, ..rows[0] }
    };
    let had_parts = fished.iter().any(FilledYear::has_parts);
    Ok(Summed {
        series: Series { name: series.name.clone(), cells: years.iter().map(sum).collect() },
        had_parts,
        short_years: if had_parts { short_years(&fished) } else { Vec::new() },
    })
}

/// Gives each year the value that its rows have in common, for what cannot be summed.
pub(crate) fn common_by_year(table: &Table, series: &Series) -> Result<Series, Fault> {
    let mut cells = Vec::new();
    for rows in series.cells.chunk_by(|a, b| a.year() == b.year()) {
        let first = rows.iter().find(|cell| has_value(cell)).unwrap_or(&rows[0]);
        if let Some(other) = rows.iter().find(|cell| has_value(cell) && cell.value != first.value) {
            let problem = format!("the rows of {} differ, and the year's sum can have only one error", first.year());
            return Err(table.fault_at(other.row, other.column, problem, "give every row the error of the year's sum"));
        }
        cells.push(Cell { time: first.time.floor(), ..*first });
    }
    Ok(Series { name: series.name.clone(), cells })
}

/// Refuses rows for whole years among rows for parts, since a part may then be within its year's row or on top of it.
fn refuse_mixed_steps(yearly: &Yearly, years: &[FilledYear]) -> Result<(), Fault> {
    let is_whole = |cell: &Cell| cell.time.fract() == 0.0;
    let Some(some_part) = years.iter().flat_map(|year| &year.cells).find(|cell| !is_whole(cell)) else { return Ok(()) };

    // A decimal year marks the start of its part, so 1990.0 may be a first quarter.
    let has_decimal_years = yearly.within_year_column().is_none();
    let most_have_parts = 2 * years.iter().filter(|year| year.has_parts()).count() > years.len();

    for (position, year) in years.iter().enumerate().filter(|(_, year)| is_whole(&year.cells[0])) {
        let lacks_later_parts = most_have_parts && (position + 1 == years.len() || year.rows > 1);
        if has_decimal_years && (year.has_parts() || lacks_later_parts) {
            continue;
        }

        let table = yearly.table();
        let whole = &year.cells[0];
        let part = year.cells.get(1).unwrap_or(some_part);
        let problem = format!(
            "{} is a part of a year, but row {} is for the whole of {}",
            (part.time * 100.0).round() / 100.0,
            table.row_number(whole.row),
            whole.year()
        );
        let remedy = "catch is yearly: give every year one row, or every year a row for each quarter or month";
        return Err(table.fault_at(part.row, part.column, problem, remedy));
    }
    Ok(())
}

/// The years with no value in a month in which at least half the years have one. A fishery with no regular season has none.
fn short_years(years: &[FilledYear]) -> Vec<i32> {
    let month_of = |cell: &Cell| (cell.time.fract() * 12.0 + MONTH_ROUNDING) as usize;
    let months: Vec<BTreeSet<usize>> = years.iter().map(|year| year.cells.iter().map(month_of).collect()).collect();

    let is_usual = |month: &usize| 2 * months.iter().filter(|own| own.contains(month)).count() >= years.len();
    let usual: BTreeSet<usize> = (0..=12).filter(is_usual).collect();

    let mut short: Vec<usize> = (0..years.len()).filter(|&position| !usual.is_subset(&months[position])).collect();
    if 2 * short.len() > years.len() {
        // Only a last year that is far from done stands out among such years.
        short.retain(|&position| position + 1 == years.len() && 2 * months[position].len() <= usual.len());
    }
    short.into_iter().map(|position| years[position].cells[0].year()).collect()
}

fn has_value(cell: &Cell) -> bool {
    cell.value.is_some()
}
