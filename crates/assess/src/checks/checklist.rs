//! The acceptance checklist: a Bayesian counterpart of the one in SPiCT's guidelines (Mildenberger and others).

use shoal_sampler::statistics::{LARGEST_RHAT, LEAST_ESS};

use super::Checks;
use super::retrospective::quantiles_in;
use crate::Score;
use crate::posterior::Posterior;

/// The range of Mohn's rho that is accepted for long-lived species (Hurtado-Ferro and others 2015).
pub const ACCEPTED_RHO: std::ops::RangeInclusive<f64> = -0.15..=0.2;
/// The posterior predictive p-values that are accepted.
pub const ACCEPTED_PPP: std::ops::RangeInclusive<f64> = 0.05..=0.95;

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

fn shown(value: Option<f64>, digits: usize) -> String {
    value.map_or("undefined".to_owned(), |value| format!("{value:.digits$}"))
}

pub(super) fn checklist(posterior: &Posterior, checks: &Checks) -> Vec<Item> {
    let item = |name, (passed, finding), next_step| Item { name, passed, finding, next_step };
    let (rhat, ess) = posterior.worst();
    let quantiles = |name| posterior.variable(name).map_or([f64::NAN; 5], |variable| variable.summary.quantiles);
    let finite = posterior
        .variables
        .iter()
        .all(|v| v.summary.quantiles.iter().chain([&v.summary.mean, &v.summary.sd]).all(|x| x.is_finite()));
    let peak = quantiles("Bmsy_K")[2];
    let spans = ["B_Bmsy", "U_Umsy"].map(quantiles).map(|q| if q[4] == 0.0 { 1.0 } else { q[4] / q[0] });
    let converged = format!(
        "Largest R-hat {} (at most {LARGEST_RHAT}); least ESS {} (at least {LEAST_ESS}).",
        shown(rhat, 3),
        shown(ess, 0)
    );
    vec![
        item(
            "The sampler converged",
            (Some(posterior.converged), converged),
            "Raise sampler.draws, or tighten the vaguest prior.",
        ),
        item(
            "Every summary is finite",
            (Some(finite), if finite { "All are finite." } else { "Some are not finite." }.to_owned()),
            "Bound the prior of the variable that is not finite.",
        ),
        item(
            "Residuals look random",
            residuals(&checks.scores),
            "Look for a change in catchability or a conflict between indices; split the index, or allow more process error.",
        ),
        item(
            "No retrospective pattern",
            retrospective(checks),
            if super::warnings::moved_status_years(posterior.spec(), checks).is_empty() {
                "Look for unreported catch or a change in productivity or catchability in the last years."
            } else {
                "The prior on status moves with the peels, and may be the cause: run the peels again without it."
            },
        ),
        item(
            "A realistic production curve",
            (Some((0.1..=0.9).contains(&peak)), format!("Median Bmsy/K is {peak:.2} (0.1 to 0.9).")),
            "Give the shape a prior from life history, with shoal prior.",
        ),
        item(
            "Status is known within a factor of ten",
            (
                Some(spans.iter().all(|&span| span <= 10.0)),
                format!(
                    "The 95% limits differ by a factor of {:.1} for B/Bmsy and {:.1} for U/Umsy.",
                    spans[0], spans[1]
                ),
            ),
            "Add an index, or a prior on status or on K.",
        ),
        item(
            "The answer does not depend on the start",
            match posterior.points.chains() {
                1 => (None, "There is one chain.".to_owned()),
                chains => (
                    Some(posterior.converged),
                    format!("Warm-up starts across the whole prior, and the {chains} chains share no draws."),
                ),
            },
            "Look for several modes in the pairs plot.",
        ),
    ]
}

fn residuals(scores: &[Score]) -> (Option<bool>, String) {
    let of = |name: &'static str| scores.iter().filter(move |score| score.name == name && score.subject != "all");
    let failing = |name, fails: fn(f64) -> bool| {
        of(name).filter(|score| score.value.is_some_and(fails)).map(|score| &score.subject[..]).collect::<Vec<_>>()
    };
    let faults = [
        ("runs test", failing("runs_p", |p| p < super::LEAST_RUNS_P)),
        ("predictive check", failing("ppp", |p| !ACCEPTED_PPP.contains(&p))),
    ];
    let findings: Vec<String> = faults
        .iter()
        .filter(|fault| !fault.1.is_empty())
        .map(|(test, names)| format!("The {test} fails for {}.", names.join(", ")))
        .collect();
    match of("runs_p").filter(|score| score.value.is_some()).count() {
        _ if !findings.is_empty() => (Some(false), findings.join(" ")),
        0 => (None, "No series has four residuals.".to_owned()),
        tested => (
            Some(true),
            format!(
                "The runs test and the predictive check pass for {tested} of {} series; none fails.",
                of("runs_p").count()
            ),
        ),
    }
}

fn retrospective(checks: &Checks) -> (Option<bool>, String) {
    const RATIOS: [&str; 2] = ["B_Bmsy", "U_Umsy"];
    if checks.peels.is_empty() {
        return (None, "No peels were run.".to_owned());
    }
    let rho = RATIOS.map(|name| Score::find(&checks.scores, "mohn_rho", name).and_then(|score| score.value));
    let strays = |peel: &&super::Peel| {
        let both = |name| {
            quantiles_in(&peel.refit.trajectories, name, peel.last_year).zip(quantiles_in(
                &checks.full.trajectories,
                name,
                peel.last_year,
            ))
        };
        RATIOS.into_iter().filter_map(both).any(|(peeled, full)| !(full[0]..=full[4]).contains(&peeled[2]))
    };
    let (outside, unconverged) =
        (checks.peels.iter().filter(strays).count(), checks.peels.iter().filter(|peel| !peel.refit.converged).count());
    let mut finding = format!(
        "Mohn's rho is {} for B/Bmsy and {} for U/Umsy (-0.15 to 0.20); {outside} of {} peels end outside the 95% interval.",
        shown(rho[0], 2),
        shown(rho[1], 2),
        checks.peels.len()
    );
    if unconverged > 0 {
        finding += &format!(" {unconverged} did not converge, so rho is unreliable.");
    }
    let fails = outside > 0 || rho.iter().flatten().any(|rho| !ACCEPTED_RHO.contains(rho));
    ((unconverged == 0 && (fails || rho.iter().all(Option::is_some))).then_some(!fails), finding)
}
