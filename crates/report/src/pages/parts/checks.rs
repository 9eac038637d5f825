//! The acceptance checklist, and the checks behind it.

use shoal_assess::checks::{Checks, Item, Pointwise};
use shoal_assess::posterior::Fitted;
use shoal_sampler::statistics::LARGEST_PARETO_K;

use super::fits::position;
use super::{retrospective, scores};
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::page::{Check, Outcome, Section, Tone};
use crate::pages::results::Results;

/// Adds a banner if any item of the checklist failed.
pub fn failures(section: Section, checks: &Checks) -> Section {
    let failed =
        checks.checklist.iter().filter(|item| item.passed == Some(false)).map(|item| format!("“{}”", item.name));
    let failed: Vec<String> = failed.collect();
    section.each(failed.first(), |section, _| {
        let headline = format!("{} of {} acceptance checks failed:", failed.len(), checks.checklist.len());
        section.banner(Tone::Warning, headline, format!("{}. See the checklist below.", failed.join(", ")))
    })
}

/// Adds the checklist, with a next step for each item that failed.
pub fn checklist(section: Section, checks: &Checks) -> Section {
    let check = |item: &Item| match item.passed {
        Some(true) => Check::new(item.name, Outcome::Passed, &item.finding),
        Some(false) => Check::new(item.name, Outcome::Failed, &item.finding).next_step(item.next_step),
        None => Check::new(item.name, Outcome::NotTested, &item.finding),
    };
    section.subheading("Acceptance checklist").checklist(checks.checklist.iter().map(check))
}

/// The refits and the predictive checks; empty if no checks were made.
pub fn section(results: &Results, fits: &[Fitted], checks: Option<&Checks>) -> Section {
    Section::new("Checks").each(checks, |section, checks| {
        let section = retrospective::peels(section, results, fits, checks);
        retrospective::without_indices(section, results, checks)
            .each(fits.first(), |section, _| predictive(section, checks))
    })
}

fn predictive(section: Section, checks: &Checks) -> Section {
    section
        .subheading("Could the model have produced these data?")
        .tables(scores::by_subject(
            "Posterior predictive check: the share of simulated data sets that scatter more than the real one. Below \
             0.05 the data are noisier than the model allows; above 0.95 they are smoother. An estimated observation \
             error pulls it towards 0.5, so a pass is weak evidence.",
            "Series",
            &checks.scores,
            &[("ppp", "Predictive p", 3)],
            Some(|values| scores::passed(values, 0, shoal_assess::checks::ACCEPTED_PPP)),
        ))
        .tables(scores::listed(
            "How well each observation is predicted from the others. These compare runs on the same data, and mean \
             little alone.",
            &checks.scores,
            &[
                ("elpd_loo", "Leave-one-out log predictive density; higher is better", 1),
                ("elpd_loo_se", "Its standard error", 1),
                ("p_loo", "Effective number of parameters", 1),
                ("looic", "−2 × elpd_loo; lower is better", 1),
                ("elpd_waic", "The same density, as WAIC estimates it", 1),
                ("waic", "−2 × elpd_waic; lower is better", 1),
            ],
        ))
        .figure(pareto_k(&checks.pointwise))
}

fn pareto_k(points: &[Pointwise]) -> Figure {
    let series = points.chunk_by(|a, b| a.datum.series == b.datum.series).enumerate().map(|(index, points)| {
        let place = |point: &Pointwise| (position(&point.datum.seen), point.pareto_k.unwrap_or(f64::NAN));
        let (years, k): (Vec<f64>, Vec<f64>) = points.iter().map(place).unzip();
        let name = points.first().map_or("", |point| &point.datum.series);
        Mark::points(&years, &k).size(2.4).colour(Colour::series(index)).label(name)
    });
    let panel = Panel::new("Year", "Pareto k").years().marks(series).mark(Mark::horizontal_rule(LARGEST_PARETO_K));
    Figure::new("pareto-k", "Influence of each observation").panel(panel).panel_height(170).caption(
        "A point above the dashed line sways the fit so much that its leave-one-out score is unreliable. This is \
         common when observation error is small.",
    )
}
