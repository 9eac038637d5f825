//! Values that are legal, but far more often slips: a percentage for a share, or a prior in other units than the catch.

use shoal_model::Step;
use shoal_sampler::{Distribution, Family};

use crate::error::Invalid;
use crate::inputs::{CatchError, Key, Model, Prior, Specification, Status};

/// No stock stands at more than this many times its unfished size. A prior is refused if its lowest tenth lies above.
const LARGEST_DEPLETION: f64 = 3.0;
const LOW_QUANTILE: f64 = 0.1;
/// An error on the log scale above this spans a factor of 2,500 at 95%.
const LARGEST_SDLOG: f64 = 2.0;
/// Above this r, the logistic map no longer settles at K (May 1976).
const LARGEST_STABLE_R: f64 = 2.0;
/// Even a stock that doubles in a year cannot give a catch of more than twice K. A prior of K draws a warning if all but
/// its top 2.5% says so.
const LEAST_K_PER_CATCH: f64 = 0.5;
const HIGH_QUANTILE: f64 = 0.975;

fn quantile(spec: &Specification, key: Key, p: f64) -> Option<f64> {
    match spec.priors.get(&key)? {
        Prior::Fixed(value) => Some(*value),
        Prior::On(distribution) => Some(distribution.quantile(p)),
        Prior::Flat | Prior::OnVariance(_) | Prior::Joint | Prior::JointMean => None,
    }
}

pub(super) fn errors(spec: &Specification) -> Vec<Invalid> {
    let mut broken = Vec::new();
    let mut check_depletion = |key: &str, low: f64| {
        if low > LARGEST_DEPLETION {
            let problem = format!("this puts the stock at over {low:.0} times its unfished size");
            broken.push(Invalid::new(key, problem, "give B/K as a share, such as 0.8 for 80%"));
        }
    };

    for prior in spec.status.iter().filter(|prior| prior.status == Status::Depletion) {
        check_depletion("priors.status", prior.distribution.quantile(LOW_QUANTILE));
    }
    if let Model::Spict(model) = &spec.model {
        let low = |prior| Distribution::from(Family::from(prior)).quantile(LOW_QUANTILE);
        for status in model.priors.status.iter().filter(|prior| prior.status == Status::Depletion) {
            check_depletion("priors.status", low(status.prior));
        }
        check_depletion(&Key::InitialDepletion.dotted(), low(model.priors.initial_depletion));
    }
    if let Some(low) = quantile(spec, Key::InitialDepletion, LOW_QUANTILE) {
        check_depletion(&Key::InitialDepletion.dotted(), low);
    }
    broken
}

pub(super) fn warnings(spec: &Specification) -> Vec<String> {
    let mut warnings = Vec::new();

    let largest_catch = spec.largest_catch();
    if quantile(spec, Key::K, HIGH_QUANTILE).is_some_and(|high| high < LEAST_K_PER_CATCH * largest_catch) {
        warnings.push(format!(
            "nearly all of the prior of K lies below the largest catch, {largest_catch}; check that it is in the units \
             of the catch"
        ));
    }

    let has_yearly_step = matches!(spec.model, Model::Production(_, Step::Discrete | Step::CatchFirst));
    if has_yearly_step && quantile(spec, Key::R, 0.5).is_some_and(|r| r > LARGEST_STABLE_R) {
        warnings.push(format!(
            "a yearly step with r above {LARGEST_STABLE_R} swings or turns chaotic; check that r is no percentage, or \
             use `step = \"continuous\"`"
        ));
    }

    for name in vague_series(spec) {
        warnings.push(format!(
            "{name} has errors above {LARGEST_SDLOG} on the log scale, so it says next to nothing; give a CV of 20% as \
             0.2, and standard errors as those of the logarithm"
        ));
    }
    warnings
}

/// The names of the indices and fleets with a known error that is too large to be meant.
fn vague_series(spec: &Specification) -> Vec<&str> {
    let is_vague = |sdlog: f64| sdlog > LARGEST_SDLOG;
    let mut names = Vec::new();
    for index in spec.indices.iter().filter(|index| !index.normal_errors) {
        if index.observations.iter().any(|seen| is_vague(seen.variance.sqrt())) {
            names.push(index.name.as_str());
        }
    }
    for fleet in &spec.fleets {
        let has_vague_error = match &fleet.sdlog {
            CatchError::Yearly(sdlog) => sdlog.iter().copied().any(is_vague),
            CatchError::Constant(shared) => shared.prior.fixed().is_some_and(is_vague),
        };
        if has_vague_error {
            names.push(fleet.name.as_str());
        }
    }
    names
}

pub(super) fn life_history_warning(spec: &Specification) -> Option<String> {
    matches!(spec.model, Model::Production(_, Step::CatchFirst)).then(|| {
        "the r and m of `priors.r_m` match the life history's Umsy and Bmsy/K at the curve's peak, but the catch-first \
         step reports Umsy as r / (r + m) and adds MSY to Bmsy; use another `model.step`, or give `umsy` and `bmsy_k`, \
         which mean the points as reported"
            .to_owned()
    })
}
