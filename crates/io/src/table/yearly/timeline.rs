//! Gives each row of a table its time, from one column of years.

use std::collections::HashMap;

use super::time_columns::PeriodColumn;
use crate::fault::{gather, quoted};
use crate::table::cells::Table;
use crate::table::time::{CALENDAR_YEARS, DateStyle, Time};
use crate::{Fault, Faults, limits};

/// Among calendar years, one below this has lost a digit. Simulated years may count from 1.
const SMALLEST_FOUR_DIGIT_YEAR: f64 = 1000.0;

/// A row of the table, and its time in decimal years.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dated {
    pub time: f64,
    pub row: usize,
}

/// The times that one column of years gives to the rows.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    pub column: usize,
    /// The rows with a year, in order of time.
    pub rows: Vec<Dated>,
    /// The rows with none, in which no series that is used may have a value.
    pub undated: Vec<usize>,
}

/// The times of year that the dates or months in a column give.
#[derive(Debug, Default)]
pub(crate) struct Dates {
    /// The fraction of the year, for each row that has a date or a month.
    pub by_row: HashMap<usize, f64>,
    /// Whether nothing shows if the day or the month comes first. The day is then read as first.
    pub is_doubtful: bool,
}

impl Dates {
    pub(super) fn read(table: &Table, column: usize) -> Self {
        let (rows, times): (Vec<usize>, Vec<Time>) =
            (0..table.rows()).filter_map(|row| Some((row, table.time(row, column)?))).unzip();
        let style = DateStyle::of(&times);

        let mut by_row = HashMap::new();
        for (row, time) in rows.into_iter().zip(times) {
            if let Some(fraction) = style.time_of_year(time) {
                by_row.insert(row, fraction);
            }
        }
        Self { by_row, is_doubtful: style.is_doubtful }
    }
}

impl Timeline {
    /// Reads a column of years. A date gives its whole year.
    pub fn read(table: &Table, column: usize) -> Result<Self, Faults> {
        let (dated, undated): (Vec<usize>, Vec<usize>) =
            (0..table.rows()).partition(|&row| table.is_filled(row, column));
        let rows = gather(dated.into_iter().map(|row| match table.time(row, column) {
            Some(time) => Ok(Dated { time: time.year(), row }),
            None => Err(not_a_year(table, row, column)),
        }))?;

        if rows.iter().any(|dated| dated.time >= CALENDAR_YEARS.start) {
            let short = rows.iter().filter(|dated| dated.time < SMALLEST_FOUR_DIGIT_YEAR);
            Faults::refuse_any(short.map(|dated| not_a_year(table, dated.row, column)))?;
        }

        let mut timeline = Self { column, rows, undated };
        timeline.sort();
        Ok(timeline)
    }

    /// Moves each row to its time of year: that of its date, or else the middle of its period.
    pub fn place_within_years(
        &mut self,
        table: &Table,
        periods: Option<&PeriodColumn>,
        dates: &Dates,
    ) -> Result<(), Faults> {
        let mut faults = Vec::new();
        for dated in self.rows.iter_mut().filter(|dated| dated.time.fract() == 0.0) {
            if let Some(fraction) = dates.by_row.get(&dated.row) {
                dated.time += fraction;
            } else if let Some(PeriodColumn { column, periods }) = periods {
                match periods[dated.row] {
                    Some(period) => dated.time += period.middle(),
                    None if table.is_filled(dated.row, *column) => faults.push(not_a_period(table, dated.row, *column)),
                    None => {}
                }
            }
        }
        self.sort();
        Faults::refuse_any(faults)
    }

    /// Refuses a value in a row that has no year.
    pub fn require_years_for(&self, table: &Table, column: usize) -> Result<(), Faults> {
        let with_values = self.undated.iter().filter(|&&row| table.is_filled(row, column));
        Faults::refuse_any(with_values.map(|&row| not_a_year(table, row, self.column)))
    }

    fn sort(&mut self) {
        self.rows.sort_by(|a, b| a.time.total_cmp(&b.time));
    }
}

/// A fault for each of a series' `rows`, which are in order of time, that has the time of the one before.
pub(super) fn repeated_times(table: &Table, rows: &[Dated], year_column: usize) -> impl Iterator<Item = Fault> {
    let repeats = rows.windows(2).filter(|pair| pair[0].time == pair[1].time);
    repeats.map(move |pair| {
        let [earlier, later] = [pair[0], pair[1]];
        let year = earlier.time.floor();
        let what = if earlier.time == year { format!("the year {year}") } else { format!("the same time in {year}") };
        let rows = format!("rows {} and {}", table.row_number(earlier.row), table.row_number(later.row));
        let remedy = "keep one row a year, or one for each month or quarter in a column called so; if a column names \
                      each row's series, set `name_column` to it";
        table.fault_at(later.row, year_column, format!("{what} is given twice, in {rows}"), remedy)
    })
}

pub(super) fn not_a_year(table: &Table, row: usize, column: usize) -> Fault {
    let problem = match table.text(row, column) {
        "" => "the year is empty".to_owned(),
        text => format!("{} is not a year", quoted(text)),
    };
    let remedy = format!("write a year up to {}, as 1990, 1990/91 or 1990-01-01; or delete the row", limits::YEAR);
    table.fault_at(row, column, problem, remedy)
}

fn not_a_period(table: &Table, row: usize, column: usize) -> Fault {
    let problem = format!("{} is no part of a year", quoted(table.text(row, column)));
    table.fault_at(row, column, problem, "correct the cell; if the row is the year's total, delete it")
}
