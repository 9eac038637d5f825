//! A yearly table as a whole: the steps that make it, and the series that it gives.

use super::layout::{Layout, Rules};
use super::long::{Located, Long};
use super::series::{Cell, Series};
use super::side_by_side::{self, SideTable};
use super::time_columns::{find_period_columns, find_year_column, headers_of, other_year_columns};
use super::timeline::{Dated, Dates, Timeline, not_a_year, repeated_times};
use crate::fault::{gather, listed, quoted};
use crate::table::cells::Table;
use crate::table::period::Period;
use crate::table::time::{CALENDAR_YEARS, Time};
use crate::{Fault, Faults};

/// A date on the first or the last day of a year only stands for the year.
const WITHIN_THE_YEAR: std::ops::Range<f64> = 1.0 / 366.0..365.0 / 366.0;

/// A table whose rows each belong to a year.
#[derive(Clone, Debug)]
pub struct Yearly {
    table: Table,
    timeline: Timeline,
    /// The columns that gave the rows their times, and so are no series. The main column of years comes first.
    time_columns: Vec<usize>,
    /// The column that placed the rows within their years, if one did.
    within_year_column: Option<usize>,
    /// The other columns that look like years or dates, whether or not they start a side table.
    other_year_columns: Vec<usize>,
    side_tables: Vec<SideTable>,
    long: Option<Long>,
}

impl Yearly {
    /// Finds the years and the shape of a table. No series may have a year twice.
    pub fn new(table: &Table, layout: &Layout) -> Result<Self, Faults> {
        table.require_names()?;
        Self::by_rules(table, layout, Rules { within_year: false, side_by_side: true })
    }

    pub(crate) fn by_rules(table: &Table, layout: &Layout, rules: Rules) -> Result<Self, Faults> {
        let year_column = match &layout.year_column {
            Some(name) => table.column(name)?,
            None => find_year_column(table)?,
        };
        let mut yearly = Self {
            table: table.clone(),
            timeline: Timeline::read(table, year_column)?,
            time_columns: vec![year_column],
            within_year_column: None,
            other_year_columns: other_year_columns(table, year_column),
            side_tables: Vec::new(),
            long: None,
        };
        if rules.within_year {
            yearly.place_within_years(layout)?;
        }

        yearly.long = Long::read(table, layout, &yearly.timeline, &yearly.time_columns)?;
        if yearly.long.is_none() && rules.side_by_side && layout.year_column.is_none() {
            yearly.side_tables = side_by_side::find(table, &yearly.timeline, &yearly.other_year_columns)?;
            yearly.time_columns.extend(yearly.side_tables.iter().map(|side| side.timeline.column));
        }

        // A side table is checked when one of its series is asked for.
        let rows_of_each_series = match &yearly.long {
            Some(long) => long.rows.as_slice(),
            None => std::slice::from_ref(&yearly.timeline.rows),
        };
        Faults::refuse_any(rows_of_each_series.iter().flat_map(|rows| repeated_times(table, rows, year_column)))?;
        Ok(yearly)
    }

    /// Adds the time of year to each row, from dates among or beside the years, or else from months or quarters.
    fn place_within_years(&mut self, layout: &Layout) -> Result<(), Faults> {
        let table = &self.table;
        let name_column = layout.name_column.as_ref().and_then(|name| table.find(name));
        let mut period_columns = find_period_columns(table, self.timeline.column);
        period_columns.retain(|periods| Some(periods.column) != name_column);

        let mut dates = Dates::read(table, self.timeline.column);
        if !dates.by_row.is_empty() {
            self.within_year_column = Some(self.timeline.column);
        } else if let Some(periods) = period_columns.first() {
            self.within_year_column = Some(periods.column);
        } else if let [column] = self.other_year_columns[..] {
            // A date that lies in another year says when the row was entered, not when its values were taken.
            let year_in = |row| table.time(row, column).map(|time| time.year());
            if self.timeline.rows.iter().all(|dated| year_in(dated.row) == Some(dated.time)) {
                dates = Dates::read(table, column);
                self.within_year_column = if dates.by_row.is_empty() { None } else { Some(column) };
            }
        }

        self.time_columns.extend(period_columns.iter().map(|periods| periods.column));
        self.time_columns.extend(self.within_year_column);
        self.timeline.place_within_years(table, period_columns.first(), &dates)
    }

    /// The names in a long table; in a wide one, the numeric and the empty columns, without the year.
    pub fn series_names(&self) -> Vec<String> {
        if let Some(long) = &self.long {
            return long.names.clone();
        }
        let columns = self.free_columns().filter(|&column| !self.table.is_text(column));
        columns.map(|column| self.header(column).to_owned()).collect()
    }

