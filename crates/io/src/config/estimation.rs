//! The `[sampler]`, `[fit]` and `[prior]` tables, and the checks that need the whole assessment.

use shoal_assess::fit::{self, Method};
use shoal_assess::spec::Assessment;
use shoal_priors::Method as PriorMethod;
use shoal_sampler::Seed;

use super::keys::{self, root, sampler};
use super::kinds::Whole;
use super::model::ModelChoice;
use super::rules;
use super::section::Section;
use crate::fault::{choices, quoted};
use crate::limits;

/// How the model is estimated.
#[derive(Clone, Debug)]
pub enum Estimation {
    /// By its posterior, with the number of peels if `[diagnostics]` is there.
    Posterior(shoal_sampler::Options, Option<usize>),
    /// By a point estimate.
    Fit(fit::Options),
}

pub(super) fn seed(top: &Section) -> Seed {
    Seed(top.table(root::SAMPLER).get(sampler::SEED))
}

pub(super) fn sampler(top: &Section) -> shoal_sampler::Options {
    let section = top.table(root::SAMPLER);
    let chains = section.get(sampler::CHAINS);
    let Whole(least, most_in_all) = sampler::DRAWS.kind;
    let draws = section.get(sampler::DRAWS.taking(Whole(least, most_in_all / chains)));
    shoal_sampler::Options { method: section.get(sampler::METHOD), chains, draws, seed: seed(top) }
}

pub(super) fn fit(top: &Section, model: ModelChoice) -> fit::Options {
    let section = top.table(root::FIT);
    let method = section.get_preset(keys::fit::METHOD, model.is_spict().then_some(Method::Map));

    // A key that is left unread here is refused later, as having no effect.
    let is_consers =
        method == Method::LeastSquares && model.has_state_errors() && section.has(keys::fit::PROCESS_WEIGHT);
    let consers_weight = |key| if is_consers { section.get(key) } else { None };
    fit::Options {
        method,
        process_weight: consers_weight(keys::fit::PROCESS_WEIGHT),
        catch_weight: consers_weight(keys::fit::CATCH_WEIGHT),
        initial_penalty: section.get_if(method.uses_residuals(), keys::fit::INITIAL_PENALTY),
        bootstrap: section.get(keys::fit::BOOTSTRAP),
        interval: fit_interval(top, &section),
        profiles: section.get(keys::fit::PROFILE).unwrap_or_default(),
        seed: seed(top),
    }
}

pub(super) fn prior(top: &Section) -> shoal_priors::Options {
    let section = top.table(root::PRIOR);
    let method = section.get(keys::prior::METHOD);
    let is_driven_by_effort = match method {
        PriorMethod::Maury => true,
        PriorMethod::Maunder | PriorMethod::EulerLotka => false,
    };

    let effort = section.get_if(is_driven_by_effort, keys::prior::EFFORT);
    let biomass = if is_driven_by_effort { effort.biomass() } else { section.get(keys::prior::BIOMASS) };
    shoal_priors::Options { method, biomass, effort, draws: section.get(keys::prior::DRAWS), seed: seed(top) }
}

/// The checks that need the data, the model and the estimator together. It also spells out `profile = "all"`.
pub(super) fn check_whole(top: &Section, spec: &Assessment, estimation: &mut Estimation) {
    match estimation {
        Estimation::Posterior(options, peels) => {
            rules::report(top, spec.review_for_posterior(peels.unwrap_or(0)));
            check_size(&top.table(root::SAMPLER), spec, options);
        }
        Estimation::Fit(options) => {
            rules::report(top, options.review(spec));
            check_profiles(&top.table(root::FIT), spec, options);
        }
    }
}

/// The limit that holds on any machine. Whether this one has the memory is asked when the run starts.
fn check_size(section: &Section, spec: &Assessment, options: &shoal_sampler::Options) {
    let observations: usize = spec.indices.iter().map(|index| index.observations.len()).sum();
    let most_draws = limits::DRAWN_VALUES / options.chains / (spec.years() + observations);
    if options.draws > most_draws {
        let problem = "so many draws of so long a series would not fit in memory";
        section.fail(sampler::DRAWS, problem, format!("ask for at most {most_draws} a chain"));
    }
}

fn check_profiles(section: &Section, spec: &Assessment, options: &mut fit::Options) {
    let estimated = fit::estimated_parameters(spec, options);
    if options.profiles == ["all"] {
        options.profiles = estimated.clone();
    }
    for name in options.profiles.iter().filter(|name| !estimated.contains(name)) {
        let remedy = choices(name, "estimated parameters", estimated.iter().map(String::as_str));
        section.fail(keys::fit::PROFILE, format!("{} is not an estimated parameter", quoted(name)), remedy);
    }
}

/// The report's coverage serves a fit that sets none of its own.
fn fit_interval(top: &Section, section: &Section) -> f64 {
    match top.table(keys::root::REPORT).get(keys::report::INTERVAL) {
        Some(coverage) if !section.has(keys::fit::INTERVAL) => section.assume(keys::fit::INTERVAL, coverage),
        _ => section.get(keys::fit::INTERVAL),
    }
}
