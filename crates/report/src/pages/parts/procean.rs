//! PROCEAN's own plots.

use super::{grid, yields};
use crate::chart::Figure;
use crate::pages::results::Results;

/// Catchability and K over time, and yield against effort.
pub fn figures(results: &Results) -> Vec<Figure> {
    let catchability = grid(
        "catchability",
        "Catchability over time",
        "The fishing mortality that one unit of each fleet's effort causes. A rising line means that the fleet has \
         become more efficient; a level one, that catchability is constant in this model.",
        results.panels_by_fleet("q", "q (per unit of effort)"),
    );
    let capacity = grid(
        "carrying-capacity",
        "Carrying capacity over time",
        "K wanders as the environment or the fished area changes. The reference points use its last value.",
        results.panel("K", None),
    );
    let effort = yields::panel(results, ("U", "Umsy"), |(biomass, catch)| catch / biomass, 3.0 * results.value("Umsy"));
    let effort = grid(
        "yield-effort",
        "Yield against effort",
        "Effective effort is each fleet's effort times its catchability, summed, with the mortality from catches that \
         have no effort. Right of the peak, more effort gives less yield in the long run. Catches lie above the curve \
         while the stock is being fished down.",
        effort.map(|panel| panel.x_label("Effective effort, as fishing mortality (per year)")),
    );
    [catchability, capacity, effort].concat()
}
