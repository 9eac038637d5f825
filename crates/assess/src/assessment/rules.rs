//! What an assessment must be like for its model to mean anything.
//!
//! A reader of tables catches most faults in the data first, where it can name the row. These rules hold for every way in.

use shoal_model::Step;

use crate::error::Invalid;
use crate::inputs::{AgeStructure, CatchError, Fleet, Index, Key, Model, Prior, Specification, Status, Timing};

/// The sizes, signs and years of the data. The other rules may lean on these.
pub(super) fn of_data(spec: &Specification) -> Vec<Invalid> {
    if spec.years() == 0 {
        return vec![Invalid::new("catch", "there is no catch", "give a table of catch by year")];
    }

    let mut broken = Vec::new();
    for fleet in &spec.fleets {
        broken.extend(of_fleet(fleet, spec.years()));
    }
    for index in &spec.indices {
        broken.extend(of_index(index, spec));
    }
    for prior in &spec.status {
        // Biomass is known one year further than fishing.
        let last_year = spec.last_year() + i32::from(prior.status != Status::Harvest);
        if !(spec.first_year..=last_year).contains(&prior.year) {
            let problem = format!("{} is outside the years of the catch", prior.year);
            broken.push(Invalid::new("priors.status", problem, format!("give {} to {last_year}", spec.first_year)));
        }
    }
    if let Model::Aspm(biology) = &spec.model {
        broken.extend(of_ages(biology, spec));
    }
    broken
}

fn of_fleet(fleet: &Fleet, years: usize) -> Option<Invalid> {
    let mut yearly = vec![&fleet.catch];
    yearly.extend(fleet.effort.as_ref().map(|effort| &effort.values));
    if let CatchError::Yearly(sdlog) = &fleet.sdlog {
        yearly.push(sdlog);
    }

    let is_sound = |values: &&Vec<f64>| values.len() == years && values.iter().all(|x| x.is_finite() && *x >= 0.0);
    (!yearly.iter().all(is_sound)).then(|| {
        let problem =
            format!("{} lacks a catch, an effort or an error in some year, or has a negative one", fleet.name);
        Invalid::new("catch", problem, format!("give a value of 0 or more for each of the {years} years"))
    })
}

fn of_index(index: &Index, spec: &Specification) -> Option<Invalid> {
    let refuse =
        |problem: String, remedy: &str| Some(Invalid::new("index", format!("{} {problem}", index.name), remedy));
    if index.observations.is_empty() {
        return refuse("has no values".to_owned(), "remove it");
    }

    for seen in &index.observations {
        let year = seen.year;
        // Where F walks on unseen, the stock can be followed to any later survey.
        let is_too_late = year > spec.last_year() + 1 && !matches!(spec.model, Model::Spict(_));
        if year < spec.first_year || is_too_late {
            return refuse(format!("has a value in {year}, outside the years of the catch"), "remove that value");
        }
        if matches!(seen.timing, Timing::At(fraction) if !(0.0..=1.0).contains(&fraction)) {
            return refuse(format!("has a time in {year} that is no fraction of a year"), "give 0 to 1");
        }
        if !seen.value.is_finite() || seen.value <= 0.0 && !index.normal_errors {
            return refuse(format!("has a value in {year} that has no logarithm"), "remove that value");
        }
        if !(seen.variance >= 0.0 && seen.weight >= 0.0 && seen.sd_factor > 0.0) {
            return refuse(format!("has a negative error or weight in {year}"), "give 0 or more");
        }
    }
    None
}

fn of_ages(biology: &AgeStructure, spec: &Specification) -> Option<Invalid> {
    let mut schedules = vec![&biology.weights.start[..], &biology.weights.mid, &biology.weights.spawning];
    schedules.extend(biology.options.weight_blocks.iter().flat_map(|block| [&block.start[..], &block.mid]));
    for year in spec.first_year..=spec.last_year() {
        let offset = (year - spec.first_year) as usize;
        let fishing = spec.fleets.iter().filter(|fleet| fleet.catch[offset] > 0.0);
        schedules.extend(fishing.map(|fleet| fleet.selectivity.in_year(year)));
    }
    for index in &spec.indices {
        schedules.extend(index.observations.iter().map(|seen| index.selectivity.in_year(seen.year)));
    }

    let ages = biology.mortality_at_age.len();
    (ages == 0 || schedules.iter().any(|schedule| schedule.len() != ages)).then(|| {
        let problem = "the weights, the mortality and the selectivities do not cover the same ages";
        Invalid::new("life_history", problem, "give each of them one value for every age")
    })
}

