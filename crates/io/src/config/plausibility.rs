//! Values that are legal, but far more often slips: a percentage for a share, or a prior in other units than the catch.

use shoal_assess::spec::{Assessment, CatchError, Key, Model, Prior, Status};
use shoal_model::Step;

use super::section::Section;

/// No stock stands at more than this many times its unfished size.
const LARGEST_DEPLETION: f64 = 3.0;
/// An error on the log scale above this spans a factor of 2,500 at 95%.
const LARGEST_SDLOG: f64 = 2.0;

pub(super) fn check(root: &Section, spec: &Assessment) {
    let priors = root.table("priors");
    let quantile = |key: Key, p: f64| match spec.priors.get(&key)? {
        Prior::Fixed(value) => Some(*value),
        Prior::On(distribution) => Some(distribution.quantile(p)),
        _ => None,
    };
    let depletions = spec
        .status
        .iter()
        .filter(|prior| prior.status == Status::Depletion)
        .map(|prior| ("status", prior.distribution.quantile(0.1)));
    for (key, low) in depletions.chain(quantile(Key::InitialDepletion, 0.1).map(|low| ("initial_depletion", low))) {
        if low > LARGEST_DEPLETION {
            priors.fail(
                key,
                format!("this puts the stock at over {low:.0} times its unfished size"),
                "give B/K as a share, such as 0.8 for 80%",
            );
        }
    }
    let largest_catch = spec.total_catch().into_iter().fold(0.0, f64::max);
    if quantile(Key::K, 0.975).is_some_and(|high| high < 0.5 * largest_catch) {
        root.warn(format!("nearly all of the prior of K lies below the largest catch, {largest_catch}; check that it is in the units of the catch"));
    }
    if matches!(spec.model, Model::Production(_, Step::Discrete | Step::CatchFirst))
        && quantile(Key::R, 0.5).is_some_and(|r| r > 2.0)
    {
        root.warn("a yearly step with r above 2 swings or turns chaotic; check that r is no percentage, or use `step = \"continuous\"`".to_owned());
    }
    let from_life_history = priors.peek("r_m").is_some_and(|joint| joint.get("dist").is_none());
    if from_life_history && matches!(spec.model, Model::Production(_, Step::CatchFirst)) {
        root.warn(
            "the r and m of `priors.r_m` match the life history's Umsy and Bmsy/K at the curve's peak, but the \
             catch-first step reports Umsy as r / (r + m) and adds MSY to Bmsy; use another `model.step`, or give \
             `umsy` and `bmsy_k`, which mean the points as reported"
                .to_owned(),
        );
    }
    let vague_indices = spec.indices.iter().filter(|index| {
        !index.normal_errors && index.observations.iter().any(|seen| seen.variance.sqrt() > LARGEST_SDLOG)
    });
    let vague_fleets = spec.fleets.iter().filter(|fleet| match &fleet.sdlog {
        CatchError::Yearly(sdlog) => sdlog.iter().any(|&sdlog| sdlog > LARGEST_SDLOG),
        CatchError::Constant(shared) => matches!(shared.prior, Prior::Fixed(sdlog) if sdlog > LARGEST_SDLOG),
    });
    for name in vague_indices.map(|index| &index.name).chain(vague_fleets.map(|fleet| &fleet.name)) {
        root.warn(format!("{name} has errors above {LARGEST_SDLOG} on the log scale, so it says next to nothing; give a CV of 20% as 0.2, and standard errors as those of the logarithm"));
    }
}
