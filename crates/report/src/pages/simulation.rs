//! The report of one simulated stock.

use shoal_assess::simulate::Truth;
use shoal_assess::spec::{Assessment, Index};

use super::context::Context;
use super::parts::common::{grid, observed_point};
use super::parts::{effective_effort, status, stock, variables};
use super::results::Results;
use super::words::describe_data;
use crate::chart::Panel;
use crate::figures::observations;
use crate::page::{Page, Section, Tone};

/// The report of `shoal simulate`: the data that were made up, and the truth behind them.
pub fn simulation(context: &Context, spec: &Assessment, truth: &Truth) -> Page {
    let results = Results::of_truth(context, spec, truth);
    let subtitle = format!("Simulated data: {}.", describe_data(spec));
    context.page(subtitle, &[&|| data(context, &results), &|| true_stock(&results)])
}

fn data(context: &Context, results: &Results) -> Section {
    let detail = "They describe no real stock, and serve only to test methods.";
    let section = Section::new("Simulated data").banner(Tone::Warning, "These data are simulated.", detail);

    let caption = "What an assessment gets to see: the true stock, times a catchability, with observation error.";
    let indices = grid("indices", "Simulated indices", caption, results.spec.indices.iter().map(index_panel));
    context.add_warnings(section).figure(stock::catch(results)).figures(indices)
}

fn index_panel(index: &Index) -> Panel {
    let points = observations(index.observations.iter().map(observed_point));
    Panel::new("Year", "Index").title(&index.name).years().from_zero().mark(points)
}

fn true_stock(results: &Results) -> Section {
    Section::new("The simulated truth")
        .figures(stock::trajectories(results))
        .figure(status::kobe(results, None))
        .figures(effective_effort::of_fleets(results))
        .tables(variables::management(results, None))
        .tables(variables::parameters(results, None))
}
