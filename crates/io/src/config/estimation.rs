//! The `[sampler]`, `[fit]` and `[prior]` tables, and the checks that need the whole assessment.

use shoal_assess::fit::{self, Method};
use shoal_assess::spec::{Assessment, Key, Model, Prior};
use shoal_sampler::Seed;

use super::Estimation;
use super::model::Choice;
use super::section::{Limit, Section};
use crate::fault::{choices, quoted};
use crate::limits;

pub(super) fn seed(root: &Section) -> Seed {
    Seed(root.table("sampler").number_or("seed", Limit::Whole(0, (1 << 53) - 1), 1.0) as u64)
}

pub(super) fn sampler(root: &Section) -> shoal_sampler::Options {
    let (section, default) = (root.table("sampler"), shoal_sampler::Options::default());
    let chains = section.number_or("chains", Limit::count(1, limits::CHAINS), default.chains as f64) as usize;
    let draws = section.number_or("draws", Limit::count(10, limits::DRAWS / chains), default.draws as f64) as usize;
    shoal_sampler::Options { method: section.choice("method"), chains, draws, seed: seed(root) }
}

pub(super) fn fit(root: &Section, choice: &Choice) -> fit::Options {
    let section = root.table("fit");
    let method: Method = section.choice("method");
    let conser = method == Method::LeastSquares && choice.is_production() && section.has("process_weight");
    let weight = |key| conser.then(|| section.number(key, Limit::Positive)).flatten();
    if root.has("diagnostics") {
        root.warn("`[diagnostics]` is not used by `fit`; its peels and checks need `shoal run`".to_owned());
    }
    fit::Options {
        method,
        process_weight: weight("process_weight"),
        catch_weight: weight("catch_weight"),
        initial_penalty: if method.uses_residuals() {
            section.number_or("initial_penalty", Limit::NotNegative, 0.0)
        } else {
            0.0
        },
        bootstrap: section.number_or("bootstrap", Limit::count(0, limits::DRAWS / 20), 0.0) as usize,
        interval: section.number_or("interval", Limit::Between(0.0, 1.0), 0.95),
        profiles: section.texts("profile").unwrap_or_default(),
        seed: seed(root),
    }
}

pub(super) fn prior(root: &Section) -> shoal_priors::Options {
    let (section, mut options) = (root.table("prior"), shoal_priors::Options::default());
    options.method = section.choice("method");
    if options.method == shoal_priors::Method::Maury {
        options.effort = section.choice("effort");
        options.biomass = options.effort.biomass();
    } else {
        options.biomass = section.choice("biomass");
    }
    let draws = section.number_or("draws", Limit::count(100, limits::DRAWS), options.draws as f64) as usize;
    shoal_priors::Options { draws, seed: seed(root), ..options }
}

pub(super) fn check_whole(root: &Section, spec: &Assessment, estimation: &mut Estimation) {
    let (priors, observations) =
        (root.table("priors"), spec.indices.iter().map(|index| index.observations.len()).sum::<usize>());
    let has_effort = spec.fleets.iter().any(|fleet| fleet.effort.is_some());
    if matches!(spec.model, Model::Procean(_)) && !has_effort {
        root.fail(
            "catch",
            "PROCEAN needs a fleet with effort",
            "add `effort = \"COLUMN\"` to a `[[catch]]`, or use the production model with the continuous step",
        );
    }
    match (spec.priors.get(&Key::VirginIndex), spec.indices.first()) {
        (Some(_), None) => priors.fail("virgin_index", "there is no index", "add an `[index]`, or give `K`"),
        (Some(Prior::JointMean), Some(index))
            if !index.observations.windows(2).any(|pair| pair[1].year == pair[0].year + 1) =>
        {
            priors.fail(
                "virgin_index",
                "the joint mean needs index values in years that follow each other",
                "give the virgin index as a number",
            );
        }
        (Some(_), Some(index)) if index.q.prior == Prior::Flat && matches!(estimation, Estimation::Posterior(..)) => {
            priors.fail(
                "virgin_index",
                "with a flat prior on q, nothing bounds K, and there is no posterior",
                "give `q` a distribution, or give `K` in place of `virgin_index`",
            );
        }
        _ => {}
    }
    match estimation {
        Estimation::Posterior(options, peels) => {
            if options.chains * options.draws * (spec.years() + observations) > limits::DRAWN_VALUES {
                let most = limits::DRAWN_VALUES / options.chains / (spec.years() + observations);
                root.table("sampler").fail(
                    "draws",
                    "so many draws of so long a series would not fit in memory",
                    format!("ask for at most {most} a chain"),
                );
            }
            if observations == 0 && !has_effort && spec.status.is_empty() {
                root.warn("there is no index and no prior on status, so the result is only the prior, less the stocks that would have crashed".to_owned());
            }
            let shortest = spec.until(spec.last_year() - peels.unwrap_or(0) as i32);
            let lost_index = !spec.indices.is_empty() && shortest.indices.is_empty();
            let lost_scale = spec.priors.contains_key(&Key::VirginIndex)
                && shortest.indices.first().map(|i| &i.name) != spec.indices.first().map(|i| &i.name);
            let lost_effort = has_effort && shortest.fleets.iter().all(|fleet| fleet.effort.is_none());
            if lost_index && !has_effort
                || lost_scale
                || lost_effort
                || shortest.total_catch().iter().all(|&catch| catch == 0.0)
            {
                root.table("diagnostics").fail(
                    "peels",
                    format!("the shortest peel, to {}, has no data left to fit", shortest.last_year()),
                    "ask for fewer peels",
                );
            }
        }
        Estimation::Fit(options) => {
            if (1..fit::LEAST_TRIALS).contains(&options.bootstrap) {
                root.table("fit").fail(
                    "bootstrap",
                    "so few trials give no interval",
                    format!("ask for at least {}; 500 is usual", fit::LEAST_TRIALS),
                );
            }
            if options.method == Method::Ml
                && spec.priors.values().any(|prior| matches!(prior, Prior::On(_) | Prior::OnVariance(_) | Prior::Joint))
            {
                root.warn("with `ml`, a distribution gives only a start and bounds; set `fit.method = \"map\"` to use the priors".to_owned());
            }
            let known = fit::estimated_parameters(spec, options);
            if options.profiles == ["all"] {
                options.profiles = known.clone();
            }
            for name in options.profiles.iter().filter(|name| !known.contains(name)) {
                root.table("fit").fail(
                    "profile",
                    format!("{} is not an estimated parameter", quoted(name)),
                    choices(name, "estimated parameters", known.iter().map(String::as_str)),
                );
            }
        }
    }
}
