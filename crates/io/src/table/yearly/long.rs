//! Long tables, in which each row holds one value and a column names its series.

use std::collections::{HashMap, HashSet};

use super::layout::Layout;
use super::time_columns::{columns_where, headers_of};
use super::timeline::{Dated, Timeline};
use crate::fault::{choices, quoted};
use crate::table::cells::Table;
use crate::table::words::{loose_spelling, positions_of};
use crate::{Fault, Faults};

const VALUE_NAMES: [&str; 3] = ["value", "valor", "valeur"];

/// The series of a long table.
#[derive(Clone, Debug)]
pub(super) struct Long {
    /// The columns whose texts, joined, name a row's series. Only a table with its years along a row has several.
    pub name_columns: Vec<usize>,
    pub value_column: usize,
    pub names: Vec<String>,
    /// The rows of each name, in order of time.
    pub rows: Vec<Vec<Dated>>,
    /// The other spellings that were taken for one of the names.
    pub respelt: Vec<String>,
}

/// Where the cells of one series lie.
pub(super) struct Located<'a> {
    pub name: String,
    pub column: usize,
    pub rows: &'a [Dated],
}

impl Long {
    /// Reads a table as long, unless it is wide. The `time_columns` can hold neither names nor values.
    pub fn read(
        table: &Table,
        layout: &Layout,
        timeline: &Timeline,
        time_columns: &[usize],
    ) -> Result<Option<Self>, Faults> {
        let name_columns = match &layout.name_column {
            Some(name) => vec![table.column(name)?],
            None if table.has_years_across() => label_columns(table, timeline),
            None => Vec::from_iter(find_name_column(table, layout, timeline, time_columns)?),
        };
        let Some(&name_column) = name_columns.first() else { return Ok(None) };

        let value_column = match &layout.value_column {
            Some(name) => table.column(name)?,
            None if table.has_years_across() => table.headers().len() - 1,
            None => find_value_column(table, time_columns, name_column)?,
        };
        if timeline.column == name_column || timeline.column == value_column || name_column == value_column {
            let remedy = "set `year_column`, `name_column` and `value_column` to three different columns";
            return Err(Fault::new(table.file(), "one column has two roles", remedy).into());
        }
        timeline.require_years_for(table, value_column)?;

        let mut long = Self { name_columns, value_column, names: Vec::new(), rows: Vec::new(), respelt: Vec::new() };
        long.group_rows(table, timeline)?;
        long.merge_spellings();
        for rows in &mut long.rows {
            rows.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
        Ok(Some(long))
    }

    /// Gives each row to its series. The series come in the order in which the file first names them.
    fn group_rows(&mut self, table: &Table, timeline: &Timeline) -> Result<(), Fault> {
        let mut in_file_order = timeline.rows.clone();
        in_file_order.sort_by_key(|dated| dated.row);

        let mut position_of_name = HashMap::new();
        for dated in in_file_order {
            let name = name_in(table, dated.row, &self.name_columns);
            if name.is_empty() {
                let column = self.name_columns[0];
                return Err(table.fault_at(dated.row, column, "the row names no series", "name it in every row"));
            }
            let position = *position_of_name.entry(name.clone()).or_insert(self.names.len());
            if position == self.names.len() {
                self.names.push(name);
                self.rows.push(Vec::new());
            }
            self.rows[position].push(dated);
        }
        Ok(())
    }

    /// Joins `Long line` and `longline` into one series. Two that share a time are different series, and stay apart.
    fn merge_spellings(&mut self) {
        let groups = std::mem::take(&mut self.names).into_iter().zip(std::mem::take(&mut self.rows));
        let mut position_of_spelling: HashMap<String, usize> = HashMap::new();
        for (name, rows) in groups {
            let position = *position_of_spelling.entry(loose_spelling(&name)).or_insert(self.names.len());
            if position < self.names.len() && !share_a_time(&self.rows[position], &rows) {
                self.rows[position].extend(rows);
                self.respelt.push(name);
            } else {
                self.names.push(name);
                self.rows.push(rows);
            }
        }
    }

    /// The series called `NAME`, or with `COLUMN[NAME]` the cells of another column in its rows.
    pub fn locate(&self, table: &Table, name: &str) -> Result<Located<'_>, Fault> {
        if let Some(series) = self.position_of(name) {
            return Ok(Located {
                name: self.names[series].clone(),
                column: self.value_column,
                rows: &self.rows[series],
            });
        }

        // The column's name and the series' name may both hold brackets, so each one is tried.
        let unclosed = name.strip_suffix(']').unwrap_or_default();
        for (bracket, _) in unclosed.match_indices('[') {
            if let Some(series) = self.position_of(&unclosed[bracket + 1..]) {
                let column = table.column(&unclosed[..bracket])?;
                let name = format!("{}[{}]", table.headers()[column], self.names[series]);
                return Ok(Located { name, column, rows: &self.rows[series] });
            }
        }

        let problem = format!("column {} has no series {}", headers_of(table, &self.name_columns), quoted(name));
        Err(Fault::new(table.file(), problem, choices(name, "series", self.names.iter().map(String::as_str))))
    }