    /// The series of this name, in any letter case. In a long table, `COLUMN[NAME]` reaches the other columns.
    pub fn series(&self, name: &str, missing: &[f64]) -> Result<Series, Faults> {
        self.read_cells(name, |row, column| self.table.number(row, column, missing))
    }

    /// The same for a column of times, which may be decimal years, dates, months or quarters.
    pub(crate) fn times(&self, name: &str, missing: &[f64]) -> Result<Series, Faults> {
        let column = self.locate(name)?.column;
        let period_columns = find_period_columns(&self.table, self.timeline.column);
        if let Some(found) = period_columns.iter().find(|found| found.column == column) {
            let year_of = |row| self.year_at(row, self.timeline.column).map(f64::floor);
            let time_of = |row: usize| Some(year_of(row)? + found.periods[row]?.middle());
            return self.read_cells(name, |row, _| Ok(time_of(row)));
        }

        let dates = self.dates_in(column);
        self.read_cells(name, |row, column| match (dates.by_row.get(&row), self.table.time(row, column)) {
            (Some(_), _) if dates.is_doubtful => {
                let problem = format!("{} could have its day or its month first", quoted(self.table.text(row, column)));
                Err(self.table.fault_at(row, column, problem, "write dates as 1990-03-25"))
            }
            (Some(fraction), Some(time)) => Ok(Some(time.year() + fraction)),
            _ if self.table.is_filled(row, column) && !self.table.reading(row, column).is_number() => {
                Err(not_a_year(&self.table, row, column))
            }
            _ => self.table.number(row, column, missing),
        })
    }

    fn read_cells(
        &self,
        name: &str,
        read: impl Fn(usize, usize) -> Result<Option<f64>, Fault>,
    ) -> Result<Series, Faults> {
        let Located { name, column, rows } = self.locate(name)?;
        let cells = rows.iter().map(|&Dated { time, row }| Ok(Cell { time, value: read(row, column)?, row, column }));
        Ok(Series { name, cells: gather(cells)? })
    }

