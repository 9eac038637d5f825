//! The report of one simulated stock.

use shoal_assess::simulate::Truth;
use shoal_assess::spec::{Assessment, Index};

use super::Context;
use super::parts::fits::position;
use super::parts::{grid, status, stock, variables};
use super::results::Results;
use super::words::describe_data;
use crate::chart::{Colour, Mark, Panel};
use crate::page::{Page, Section, Tone};

/// The report of `shoal simulate`: the data that were made up, and the truth behind them.
pub fn simulation(context: &Context, spec: &Assessment, truth: &Truth) -> Page {
    let results = Results::of_truth(context, spec, truth);
    let data = || {
        let detail = "They describe no real stock, and serve only to test methods.";
        context
            .warn(Section::new("Simulated data").banner(Tone::Warning, "These data are simulated.", detail))
            .figure(stock::catch(&results))
            .figures(grid(
                "indices",
                "Simulated indices",
                "What an assessment gets to see: the true stock, times a catchability, with observation error.",
                spec.indices.iter().map(index),
            ))
    };
    let truth = || {
        Section::new("The simulated truth")
            .figures(stock::trajectories(&results))
            .figure(status::kobe(&results, None))
            .tables(variables::management(&results, None))
            .tables(variables::parameters(&results, None))
    };
    context.page(format!("Simulated data: {}.", describe_data(spec)), &[&data, &truth])
}

fn index(index: &Index) -> Panel {
    let (years, values): (Vec<f64>, Vec<f64>) =
        index.observations.iter().map(|seen| (position(seen), seen.value)).unzip();
    let points = Mark::points(&years, &values).colour(Colour::OBSERVED).size(2.4);
    Panel::new("Year", "Index").title(&index.name).years().from_zero().mark(points)
}
