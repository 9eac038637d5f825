//! Tables that stand side by side on one sheet, each starting with a column of years of its own:
//!
//! ```text
//! year,catch,survey year,biomass
//! 2001,50,2003,800
//! 2002,60,2005,700
//! 2003,55,,
//! ```

use super::time_columns::has_same_name;
use super::timeline::Timeline;
use crate::Faults;
use crate::table::cells::Table;

/// A table to the right of the main one.
#[derive(Clone, Debug)]
pub(super) struct SideTable {
    pub timeline: Timeline,
    /// The columns that take their years from the timeline.
    pub columns: Vec<usize>,
}

/// The tables that the `other_year_columns` plainly start. A column in doubt stays with the `main` years.
pub(super) fn find(table: &Table, main: &Timeline, other_year_columns: &[usize]) -> Result<Vec<SideTable>, Faults> {
    let width = table.headers().len();
    let is_followed_by_series = |&column: &usize| column + 1 < width && !other_year_columns.contains(&(column + 1));
    let years_lead_their_series = other_year_columns.iter().all(is_followed_by_series);

    let mut found = Vec::new();
    for (position, &year_column) in other_year_columns.iter().enumerate() {
        let end = other_year_columns.get(position + 1).copied().unwrap_or(width);
        let to_the_right = year_column + 1..end;

        // A second column of the very same name can mean nothing else.
        if has_same_name(table, main.column, year_column) {
            found.push(SideTable { timeline: Timeline::read(table, year_column)?, columns: to_the_right.collect() });
            continue;
        }

        if year_column > main.column
            && years_lead_their_series
            && let Ok(timeline) = Timeline::read(table, year_column)
            && is_table_of_its_own(table, main, &timeline)
        {
            let ends_with_the_years =
                |&column: &usize| timeline.undated.iter().all(|&row| !table.is_filled(row, column));
            let columns = to_the_right.take_while(ends_with_the_years).collect();
            found.push(SideTable { timeline, columns });
        }
    }
    Ok(found)
}

/// Whether a second column of years fills other rows than the main one, with other years. One that fills the same
/// rows may be a year class or a year of publication, and one with the same years only adds the time of year.
fn is_table_of_its_own(table: &Table, main: &Timeline, other: &Timeline) -> bool {
    let main_year = |row: usize| table.time(row, main.column).map(|time| time.year().floor());
    let has_other_years = other.rows.iter().any(|dated| main_year(dated.row) != Some(dated.time.floor()));
    has_other_years && other.undated != main.undated
}
