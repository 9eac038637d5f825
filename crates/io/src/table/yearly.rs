//! Tables of yearly series, wide (a column a series) or long (a row a value).

use std::collections::{HashMap, HashSet};

use super::number::Reading;
use super::time::{hints_at_year, is_calendar_year, names_year, parse_year};
use super::{Table, matching};
use crate::fault::{choices, listed, quoted};
use crate::{Fault, Faults, limits};

/// The most faults gathered from one column.
const MOST_FAULTS: usize = 1000;

const VALUE_NAMES: [&str; 3] = ["value", "valor", "valeur"];

/// The roles of a table's columns, where they cannot be recognised. Each field is a config key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    /// The column of years.
    pub year_column: Option<String>,
    /// In a long table, the column that names the series.
    pub name_column: Option<String>,
    /// In a long table, the column of values.
    pub value_column: Option<String>,
}

/// One value of a series, and where it came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// The year as written, with any fraction. A date or a season gives a whole year.
    pub time: f64,
    /// The number, unless it is missing.
    pub value: Option<f64>,
    /// The row, for [`Table::fault_at`].
    pub row: usize,
    /// The column, for [`Table::fault_at`].
    pub column: usize,
}

/// Values through time.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// The name as the file spells it.
    pub name: String,
    /// One cell for each of the series' rows, in order of time.
    pub cells: Vec<Cell>,
}

/// A table whose rows each belong to a year.
#[derive(Clone, Debug)]
pub struct Yearly {
    table: Table,
    year_column: usize,
    /// Every row with a year, in order of time.
    rows: Vec<Dated>,
    long: Option<Long>,
}

#[derive(Clone, Copy, Debug)]
struct Dated {
    time: f64,
    row: usize,
}

#[derive(Clone, Debug)]
struct Long {
    name_column: usize,
    value_column: usize,
    names: Vec<String>,
    /// The rows of each name, in order of time.
    rows: Vec<Vec<Dated>>,
}

impl Yearly {
    /// Finds the years and the shape of a table. No series may have a year twice.
    pub fn new(table: &Table, layout: &Layout) -> Result<Self, Faults> {
        let year_column = layout.year_column.as_ref().map_or_else(|| find_years(table), |name| table.column(name))?;
        let mut rows = read_years(table, year_column)?;
        let name_column = match &layout.name_column {
            Some(name) => Some(table.column(name)?),
            None => find_names(table, year_column, &rows, layout.value_column.is_some())?,
        };
        let long = name_column.map(|names| Long::new(table, layout, year_column, names, &rows)).transpose()?;
        sort(&mut rows);
        let series = long.as_ref().map_or(std::slice::from_ref(&rows), |long| &long.rows);
        let pairs = series.iter().flat_map(|rows| rows.windows(2));
        gather(pairs.filter(|pair| pair[0].time == pair[1].time).map(|pair| {
            let [first, second] = [pair[0].row, pair[1].row].map(|row| table.row_number(row));
            let problem = format!("the year {} is given twice, in rows {first} and {second}", pair[0].time);
            let remedy = "keep one row a year; if a column names each row's series, set `name_column` to it";
            Err::<(), _>(table.fault_at(pair[1].row, year_column, problem, remedy))
        }))?;
        Ok(Self { table: table.clone(), year_column, rows, long })
    }

    /// The names in a long table; in a wide one, the numeric and the empty columns, without the year.
    pub fn series_names(&self) -> Vec<String> {
        match &self.long {
            Some(long) => long.names.clone(),
            None => self.other_columns(true).map(str::to_owned).collect(),
        }
    }

    /// The series of this name, in any letter case. In a long table, `COLUMN[NAME]` reaches the other columns.
    pub fn series(&self, name: &str, missing: &[f64]) -> Result<Series, Faults> {
        let (name, column, rows) = match &self.long {
            Some(long) => long.find(&self.table, name)?,
            None => {
                let column = self.table.column(name)?;
                (self.table.headers()[column].clone(), column, self.rows.as_slice())
            }
        };
        let cell =
            |&Dated { time, row }| Ok(Cell { time, value: self.table.number(row, column, missing)?, row, column });
        Ok(Series { name, cells: gather(rows.iter().map(cell))? })
    }

