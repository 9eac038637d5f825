//! The checklist of a fit of SPiCT's model: the seven items of its guidelines (Mildenberger and others), and the hindcast.

use super::item::{Item, STATUS, shown};
use super::of_draws::{curve_with_peak, status_within};
use super::of_refits::{self, Refits};
use crate::checks::peel::{Peel, moved_status_priors};
use crate::checks::refit::Refit;
use crate::fit::spict::Optimum;
use crate::quantity::Quantity;
use crate::score::Score;

/// A test of residuals fails at this p-value or below.
const LEAST_P: f64 = 0.05;
/// Two searches have found the same minimum if their objectives are this near.
const SAME_OBJECTIVE: f64 = 0.01;

/// `others` are the ends of searches from other starts.
pub(in crate::checks) fn checklist(
    optimum: &Optimum,
    scores: &[Score],
    full: &Refit,
    peels: &[Peel],
    others: &[Optimum],
) -> Vec<Item> {
    let quantiles = |quantity: Quantity| full.quantiles(quantity).unwrap_or([f64::NAN; 5]);
    let moves_status_prior = moved_status_priors(&optimum.assessment, peels).is_some();
    let refits = Refits { full, second_run: full, peels, without_index: &[], moves_status_prior };
    vec![
        convergence(optimum),
        finite_variances(full),
        residuals(scores),
        retrospective(scores, &refits),
        curve_with_peak(quantiles(Quantity::BmsyOverK)),
        status_within(STATUS.map(|(ratio, _)| quantiles(ratio))),
        other_starts(optimum, others),
        of_refits::hindcast_skill(scores, Some(&refits)),
    ]
}

/// As in SPiCT, the peels that did not converge are left out. If they are the most, nothing is concluded.
fn retrospective(scores: &[Score], refits: &Refits) -> Item {
    let converged: Vec<Peel> = refits.peels.iter().filter(|peel| peel.refit.converged).cloned().collect();
    let failed = refits.peels.len() - converged.len();
    if failed == 0 || failed > converged.len() {
        return of_refits::retrospective(scores, Some(refits));
    }
    let mut item = of_refits::retrospective(scores, Some(&Refits { peels: &converged, ..*refits }));
    item.finding += &format!(" Another {failed} did not converge, and count for nothing.");
    item
}

fn convergence(optimum: &Optimum) -> Item {
    let finding = match &optimum.covariance {
        Ok(_) => format!("The search ended at a minimum after {} steps.", optimum.iterations),
        Err(problems) => problems.iter().map(|problem| format!("{problem}.")).collect::<Vec<_>>().join(" "),
    };
    let next_step = "Give r and the first depletion priors, or fix the shape.";
    Item::new("The fit converged", "The estimates are no minimum, so no number can be used.", next_step)
        .found(optimum.covariance.is_ok(), finding)
}

fn finite_variances(full: &Refit) -> Item {
    let lacking = full.variables.iter().filter(|(_, quantiles)| !quantiles.iter().all(|limit| limit.is_finite()));
    let names: Vec<&str> = lacking.map(|(name, _)| name.as_str()).collect();
    let finding =
        if names.is_empty() { "All are finite.".to_owned() } else { format!("That of {} is not.", names.join(", ")) };
    let meaning = "Nothing limits that estimate, so it says nothing.";
    Item::new("Every variance is finite", meaning, "Give the parameter a prior, or fix it.")
        .found(names.is_empty(), finding)
}

fn residuals(scores: &[Score]) -> Item {
    let mut failures = Vec::new();
    let mut tested = 0;
    for (name, what) in [("bias_p", "bias"), ("autocorrelation_p", "autocorrelation"), ("normality_p", "non-normality")]
    {
        for score in scores.iter().filter(|score| score.name == name) {
            let Some(p) = score.value else { continue };
            tested += 1;
            if p <= LEAST_P {
                failures.push(format!("The residuals of {} show {what} (p = {p:.3}).", score.subject));
            }
        }
    }

    let finding = match (tested, failures.is_empty()) {
        (0, _) => "No series has five residuals.".to_owned(),
        (_, true) => format!("None of {tested} tests finds bias, autocorrelation or non-normality."),
        (_, false) => failures.join(" "),
    };
    Item::new(
        "One-step-ahead residuals look random",
        "The model misses a pattern in the data, so its trend may be wrong and its intervals too narrow.",
        "Look for a change in catchability; for a few outliers, try robust errors or a factor on their error.",
    )
    .found((tested > 0).then_some(failures.is_empty()), finding)
}

fn other_starts(optimum: &Optimum, others: &[Optimum]) -> Item {
    let minima: Vec<f64> =
        others.iter().filter(|other| other.covariance.is_ok()).map(|other| other.objective).collect();
    let elsewhere = minima.iter().filter(|objective| (*objective - optimum.objective).abs() > SAME_OBJECTIVE);
    let elsewhere: Vec<String> = elsewhere.map(|&objective| shown(Some(objective), 2)).collect();

    let mut finding =
        format!("{} of {} starts reach this minimum.", minima.len() - elsewhere.len(), Optimum::STARTS.len());
    if !elsewhere.is_empty() {
        finding += &format!(
            " Others end at an objective of {}, beside {:.2} here.",
            elsewhere.join(" and "),
            optimum.objective
        );
    }
    let passed = if elsewhere.is_empty() { (minima.len() > 1).then_some(true) } else { Some(false) };
    Item::new(
        "The answer does not depend on the start",
        "The objective has several minima, and another may give other advice.",
        "Add priors until one minimum is left, or use shoal run.",
    )
    .found(passed, finding)
}
