//! Finds the columns that say when a row's values were taken: the year, and the month or quarter.

use crate::Fault;
use crate::fault::listed;
use crate::table::cells::Table;
use crate::table::period::{Period, names_seasons, period_number, periods_per_year};
use crate::table::time::is_calendar_year;
use crate::table::words::{hints_at_year, names_year};

/// A column of seasons that are numbered higher than this holds something else, such as years.
const MOST_SEASONS: u32 = 53;

/// A column of months, quarters or other parts of the year.
#[derive(Clone, Debug)]
pub(super) struct PeriodColumn {
    pub column: usize,
    /// The period of each row of the table, unless its cell is empty or names none.
    pub periods: Vec<Option<Period>>,
}

/// The columns that pass a test of their position and header.
pub(super) fn columns_where(table: &Table, test: impl Fn(usize, &str) -> bool) -> Vec<usize> {
    (0..table.headers().len()).filter(|&column| test(column, &table.headers()[column])).collect()
}

/// The headers of some columns, for a message.
pub(super) fn headers_of(table: &Table, columns: &[usize]) -> String {
    listed(columns.iter().map(|&column| table.headers()[column].as_str()))
}

/// The column of years: one called `year`, or else so in another language, or else one that looks the part.
pub(super) fn find_year_column(table: &Table) -> Result<usize, Fault> {
    let mut found = columns_where(table, |_, header| header.eq_ignore_ascii_case("year"));
    if found.is_empty() {
        found = columns_where(table, |_, header| names_year(header));
    }
    if found.is_empty() {
        let fills_most_rows = |column| 2 * count_years(table, column) > table.rows();
        found = columns_where(table, |column, header| hints_at_year(header) && fills_most_rows(column));
    }

    let refuse = |problem: &str, candidates: &[usize]| {
        let remedy =
            format!("call one column `year`, or set `year_column` to one of {}", headers_of(table, candidates));
        Err(Fault::new(table.file(), problem, remedy))
    };
    match found[..] {
        [] => refuse("no column is called `year`", &columns_where(table, |_, _| true)),
        [only] => Ok(only),
        // Tables that stand side by side each start with their years, under the same name.
        [0, ..] if found.iter().all(|&column| has_same_name(table, 0, column)) => Ok(0),
        _ => refuse("several columns could be the year", &found),
    }
}

pub(super) fn has_same_name(table: &Table, first: usize, second: usize) -> bool {
    table.headers()[first].to_lowercase() == table.headers()[second].to_lowercase()
}

/// The columns besides the `main` one whose names hint at years and whose values are mostly years or dates.
pub(super) fn other_year_columns(table: &Table, main: usize) -> Vec<usize> {
    let holds_years = |column| {
        let filled = (0..table.rows()).filter(|&row| table.is_filled(row, column)).count();
        2 * count_years(table, column) > filled
    };
    columns_where(table, |column, header| column != main && hints_at_year(header) && holds_years(column))
}

fn count_years(table: &Table, column: usize) -> usize {
    (0..table.rows()).filter(|&row| is_calendar_year(table.text(row, column))).count()
}

/// The columns of periods, with the shortest periods first.
pub(super) fn find_period_columns(table: &Table, year_column: usize) -> Vec<PeriodColumn> {
    let others = (0..table.headers().len()).filter(|&column| column != year_column);
    let mut found: Vec<PeriodColumn> = others.filter_map(|column| as_period_column(table, column)).collect();
    found.sort_by_key(|found| std::cmp::Reverse(found.periods.iter().flatten().map(|period| period.per_year()).max()));
    found
}

/// A column's periods. Names such as `March` speak for themselves; bare numbers need a header such as `month`.
fn as_period_column(table: &Table, column: usize) -> Option<PeriodColumn> {
    let header = &table.headers()[column];
    let texts = || (0..table.rows()).map(|row| table.text(row, column));
    // `season` does not say how many make a year, so the highest number in the column is taken for that.
    let per_year = if names_seasons(header) {
        texts().filter_map(period_number).max().filter(|&most| most <= MOST_SEASONS)
    } else {
        periods_per_year(header)
    };
    if per_year.is_none() && !table.is_text(column) {
        return None;
    }

    let period_in = |text: &str| match period_number(text) {
        Some(number) => Period::new(number, per_year?),
        None => Period::named(text),
    };
    let periods: Vec<Option<Period>> = texts().map(period_in).collect();
    let filled = (0..table.rows()).filter(|&row| table.is_filled(row, column)).count();
    let understood = periods.iter().flatten().count();

    // Under a header that says so, a few other cells are slips; elsewhere they show that these are names of series.
    let holds_periods = if per_year.is_some() { 2 * understood > filled } else { understood == filled };
    holds_periods.then_some(PeriodColumn { column, periods })
}
