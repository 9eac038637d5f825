//! The `[sampler]`, `[fit]` and `[prior]` tables, and the checks that need the whole assessment.

use shoal_assess::fit::{self, Method};
use shoal_assess::spec::{Assessment, Key, Model, Prior};
use shoal_sampler::Seed;

use super::Estimation;
use super::ignored::{Reading, ignored_keys};
use super::model::Choice;
use super::section::{Limit, Section};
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
    if matches!(spec.model, Model::Procean(_)) && !has_effort(spec) {
        root.fail(
            "catch",
            "PROCEAN needs a fleet with effort",
            "add `effort = \"COLUMN\"` to a `[[catch]]`, or use the production model with the continuous step",
        );
    }
    check_virgin_index(&root.table("priors"), spec, estimation);

    match estimation {
        Estimation::Posterior(options, peels) => {
            check_size(&root.table("sampler"), spec, options);
            if observations(spec) == 0 && !has_effort(spec) && spec.status.is_empty() {
                let warning = "there is no index and no prior on status, so the result is only the prior, less the \
                               stocks that would have crashed";
                root.warn(warning.to_owned());
            }
            check_shortest_peel(root, spec, peels.unwrap_or(0));
        }
        Estimation::Fit(options) => check_fit(root, spec, options),
    }
}

fn has_effort(spec: &Assessment) -> bool {
    spec.fleets.iter().any(|fleet| fleet.effort.is_some())
}

fn observations(spec: &Assessment) -> usize {
    spec.indices.iter().map(|index| index.observations.len()).sum()
}

/// The virgin index is q K of the first index, so it leans on that index.
fn check_virgin_index(priors: &Section, spec: &Assessment, estimation: &Estimation) {
    let Some(prior) = spec.priors.get(&Key::VirginIndex) else { return };
    let Some(index) = spec.indices.first() else {
        return priors.fail("virgin_index", "there is no index", "add an `[index]`, or give `K`");
    };

    let has_neighbours = index.observations.windows(2).any(|pair| pair[1].year == pair[0].year + 1);
    if *prior == Prior::JointMean && !has_neighbours {
        priors.fail(
            "virgin_index",
            "the joint mean needs index values in years that follow each other",
            "give the virgin index as a number",
        );
    } else if index.q.prior == Prior::Flat && matches!(estimation, Estimation::Posterior(..)) {
        priors.fail(
            "virgin_index",
            "with a flat prior on q, nothing bounds K, and there is no posterior",
            "give `q` a distribution, or give `K` in place of `virgin_index`",
        );
    }
}

/// The limit that holds on any machine. Whether this one has the memory is asked when the run starts.
fn check_size(sampler: &Section, spec: &Assessment, options: &shoal_sampler::Options) {
    let most_draws = limits::DRAWN_VALUES / options.chains / (spec.years() + observations(spec));
    if options.draws > most_draws {
        sampler.fail(
            "draws",
            "so many draws of so long a series would not fit in memory",
            format!("ask for at most {most_draws} a chain"),
        );
    }
}

fn check_shortest_peel(root: &Section, spec: &Assessment, peels: usize) {
    let shortest = spec.until(spec.last_year() - peels as i32);
    let first_index = |spec: &Assessment| spec.indices.first().map(|index| index.name.clone());

    let lost_all_indices = !spec.indices.is_empty() && shortest.indices.is_empty() && !has_effort(spec);
    let lost_scale = spec.priors.contains_key(&Key::VirginIndex) && first_index(&shortest) != first_index(spec);
    let lost_effort = has_effort(spec) && !has_effort(&shortest);
    let lost_catch = shortest.total_catch().iter().all(|&catch| catch == 0.0);
    if lost_all_indices || lost_scale || lost_effort || lost_catch {
        root.table("diagnostics").fail(
            "peels",
            format!("the shortest peel, to {}, has no data left to fit", shortest.last_year()),
            "ask for fewer peels",
        );
    }
}

fn check_fit(root: &Section, spec: &Assessment, options: &mut fit::Options) {
    let section = root.table("fit");
    if (1..fit::LEAST_TRIALS).contains(&options.bootstrap) {
        let remedy = format!("ask for at least {}; 500 is usual", fit::LEAST_TRIALS);
        section.fail("bootstrap", "so few trials give no interval", remedy);
    }

    let is_distribution = |prior: &Prior| matches!(prior, Prior::On(_) | Prior::OnVariance(_) | Prior::Joint);
    if options.method == Method::Ml && spec.priors.values().any(is_distribution) {
        let warning =
            "with `ml`, a distribution gives only a start and bounds; set `fit.method = \"map\"` to use the priors";
        root.warn(warning.to_owned());
    }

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
