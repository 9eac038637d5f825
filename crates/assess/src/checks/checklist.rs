//! The acceptance checklist: a Bayesian counterpart of the one in SPiCT's guidelines (Mildenberger and others).

use std::ops::RangeInclusive;

use shoal_sampler::statistics::{LARGEST_RHAT, LEAST_ESS, Quantiles};

use super::peel::Peel;
use super::refit::Refit;
use super::warnings::moved_status_priors;
use crate::posterior::{Posterior, Variable};
use crate::quantity::Quantity;
use crate::residuals::LEAST_RUNS_P;
use crate::score::Score;

/// The range of Mohn's rho that is accepted for long-lived species (Hurtado-Ferro and others 2015).
pub const ACCEPTED_RHO: RangeInclusive<f64> = -0.15..=0.2;
/// The posterior predictive p-values that are accepted.
pub const ACCEPTED_PPP: RangeInclusive<f64> = 0.05..=0.95;
/// The guidelines' range of Bmsy/K, and their largest ratio between the limits of an interval of status.
const ACCEPTED_PEAK: RangeInclusive<f64> = 0.1..=0.9;
const LARGEST_SPAN: f64 = 10.0;

const STATUS: [Quantity; 2] = [Quantity::BOverBmsy, Quantity::UOverUmsy];

/// One item of the checklist.
#[derive(Clone, Debug)]
pub struct Item {
    /// What is asked.
    pub name: &'static str,
    /// Whether it holds; `None` if it was not tested.
    pub passed: Option<bool>,
    /// What was found.
    pub finding: String,
    /// What to try if it does not hold.
    pub next_step: &'static str,
}

pub(super) fn checklist(posterior: &Posterior, scores: &[Score], full: &Refit, peels: &[Peel]) -> Vec<Item> {
    vec![
        convergence(posterior),
        finite_summaries(posterior),
        random_residuals(scores),
        retrospective(posterior, scores, full, peels),
        realistic_curve(full),
        known_status(full),
        independence_of_start(posterior),
    ]
}

fn shown(value: Option<f64>, digits: usize) -> String {
    value.map_or("undefined".to_owned(), |value| format!("{value:.digits$}"))
}

fn quantiles_of(full: &Refit, quantity: Quantity) -> Quantiles {
    full.quantiles(quantity).unwrap_or([f64::NAN; 5])
}

fn convergence(posterior: &Posterior) -> Item {
    let (rhat, ess) = posterior.worst();
    Item {
        name: "The sampler converged",
        passed: Some(posterior.converged),
        finding: format!(
            "Largest R-hat {} (at most {LARGEST_RHAT}); least ESS {} (at least {LEAST_ESS}).",
            shown(rhat, 3),
            shown(ess, 0)
        ),
        next_step: "Raise sampler.draws, or tighten the vaguest prior.",
    }
}

fn finite_summaries(posterior: &Posterior) -> Item {
    let is_finite = |Variable { summary, .. }: &Variable| {
        summary.mean.is_finite() && summary.sd.is_finite() && summary.quantiles.iter().all(|x| x.is_finite())
    };
    let passed = posterior.variables.iter().all(is_finite);
    Item {
        name: "Every summary is finite",
        passed: Some(passed),
        finding: if passed { "All are finite." } else { "Some are not finite." }.to_owned(),
        next_step: "Bound the prior of the variable that is not finite.",
    }
}

fn random_residuals(scores: &[Score]) -> Item {
    let of_series = |name| scores.iter().filter(move |score| score.name == name && score.subject != Score::ALL);
    let failures_of = |test: &str, name, passes: fn(f64) -> bool| {
        let failing = of_series(name).filter(|score| score.value.is_some_and(|p| !passes(p)));
        let series: Vec<&str> = failing.map(|score| score.subject.as_str()).collect();
        (!series.is_empty()).then(|| format!("The {test} fails for {}.", series.join(", ")))
    };
    let mut failures = Vec::new();
    failures.extend(failures_of("runs test", "runs_p", |p| p >= LEAST_RUNS_P));
    failures.extend(failures_of("predictive check", "ppp", |p| ACCEPTED_PPP.contains(&p)));

    let all = of_series("runs_p").count();
    let tested = of_series("runs_p").filter(|score| score.value.is_some()).count();
    let (passed, finding) = if !failures.is_empty() {
        (Some(false), failures.join(" "))
    } else if tested == 0 {
        (None, "No series has four residuals.".to_owned())
    } else {
        (Some(true), format!("The runs test and the predictive check pass for {tested} of {all} series; none fails."))
    };
    Item {
        name: "Residuals look random",
        passed,
        finding,
        next_step: "Look for a change in catchability or a conflict between indices; split the index, or allow more \
                    process error.",
    }
}