    /// The table that each [`Cell`] points into.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// One line on the file's form, the role of its columns, and everything that was skipped.
    pub fn how_read(&self) -> String {
        let header = |column: usize| quoted(&self.table.headers()[column]);
        let shape = match (&self.long, listed(self.other_columns(false))) {
            (Some(long), _) => {
                format!("; a long table of {} by {}", header(long.value_column), header(long.name_column))
            }
            (None, text) if text.is_empty() => text,
            (None, text) => format!("; text in {text}"),
        };
        format!("{}; years in {}{shape}", self.table.how_read(), header(self.year_column))
    }

    /// The headers, other than the year's, of the columns that can be series or of those that cannot.
    fn other_columns(&self, series: bool) -> impl Iterator<Item = &str> {
        let headers = self.table.headers().iter().enumerate();
        headers
            .filter(move |&(column, _)| column != self.year_column && is_text(&self.table, column) != series)
            .map(|(_, header)| header.as_str())
    }
}

impl Long {
    fn new(table: &Table, layout: &Layout, years: usize, name_column: usize, rows: &[Dated]) -> Result<Self, Faults> {
        let value_column = match &layout.value_column {
            Some(name) => table.column(name)?,
            None => find_values(table, years, name_column)?,
        };
        if years == name_column || years == value_column || name_column == value_column {
            let remedy = "set `year_column`, `name_column` and `value_column` to three different columns";
            return Err(Fault::new(table.file(), "one column has two roles", remedy).into());
        }
        let times: HashMap<_, _> = rows.iter().map(|dated| (dated.row, dated.time)).collect();
        let groups = table.group(rows.iter().map(|dated| dated.row), name_column);
        let series = gather(groups.into_iter().map(|(name, rows)| {
            if name.is_empty() {
                return Err(table.fault_at(rows[0], name_column, "the row names no series", "name it in every row"));
            }
            let mut rows: Vec<_> = rows.into_iter().map(|row| Dated { time: times[&row], row }).collect();
            sort(&mut rows);
            Ok((name.to_owned(), rows))
        }))?;
        let (names, rows) = series.into_iter().unzip();
        Ok(Self { name_column, value_column, names, rows })
    }

    /// The spelling, the column and the rows of a series.
    fn find(&self, table: &Table, name: &str) -> Result<(String, usize, &[Dated]), Fault> {
        let only = |name: &str| <[usize; 1]>::try_from(matching(name, &self.names)).ok().map(|[index]| index);
        if let Some(index) = only(name) {
            return Ok((self.names[index].clone(), self.value_column, &self.rows[index]));
        }
        let inner = name.strip_suffix(']').unwrap_or_default();
        let mut splits = inner.match_indices('[').map(|(at, _)| (&inner[..at], &inner[at + 1..]));
        let (header, index) = splits.find_map(|(header, name)| Some((header, only(name)?))).ok_or_else(|| {
            let problem =
                format!("column {} has no series {}", quoted(&table.headers()[self.name_column]), quoted(name));
            Fault::new(table.file(), problem, choices(name, "series", self.names.iter().map(String::as_str)))
        })?;
        let column = table.column(header)?;
        Ok((format!("{}[{}]", table.headers()[column], self.names[index]), column, &self.rows[index]))
    }
}

fn sort(rows: &mut [Dated]) {
    rows.sort_by(|a, b| a.time.total_cmp(&b.time));
}

