//! The report of a posterior.

use shoal_assess::Score;
use shoal_assess::checks::Checks;
use shoal_assess::posterior::{Fitted, Posterior, Trajectory, Variable};
use shoal_assess::projection::Projection;
use shoal_sampler::statistics::Quantiles;

use super::parts::{checks, fits, priors, projection, sampler, status, stock};
use super::results::Results;
use super::words::{describe_data, describe_model};
use super::{Context, Verdict};
use crate::page::Page;

/// A posterior, and all that was made of it.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    /// The posterior.
    pub posterior: &'a Posterior,
    /// Its trajectories.
    pub trajectories: &'a [Trajectory<Quantiles>],
    /// Its fit to each observation.
    pub fits: &'a [Fitted],
    /// Draws from the priors alone.
    pub prior: &'a [Variable],
    /// The residual scores and the prior ratios, or all the scores of the checks.
    pub scores: &'a [Score],
    /// What the scores say about the priors, in words.
    pub remarks: &'a [String],
    /// The checks, if they were made.
    pub checks: Option<&'a Checks>,
    /// The projection, if one was made.
    pub projection: Option<&'a Projection>,
}

/// The report of `shoal run`: status first, then the evidence for it.
pub fn run(context: &Context, verdict: &Verdict, run: &Run) -> Page {
    let (posterior, spec) = (run.posterior, run.posterior.spec());
    let results = Results::of_posterior(context, posterior, run.trajectories);
    let status = || {
        let (biomass, pressure) = (posterior.draws("B_Bmsy"), posterior.draws("U_Umsy"));
        let draws = status::Draws { biomass, pressure, quadrants: posterior.quadrants() };
        let banners = status::banners(context, verdict, &sampler::soundness(posterior), &results);
        status::at_a_glance(banners.each(run.checks, checks::failures), &results, Some(draws))
            .each(run.checks, checks::checklist)
    };
    context.page(
        format!("Bayesian stock assessment. {}; {}.", describe_model(spec), describe_data(spec)),
        &[
            &status,
            &|| stock::section(&results, None),
            &|| projection::section(&results, run.projection),
            &|| fits::section(&results, run.fits, run.scores),
            &|| checks::section(&results, run.fits, run.checks),
            &|| priors::section(results.glossary, run),
            &|| sampler::section(results.glossary, posterior),
        ],
    )
}
