//! The order of warm-ups and attempts.

use super::attempt::{Alarm, to_facts};
use super::ladder::Ladder;
use super::resampling::Standard;
use super::run::{Next, Run, Verdict};
use super::{hurry, resampling, shortcut};
use crate::draws::Draws;
use crate::evaluation::Erased;
use crate::options::{Method, Options};
use crate::outcome::{NoSupport, Outcome};
use crate::progress::{Progress, Stopped, Timed};
use crate::proposal::WeightedSample;
use crate::settings::driver::{
    AFTER_RESAMPLING, LEAST_EFFICIENCY, LEAST_EFFICIENCY_AT_FIRST, MANY_COORDINATES, METROPOLIS_ALONE, NUTS_ALONE,
    RESAMPLING_ATTEMPTS, RESAMPLING_ATTEMPTS_ALONE,
};
use crate::settings::warmup::Budget;
use crate::target::{Hierarchy, Target};
use crate::warmup::{NoStart, Warmup};

/// Samples a target. `judge` summarises each attempt's draws, and says whether they have converged.
///
/// It returns soon after [`Progress::should_stop`] asks it to. If the draws of a failed attempt are then still whole,
/// they come back as not converged; otherwise the result is [`NoSupport`]. So a caller that can stop should ask its own
/// flag before it blames the target. Once [`Progress::is_out_of_time`], it always gives draws, however poor.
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

    let erased = Erased { target, layout: target.layout() };
    let timed = Timed(progress);
    let run = Run::new(&erased, options, &timed, &mut is_content);
    let Outcome { draws, converged, facts, judgement: () } = complete(run, target.hierarchy(), target.points_nearby())?;

    match latest_judgement {
        Some(judgement) => Ok(Outcome { draws, judgement, converged, facts }),
        None => Err(NoSupport { tried: facts.warmup_proposals }),
    }
}

/// Takes a run from its first proposal to its outcome.
fn complete(mut run: Run, hierarchy: Hierarchy, nearby: Vec<Vec<f64>>) -> Result<Outcome<()>, NoSupport> {
    let mut near = WeightedSample::default();
    for row in nearby {
        near.push(row, 1.0);
    }

    if let Err(Stopped) = make_attempts(&mut run, &hierarchy, &near) {
        hurry::from_first_guess(&mut run);

        // A run that is stopped has not finished, so any draws in hand are those of an attempt that failed.
        let alarm = if run.progress.is_out_of_time() { Alarm::OutOfTime } else { Alarm::Stopped };
        if let Some(last) = run.attempts.last_mut() {
            last.alarms.push(alarm);
        }
        if run.verdict == Verdict::Converged {
            run.verdict = Verdict::NotConverged;
        }
    }

    let facts = to_facts(&run.attempts, run.warmup_proposals);
    if run.verdict == Verdict::Unjudged {
        return Err(NoSupport { tried: facts.warmup_proposals });
    }
    Ok(Outcome { draws: run.draws, judgement: (), converged: run.verdict == Verdict::Converged, facts })
}

/// Makes the attempts that the method allows, until one finishes the run or none is left.
fn make_attempts(run: &mut Run, hierarchy: &Hierarchy, near: &WeightedSample) -> Result<(), Stopped> {
    run.begin("warming up", 0);
    if shortcut::try_from_peak(run, hierarchy, near)? == Next::Finish {
        return Ok(());
    }

    // With so many coordinates, no proposal is learnt. The first guess serves only to start NUTS.
    let has_many_coordinates = run.target.layout().dimension() > MANY_COORDINATES;
    let needs_gradients = has_many_coordinates && matches!(run.options.method, Method::Auto | Method::Nuts);
    let no_points = WeightedSample::default();
    let Some(mut warmup) = start_warmup(run, if needs_gradients { &no_points } else { near })? else { return Ok(()) };

    let result = if needs_gradients {
        Ladder::new(run, run.target, warmup.proposal.clone()).climb(run, NUTS_ALONE).map(drop)
    } else {
        temper_and_sample(run, &mut warmup)
    };
    hurry::after_warmup(run, &warmup, result)
}

/// From the points nearby if there are any that serve, and otherwise from the first guess. `None` if the density is zero
/// nearly everywhere.
fn start_warmup<'a>(run: &mut Run<'a>, near: &WeightedSample) -> Result<Option<Warmup<'a>>, Stopped> {
    let seed = run.options.seed;
    if let Some(warmup) = Warmup::from_points(run.target, run.progress, near, seed.named("nearby"))? {
        return Ok(Some(warmup));
    }

    let layout = run.target.layout();
    let round_size = Budget::quick(layout.dimension()).round_size;
    match Warmup::start(run.target, run.progress, layout.clone(), round_size, seed.named("start")) {
        Ok(warmup) => Ok(Some(warmup)),
        Err(NoStart::Stopped) => Err(Stopped),
        Err(NoStart::NoSupport { tried }) => {
            run.warmup_proposals += tried;
            Ok(None)
        }
    }
}

fn temper_and_sample(run: &mut Run, warmup: &mut Warmup) -> Result<(), Stopped> {
    warm_up_quickly(run, warmup)?;

    let rungs = match run.options.method {
        Method::Sir => return try_resampling(run, warmup, RESAMPLING_ATTEMPTS_ALONE).map(drop),
        Method::Auto => match try_resampling(run, warmup, RESAMPLING_ATTEMPTS)? {
            Next::Finish => return Ok(()),
            Next::TryAgain => AFTER_RESAMPLING,
        },
        Method::Metropolis => METROPOLIS_ALONE,
        Method::Nuts => NUTS_ALONE,
    };

    // Chains use the proposal too, so one that resampling would not trust is improved once.
    if run.options.method != Method::Auto && warmup.quality.efficiency < LEAST_EFFICIENCY_AT_FIRST {
        warm_up_thoroughly(run, warmup, 1)?;
    }
    Ladder::new(run, run.target, warmup.proposal.clone()).climb(run, rungs).map(drop)
}

/// Resamples until an attempt finishes the run, with a thorough warm-up after each failure but the last.
fn try_resampling(run: &mut Run, warmup: &mut Warmup, attempts: usize) -> Result<Next, Stopped> {
    for number in 0..attempts {
        if number > 0 {
            warm_up_thoroughly(run, warmup, number)?;
        }
        let standard = if run.options.method == Method::Sir && number + 1 == attempts {
            Standard::LastResort
        } else {
            Standard::Efficiency(if number == 0 { LEAST_EFFICIENCY_AT_FIRST } else { LEAST_EFFICIENCY })
        };
        if resampling::attempt(run, warmup, standard)? == Next::Finish {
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
    warmup.look_for_other_modes(Budget::mode_search(dimension), Budget::widened(dimension), seed.named("elsewhere"))
}

/// Improves a proposal that has fallen short. `repeat` counts these warm-ups from 1.
fn warm_up_thoroughly(run: &mut Run, warmup: &mut Warmup, repeat: usize) -> Result<(), Stopped> {
    let dimension = run.target.layout().dimension();
    if dimension == 0 {
        return Ok(());
    }

    run.begin("warming up again, with more care", 0);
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
