//! Tables by age: the ASPM's selectivities, and the columns of a life history.

use std::collections::BTreeMap;

use shoal_assess::spec::Selectivity;

use super::section::{Limit, Section};
use crate::fault::quoted;
use crate::{Fault, Table, limits};

/// The first age, and the number of ages.
pub(super) type Ages = (u32, usize);

/// Some rows of a table, in order of age.
pub(super) struct AgeRows<'a> {
    pub section: &'a Section<'a>,
    pub table: &'a Table,
    rows: Vec<usize>,
    pub first_age: u32,
}

impl<'a> AgeRows<'a> {
    /// The ages must follow each other.
    pub fn new(section: &'a Section<'a>, table: &'a Table, rows: impl Iterator<Item = usize>) -> Option<Self> {
        let column = section.accept(table.column("age"))?;
        let mut aged: Vec<(u32, usize)> =
            section.accept(rows.map(|row| Ok((table.age(row, column)?, row))).collect::<Result<_, Fault>>())?;
        aged.sort_unstable();
        if let Some(pair) = aged.windows(2).find(|pair| pair[1].0 != pair[0].0 + 1) {
            let problem = if pair[0].0 == pair[1].0 {
                format!("age {} is given twice", pair[0].0)
            } else {
                format!("age {} is missing", pair[0].0 + 1)
            };
            return section.accept(Err(table.fault_at(
                pair[1].1,
                column,
                problem,
                "give one row for each age, up to the plus group",
            )));
        }
        if !(2..=limits::AGES).contains(&aged.len()) {
            return section.accept(Err(Fault::new(
                table.file(),
                format!("there are {} ages", aged.len()),
                format!("give from 2 to {} ages", limits::AGES),
            )));
        }
        Some(Self { section, table, first_age: aged[0].0, rows: aged.into_iter().map(|pair| pair.1).collect() })
    }

    pub fn ages(&self) -> Ages {
        (self.first_age, self.rows.len())
    }

    /// A column that has a value for every age, each of which is at most `most`.
    pub fn column(&self, name: &str, limit: Limit, most: f64) -> Option<Vec<f64>> {
        let column = self.section.accept(self.table.column(name))?;
        let read = |&row: &usize| {
            let refuse = |problem: String, wanted: String| {
                Err(self.table.fault_at(row, column, problem, format!("give {wanted}")))
            };
            match self.table.number(row, column, &[])? {
                None => refuse("this age has no value".to_owned(), "every age a value".to_owned()),
                Some(value) if value > most => {
                    refuse(format!("{value} is above {most}"), format!("a share from 0 to {most}"))
                }
                Some(value) => {
                    limit.refuses(value).map_or(Ok(value), |wanted| refuse(format!("{value} is not allowed"), wanted))
                }
            }
        };
        let values: Vec<Option<f64>> = self.rows.iter().map(|row| self.section.accept(read(row))).collect();
        values.into_iter().collect()
    }
}

/// The selectivity of each named series. Outside the ASPM, where `ages` is `None`, they are empty.
pub(super) fn read(
    series: &Section,
    names: &[String],
    ages: Option<Ages>,
    first_year: i32,
) -> Option<Vec<Selectivity>> {
    let mut all = vec![Selectivity::default(); names.len()];
    let Some(ages) = ages else { return Some(all) };
    let section = series.require("selectivity", "{ file = \"selectivity.csv\" }")?.table("selectivity");
    let table = section.open()?;
    let mut blocks: BTreeMap<i32, Vec<usize>> = BTreeMap::new();
    for row in 0..table.rows() {
        let from = table.find("from").map_or(Ok(f64::from(first_year)), |column| {
            let year = table.number(row, column, &[])?.filter(|year| Limit::YEAR.refuses(*year).is_none());
            year.ok_or_else(|| {
                table.fault_at(row, column, "this is not a year", "give each row the first year of its time block")
            })
        });
        blocks.entry(section.accept(from)? as i32).or_default().push(row);
    }
    let refuse = |problem: String, remedy: &str| section.accept(Err(Fault::new(table.file(), problem, remedy)));
    for (from, rows) in blocks {
        let block = AgeRows::new(&section, &table, rows.iter().copied())?;
        if block.ages() != ages {
            let span = |(first, count): Ages| format!("{first} to {}", first + count as u32 - 1);
            return refuse(
                format!("its ages are {}, and those of the life history are {}", span(block.ages()), span(ages)),
                "use the same ages in every table",
            );
        }
        for (name, selectivity) in names.iter().zip(&mut all) {
            let Some(column) = table.find(name) else {
                return refuse(format!("there is no selectivity for {}", quoted(name)), "add a column with that name");
            };
            // A fleet whose cells are empty in a later block keeps its selectivity.
            if selectivity.0.is_empty() || rows.iter().any(|&row| table.number(row, column, &[]) != Ok(None)) {
                let values = block.column(name, Limit::NotNegative, f64::INFINITY)?;
                if values.iter().all(|&share| share == 0.0) {
                    return refuse(
                        format!("{} selects no age", quoted(name)),
                        "give it a selectivity above 0 at some age",
                    );
                }
                selectivity.0.push((from, values));
            }
        }
    }
    match all.first().and_then(|first| first.0.first()) {
        Some(&(from, _)) if from <= first_year => Some(all),
        _ => refuse(
            format!("no time block covers {first_year}"),
            "start the first block in the model's first year or before",
        ),
    }
}
