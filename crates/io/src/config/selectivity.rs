//! The ASPM's selectivities: a table by age with a column for each series, in one time block or several.

use std::collections::BTreeMap;

use shoal_assess::spec::Selectivity;

use super::age_table::{AgeTable, Ages, rows_by_year};
use super::key::Required;
use super::keys::{catch, from_vpa};
use super::kinds::{self, Number};
use super::section::Section;
use super::vpa::Estimated;
use crate::fault::{listed, quoted};
use crate::{Fault, Faults, Table};

/// What the selectivities of the ASPM's series are read against.
pub(super) struct AtAge {
    pub ages: Ages,
    /// Those that a VPA gave.
    pub estimated: Estimated,
}

/// The selectivity of each named fleet. One that the VPA has must not be given another.
pub(super) fn of_fleets(
    table: &Section,
    names: &[String],
    at_age: Option<&AtAge>,
    first_year: i32,
) -> Option<Vec<Selectivity>> {
    let estimated = |name: &String| at_age?.estimated.get(name).cloned();
    let Some(known) = names.iter().find(|name| estimated(name).is_some()) else {
        return read(table, catch::SELECTIVITY, names, at_age, first_year);
    };

    if table.has(catch::SELECTIVITY) {
        let problem = format!("`model.vpa` gives the selectivity of {} too", quoted(known));
        return table.refuse(catch::SELECTIVITY, problem, "remove one of them");
    }
    if let Some(other) = names.iter().find(|name| estimated(name).is_none()) {
        let problem = format!("the catch at age has no column {}", quoted(other));
        return table.refuse(catch::SELECTIVITY, problem, "add it, or give that fleet a `[[catch]]` of its own");
    }
    names.iter().map(estimated).collect()
}

/// The selectivity of each named series. Outside the ASPM, where `at_age` is `None`, they are empty.
pub(super) fn read(
    series: &Section,
    key: Required<kinds::Table>,
    names: &[String],
    at_age: Option<&AtAge>,
    first_year: i32,
) -> Option<Vec<Selectivity>> {
    let Some(AtAge { ages, estimated }) = at_age else { return Some(vec![Selectivity::default(); names.len()]) };
    let section = series.demand(key)?.table(key);
    let Some(fleet) = section.get(from_vpa::FLEET) else {
        return series.accept(from_table(&section.open()?, names, *ages, first_year));
    };

    if let Some(selectivity) = estimated.get(&fleet) {
        return Some(vec![selectivity.clone(); names.len()]);
    }
    let remedy = match estimated.len() {
        0 => "add `[model.vpa]`, or give a `file`".to_owned(),
        _ => format!("name one of {}", listed(estimated.keys().map(String::as_str))),
    };
    section.refuse(from_vpa::FLEET, format!("no VPA gives the selectivity of {}", quoted(&fleet)), remedy)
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
        let block = AgeTable::with_ages(table, &rows, ages)?;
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
    rows_by_year(table, column, "give each row the first year of its time block")
}