    fn locate(&self, name: &str) -> Result<Located<'_>, Faults> {
        if let Some(long) = &self.long {
            return Ok(long.locate(&self.table, name)?);
        }
        let column = self.table.column(name)?;
        let timeline = self.timeline_of(column);
        timeline.require_years_for(&self.table, column)?;
        Faults::refuse_any(repeated_times(&self.table, &timeline.rows, timeline.column))?;
        Ok(Located { name: self.header(column).to_owned(), column, rows: &timeline.rows })
    }

    /// The table that each [`Cell`] points into.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// One line on the file's form, the role of its columns, and everything that was skipped.
    pub fn how_read(&self) -> String {
        let mut notes = vec![self.table.how_read()];
        let header = |column: usize| quoted(self.header(column));
        if !self.table.has_years_across() {
            notes.push(format!("years in {}", header(self.timeline.column)));
        }
        notes.extend(self.within_year_column.map(|column| format!("times of year in {}", header(column))));
        for side in &self.side_tables {
            let columns = headers_of(&self.table, &side.columns);
            notes.push(format!("years of {columns} in {}", header(side.timeline.column)));
        }

        if let Some(long) = &self.long {
            let names = headers_of(&self.table, &long.name_columns);
            if self.table.has_years_across() {
                notes.push(format!("a series in each row, named by {names}"));
            } else {
                notes.push(format!("a long table of {} by {names}", header(long.value_column)));
            }
            if !long.respelt.is_empty() {
                notes.push(format!("took {} for other spellings", listed(long.respelt.iter().map(String::as_str))));
            }
        } else if !self.text_columns().is_empty() {
            notes.push(format!("text in {}", headers_of(&self.table, &self.text_columns())));
        }
        notes.join("; ")
    }

    /// The columns of a wide table that are no series because they hold mostly words.
    pub(crate) fn text_columns(&self) -> Vec<usize> {
        if self.long.is_some() {
            return Vec::new();
        }
        self.free_columns().filter(|&column| self.table.is_text(column)).collect()
    }

    pub(crate) fn is_long(&self) -> bool {
        self.long.is_some()
    }

    pub(crate) fn has_series(&self, name: &str) -> bool {
        match &self.long {
            Some(long) => long.locate(&self.table, name).is_ok(),
            None => self.table.find(name).is_some(),
        }
    }

    /// Whether a row holds a number besides its time.
    pub(crate) fn has_values_in(&self, row: usize) -> bool {
        self.free_columns().any(|column| self.table.reading(row, column).is_number())
    }

    /// Whether a name is that of a column of a long table, and not of one of its series.
    pub(crate) fn is_column_of_long_table(&self, name: &str) -> bool {
        self.long.as_ref().is_some_and(|long| long.position_of(name).is_none() && self.table.find(name).is_some())
    }

    /// The column of dates, months or quarters that placed the rows within their years, if one did.
    pub(crate) fn within_year_column(&self) -> Option<usize> {
        self.within_year_column
    }

    /// The month, quarter or season of each row of the table, if such periods placed the rows within their years.
    pub(crate) fn periods(&self) -> Option<Vec<Option<Period>>> {
        let column = self.within_year_column?;
        let found = find_period_columns(&self.table, self.timeline.column);
        if let Some(own) = found.into_iter().find(|found| found.column == column) {
            return Some(own.periods);
        }

        let period_in = |row| match self.table.time(row, column)? {
            Time::Period { period, .. } | Time::SeasonOrMonth { month: period, .. } => Some(period),
            Time::Year(_) | Time::Date { .. } | Time::DoubtfulDate { .. } => None,
        };
        let periods: Vec<Option<Period>> = (0..self.table.rows()).map(period_in).collect();
        periods.iter().any(Option::is_some).then_some(periods)
    }

    /// Whether a column holds calendar years, and not months or other parts of a year.
    pub(crate) fn holds_years(table: &Table, name: &str) -> bool {
        let is_year =
            |column, row| matches!(table.time(row, column), Some(Time::Year(year)) if CALENDAR_YEARS.contains(&year));
        table.find(name).is_some_and(|column| (0..table.rows()).any(|row| is_year(column, row)))
    }

    /// The column from which a column of values takes its years.
    pub(crate) fn year_column_of(&self, column: usize) -> usize {
        self.timeline_of(column).column
    }

    /// A column of years or dates that is not used, but stands where it may belong to a column of values. If the
    /// table's last column holds years, they may follow their series, so one directly on the right comes first.
    /// Otherwise it is the nearest on the left, unless the years that are used lie between.
    pub(crate) fn unused_year_column_near(&self, column: usize) -> Option<usize> {
        let used = self.year_column_of(column);
        let mut unused = self.other_year_columns.iter().copied().filter(|other| !self.time_columns.contains(other));
        let on_the_left = unused.clone().rfind(|&other| other < column && (other > used || column < used));

        let ends_with_years = self.other_year_columns.last() == Some(&(self.table.headers().len() - 1));
        let on_the_right = unused.find(|&other| other == column + 1 && ends_with_years);
        on_the_right.or(on_the_left)
    }

    /// A column of dates, decimal years, months or quarters that would place a series' values within their years.
    pub(crate) fn unused_times_of_year(&self, series: &Series) -> Option<usize> {
        let column = series.cells.first()?.column;
        let rows = || series.observed().map(|(cell, _)| cell.row);

        let has_times = |&candidate: &usize| {
            let dates = self.dates_in(candidate);
            let fraction = |row| dates.by_row.get(&row).copied().or(self.year_at(row, candidate).map(f64::fract));
            rows().filter_map(fraction).any(|fraction| WITHIN_THE_YEAR.contains(&fraction))
        };
        let mut candidates = std::iter::once(self.year_column_of(column)).chain(self.unused_year_column_near(column));
        if let Some(found) = candidates.find(has_times) {
            return Some(found);
        }

        // A season that is always 1 is the whole year, and January only stands for its year.
        let is_later = |period: Period| period.per_year() > 1 && period.middle() > 1.0 / 12.0;
        let periods = find_period_columns(&self.table, self.timeline.column);
        let found = periods.iter().find(|found| rows().filter_map(|row| found.periods[row]).any(is_later))?;
        Some(found.column)
    }

    /// The year in any cell, with the fraction that it is written with.
    pub(crate) fn year_at(&self, row: usize, column: usize) -> Option<f64> {
        self.table.time(row, column).map(|time| time.year())
    }

    pub(crate) fn dates_in(&self, column: usize) -> Dates {
        Dates::read(&self.table, column)
    }

    pub(crate) fn header(&self, column: usize) -> &str {
        &self.table.headers()[column]
    }

    fn timeline_of(&self, column: usize) -> &Timeline {
        let side = self.side_tables.iter().find(|side| side.columns.contains(&column));
        side.map_or(&self.timeline, |side| &side.timeline)
    }

    /// The columns that did not give the rows their times.
    fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.table.headers().len()).filter(|column| !self.time_columns.contains(column))
    }
}
