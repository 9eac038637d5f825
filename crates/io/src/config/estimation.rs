//! The `[sampler]`, `[fit]` and `[prior]` tables, and the checks that need the whole assessment.

use shoal_assess::fit::{self, Method};
use shoal_assess::spec::Assessment;
use shoal_sampler::Seed;

use super::Estimation;
use super::ignored::{Reading, ignored_keys};
use super::model::Choice;
use super::rules;
use super::section::Section;
use super::untyped::Limit;
use crate::fault::{choices, quoted};
use crate::limits;

/// The largest whole number that a config's numbers hold exactly.
const LARGEST_SEED: i64 = (1 << 53) - 1;

/// A bootstrap trial is a whole fit, and costs far more than a draw.
const MOST_TRIALS: usize = limits::DRAWS / 20;

pub(super) fn seed(root: &Section) -> Seed {
    Seed(root.table("sampler").number_or("seed", Limit::Whole(0, LARGEST_SEED), 1.0) as u64)
}

pub(super) fn sampler(root: &Section) -> shoal_sampler::Options {
    warn_of_ignored_keys(root, Reading::Run);
    let section = root.table("sampler");
    let default = shoal_sampler::Options::default();

    let chains = section.number_or("chains", Limit::count(1, limits::CHAINS), default.chains as f64) as usize;
    let draws = section.number_or("draws", Limit::count(10, limits::DRAWS / chains), default.draws as f64) as usize;
    shoal_sampler::Options { method: section.choice("method"), chains, draws, seed: seed(root) }
}

pub(super) fn fit(root: &Section, choice: &Choice) -> fit::Options {
    warn_of_ignored_keys(root, Reading::Fit);
    let section = root.table("fit");
    let method: Method = section.choice("method");

    // A key that is left unread here is refused later, as having no effect.
    let is_consers = method == Method::LeastSquares && choice.is_production() && section.has("process_weight");
    let consers_weight = |key| if is_consers { section.number(key, Limit::Positive) } else { None };
    fit::Options {
        method,
        process_weight: consers_weight("process_weight"),
        catch_weight: consers_weight("catch_weight"),
        initial_penalty: if method.uses_residuals() {
            section.number_or("initial_penalty", Limit::NotNegative, 0.0)
        } else {
            0.0
        },
        bootstrap: section.number_or("bootstrap", Limit::count(0, MOST_TRIALS), 0.0) as usize,
        interval: section.number_or("interval", Limit::Between(0.0, 1.0), 0.95),
        profiles: section.texts("profile").unwrap_or_default(),
        seed: seed(root),
    }
}

pub(super) fn prior(root: &Section) -> shoal_priors::Options {
    let section = root.table("prior");
    let mut options = shoal_priors::Options { method: section.choice("method"), ..Default::default() };
    if options.method == shoal_priors::Method::Maury {
        options.effort = section.choice("effort");
        options.biomass = options.effort.biomass();
    } else {
        options.biomass = section.choice("biomass");
    }
    let draws = section.number_or("draws", Limit::count(100, limits::DRAWS), options.draws as f64) as usize;
    shoal_priors::Options { draws, seed: seed(root), ..options }
}

fn warn_of_ignored_keys(root: &Section, reading: Reading) {
    for warning in ignored_keys(root.reader.document, reading) {
        root.warn(warning);
    }
}

/// The checks that need the data, the model and the estimator together. It also spells out `profile = "all"`.
pub(super) fn check_whole(root: &Section, spec: &Assessment, estimation: &mut Estimation) {
    match estimation {
        Estimation::Posterior(options, peels) => {
            rules::report(root, spec.review_for_posterior(peels.unwrap_or(0)));
            check_size(&root.table("sampler"), spec, options);
        }
        Estimation::Fit(options) => {
            rules::report(root, options.review(spec));
            check_profiles(&root.table("fit"), spec, options);
        }
    }
}

/// The limit that holds on any machine. Whether this one has the memory is asked when the run starts.
fn check_size(sampler: &Section, spec: &Assessment, options: &shoal_sampler::Options) {
    let observations: usize = spec.indices.iter().map(|index| index.observations.len()).sum();
    let most_draws = limits::DRAWN_VALUES / options.chains / (spec.years() + observations);
    if options.draws > most_draws {
        sampler.fail(
            "draws",
            "so many draws of so long a series would not fit in memory",
            format!("ask for at most {most_draws} a chain"),
        );
    }
}

fn check_profiles(section: &Section, spec: &Assessment, options: &mut fit::Options) {
    let estimated = fit::estimated_parameters(spec, options);
    if options.profiles == ["all"] {
        options.profiles = estimated.clone();
    }
    for name in options.profiles.iter().filter(|name| !estimated.contains(name)) {
        section.fail(
            "profile",
            format!("{} is not an estimated parameter", quoted(name)),
            choices(name, "estimated parameters", estimated.iter().map(String::as_str)),
        );
    }
}
