//! An attempt by importance resampling, and when its weights are trusted.

use super::attempt::{Alarm, Attempt, Diagnostics, Sampler};
use super::run::{Next, Run, Verdict};
use crate::evaluation::Point;
use crate::progress::Stopped;
use crate::settings::driver::{
    COST_ALLOWANCE, EFFECTIVE_PROPOSALS_PER_DRAW, FAIR_EFFICIENCY, HEAVY_TAILED_ATTEMPTS, LARGEST_WEIGHT,
    LAST_RESORT_EFFICIENCY, LEAST_PLANNED_EFFICIENCY, MOST_DOUBLINGS, NEW_HEAVY_POINTS, OLD_HEAVY_POINTS,
    PROMISING_SHARE,
};
use crate::sir::{Plan, Resampled, Resampler};
use crate::statistics::LARGEST_PARETO_K;
use crate::warmup::{Quality, Warmup};

/// What an attempt's weights must reach.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standard {
    Efficiency(f64),
    /// No other sampler may follow, so the attempt is judged however poor its weights, if it has made its draws.
    LastResort,
}

/// Resamples from warm-up's proposal, and runs on for as long as nothing is wrong but the length of the run.
pub(super) fn attempt(run: &mut Run, warmup: &Warmup, standard: Standard) -> Result<Next, Stopped> {
    let is_last_resort = standard == Standard::LastResort;
    let least_efficiency = if let Standard::Efficiency(least) = standard { least } else { 0.0 };

    // Once resampling is distrusted, no further attempt at it is made or recorded.
    let earlier_heavy_tails = count_heavy_tails(&run.attempts);
    if earlier_heavy_tails >= HEAVY_TAILED_ATTEMPTS && !is_last_resort {
        return Ok(Next::TryAgain);
    }

    let mut attempt = Attempt::new(Sampler::Resampling);
    run.announce(&attempt);
    if warmup.quality.efficiency < PROMISING_SHARE * least_efficiency {
        attempt.alarms.push(Alarm::Inefficient { efficiency: warmup.quality.efficiency });
        run.verdict = Verdict::Unjudged;
        return Ok(run.give_up(attempt));
    }

    let seed = run.options.seed.named("resample").part(run.attempts.len());
    let mut resampler = Resampler::new(warmup.context(), plan(warmup.quality, least_efficiency), seed);
    let old_heavy_points: Vec<Point> = run.heavy_points.iter().take(OLD_HEAVY_POINTS).cloned().collect();
    let mut earlier_proposals = 0;

    for doublings in 0.. {
        let resampled = run.write_over_draws(|draws| resampler.fill(draws))?;
        let alarm = gravest_alarm(&resampled, least_efficiency, earlier_heavy_tails);
        attempt.alarms.extend(alarm);
        attempt.proposals = resampled.proposals - std::mem::replace(&mut earlier_proposals, resampled.proposals);
        attempt.diagnostics = Some(Diagnostics::Resampling(resampled.weights));
        run.heavy_points =
            resampled.heaviest.into_iter().take(NEW_HEAVY_POINTS).chain(old_heavy_points.clone()).collect();

        let worth_judging = resampled.complete && (alarm.is_none() || is_last_resort);
        let next = if worth_judging { run.judge(attempt) } else { run.give_up(attempt) };
        if next == Next::Finish {
            return Ok(next);
        }

        // A few large weights in a tail that is not heavy are diluted by more proposals, and stay among them.
        if doublings == MOST_DOUBLINGS || !matches!(alarm, None | Some(Alarm::DominantWeight { .. })) {
            break;
        }
        attempt = Attempt::new(Sampler::LongerResampling { factor: 2 << doublings });
        run.announce(&attempt);
    }
    Ok(Next::TryAgain)
}

fn count_heavy_tails(attempts: &[Attempt]) -> usize {
    let alarms = attempts.iter().flat_map(|attempt| &attempt.alarms);
    alarms.filter(|alarm| matches!(alarm, Alarm::HeavyTail { .. })).count()
}

/// Spaces the draws by what warm-up saw of the weights: a proposal is kept once for each *spacing* in its weight, and the
/// spacing is the mean weight of so many proposals.
fn plan(quality: Quality, least_efficiency: f64) -> Plan {
    let efficiency = quality.efficiency.max(LEAST_PLANNED_EFFICIENCY);
    let effective_proposals_per_draw = EFFECTIVE_PROPOSALS_PER_DRAW * (efficiency / FAIR_EFFICIENCY).min(1.0).sqrt();
    let proposals_per_draw = effective_proposals_per_draw / efficiency;
    Plan {
        ln_spacing: quality.ln_mean_weight + proposals_per_draw.ln(),
        most_proposals_per_draw: (COST_ALLOWANCE / least_efficiency.max(LAST_RESORT_EFFICIENCY)) as usize,
    }
}

/// The first reason to distrust the weights, if there is any.
fn gravest_alarm(resampled: &Resampled, least_efficiency: f64, earlier_heavy_tails: usize) -> Option<Alarm> {
    let weights = resampled.weights;
    if let Some(pareto_k) = weights.pareto_k
        && pareto_k > LARGEST_PARETO_K
    {
        Some(Alarm::HeavyTail { pareto_k })
    } else if earlier_heavy_tails >= HEAVY_TAILED_ATTEMPTS {
        Some(Alarm::EarlierHeavyTails { attempts: earlier_heavy_tails })
    } else if !resampled.complete || weights.efficiency < least_efficiency {
        Some(Alarm::Inefficient { efficiency: weights.efficiency })
    } else if weights.largest_share > LARGEST_WEIGHT {
        Some(Alarm::DominantWeight { share: weights.largest_share })
    } else {
        None
    }
}
