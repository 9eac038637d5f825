//! Gives the findings of the scientific rules their places in the config.

use shoal_assess::Invalid;
use shoal_assess::spec::{Assessment, Review, Specification};

use super::keys::{joint, priors, root};
use super::record::SeriesTable;
use super::section::{Section, WHOLE_TABLE};

/// `None` if the inputs break a rule, which is then reported.
pub(super) fn checked(top: &Section, inputs: Specification, index_tables: &[SeriesTable]) -> Option<Assessment> {
    let mut homes = Vec::new();
    for table in index_tables {
        let indices = &inputs.indices[table.positions.clone()];
        homes.extend(indices.iter().map(|index| Home { series: index.name.clone(), table: table.path.clone() }));
    }
    let spec = Assessment::new(inputs).map_err(|broken| refuse(top, broken, &homes)).ok()?;
    for warning in spec.warnings() {
        top.warn(warning);
    }

    // Only the config says where a joint prior came from.
    let from_life_history =
        top.table(root::PRIORS).peek(priors::R_M).is_some_and(|table| table.get(joint::DIST.name).is_none());
    if from_life_history {
        spec.life_history_warning().into_iter().for_each(|warning| top.warn(warning));
    }
    Some(spec)
}

pub(super) fn report(top: &Section, review: Review) {
    refuse(top, review.errors, &[]);
    for warning in review.warnings {
        top.warn(warning);
    }
}

/// The table that an index came from.
struct Home {
    series: String,
    table: String,
}

fn refuse(top: &Section, broken: Vec<Invalid>, homes: &[Home]) {
    for Invalid { key, problem, remedy, .. } in broken {
        let (table, own_key) = key.split_once('.').unwrap_or((&key, WHOLE_TABLE));
        let home = if table == root::INDEX.name { table_of_series_in(&problem, top, homes) } else { None };
        match home {
            Some(section) => section.fail(own_key, problem, remedy),
            None => fail_within(top, &key, problem, remedy),
        }
    }
}

/// A rule knows an index by its name, and not by its table. This is the table of the first that a `problem` names.
fn table_of_series_in<'a>(problem: &str, top: &Section<'a>, homes: &[Home]) -> Option<Section<'a>> {
    let spaced = format!(" {problem} ");
    let named = homes.iter().filter_map(|home| Some((spaced.find(&format!(" {} ", home.series))?, home)));
    let (_, home) = named.min_by_key(|(position, home)| (*position, std::cmp::Reverse(home.series.len())))?;
    top.tables(root::INDEX).into_iter().chain(top.tables(root::EFFORT)).find(|section| section.path == home.table)
}

/// Reports a fault at a dotted key. Of repeated tables, it takes the first that has the key.
fn fail_within(section: &Section, dotted_key: &str, problem: String, remedy: String) {
    let Some((table, rest)) = dotted_key.split_once('.') else { return section.fail(dotted_key, problem, remedy) };
    let tables = section.tables(table);
    match tables.iter().find(|inner| inner.has(rest)).or(tables.first()) {
        Some(inner) => fail_within(inner, rest, problem, remedy),
        None => fail_within(&section.table(table), rest, problem, remedy),
    }
}