    pub fn position_of(&self, name: &str) -> Option<usize> {
        let mut found = positions_of(name, &self.names);
        if found.is_empty() && !positions_of(name, &self.respelt).is_empty() {
            found.extend(self.names.iter().position(|known| loose_spelling(known) == loose_spelling(name)));
        }
        if let [only] = found[..] { Some(only) } else { None }
    }
}

fn name_in(table: &Table, row: usize, name_columns: &[usize]) -> String {
    let labels = name_columns.iter().map(|&column| table.text(row, column));
    labels.filter(|label| !label.is_empty()).collect::<Vec<_>>().join(" ")
}

fn share_a_time(first: &[Dated], second: &[Dated]) -> bool {
    let times: HashSet<u64> = first.iter().map(|dated| dated.time.to_bits()).collect();
    second.iter().any(|dated| times.contains(&dated.time.to_bits()))
}

/// Whether no two rows have both the same time and the same text in a column.
fn tells_rows_apart(table: &Table, timeline: &Timeline, column: usize) -> bool {
    let mut seen = HashSet::new();
    timeline.rows.iter().all(|dated| seen.insert((dated.time.to_bits(), table.text(dated.row, column))))
}

/// Where the years ran along a row: the first label that tells the series apart, or else all the labels that vary.
fn label_columns(table: &Table, timeline: &Timeline) -> Vec<usize> {
    let labels: Vec<usize> = (0..table.headers().len() - 2).collect();
    // Row numbers tell the rows apart too, but words make better names.
    let (words, numbers): (Vec<usize>, Vec<usize>) = labels.iter().partition(|&&column| table.is_text(column));
    if let Some(column) = words.into_iter().chain(numbers).find(|&column| tells_rows_apart(table, timeline, column)) {
        return vec![column];
    }

    let varies = |&column: &usize| (1..table.rows()).any(|row| table.text(row, column) != table.text(0, column));
    let varying: Vec<usize> = labels.iter().copied().filter(varies).collect();
    if varying.is_empty() { labels } else { varying }
}

/// The one text column that tells apart the rows of each time.
fn find_name_column(
    table: &Table,
    layout: &Layout,
    timeline: &Timeline,
    time_columns: &[usize],
) -> Result<Option<usize>, Fault> {
    let is_said_to_be_long = layout.value_column.is_some();
    if !is_said_to_be_long && !looks_long(timeline) {
        return Ok(None);
    }

    let could_name_series = |column: usize, _: &str| {
        !time_columns.contains(&column) && table.is_text(column) && tells_rows_apart(table, timeline, column)
    };
    match columns_where(table, could_name_series)[..] {
        [column] => Ok(Some(column)),
        _ if is_said_to_be_long => {
            let problem = "`value_column` is set, but no one column plainly names the series";
            Err(Fault::new(table.file(), problem, "set `name_column` too, or use `columns` for a wide table"))
        }
        _ => Ok(None),
    }
}

/// Whether half of the rows share their time, at two times or more. A few repeats beside a column of remarks are a
/// mistake, not a second series.
fn looks_long(timeline: &Timeline) -> bool {
    let by_time = timeline.rows.chunk_by(|a, b| a.time == b.time);
    let shared: Vec<usize> = by_time.map(<[Dated]>::len).filter(|&rows| rows > 1).collect();
    shared.len() >= 2 && 2 * shared.iter().sum::<usize>() >= timeline.rows.len()
}

/// The column called `value`, or else the only numeric one.
fn find_value_column(table: &Table, time_columns: &[usize], name_column: usize) -> Result<usize, Fault> {
    let named = columns_where(table, |_, header| VALUE_NAMES.iter().any(|name| name.eq_ignore_ascii_case(header)));
    if let [column] = named[..] {
        return Ok(column);
    }

    let is_free = |column: usize| column != name_column && !time_columns.contains(&column);
    let numeric = columns_where(table, |column, _| is_free(column) && table.is_numeric(column));
    let remedy = match numeric[..] {
        [column] => return Ok(column),
        [] => "add a column of numbers".to_owned(),
        _ => format!("set `value_column` to one of {}", headers_of(table, &numeric)),
    };
    let names = quoted(&table.headers()[name_column]);
    Err(Fault::new(
        table.file(),
        format!("{names} names the series, but no one column plainly holds the values"),
        remedy,
    ))
}
