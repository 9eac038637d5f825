//! The report of a posterior.

use shoal_assess::Quantity;

use super::context::{Context, Verdict};
use super::inputs::Run;
use super::parts::verdict::Front;
use super::parts::{checks, constraints, fits, managers, priors, projection, sampler, spict, status, stock};
use super::results::Results;
use super::words::{describe_data, describe_model};
use crate::page::{Page, Section, Tone};

/// The report of `shoal run`: status first, then the evidence for it.
pub fn run(context: &Context, verdict: &Verdict, run: &Run) -> Page {
    let spec = run.posterior.spec();
    let results = Results::of_posterior(context, run.posterior, run.trajectories);

    context.page(
        format!("Bayesian stock assessment. {}; {}.", describe_model(spec), describe_data(spec)),
        &[
            &|| stock_status(context, verdict, run, &results),
            &|| stock::section(&results, None),
            &|| projection::section(&results, run.projection),
            &|| fits::section(&results, run.fits, run.scores),
            &|| checks::section(&results, run),
            &|| spict::approximation(&results, run.approximation),
            &|| priors::section(&results, run),
            &|| constraints::section(results.glossary, run.constraints),
            &|| sampler::section(results.glossary, run.posterior),
            &|| managers::all_years(&results),
        ],
    )
}

fn stock_status(context: &Context, verdict: &Verdict, run: &Run, results: &Results) -> Section {
    let draws = status::Draws {
        biomass: run.posterior.draws(Quantity::BOverBmsy),
        pressure: run.posterior.draws(Quantity::UOverUmsy),
        quadrants: run.posterior.quadrants(),
    };

    let soundness = sampler::soundness(run.posterior);
    let front = Front { context, verdict, results, checklist: run.checklist, soundness: &soundness };

    let mut section = front.add_checklist(front.banners().cards(status::cards(results, Some(draws))));
    for remark in run.remarks {
        section = section.banner(Tone::Warning, "Priors:", results.glossary.reworded(remark));
    }
    section = projection::add_capped_share(section, results, run.projection);
    section.table(managers::executive_summary(results, run.summary)).figure(status::kobe(results, Some(draws)))
}
