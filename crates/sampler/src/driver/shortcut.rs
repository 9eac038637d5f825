//! The attempts on a target with too many coordinates for tempering. They start from
//! its peak, and spare most such targets the cost of NUTS.

use super::attempt::{Alarm, Attempt, Sampler};
use super::ladder::Ladder;
use super::resampling::Standard;
use super::run::{Next, Run, Verdict};
use super::{hurry, resampling};
use crate::laplace::{Learnt, Peak, Slopes, learn_map};
use crate::options::Method;
use crate::progress::Stopped;
use crate::proposal::WeightedSample;
use crate::settings::driver::{
    AFTER_SHORTCUT, LEAST_EFFICIENCY, MANY_COORDINATES, MAPPED_LATENTS, METROPOLIS_ALONE, MOST_COORDINATES_FROM_PEAK,
    WITH_A_MAP,
};
use crate::settings::warmup::Budget;
use crate::target::Hierarchy;
use crate::warmup::Warmup;

/// Makes no attempt on a target of any other kind.
pub(super) fn try_from_peak(run: &mut Run, hierarchy: &Hierarchy, near: &WeightedSample) -> Result<Next, Stopped> {
    let dimension = run.target.layout().dimension();
    let leading = dimension.saturating_sub(hierarchy.latents);
    let suits_map = MAPPED_LATENTS.contains(&hierarchy.latents) && (1..=MANY_COORDINATES).contains(&leading);
    let suits_peak = dimension <= MOST_COORDINATES_FROM_PEAK;
    if run.options.method == Method::Nuts || dimension <= MANY_COORDINATES || !(suits_map || suits_peak) {
        return Ok(Next::TryAgain);
    }

    let slopes = Slopes::new(run.target, run.progress);
    let seed = run.options.seed.named("shortcut");
    let learnt = if suits_map { learn_map(&slopes, hierarchy, near, seed)? } else { None };
    let warmup = if let Some(Learnt { target, frame }) = &learnt {
        Warmup::around(target, run.progress, frame, seed)?
    } else if suits_map {
        None
    } else if near.is_empty() {
        match Peak::find(&slopes, None, &[], seed)?.and_then(|peak| peak.margin(dimension)) {
            Some(frame) => Warmup::around(run.target, run.progress, &frame, seed)?,
            None => None,
        }
    } else {
        Warmup::from_points(run.target, run.progress, near, seed)?
    };
    run.warmup_proposals += slopes.count();

    let Some(mut warmup) = warmup else {
        let mut attempt = Attempt::new(Sampler::Resampling);
        attempt.alarms.push(Alarm::FarFromNormal);
        return Ok(run.give_up(attempt));
    };
    let result = adapt_and_sample(run, &mut warmup, suits_map);
    let next = hurry::after_warmup(run, &warmup, result)?;

    if suits_map {
        // They are points of the mapped target, whose coordinates the next attempts do not have.
        run.heavy_points.clear();
    }
    let is_last_route = run.options.method != Method::Auto && run.verdict != Verdict::Unjudged;
    Ok(if is_last_route { Next::Finish } else { next })
}

fn adapt_and_sample(run: &mut Run, warmup: &mut Warmup, has_map: bool) -> Result<Next, Stopped> {
    let dimension = warmup.target.layout().dimension();
    warmup.adapt(Budget::quick(dimension), run.options.seed.named("from the peak"))?;

    let rungs = match run.options.method {
        Method::Sir => return resampling::attempt(run, warmup, Standard::LastResort),
        Method::Metropolis => METROPOLIS_ALONE,
        Method::Auto if has_map => WITH_A_MAP,
        Method::Auto | Method::Nuts => {
            if resampling::attempt(run, warmup, Standard::Efficiency(LEAST_EFFICIENCY))? == Next::Finish {
                return Ok(Next::Finish);
            }
            AFTER_SHORTCUT
        }
    };
    Ladder::new(run, warmup.target, warmup.proposal.clone()).climb(run, rungs)
}