fn retrospective(posterior: &Posterior, scores: &[Score], full: &Refit, peels: &[Peel]) -> Item {
    let next_step = if moved_status_priors(posterior.spec(), peels).is_some() {
        "The prior on status moves with the peels, and may be the cause: run the peels again without it."
    } else {
        "Look for unreported catch or a change in productivity or catchability in the last years."
    };
    let untested =
        Item { name: "No retrospective pattern", passed: None, finding: "No peels were run.".to_owned(), next_step };
    if peels.is_empty() {
        return untested;
    }

    let rho = STATUS.map(|ratio| Score::find(scores, "mohn_rho", ratio).and_then(|score| score.value));
    let outside = peels.iter().filter(|peel| ends_outside_interval(peel, full)).count();
    let mut finding = format!(
        "Mohn's rho is {} for B/Bmsy and {} for U/Umsy ({:.2} to {:.2}); {outside} of {} peels end outside the 95% \
         interval.",
        shown(rho[0], 2),
        shown(rho[1], 2),
        ACCEPTED_RHO.start(),
        ACCEPTED_RHO.end(),
        peels.len()
    );

    let unconverged = peels.iter().filter(|peel| !peel.refit.converged).count();
    let passed = if unconverged > 0 {
        finding += &format!(" {unconverged} did not converge, so rho is unreliable.");
        None
    } else if outside > 0 || rho.iter().flatten().any(|rho| !ACCEPTED_RHO.contains(rho)) {
        Some(false)
    } else {
        rho.iter().all(Option::is_some).then_some(true)
    };
    Item { passed, finding, ..untested }
}

fn ends_outside_interval(peel: &Peel, full: &Refit) -> bool {
    STATUS.into_iter().any(|ratio| {
        match (peel.refit.quantiles_in(ratio, peel.last_year), full.quantiles_in(ratio, peel.last_year)) {
            (Some([_, _, median, _, _]), Some([low, _, _, _, high])) => !(low..=high).contains(&median),
            _ => false,
        }
    })
}

fn realistic_curve(full: &Refit) -> Item {
    let [_, _, peak, _, _] = quantiles_of(full, Quantity::BmsyOverK);
    Item {
        name: "A realistic production curve",
        passed: Some(ACCEPTED_PEAK.contains(&peak)),
        finding: format!("Median Bmsy/K is {peak:.2} ({} to {}).", ACCEPTED_PEAK.start(), ACCEPTED_PEAK.end()),
        next_step: "Give the shape a prior from life history, with shoal prior.",
    }
}

fn known_status(full: &Refit) -> Item {
    // With no catch in the last year, U is known exactly.
    let [of_biomass, of_harvest] = STATUS.map(|ratio| {
        let [low, _, _, _, high] = quantiles_of(full, ratio);
        if high == 0.0 { 1.0 } else { high / low }
    });
    Item {
        name: "Status is known within a factor of ten",
        passed: Some(of_biomass <= LARGEST_SPAN && of_harvest <= LARGEST_SPAN),
        finding: format!(
            "The 95% limits differ by a factor of {of_biomass:.1} for B/Bmsy and {of_harvest:.1} for U/Umsy."
        ),
        next_step: "Add an index, or a prior on status or on K.",
    }
}

fn independence_of_start(posterior: &Posterior) -> Item {
    let chains = posterior.points.chains();
    Item {
        name: "The answer does not depend on the start",
        passed: (chains > 1).then_some(posterior.converged),
        finding: if chains > 1 {
            format!("Warm-up starts across the whole prior, and the {chains} chains share no draws.")
        } else {
            "There is one chain.".to_owned()
        },
        next_step: "Look for several modes in the pairs plot.",
    }
}