/// All the values, or else the faults among them.
fn gather<T>(results: impl Iterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Faults> {
    let mut values = Vec::new();
    let faults: Vec<_> =
        results.filter_map(|result| result.map(|value| values.push(value)).err()).take(MOST_FAULTS).collect();
    if faults.is_empty() { Ok(values) } else { Err(Faults(faults)) }
}

fn is_text(table: &Table, column: usize) -> bool {
    !table.is_numeric(column) && (0..table.rows()).any(|row| table.reading(row, column) != Reading::Missing)
}

fn columns_where(table: &Table, test: impl Fn(usize, &str) -> bool) -> Vec<usize> {
    table.headers().iter().enumerate().filter(|(column, header)| test(*column, header)).map(|(at, _)| at).collect()
}

fn headers_of(table: &Table, columns: &[usize]) -> String {
    listed(columns.iter().map(|&column| table.headers()[column].as_str()))
}

fn find_years(table: &Table) -> Result<usize, Fault> {
    let holds_years =
        |column| 2 * (0..table.rows()).filter(|&row| is_calendar_year(table.text(row, column))).count() > table.rows();
    let found = [
        columns_where(table, |_, header| header.eq_ignore_ascii_case("year")),
        columns_where(table, |_, header| names_year(header)),
        columns_where(table, |column, header| hints_at_year(header) && holds_years(column)),
    ]
    .into_iter()
    .find(|found| !found.is_empty());
    let (problem, candidates) = match found {
        Some(found) if found.len() == 1 => return Ok(found[0]),
        Some(found) => ("several columns could be the year", found),
        None => ("no column is called `year`", columns_where(table, |_, _| true)),
    };
    let remedy = format!("call one column `year`, or set `year_column` to one of {}", headers_of(table, &candidates));
    Err(Fault::new(table.file(), problem, remedy))
}

fn read_years(table: &Table, column: usize) -> Result<Vec<Dated>, Faults> {
    let is_vacant = |row| (0..table.headers().len()).all(|column| table.reading(row, column) == Reading::Missing);
    let fault = |row| {
        let problem = match table.text(row, column) {
            "" => "the year is empty".to_owned(),
            text => format!("{} is not a year", quoted(text)),
        };
        let remedy = format!("write a year up to {}, as 1990, 1990/91 or 1990-01-01; or delete the row", limits::YEAR);
        table.fault_at(row, column, problem, remedy)
    };
    let rows = gather((0..table.rows()).filter(|&row| !is_vacant(row)).map(|row| {
        let (text, kind) = table.cell(row, column);
        parse_year(text, kind).map(|time| Dated { time, row }).ok_or_else(|| fault(row))
    }))?;
    // Simulated years may count from 1, but among calendar years a short one has lost a digit.
    let has_calendar_years = rows.iter().any(|dated| dated.time >= 1500.0);
    let checked =
        |dated: Dated| if has_calendar_years && dated.time < 1000.0 { Err(fault(dated.row)) } else { Ok(dated) };
    gather(rows.into_iter().map(checked))
}

/// The one text column that tells apart the rows of each year.
///
/// Unless the user has said that the table is long, half of its rows must share their year: a few repeats beside a
/// column of remarks are a mistake, not a second series.
fn find_names(table: &Table, years: usize, rows: &[Dated], is_long: bool) -> Result<Option<usize>, Fault> {
    let mut counts = HashMap::new();
    for dated in rows {
        *counts.entry(dated.time.to_bits()).or_insert(0_usize) += 1;
    }
    let repeats = || counts.values().filter(|&&count| count > 1);
    if !is_long && (repeats().count() < 2 || 2 * repeats().sum::<usize>() < rows.len()) {
        return Ok(None);
    }
    let tells_apart = |column| {
        let mut seen = HashSet::new();
        rows.iter().all(|dated| seen.insert((dated.time.to_bits(), table.text(dated.row, column))))
    };
    match columns_where(table, |column, _| column != years && is_text(table, column) && tells_apart(column))[..] {
        [column] => Ok(Some(column)),
        _ if is_long => {
            let problem = "`value_column` is set, but no one column plainly names the series";
            Err(Fault::new(table.file(), problem, "set `name_column` too, or use `columns` for a wide table"))
        }
        _ => Ok(None),
    }
}

fn find_values(table: &Table, years: usize, names: usize) -> Result<usize, Fault> {
    let numeric = columns_where(table, |column, _| column != years && column != names && table.is_numeric(column));
    let named = columns_where(table, |_, header| VALUE_NAMES.iter().any(|name| name.eq_ignore_ascii_case(header)));
    let remedy = match (&named[..], &numeric[..]) {
        (&[column], _) | (_, &[column]) => return Ok(column),
        (_, []) => "add a column of numbers".to_owned(),
        _ => format!("set `value_column` to one of {}", headers_of(table, &numeric)),
    };
    let names = quoted(&table.headers()[names]);
    Err(Fault::new(
        table.file(),
        format!("{names} names the series, but no one column plainly holds the values"),
        remedy,
    ))
}
