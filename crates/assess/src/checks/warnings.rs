//! Findings of the checks that a reader must not have to look for in the tables.

use super::peel::Peel;
use super::refit::Refit;
use crate::inputs::Specification;
use crate::quantity::Quantity;
use crate::score::Score;

/// Leaving out an index decides the status only if it moves a median by more than this factor. Less is within what
/// another reasonable prior would do.
const DECISIVE_FACTOR: f64 = 1.2;

pub(super) fn lack_of_skill(scores: &[Score]) -> Option<String> {
    let mut failures = Vec::new();
    for score in scores.iter().filter(|score| score.name == "mase" && score.subject != Score::ALL) {
        if let Some(mase) = score.value.filter(|&mase| mase >= 1.0) {
            failures.push(format!("{mase:.2} for {}", score.subject));
        }
    }
    if failures.is_empty() {
        return None;
    }
    Some(format!(
        "MASE is {}, so the model predicts next year's value no better than \"no change\"; do not lean on its \
         projections",
        failures.join(", ")
    ))
}

/// Warns if at least one peel has moved a prior on status.
pub(super) fn moved_status_priors(spec: &Specification, peels: &[Peel]) -> Option<String> {
    let shortest = peels.last()?;
    let mut years: Vec<i32> = spec.status.iter().map(|prior| prior.year).collect();
    years.retain(|&year| year > shortest.last_year);
    years.sort_unstable();
    years.dedup();
    if years.is_empty() {
        return None;
    }

    let years: Vec<String> = years.iter().map(i32::to_string).collect();
    Some(format!(
        "the prior on the status of {} moves back with each peel that drops its year, so Mohn's rho and MASE measure \
         that prior as well as the data",
        years.join(", ")
    ))
}

/// Warns if a refit without an index leaves the full run's 95% interval of status, or crosses the level of MSY.
pub(super) fn decisive_index(full: &Refit, without: &Refit) -> Option<String> {
    let mut changes = Vec::new();
    for (ratio, shown) in [(Quantity::BOverBmsy, "B/Bmsy"), (Quantity::UOverUmsy, "U/Umsy")] {
        let [low, _, before, _, high] = full.quantiles(ratio)?;
        let [_, _, after, _, _] = without.quantiles(ratio)?;

        let is_large = after.max(before) > DECISIVE_FACTOR * after.min(before);
        let leaves_interval = after < low || after > high;
        let changes_side = (before < 1.0) != (after < 1.0);
        if is_large && (leaves_interval || changes_side) {
            changes.push(format!("{shown} goes from {before:.2} to {after:.2}"));
        }
    }
    if changes.is_empty() {
        return None;
    }
    Some(format!(
        "one index decides the status: {}, {}; say so in the advice, or pool both runs with `shoal compare`",
        without.name,
        changes.join(" and ")
    ))
}
