//! The parts of the ASPM that are off unless a config asks for them.

use shoal_assess::spec::{AspmOptions, WeightBlock};

use crate::config::age_table::{AgeTable, Ages, rows_by_year};
use crate::config::keys::{life_history, model, priors, root};
use crate::config::kinds::Number;
use crate::config::section::Section;
use crate::config::setup::Setup;
use crate::{Faults, Table};

pub(super) fn read(top: &Section, setup: &Setup, ages: Ages, has_fixed_deviations: bool) -> Option<AspmOptions> {
    let section = top.table(root::MODEL);
    let rho = top.table(root::PRIORS).peek(priors::RECRUITMENT_RHO);
    // Maximised with the deviations, their spread would run to zero.
    let can_maximise = setup.is_fit() && has_fixed_deviations && rho.is_none_or(|node| node.number().is_some());

    let mut options = AspmOptions {
        start: section.get(model::START),
        maximises_deviations: section.get_if(can_maximise, model::MAXIMISE_DEVIATIONS),
        has_msy_by_period: section.get(model::MSY_BY_PERIOD),
        weight_blocks: Vec::new(),
    };

    let weights = top.table(root::LIFE_HISTORY).table(life_history::CHANGING_WEIGHTS);
    if weights.exists() {
        options.weight_blocks = weights.accept(weight_blocks(&weights.open()?, ages))?;
    }
    Some(options)
}

fn weight_blocks(table: &Table, ages: Ages) -> Result<Vec<WeightBlock>, Faults> {
    let column = table.column("from")?;
    let mut blocks = Vec::new();
    for (from, rows) in rows_by_year(table, column, "give each row the first year in which its weight holds")? {
        let block = AgeTable::with_ages(table, &rows, ages)?;
        let start = block.values("weight", Number::NotNegative)?;
        let mid =
            if block.has_column("weight_mid") { block.values("weight_mid", Number::Positive)? } else { start.clone() };
        blocks.push(WeightBlock { from, start, mid });
    }
    Ok(blocks)
}