/// The choices that do not go together. A parameter that is missing is found when the model is built.
pub(super) fn of_model(spec: &Specification) -> Vec<Invalid> {
    let mut broken = Vec::new();
    let is_procean = matches!(spec.model, Model::Procean(_));
    if is_procean && !spec.has_effort() {
        let remedy = "add `effort = \"COLUMN\"` to a `[[catch]]`, or use the production model with the continuous step";
        broken.push(Invalid::new("catch", "PROCEAN needs a fleet with effort", remedy));
    }
    if !is_procean && spec.has_effort() {
        let remedy = "set `model.type = \"procean\"`, or remove the effort";
        broken.push(Invalid::new("catch", "only PROCEAN is driven by effort", remedy));
    }

    if !matches!(spec.model, Model::Spict(_)) && spec.indices.iter().any(|index| index.is_robust) {
        broken.push(Invalid::new("index.robust", "only SPiCT's model has this", "remove it, or change `model.type`"));
    }

    for key in [Key::QWalkSd, Key::EffortSd] {
        let is_on = spec.is_switched_on(key);
        let mut efforts = spec.fleets.iter().filter_map(|fleet| fleet.effort.as_ref());
        if !is_procean && efforts.clone().any(|effort| effort.own_prior(key).is_some()) {
            broken.push(Invalid::new(format!("catch.{}", key.name()), "only PROCEAN has this", "remove it"));
        }
        if is_on && is_procean && spec.has_effort() && efforts.all(|effort| effort.own_prior(key).is_some()) {
            broken.push(Invalid::new(key.dotted(), "every fleet has its own, so this has no effect", "remove it"));
        }
    }

    let has = |key| spec.priors.contains_key(&key);
    if matches!(spec.model, Model::Production(_, Step::CatchFirst)) && has(Key::R) && has(Key::BmsyK) {
        broken.push(Invalid::new(
            Key::BmsyK.dotted(),
            "under the catch-first step, `r` and `bmsy_k` do not fix one curve",
            "give `m`, or `umsy` or `msy_k` in place of `r`",
        ));
    }

    let joint_keys: Vec<Key> =
        spec.priors.iter().filter(|(_, prior)| **prior == Prior::Joint).map(|(key, _)| *key).collect();
    let wanted: &[Key] = if spec.joint.is_some() { &[Key::R, Key::M] } else { &[] };
    if joint_keys != wanted || spec.joint.as_ref().is_some_and(|mixture| mixture.density().is_none()) {
        broken.push(Invalid::new("priors.r_m", "a joint prior must be a density of r and m", "give it for both"));
    }
    broken
}

pub(super) fn of_posterior(spec: &Specification, peels: usize) -> Vec<Invalid> {
    let mut broken = Vec::new();
    if spec.first_index_sets_scale() && spec.indices.first().is_some_and(|index| index.q.prior == Prior::Flat) {
        broken.push(Invalid::new(
            Key::VirginIndex.dotted(),
            "with a flat prior on q, nothing bounds K, and there is no posterior",
            "give `q` a distribution, or give `K` in place of `virgin_index`",
        ));
    }

    let last_year = spec.last_year() - peels as i32;
    let shortest = spec.until(last_year);
    let first_index = |spec: &Specification| spec.indices.first().map(|index| index.name.clone());
    let lost_all_indices = !spec.indices.is_empty() && shortest.indices.is_empty() && !spec.has_effort();
    let lost_scale = spec.first_index_sets_scale() && first_index(&shortest) != first_index(spec);
    let lost_effort = spec.has_effort() && !shortest.has_effort();
    let lost_catch = shortest.largest_catch() == 0.0;
    if lost_all_indices || lost_scale || lost_effort || lost_catch {
        let problem = format!("the shortest peel, to {last_year}, has no data left to fit");
        broken.push(Invalid::new("diagnostics.peels", problem, "ask for fewer peels"));
    }
    broken
}

/// A warning, if nothing but survival tells the posterior from the prior.
pub(super) fn lack_of_data(spec: &Specification) -> Option<String> {
    (spec.indices.is_empty() && !spec.fits_catches() && spec.status.is_empty()).then(|| {
        "there is no index and no prior on status, so the result is only the prior, less the stocks that would have \
         crashed"
            .to_owned()
    })
}
