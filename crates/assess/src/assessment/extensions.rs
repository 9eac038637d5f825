//! The rules of the parts that the production model may add: a floor, a limit, soft bounds, other process errors and
//! series that do not see biomass.

use shoal_model::Step;

use crate::error::Invalid;
use crate::inputs::{Index, Key, Model, Sees, Specification, lagged_years};
use crate::layout::Parameter;
use crate::models::Dynamics;
use crate::system::System;

/// The keys of the parts in use that only the production model has.
fn production_only(spec: &Specification) -> Vec<&'static str> {
    let parts = [
        ("model.crash_floor", spec.crash_floor.is_some()),
        ("model.limit_depletion", spec.limit_depletion.is_some()),
        ("catch.error", spec.is_under_reported),
        ("priors.early_process_sd", spec.is_switched_on(Key::EarlyProcessSd)),
        ("priors.process_rho", spec.is_switched_on(Key::ProcessRho)),
        ("index.sees", spec.indices.iter().any(|index| !index.sees.is_biomass())),
        ("index.lag", spec.indices.iter().any(|index| index.lag > 0)),
    ];
    parts.into_iter().filter(|(_, is_used)| *is_used).map(|(key, _)| key).collect()
}

pub(super) fn errors(spec: &Specification) -> Vec<Invalid> {
    let mut broken = Vec::new();
    for (key, bound) in spec.soft_bounds.given() {
        if !(0.0 <= bound.lower && bound.lower < bound.upper && bound.upper.is_finite()) {
            let problem = "the bounds must be 0 or more, and the lower must come first";
            broken.push(Invalid::new(format!("priors.soft_bounds.{key}"), problem, "give `[lower, upper]`"));
        }
    }
    for index in &spec.indices {
        broken.extend(of_index(index, spec));
    }

    let Model::Production(_, step) = spec.model else {
        let refuse = |key| Invalid::new(key, "only the production model has this", "remove it, or change `model.type`");
        broken.extend(production_only(spec).into_iter().map(refuse));
        return broken;
    };

    for (key, share) in [("model.crash_floor", spec.crash_floor), ("model.limit_depletion", spec.limit_depletion)] {
        if share.is_some_and(|share| !(0.0 < share && share < 1.0)) {
            broken.push(Invalid::new(key, "this is a share of K", "give a value between 0 and 1"));
        }
    }
    if spec.crash_floor.is_some() && step == Step::Continuous {
        let problem = "in the continuous step a catch that is too large has no F, so no floor can save it";
        broken.push(Invalid::new("model.crash_floor", problem, "remove it, or use the discrete step"));
    }

    let has_process_error = spec.is_switched_on(Key::ProcessSd);
    for key in [Key::EarlyProcessSd, Key::ProcessRho] {
        if !has_process_error && spec.is_switched_on(key) {
            let remedy = "give `process_sd` a value above 0, or remove this";
            broken.push(Invalid::new(key.dotted(), "there is no process error for this to shape", remedy));
        }
    }
    if spec.priors.get(&Key::EarlyProcessSd).is_some_and(|prior| prior.is_zero()) {
        let remedy = "give a small value; JABBA's `proc.dev.all = FALSE` is 0.01";
        broken.push(Invalid::new(Key::EarlyProcessSd.dotted(), "the early years cannot be exact", remedy));
    }

    if spec.first_index_sets_scale() && spec.indices.first().is_some_and(|index| !index.sees.is_biomass()) {
        let remedy = "put an index of biomass first, or give `K`";
        broken.push(Invalid::new(Key::VirginIndex.dotted(), "the first index does not see biomass", remedy));
    }
    broken
}

fn of_index(index: &Index, spec: &Specification) -> Option<Invalid> {
    let name = &index.name;
    if index.lag >= spec.years() && index.lag > 0 {
        let problem = format!("{name} has a lag of {}, but there are only {} years of catch", index.lag, spec.years());
        return Some(Invalid::new("index.lag", problem, "give the number of earlier years that a value averages"));
    }
    let shares_q_with = |other: &&Index| other.q.group == index.q.group && other.sees != index.sees;
    if let Some(other) = spec.indices.iter().find(shares_q_with) {
        let problem = format!("{name} and {} see different things, so they cannot share a q", other.name);
        return Some(Invalid::new("index.q_groups", problem, "give each a group of its own"));
    }
    if !index.sees.follows_fishing() {
        return None;
    }

    let catch = spec.total_catch();
    for seen in &index.observations {
        let years = lagged_years((seen.year - spec.first_year) as usize, index.lag);
        let Some(catches) = catch.get(years) else {
            let problem = format!("{name} has a value in {}, whose fishing is not known", seen.year);
            return Some(Invalid::new("index", problem, "remove that value, add that year's catch, or give a `lag`"));
        };
        if index.sees != Sees::TotalMortality && catches.iter().all(|&catch| catch == 0.0) {
            let problem = format!("the value of {name} in {} sees fishing in a year with no catch", seen.year);
            return Some(Invalid::new("index", problem, "remove that value, or check the catch and the `lag`"));
        }
    }
    None
}

pub(super) fn warnings(system: &System) -> Vec<String> {
    let spec = &system.layout.spec;
    let mut warnings = Vec::new();

    if let (Some(limit), Some(growth)) = (spec.limit_depletion, system.model.growth()) {
        let typical: Vec<f64> = system.layout.parameters.iter().map(Parameter::typical).collect();
        let peak = growth.resolve(&typical).production.curve.peak().depletion;
        if limit > peak {
            warnings.push(format!(
                "`limit_depletion` is {limit}, above Bmsy/K of about {peak:.2}; the reference points ignore the limit, so \
                 the stock cannot give the MSY that is reported"
            ));
        }
    }

    // A stock that crashes early and stays on the floor fits any level index. The proposal is made for living stocks.
    let keeps_off_floor = |floor: f64| spec.soft_bounds.depletion.is_some_and(|bound| bound.lower > floor);
    if !spec.indices.is_empty() && spec.crash_floor.is_some_and(|floor| !keeps_off_floor(floor)) {
        warnings.push(
            "with `crash_floor` alone, stocks that crash and then live on the floor are possible, and the sampler may \
             miss them; rule them out as JABBA does, with a lower bound above the floor in `priors.soft_bounds.B_K`"
                .to_owned(),
        );
    }

    if spec.priors.contains_key(&Key::EarlyProcessSd) && spec.years_before_biomass_index() == 0 {
        warnings.push("`early_process_sd` has no effect, since no year comes before an index of biomass".to_owned());
    }
    if spec.is_under_reported && spec.fleets.iter().all(|fleet| fleet.sdlog.is_zero()) {
        warnings.push("`error = \"under\"` has no effect, since the catch has no `sdlog`".to_owned());
    }
    warnings
}
