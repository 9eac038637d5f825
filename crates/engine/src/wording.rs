//! Findings in plain sentences, for more than one task.

use shoal_assess::kobe::Quadrants;
use shoal_assess::projection::Projection;
use shoal_report::{number, percent};

/// A list in a sentence names so many items, and counts the rest.
const NAMED_ITEMS: usize = 4;

/// Once more than half of the draws are capped, the medians are no longer those of the scenario.
const MOSTLY: f64 = 0.5;

pub(crate) fn status(quadrants: &Quadrants, date: &str) -> String {
    format!(
        "In {date}, the chance that the stock was overfished (B < Bmsy) is {}, and the chance of overfishing \
         (U > Umsy) is {}.",
        percent(quadrants.overfished()),
        percent(quadrants.overfishing())
    )
}

/// The sentence that answers a projection's goal, if it has one.
pub(crate) fn goal(projection: &Projection, units: &str) -> Option<String> {
    let goal = projection.plan.goal?;
    let aim =
        format!("a {} chance of {} in {}", percent(goal.probability), projection.plan.describe(goal.aim), goal.year);
    Some(match projection.largest_catch {
        Some(f64::INFINITY) => format!("Every catch gives {aim}, so this goal sets no limit."),
        Some(catch) => {
            let amount = format!("{} {units}", number(catch));
            format!("The largest constant catch that gives {aim} is {}.", amount.trim_end())
        }
        None => format!("Not even a closed fishery gives {aim}."),
    })
}

/// Warns where the cap on the catch, and not the scenario, decides what is taken from the very first year.
pub(crate) fn capped_scenarios(projection: &Projection) -> Option<String> {
    let first_year = projection.plan.first_year;
    let mut capped = Vec::new();
    for outlook in &projection.outlooks {
        if outlook.years.iter().any(|year| year.year == first_year && year.capped > MOSTLY) {
            capped.push(outlook.scenario.name());
        }
    }
    if capped.is_empty() {
        return None;
    }
    Some(format!(
        "in {first_year}, most draws cannot supply the catch of {}, which is capped; the chances shown are those of \
         the smaller catch",
        capped.join(", ")
    ))
}

/// The first few names, and a count of the rest.
pub(crate) fn first_few(names: &[impl AsRef<str>]) -> String {
    let named: Vec<&str> = names.iter().take(NAMED_ITEMS).map(AsRef::as_ref).collect();
    match names.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

/// One name after "job", or several after "jobs".
pub(crate) fn jobs(names: &[impl AsRef<str>]) -> String {
    let quoted: Vec<String> = names.iter().map(|name| format!("`{}`", name.as_ref())).collect();
    format!("{} {}", if names.len() == 1 { "job" } else { "jobs" }, first_few(&quoted))
}
