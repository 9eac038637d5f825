//! PROCEAN's own plots.

use shoal_assess::Quantity;

use super::common::grid;
use super::yields::{self, Across};
use crate::chart::Figure;
use crate::pages::results::Results;

/// Yield is drawn up to this many times the effort at MSY. Under Fox's curve it never falls to zero.
const MOST_EFFORT_OVER_MSY: f64 = 3.0;

/// Catchability and K over time, and yield against effort.
pub fn figures(results: &Results) -> Vec<Figure> {
    let catchability = grid(
        "catchability",
        "Catchability over time",
        "The fishing mortality that one unit of each fleet's effort causes. A rising line means that the fleet has \
         become more efficient; a level one, that catchability is constant in this model.",
        results.panels_by_fleet(Quantity::Catchability, "q (per unit of effort)"),
    );
    let capacity = grid(
        "carrying-capacity",
        "Carrying capacity over time",
        "K wanders as the environment or the fished area changes. The reference points use its last value.",
        results.panel(Quantity::K, None),
    );
    [catchability, capacity, yield_against_effort(results)].concat()
}

fn yield_against_effort(results: &Results) -> Vec<Figure> {
    let effort = Across {
        trajectory: Quantity::HarvestRate,
        at_msy: Quantity::Umsy,
        at_equilibrium: |biomass, catch| catch / biomass,
        limit: MOST_EFFORT_OVER_MSY * results.value(Quantity::Umsy),
    };
    let x_label = "Effective effort, as fishing mortality (per year)";
    let panel = yields::panel(results, &effort).map(|panel| panel.x_label(x_label));

    let caption = "Effective effort is each fleet's effort times its catchability, summed, with the mortality from \
                   catches that have no effort. Right of the peak, more effort gives less yield in the long run. \
                   Catches lie above the curve while the stock is being fished down.";
    grid("yield-effort", "Yield against effort", caption, panel)
}
