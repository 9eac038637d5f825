//! The items that need only the draws and their residuals.

use std::ops::RangeInclusive;

use shoal_sampler::statistics::{LARGEST_RHAT, LEAST_ESS, Quantiles};

use super::item::{Item, STATUS, shown};
use crate::posterior::Variable;
use crate::quantity::Quantity;
use crate::residuals::LEAST_RUNS_P;
use crate::score::Score;

/// The posterior predictive p-values that are accepted.
pub const ACCEPTED_PPP: RangeInclusive<f64> = 0.05..=0.95;
/// The guidelines' range of Bmsy/K, and their largest ratio between the limits of an interval of status.
const ACCEPTED_PEAK: RangeInclusive<f64> = 0.1..=0.9;
const LARGEST_SPAN: f64 = 10.0;

fn quantiles_of(variables: &[Variable], quantity: Quantity) -> Quantiles {
    let variable = variables.iter().find(|variable| variable.name == quantity);
    variable.map_or([f64::NAN; 5], |variable| variable.summary.quantiles)
}

pub(super) fn convergence(converged: bool, variables: &[Variable]) -> Item {
    let (rhat, ess) = Variable::worst(variables);
    let finding = format!(
        "Largest R-hat {} (at most {LARGEST_RHAT}); least ESS {} (at least {LEAST_ESS}).",
        shown(rhat, 3),
        shown(ess, 0)
    );
    Item::new(
        "The sampler converged",
        "The draws do not describe the posterior, so no number can be used.",
        "Raise sampler.draws, or tighten the vaguest prior.",
    )
    .found(converged, finding)
}

pub(super) fn finite_summaries(variables: &[Variable]) -> Item {
    let is_finite = |Variable { summary, .. }: &&Variable| {
        summary.mean.is_finite() && summary.sd.is_finite() && summary.quantiles.iter().all(|x| x.is_finite())
    };
    let others = variables.iter().filter(|variable| !is_finite(variable));
    let names: Vec<&str> = others.map(|variable| variable.name.as_str()).collect();

    let item = Item::new(
        "Every summary is finite",
        "Nothing limits that variable, so its mean and its spread say nothing.",
        "Bound the prior of the variable that is not finite.",
    );
    if names.is_empty() {
        item.found(true, "All are finite.")
    } else {
        item.found(false, format!("That of {} is not.", names.join(", ")))
    }
}

/// Judges each series by its runs test, and by its predictive check if the scores hold one. It serves fits too.
pub fn random_residuals(scores: &[Score]) -> Item {
    let of_series = |name| scores.iter().filter(move |score| score.name == name && score.subject != Score::ALL);
    let all = of_series("runs_p").count();
    let tested = of_series("runs_p").filter(|score| score.value.is_some()).count();

    let failures_of = |test: &str, name, passes: fn(f64) -> bool| {
        let failing = of_series(name).filter(|score| score.value.is_some_and(|p| !passes(p)));
        let series: Vec<&str> = failing.map(|score| score.subject.as_str()).collect();
        let count = if all > 1 { format!("{} of {all} series: ", series.len()) } else { String::new() };
        (!series.is_empty()).then(|| format!("The {test} fails for {count}{}.", series.join(", ")))
    };
    let mut failures = Vec::new();
    failures.extend(failures_of("runs test", "runs_p", |p| p >= LEAST_RUNS_P));
    failures.extend(failures_of("predictive check", "ppp", |p| ACCEPTED_PPP.contains(&p)));

    let item = Item::new(
        "Residuals look random",
        "The model misses a pattern in the data, so its trend may be wrong and its intervals too narrow.",
        "Look for a change in catchability or a conflict between indices; split the index, or allow more process error.",
    );
    if !failures.is_empty() {
        return item.found(false, failures.join(" "));
    }
    if tested == 0 {
        return item.found(None, "No series has four residuals.");
    }
    let has_predictive_check = of_series("ppp").next().is_some();
    let tests = if has_predictive_check { "runs test and the predictive check pass" } else { "runs test passes" };
    item.found(true, format!("The {tests} for {tested} of {all} series; none fails."))
}

pub(super) fn realistic_curve(variables: &[Variable]) -> Item {
    curve_with_peak(quantiles_of(variables, Quantity::BmsyOverK))
}

pub(super) fn curve_with_peak([_, _, peak, _, _]: Quantiles) -> Item {
    let finding = format!("Median Bmsy/K is {peak:.2} ({} to {}).", ACCEPTED_PEAK.start(), ACCEPTED_PEAK.end());
    Item::new(
        "A realistic production curve",
        "Few stocks yield most at such a biomass, so Bmsy and the status that rests on it are in doubt.",
        "Give the shape a prior from life history, with shoal prior.",
    )
    .found(ACCEPTED_PEAK.contains(&peak), finding)
}

pub(super) fn known_status(variables: &[Variable]) -> Item {
    status_within(STATUS.map(|(ratio, _)| quantiles_of(variables, ratio)))
}

pub(super) fn status_within(quantiles: [Quantiles; 2]) -> Item {
    // With no catch in the last year, U is known exactly.
    let [of_biomass, of_harvest] = quantiles.map(|[low, _, _, _, high]| if high == 0.0 { 1.0 } else { high / low });
    Item::new(
        "Status is known within a factor of ten",
        "The data say too little about the stock's status for advice to rest on it.",
        "Add an index, or a prior on status or on K.",
    )
    .found(
        of_biomass <= LARGEST_SPAN && of_harvest <= LARGEST_SPAN,
        format!("The 95% limits differ by a factor of {of_biomass:.1} for B/Bmsy and {of_harvest:.1} for U/Umsy."),
    )
}
