//! The order of warm-ups and attempts.

use super::attempt::{Alarm, to_facts};
use super::run::{Next, Run, Verdict};
use super::{ladder, resampling};
use crate::draws::Draws;
use crate::evaluation::Erased;
use crate::options::{Method, Options};
use crate::outcome::{NoSupport, Outcome};
use crate::progress::{Progress, Stopped};
use crate::settings::driver::{
    AFTER_RESAMPLING, LEAST_EFFICIENCY, MANY_COORDINATES, METROPOLIS_ALONE, NUTS_ALONE, RESAMPLING_ATTEMPTS,
};
use crate::settings::warmup::Budget;
use crate::target::Target;
use crate::warmup::{NoStart, Warmup};

/// Samples a target. `judge` summarises each attempt's draws, and says whether they have converged.
///
/// It returns soon after [`Progress::should_stop`] asks it to. If the draws of a failed attempt are then still whole,
/// they come back as not converged; otherwise the result is [`NoSupport`]. So a caller that can stop should ask its own
/// flag before it blames the target.
pub fn sample<T: Target, J>(
    target: &T,
    options: &Options,
    progress: &dyn Progress,
    mut judge: impl FnMut(&Draws) -> (J, bool),
) -> Result<Outcome<J>, NoSupport> {
    // The judgement is kept here, so that the driver need not know its type and is compiled only once.
    let mut latest_judgement = None;
    let mut is_content = |draws: &Draws| {
        // A judgement can be large, so the last is freed before the next is made.
        latest_judgement = None;
        let (judgement, content) = judge(draws);
        latest_judgement = Some(judgement);
        content
    };

    let target = Erased { target, layout: target.layout() };
    let run = Run {
        target: &target,
        options,
        progress,
        judge: &mut is_content,
        draws: Draws::zeros(options.chains, options.draws, target.layout.record),
        verdict: Verdict::Unjudged,
        attempts: Vec::new(),
        heavy_points: Vec::new(),
    };
    let Outcome { draws, converged, facts, judgement: () } = complete(run)?;

    match latest_judgement {
        Some(judgement) => Ok(Outcome { draws, judgement, converged, facts }),
        None => Err(NoSupport { tried: facts.warmup_proposals }),
    }
}

/// Takes a run from its first proposal to its outcome.
fn complete(mut run: Run) -> Result<Outcome<()>, NoSupport> {
    run.progress.begin("warming up", 0);
    let layout = run.target.layout();
    let round_size = Budget::quick(layout.dimension()).round_size;
    let start = Warmup::start(run.target, run.progress, layout.clone(), round_size, run.options.seed.named("start"));
    let mut warmup = match start {
        Ok(warmup) => warmup,
        Err(NoStart::NoSupport { tried }) => return Err(NoSupport { tried }),
        Err(NoStart::Stopped) => return Err(NoSupport { tried: 0 }),
    };

    // A run that is stopped has not finished, so any draws in hand are those of an attempt that failed.
    if let Err(Stopped) = make_attempts(&mut run, &mut warmup)
        && let Some(last) = run.attempts.last_mut()
    {
        last.alarms.push(Alarm::Stopped);
    }

    let facts = to_facts(&run.attempts, warmup.proposals);
    if run.verdict == Verdict::Unjudged {
        return Err(NoSupport { tried: facts.warmup_proposals });
    }
    Ok(Outcome { draws: run.draws, judgement: (), converged: run.verdict == Verdict::Converged, facts })
}

/// Makes the attempts that the method allows, until one finishes the run or none is left.
fn make_attempts(run: &mut Run, warmup: &mut Warmup) -> Result<(), Stopped> {
    let method = run.options.method;
    let dimension = run.target.layout().dimension();

    // No proposal is learnt here. The first guess serves only to start the chains.
    if dimension > MANY_COORDINATES && matches!(method, Method::Auto | Method::Nuts) {
        return ladder::climb(run, warmup.proposal.clone(), NUTS_ALONE);
    }

    warm_up_quickly(run, warmup)?;

    match method {
        Method::Auto => {
            if try_resampling(run, warmup)? == Next::TryAgain {
                ladder::climb(run, warmup.proposal.clone(), AFTER_RESAMPLING)?;
            }
        }
        Method::Sir => {
            try_resampling(run, warmup)?;
        }
        Method::Metropolis | Method::Nuts => {
            // Chains use the proposal too, so one that resampling would not trust is improved once.
            if warmup.quality.efficiency < LEAST_EFFICIENCY[0] {
                warm_up_thoroughly(run, warmup, 1)?;
            }
            let rungs = if method == Method::Nuts { NUTS_ALONE } else { METROPOLIS_ALONE };
            ladder::climb(run, warmup.proposal.clone(), rungs)?;
        }
    }
    Ok(())
}

/// Resamples until an attempt finishes the run, with a thorough warm-up after each failure but the last.
fn try_resampling(run: &mut Run, warmup: &mut Warmup) -> Result<Next, Stopped> {
    for number in 0..RESAMPLING_ATTEMPTS {
        if number > 0 {
            warm_up_thoroughly(run, warmup, number)?;
        }
        if resampling::attempt(run, warmup, number)? == Next::Finish {
            return Ok(Next::Finish);
        }
    }
    Ok(Next::TryAgain)
}

/// Tempers from the first guess to the posterior, and looks for other modes.
fn warm_up_quickly(run: &Run, warmup: &mut Warmup) -> Result<(), Stopped> {
    let dimension = run.target.layout().dimension();
    if dimension == 0 {
        return Ok(());
    }

    let seed = run.options.seed;
    warmup.adapt(Budget::quick(dimension), seed.named("quick"))?;
    warmup.look_for_other_modes(Budget::mode_search(dimension), Budget::thorough(dimension), seed.named("elsewhere"))
}

/// Improves a proposal that has fallen short. `repeat` counts these warm-ups from 1.
fn warm_up_thoroughly(run: &Run, warmup: &mut Warmup, repeat: usize) -> Result<(), Stopped> {
    let dimension = run.target.layout().dimension();
    if dimension == 0 {
        return Ok(());
    }

    run.progress.begin("warming up again, with more care", 0);
    let thorough = Budget::thorough(dimension);
    let seed = run.options.seed.named("thorough").part(repeat);

    // The quick tempering may have lost a mode, so it is done once more, slowly.
    if repeat == 1 {
        warmup.temper_afresh(thorough, seed.named("search"))?;
        warmup.adapt_with_new_pool(thorough.without_goal(), seed.named("merge"))?;
    }
    if !run.heavy_points.is_empty() {
        warmup.explore_around(&run.heavy_points, thorough, seed.named("scout"))?;
    }
    warmup.adapt_with_new_pool(thorough, seed)?;

    // Learning anew can drop a small, narrow mode that had been found.
    warmup.look_for_other_modes(Budget::wider_mode_search(dimension), thorough, seed.named("elsewhere"))
}
