//! Findings of the checks that a reader must not have to look for in the tables.

use super::{Checks, Refit};
use crate::spec::Assessment;

/// Leaving out an index decides the status only if it moves a median by more than this factor. Less is within what
/// another reasonable prior would do.
const DECISIVE_FACTOR: f64 = 1.2;

impl Checks {
    /// What the peels, the hindcast and the refits without each index call into doubt.
    pub fn warnings(&self, spec: &Assessment) -> Vec<String> {
        let mut warnings = Vec::new();
        for refit in &self.without_index {
            warnings.extend(decisive_index(&self.full, refit));
        }
        warnings.extend(self.lack_of_skill());

        let years = moved_status_years(spec, self);
        if !years.is_empty() {
            warnings.push(format!(
                "the prior on the status of {} moves back with each peel that drops its year, so Mohn's rho and MASE \
                 measure that prior as well as the data",
                years.join(", ")
            ));
        }
        warnings
    }

    fn lack_of_skill(&self) -> Option<String> {
        let mut failures = Vec::new();
        for score in self.scores.iter().filter(|score| score.name == "mase" && score.subject != "all") {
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
}

/// The years of the status priors that at least one peel has moved.
pub(super) fn moved_status_years(spec: &Assessment, checks: &Checks) -> Vec<String> {
    let Some(shortest) = checks.peels.last() else { return Vec::new() };
    let mut years: Vec<i32> = spec.status.iter().map(|prior| prior.year).collect();
    years.retain(|&year| year > shortest.last_year);
    years.sort_unstable();
    years.dedup();
    years.iter().map(i32::to_string).collect()
}

/// Warns if a refit without an index leaves the full run's 95% interval of status, or crosses the level of MSY.
fn decisive_index(full: &Refit, without: &Refit) -> Option<String> {
    let mut changes = Vec::new();
    for (name, shown) in [("B_Bmsy", "B/Bmsy"), ("U_Umsy", "U/Umsy")] {
        let [low, _, before, _, high] = full.quantiles(name)?;
        let after = without.quantiles(name)?[2];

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
