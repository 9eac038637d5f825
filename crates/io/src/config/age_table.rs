//! Tables with a row for each age.

use std::collections::BTreeMap;

use super::kinds::{ANY_YEAR, Number};
use crate::fault::gather;
use crate::{Fault, Faults, Table, limits};

/// Ages that follow each other. The last is the plus group.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ages {
    pub first: u32,
    pub count: usize,
}

impl std::fmt::Display for Ages {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} to {}", self.first, self.first as usize + self.count - 1)
    }
}

/// Some rows of a table, one for each age.
pub(super) struct AgeTable {
    table: Table,
    /// In order of age.
    rows: Vec<usize>,
    pub ages: Ages,
}

/// A row, and its age.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Aged {
    age: u32,
    row: usize,
}

impl AgeTable {
    pub fn new(table: &Table, rows: impl Iterator<Item = usize>) -> Result<Self, Faults> {
        let column = table.column("age")?;
        let mut aged = gather(rows.map(|row| Ok(Aged { age: table.age(row, column)?, row })))?;
        aged.sort_unstable();

        for (younger, older) in aged.iter().zip(aged.iter().skip(1)) {
            let problem = match older.age - younger.age {
                0 => format!("age {} is given twice", older.age),
                1 => continue,
                _ => format!("age {} is missing", younger.age + 1),
            };
            let remedy = "give one row for each age, up to the plus group";
            return Err(table.fault_at(older.row, column, problem, remedy).into());
        }
        if !(2..=limits::AGES).contains(&aged.len()) {
            let remedy = format!("give from 2 to {} ages", limits::AGES);
            return Err(Fault::new(table.file(), format!("there are {} ages", aged.len()), remedy).into());
        }

        let ages = Ages { first: aged[0].age, count: aged.len() };
        Ok(Self { table: table.clone(), rows: aged.iter().map(|aged| aged.row).collect(), ages })
    }

    /// The same, for rows that must have the ages of the life history.
    pub fn with_ages(table: &Table, rows: &[usize], ages: Ages) -> Result<Self, Faults> {
        let block = Self::new(table, rows.iter().copied())?;
        if block.ages != ages {
            let problem = format!("its ages are {}, and those of the life history are {ages}", block.ages);
            let remedy = "use the same ages in every table";
            return Err(table.fault_at(block.rows[0], table.column("age")?, problem, remedy).into());
        }
        Ok(block)
    }

    pub fn has_column(&self, name: &str) -> bool {
        self.table.find(name).is_some()
    }

    /// A column that has a value within the `limit` for every age.
    pub fn values(&self, name: &str, limit: Number) -> Result<Vec<f64>, Faults> {
        self.read(name, |value| limit.refuses(value))
    }

    /// A column that has a value from 0 to 1 for every age.
    pub fn shares(&self, name: &str) -> Result<Vec<f64>, Faults> {
        self.read(name, |value| (!(0.0..=1.0).contains(&value)).then(|| "a share from 0 to 1".to_owned()))
    }

    /// `refuses` says what a value should have been, if it is not allowed.
    fn read(&self, name: &str, refuses: impl Fn(f64) -> Option<String>) -> Result<Vec<f64>, Faults> {
        let table = &self.table;
        let column = table.column(name)?;
        gather(self.rows.iter().map(|&row| {
            let Some(value) = table.number(row, column, &[])? else {
                return Err(table.fault_at(row, column, "this age has no value", "give every age a value"));
            };
            match refuses(value) {
                Some(wanted) => {
                    Err(table.fault_at(row, column, format!("{value} is not allowed"), format!("give {wanted}")))
                }
                None => Ok(value),
            }
        }))
    }
}

/// The rows that have each year in a column. The `remedy` is for a row that has none.
pub(super) fn rows_by_year(table: &Table, column: usize, remedy: &str) -> Result<BTreeMap<i32, Vec<usize>>, Fault> {
    let mut blocks: BTreeMap<i32, Vec<usize>> = BTreeMap::new();
    for row in 0..table.rows() {
        let Some(year) = table.number(row, column, &[])?.and_then(|year| ANY_YEAR.admit(year)) else {
            return Err(table.fault_at(row, column, "this is not a year", remedy));
        };
        blocks.entry(year).or_default().push(row);
    }
    Ok(blocks)
}
