//! The ASPM's selectivities: a table by age with a column for each series, in one time block or several.

use std::collections::BTreeMap;

use shoal_assess::spec::Selectivity;

use super::age_table::{AgeTable, Ages};
use super::key::Required;
use super::kinds::{self, ANY_YEAR, Number};
use super::section::Section;
use crate::fault::quoted;
use crate::{Fault, Faults, Table};

/// The selectivity of each named series. Outside the ASPM, where `ages` is `None`, they are empty.
pub(super) fn read(
    series: &Section,
    key: Required<kinds::Table>,
    names: &[String],
    ages: Option<Ages>,
    first_year: i32,
) -> Option<Vec<Selectivity>> {
    let Some(ages) = ages else { return Some(vec![Selectivity::default(); names.len()]) };
    let table = series.demand(key)?.table(key).open()?;
    series.accept(from_table(&table, names, ages, first_year))
}

fn from_table(table: &Table, names: &[String], ages: Ages, first_year: i32) -> Result<Vec<Selectivity>, Faults> {
    let refuse = |problem: String, remedy: &str| Err(Fault::new(table.file(), problem, remedy).into());
    let blocks = time_blocks(table, first_year)?;
    if blocks.keys().all(|&from| from > first_year) {
        let remedy = "start the first block in the model's first year or before";
        return refuse(format!("no time block covers {first_year}"), remedy);
    }

    let mut all: Vec<Vec<(i32, Vec<f64>)>> = vec![Vec::new(); names.len()];
    for (from, rows) in blocks {
        let block = AgeTable::new(table, rows.iter().copied())?;
        if block.ages != ages {
            let problem = format!("its ages are {}, and those of the life history are {ages}", block.ages);
            return refuse(problem, "use the same ages in every table");
        }

        for (name, own_blocks) in names.iter().zip(&mut all) {
            let Some(column) = table.find(name) else {
                return refuse(format!("there is no selectivity for {}", quoted(name)), "add a column with that name");
            };
            // A series whose cells are empty in a later block keeps its selectivity.
            if !own_blocks.is_empty() && !rows.iter().any(|&row| table.is_filled(row, column)) {
                continue;
            }
            let values = block.values(name, Number::NotNegative)?;
            if values.iter().all(|&share| share == 0.0) {
                return refuse(format!("{} selects no age", quoted(name)), "give it a selectivity above 0 at some age");
            }
            own_blocks.push((from, values));
        }
    }
    Ok(all.into_iter().map(Selectivity).collect())
}

/// The rows of each block, by its first year. A table with no column `from` is one block.
fn time_blocks(table: &Table, first_year: i32) -> Result<BTreeMap<i32, Vec<usize>>, Fault> {
    let Some(column) = table.find("from") else { return Ok([(first_year, (0..table.rows()).collect())].into()) };

    let mut blocks: BTreeMap<i32, Vec<usize>> = BTreeMap::new();
    for row in 0..table.rows() {
        let Some(from) = table.number(row, column, &[])?.and_then(|year| ANY_YEAR.admit(year)) else {
            let remedy = "give each row the first year of its time block";
            return Err(table.fault_at(row, column, "this is not a year", remedy));
        };
        blocks.entry(from).or_default().push(row);
    }
    Ok(blocks)
}
