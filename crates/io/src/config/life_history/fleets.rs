//! The life history of `shoal prior`, with the selectivity of its one fleet or of several.

use shoal_priors::{LifeHistory, Schedule, Value};

use super::reader::LifeReader;
use crate::config::keys::{life_fleet, life_history};
use crate::config::section::{Section, all};

/// The share of a fleet that is the only one.
const ALL_FISHING: Value = Value::Fixed(1.0);

pub(in crate::config) fn for_prior(top: &Section) -> Option<LifeHistory> {
    let reader = LifeReader::open(top)?;
    let mut life = reader.life(fleets(&reader))?;
    if life.fleets.is_empty() {
        life.fleets.push((ALL_FISHING, life.maturity.clone()));
    }
    Some(life)
}

/// Each fleet's share and selectivity. There are none if the config gives no selectivity.
fn fleets(reader: &LifeReader) -> Option<Vec<(Value, Schedule)>> {
    let section = &reader.section;
    let selectivity = life_history::SELECTIVITY;

    if section.one_of(&[life_history::FLEET.name, selectivity.name]) == Some(life_history::FLEET.name) {
        return all(section.tables(life_history::FLEET).iter().map(|fleet| {
            let share = reader.value(fleet, life_fleet::SHARE);
            share.zip(reader.required_schedule(fleet, life_fleet::SELECTIVITY))
        }));
    }
    if !section.has(selectivity) && reader.table_with(selectivity.name).is_none() {
        section.assume_as_said(selectivity);
        return Some(Vec::new());
    }
    let schedule = reader.column_or(selectivity.name, || reader.schedule(&section.table(selectivity)))?;
    Some(vec![(ALL_FISHING, schedule)])
}
