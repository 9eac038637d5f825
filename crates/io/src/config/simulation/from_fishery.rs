//! The tables of an age-structured operating model, and a config that assesses them.

use shoal_assess::simulate::{Fishery, FisheryData};

use super::draft::{CATCH_FILE, Draft, Label};
use crate::config::document::Document;
use crate::config::keys::{ModelType, WHOLE_YEAR, catch, file, index, root};
use crate::config::node::Node;
use crate::config::section::join;
use crate::{Column, Fault};

const INDEX_FILE: &str = "simulated-index.csv";
const SELECTIVITY_FILE: &str = "simulated-selectivity.csv";

pub(super) fn draft(
    assessor: &Document,
    model: ModelType,
    fishery: &Fishery,
    data: &FisheryData,
) -> Result<Draft, Fault> {
    let mut draft = Draft::new(assessor);
    if model == ModelType::Spict {
        add_summed_catches(&mut draft, fishery, data)?;
    } else {
        add_catches(&mut draft, model, fishery, data)?;
    }
    if !fishery.indices.is_empty() {
        add_indices(&mut draft, model, fishery, data)?;
    }
    match model {
        ModelType::Aspm => add_selectivities(&mut draft, fishery, data)?,
        ModelType::Production | ModelType::Procean | ModelType::Spict => draft.remove("", root::LIFE_HISTORY),
    }
    Ok(draft)
}

fn years(fishery: &Fishery) -> Column {
    Column::numbers("year", (fishery.first_year..).take(fishery.years).map(f64::from))
}

/// Each fleet gets a `[[catch]]` of its own, with the keys of the config's `[catch]`.
fn add_catches(draft: &mut Draft, model: ModelType, fishery: &Fishery, data: &FisheryData) -> Result<(), Fault> {
    let common = draft.document.get(root::CATCH.name).map_or(toml::Table::new().into(), Node::to_toml);
    draft.set("", root::CATCH, vec![common; fishery.fleets.len()])?;

    let mut columns = Vec::new();
    for (position, (fleet, catches)) in fishery.fleets.iter().zip(&data.catches).enumerate() {
        let path = format!("{}.{}", root::CATCH.name, position + 1);
        let label = Label::new(&fleet.name, "fleet", position);
        let effort_header = label.beside(catch::EFFORT.name);
        columns.push(Column::numbers(&label.header, catches.iter().copied()));
        columns.push(Column::numbers(&effort_header, fleet.effort.iter().copied()));

        draft.name_series(&path, CATCH_FILE, &[label])?;
        match model {
            ModelType::Production | ModelType::Spict => {}
            ModelType::Procean => draft.set(&path, catch::EFFORT, effort_header)?,
            ModelType::Aspm => draft.set(&join(&path, catch::SELECTIVITY.name), file::FILE, SELECTIVITY_FILE)?,
        }
    }
    draft.add_table(CATCH_FILE, years(fishery), columns)
}

/// The config's one `[catch]` takes the sum of the fleets.
fn add_summed_catches(draft: &mut Draft, fishery: &Fishery, data: &FisheryData) -> Result<(), Fault> {
    let label = Label::new(root::CATCH.name, "fleet", 0);
    let totals = (0..fishery.years).map(|year| data.catches.iter().map(|catches| catches[year]).sum::<f64>());
    draft.add_table(CATCH_FILE, years(fishery), vec![Column::numbers(&label.header, totals)])?;
    draft.name_series(root::CATCH.name, CATCH_FILE, &[label])
}

fn add_indices(draft: &mut Draft, model: ModelType, fishery: &Fishery, data: &FisheryData) -> Result<(), Fault> {
    let mut labels = Vec::new();
    let mut columns = Vec::new();
    for (position, (index, values)) in fishery.indices.iter().zip(&data.indices).enumerate() {
        let label = Label::new(&index.name, "index", position);
        columns.push(Column::numbers(&label.header, values.iter().copied()));
        labels.push(label);
    }

    let path = root::INDEX.name;
    draft.name_series(path, INDEX_FILE, &labels)?;
    if !draft.document.has(&join(path, index::TIMING.name)) {
        // In SPiCT's model an index sees one time, and the middle of the year is nearest to its mean.
        let timing: toml::Value = if model == ModelType::Spict { 0.5.into() } else { WHOLE_YEAR.into() };
        draft.set(path, index::TIMING, timing)?;
    }
    draft.add_table(INDEX_FILE, years(fishery), columns)
}

fn add_selectivities(draft: &mut Draft, fishery: &Fishery, data: &FisheryData) -> Result<(), Fault> {
    let names = fishery.fleets.iter().map(|fleet| &fleet.name).chain(fishery.indices.iter().map(|index| &index.name));
    let columns = names.zip(&data.selectivities).map(|(name, values)| Column::numbers(name, values.iter().copied()));
    draft.add_table(SELECTIVITY_FILE, Column::numbers("age", fishery.life.ages()), columns.collect())?;

    if !fishery.indices.is_empty() {
        draft.set(&join(root::INDEX.name, index::SELECTIVITY.name), file::FILE, SELECTIVITY_FILE)?;
    }
    Ok(())
}
