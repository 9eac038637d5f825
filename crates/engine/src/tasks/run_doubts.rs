//! Why a run must not be used, and what its reader should know even if it may.

use shoal_assess::checks::{Checks, Item};
use shoal_assess::posterior::Posterior;
use shoal_assess::{Quantity, Score};
use shoal_report::number;
use shoal_sampler::statistics::{LARGEST_RHAT, LEAST_ESS};
use shoal_sampler::{Facts, Method, Options};

use crate::wording::first_few;

/// With fewer draws than the default, more of them are the first thing to try.
const USUAL_DRAWS: usize = 10_000;

/// Four times the draws halve the Monte Carlo error.
const MORE_DRAWS_FACTOR: usize = 4;

/// Betancourt (2016) takes an E-BFMI below this as a sign of trouble.
const LEAST_ENERGY_FRACTION: f64 = 0.3;

/// A median beyond so small a tail of its prior points to a slip, such as K in the wrong units.
const FAR_TAIL: f64 = 0.0001;

/// The parameters whose priors are meant to inform.
const INFORMED: [Quantity; 5] = [Quantity::K, Quantity::R, Quantity::Msy, Quantity::Umsy, Quantity::ProcessSd];

/// Why a posterior has not converged, and what to try; nothing if it has.
pub(super) fn convergence_problems(posterior: &Posterior, options: &Options) -> Vec<String> {
    if posterior.converged {
        return Vec::new();
    }
    let mut reasons = posterior.facts.alarms.clone();
    reasons.extend(shortfall(posterior));

    let next_step = if options.chains * options.draws < USUAL_DRAWS {
        format!("run again with more draws: --set sampler.draws={}", USUAL_DRAWS.div_ceil(options.chains))
    } else if options.method == Method::Auto {
        let more = MORE_DRAWS_FACTOR * options.draws;
        format!("look at the trace and pairs plots, then tighten the vaguest prior or try --set sampler.draws={more}")
    } else {
        "let the program choose its sampler: --set sampler.method=auto".to_owned()
    };
    vec![
        format!("The run has not converged, so its numbers must not be used: {}.", reasons.join("; ")),
        format!("Next step: {next_step}."),
    ]
}

/// The same for a run that the time limit has cut short, in its sampling or after it.
pub(super) fn lack_of_time(posterior: &Posterior, was_sampled_in_time: bool) -> Vec<String> {
    let unfinished = if was_sampled_in_time { "the checks" } else { "the sampling" };
    let details = shortfall(posterior).map(|shortfall| format!(": {shortfall}")).unwrap_or_default();
    vec![
        format!(
            "The time limit came before {unfinished} had finished, so the run's numbers must not be used{details}."
        ),
        "Next step: run again with a longer time limit, or with none.".to_owned(),
    ]
}

/// Names the variables whose R-hat or effective size falls short.
fn shortfall(posterior: &Posterior) -> Option<String> {
    let failing = posterior.variables.iter().filter(|variable| !variable.summary.converged());
    let names: Vec<&str> = failing.map(|variable| variable.name.as_str()).collect();
    if names.is_empty() {
        return None;
    }

    let (rhat, ess) = posterior.worst();
    let rhat = rhat.map_or("undefined".to_owned(), |rhat| format!("{rhat:.3}"));
    let ess = ess.map_or("undefined".to_owned(), |ess| format!("{ess:.0}"));
    Some(format!(
        "{} fall short, with R-hat up to {rhat} (at most {LARGEST_RHAT}) and ESS down to {ess} (at least {LEAST_ESS})",
        first_few(&names)
    ))
}

pub(super) fn warnings(posterior: &Posterior, checks: Option<&Checks>, scores: &[Score]) -> Vec<String> {
    let mut warnings = of_nuts(&posterior.facts);
    warnings.extend(far_from_priors(posterior));
    warnings.extend(doubtful_scores(scores));
    if let Some(checks) = checks {
        warnings.extend(of_checks(posterior, checks));
    }
    warnings
}

fn of_nuts(facts: &Facts) -> Vec<String> {
    let mut warnings = Vec::new();
    let Some(nuts) = &facts.nuts else { return warnings };
    let all = nuts.trajectories;

    if nuts.divergences > 0 {
        warnings.push(format!("{} of {all} NUTS trajectories diverged", nuts.divergences));
    }
    if nuts.depth_limit_hits > 0 {
        let hits = nuts.depth_limit_hits;
        warnings.push(format!("{hits} of {all} NUTS trajectories were cut off at the greatest tree depth"));
    }
    if nuts.energy_fraction < LEAST_ENERGY_FRACTION {
        warnings.push(format!(
            "NUTS explores the energy poorly (E-BFMI {:.2}); tighten the priors of the standard deviations",
            nuts.energy_fraction
        ));
    }
    warnings
}

fn far_from_priors(posterior: &Posterior) -> Vec<String> {
    let mut warnings = Vec::new();
    for parameter in posterior.parameters() {
        if !INFORMED.iter().any(|quantity| parameter.name == *quantity) {
            continue;
        }
        let Some((low, high)) = parameter.quantile(FAR_TAIL).zip(parameter.quantile(1.0 - FAR_TAIL)) else { continue };
        let Some(variable) = posterior.variable(&parameter.name) else { continue };

        let median = variable.summary.median();
        if median < low || median > high {
            warnings.push(format!(
                "the data push {} to {}, far outside its prior; check the prior and its units",
                parameter.name,
                number(median)
            ));
        }
    }
    warnings
}

/// The notes on the scores that a working group quotes: Mohn's rho of status, and each index's MASE.
fn doubtful_scores(scores: &[Score]) -> Vec<String> {
    let mut warnings = Vec::new();
    for score in scores.iter().filter(|score| !score.note.is_empty()) {
        let name = match score.name {
            "mohn_rho" if score.subject == Quantity::BOverBmsy => "Mohn's rho of B/Bmsy".to_owned(),
            "mohn_rho" if score.subject == Quantity::UOverUmsy => "Mohn's rho of U/Umsy".to_owned(),
            "mase" if score.subject != Score::ALL => format!("MASE of {}", score.subject),
            _ => continue,
        };
        warnings.push(format!("{name}: {}", score.note));
    }
    warnings
}

fn of_checks(posterior: &Posterior, checks: &Checks) -> Vec<String> {
    let mut warnings = checks.warnings(posterior.spec());

    // The checks of draws that have not converged would only add noise to that one problem.
    if posterior.converged {
        warnings.extend(checks.checklist.iter().filter_map(Item::warning));
    }
    warnings
}
