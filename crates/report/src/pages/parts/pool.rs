//! The pooled draws of several runs.

use super::common::row;
use super::{managers, status, stock, variables};
use crate::format::decimals;
use crate::page::{Cell, Section, Table};
use crate::pages::inputs::Pool;
use crate::pages::results::Results;

/// The pool's status and history, and how well each of its runs predicts.
pub fn section(pool: &Pool, results: &Results) -> Section {
    let [biomass, pressure] = &pool.status_draws;
    let draws = status::Draws { biomass, pressure, quadrants: pool.quadrants };

    let mut section = Section::new("The pool").paragraph(
        "The draws of all runs, pooled by weight, so that the intervals include the doubt over which run is right.",
    );
    section = section
        .cards(status::cards(results, Some(draws)))
        .table(managers::executive_summary(results, &pool.summary))
        .figure(status::kobe(results, Some(draws)));
    section = section
        .tables(variables::management(results, None))
        .figures(stock::trajectories(results))
        .figures(stock::depletion(results));

    if pool.loo.is_empty() {
        section.paragraph("Predictive scores are not compared: that needs runs fitted to the very same observations.")
    } else {
        section.table(predictive_scores(pool))
    }
}

fn predictive_scores(pool: &Pool) -> Table {
    let caption = "How well each run predicts an observation that is left out; higher is better. A difference from the \
                   best run of less than about two standard errors is no evidence against a run.";

    let mut table = Table::new(caption, ["Run", "Log predictive density", "Difference", "Standard error"]);
    for (name, values) in &pool.loo {
        table = table.row(row(name, values.map(|value| Cell::Number(decimals(value, 1)))));
    }
    table
}
