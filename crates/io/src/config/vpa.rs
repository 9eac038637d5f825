//! `[model.vpa]`: the fleets' selectivities, from a table of their catches at age.

use std::collections::BTreeMap;

use shoal_assess::spec::{Fleet, Selectivity};
use shoal_assess::vpa::SeparableVpa;

use super::age_table::{AgeTable, Ages, rows_by_year};
use super::keys::{model, root, vpa};
use super::kinds::Number;
use super::section::Section;
use crate::fault::{listed, quoted};
use crate::{Fault, Faults, Table};

/// Selectivity shows in how a cohort's catch changes from year to year, so a period needs at least so many.
const LEAST_YEARS: usize = 2;
/// Ageing and sampling seldom leave log residuals larger than this where selectivity is steady.
const LARGE_RMSE: f64 = 0.5;

/// Each fleet's selectivity, by the name of its column.
pub(super) type Estimated = BTreeMap<String, Selectivity>;

/// The numbers that each fleet caught, by year and age.
struct CatchAtAge {
    first_year: i32,
    fleets: Vec<String>,
    catch: Vec<Vec<Vec<f64>>>,
}

fn section<'a>(top: &Section<'a>) -> Section<'a> {
    top.table(root::MODEL).table(model::VPA)
}

/// There are none if the config has no VPA.
pub(super) fn read(top: &Section, ages: Ages, natural_mortality: Vec<f64>) -> Option<Estimated> {
    let section = section(top);
    if !section.exists() {
        return Some(Estimated::new());
    }

    let terminal_f = section.get(vpa::TERMINAL_F);
    let CatchAtAge { first_year, fleets, catch } = section.accept(catch_at_age(&section.open()?, ages))?;
    let flat_fleet = flat_fleet(&section, &fleets);
    let flat_from = flat_from(&section, ages);
    let period_starts = period_starts(&section, first_year, catch[0].len());

    let analysis = SeparableVpa {
        first_year,
        catch,
        natural_mortality,
        period_starts: period_starts?,
        flat_fleet: flat_fleet?,
        flat_from: flat_from?,
        terminal_f: terminal_f?,
    };
    let found = match analysis.fit() {
        Ok(found) => found,
        Err(failure) => return top.table(root::MODEL).refuse(model::VPA, failure.problem, failure.remedy),
    };
    if found.rmse > LARGE_RMSE {
        section.warn(format!(
            "the VPA's log catches are off by {:.2} (root mean square), so its selectivities are doubtful; add `periods` \
             where the fishery changed",
            found.rmse
        ));
    }
    Some(fleets.into_iter().zip(found.of_fleets).collect())
}

/// Refuses a column that is no fleet's, such as a total: its fish would die twice.
pub(super) fn require_fleets(top: &Section, estimated: &Estimated, fleets: &[Fleet]) {
    for name in estimated.keys().filter(|&name| fleets.iter().all(|fleet| fleet.name != *name)) {
        let problem = format!("the catch at age has a column {}, which is no fleet of the catch", quoted(name));
        let remedy = format!("name its columns {}", listed(fleets.iter().map(|fleet| fleet.name.as_str())));
        top.table(root::MODEL).fail(model::VPA, problem, remedy);
    }
}

fn catch_at_age(table: &Table, ages: Ages) -> Result<CatchAtAge, Faults> {
    let refuse = |problem: String, remedy: &str| Err(Fault::new(table.file(), problem, remedy).into());
    let keys = [table.column("year")?, table.column("age")?];
    let others = table.headers().iter().enumerate().filter(|(column, _)| !keys.contains(column));
    let fleets: Vec<String> = others.map(|(_, name)| name.clone()).collect();
    if fleets.is_empty() {
        return refuse("there is no column of catches".to_owned(), "add one for each fleet, in numbers of fish");
    }

    let years = rows_by_year(table, keys[0], "give each row its year")?;
    let first_year = years.keys().next().copied().unwrap_or_default();
    let mut catch = vec![Vec::new(); fleets.len()];
    for (expected, (year, rows)) in (first_year..).zip(years) {
        if year != expected {
            return refuse(format!("{expected} is missing"), "give every year from the first to the last");
        }
        let block = AgeTable::with_ages(table, &rows, ages)?;
        for (name, by_year) in fleets.iter().zip(&mut catch) {
            by_year.push(block.values(name, Number::NotNegative)?);
        }
    }

    for (name, by_year) in fleets.iter().zip(&catch) {
        if by_year.iter().flatten().all(|&caught| caught == 0.0) {
            return refuse(format!("{} catches nothing", quoted(name)), "remove that column");
        }
    }
    Ok(CatchAtAge { first_year, fleets, catch })
}

fn flat_fleet(section: &Section, fleets: &[String]) -> Option<usize> {
    let name = section.get(vpa::FLAT_FLEET)?;
    fleets.iter().position(|fleet| *fleet == name).or_else(|| {
        let remedy = format!("name one of {}", listed(fleets.iter().map(String::as_str)));
        section.refuse(vpa::FLAT_FLEET, format!("the catch at age has no column {}", quoted(&name)), remedy)
    })
}

/// Counted from the first age.
fn flat_from(section: &Section, ages: Ages) -> Option<usize> {
    let offset = section.get(vpa::FLAT_FROM)?.checked_sub(ages.first as usize);
    offset.filter(|offset| offset + 1 < ages.count).or_else(|| {
        section.refuse(vpa::FLAT_FROM, format!("the ages are {ages}"), "give one of them, below the plus group")
    })
}

/// Counted from the first year of the table, which starts the first period.
fn period_starts(section: &Section, first_year: i32, years: usize) -> Option<Vec<usize>> {
    let later = section.get(vpa::PERIODS).unwrap_or_default().into_iter().filter(|&year| year != first_year);
    let mut cuts: Vec<i32> = std::iter::once(0).chain(later.map(|year| year - first_year)).collect();
    cuts.push(years as i32);

    if cuts.windows(2).any(|pair| pair[1] - pair[0] < LEAST_YEARS as i32) {
        let last_year = first_year + years as i32 - 1;
        let problem = format!(
            "each period needs {LEAST_YEARS} years of catch at age, which runs from {first_year} to {last_year}"
        );
        return section.refuse(vpa::PERIODS, problem, "give years within those, in rising order");
    }
    cuts.pop();
    Some(cuts.into_iter().map(|cut| cut as usize).collect())
}
