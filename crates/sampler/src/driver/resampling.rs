//! An attempt by importance resampling, and when its weights are trusted.

use super::attempt::{Alarm, Attempt, Diagnostics, Sampler};
use super::run::{Next, Run, Verdict};
use crate::options::Method;
use crate::progress::Stopped;
use crate::settings::driver::{
    COST_ALLOWANCE, EFFECTIVE_PROPOSALS_PER_DRAW, HEAVY_TAILED_ATTEMPTS, LARGEST_WEIGHT, LAST_RESORT_EFFICIENCY,
    LEAST_EFFICIENCY, LEAST_PLANNED_EFFICIENCY, NEW_HEAVY_POINTS, OLD_HEAVY_POINTS, PROMISING_SHARE,
    RESAMPLING_ATTEMPTS,
};
use crate::sir::{self, Plan, Resampled};
use crate::statistics::LARGEST_PARETO_K;
use crate::warmup::{Quality, Warmup};

/// Resamples from warm-up's proposal. `number` counts the attempts at resampling from 0.
pub(super) fn attempt(run: &mut Run, warmup: &Warmup, number: usize) -> Result<Next, Stopped> {
    // When no other sampler may follow, the last attempt is judged however poor its weights, if it has made its draws.
    let is_last_resort = run.options.method == Method::Sir && number + 1 == RESAMPLING_ATTEMPTS;
    let least_efficiency = if is_last_resort { 0.0 } else { LEAST_EFFICIENCY[number] };

    // Once resampling is distrusted, no further attempt at it is made or recorded.
    let earlier_heavy_tails = count_heavy_tails(&run.attempts);
    if earlier_heavy_tails >= HEAVY_TAILED_ATTEMPTS && !is_last_resort {
        return Ok(Next::TryAgain);
    }

    let mut attempt = Attempt::new(Sampler::Resampling);
    run.announce(&attempt);
    run.verdict = Verdict::Unjudged;
    if warmup.quality.efficiency < PROMISING_SHARE * least_efficiency {
        attempt.alarms.push(Alarm::Inefficient { efficiency: warmup.quality.efficiency });
        return Ok(run.give_up(attempt));
    }

    let plan = plan(warmup.quality, least_efficiency);
    let seed = run.options.seed.named("resample").part(number);
    let resampled = sir::resample(run.context(&warmup.proposal), plan, &mut run.draws, seed)?;
    attempt.proposals = resampled.proposals;
    attempt.diagnostics = Some(Diagnostics::Resampling(resampled.weights));
    attempt.alarms.extend(gravest_alarm(&resampled, least_efficiency, earlier_heavy_tails));

    // The new heavy points go in front of the few old ones that are kept.
    run.heavy_points.truncate(OLD_HEAVY_POINTS);
    run.heavy_points.splice(..0, resampled.heaviest.into_iter().take(NEW_HEAVY_POINTS));

    let worth_judging = resampled.complete && (attempt.alarms.is_empty() || is_last_resort);
    if worth_judging { Ok(run.judge(attempt)) } else { Ok(run.give_up(attempt)) }
}

fn count_heavy_tails(attempts: &[Attempt]) -> usize {
    let alarms = attempts.iter().flat_map(|attempt| &attempt.alarms);
    alarms.filter(|alarm| matches!(alarm, Alarm::HeavyTail { .. })).count()
}

/// Spaces the draws by what warm-up saw of the weights: a proposal is kept once for each *spacing* in its weight, and the
/// spacing is the mean weight of so many proposals.
fn plan(quality: Quality, least_efficiency: f64) -> Plan {
    let proposals_per_draw = EFFECTIVE_PROPOSALS_PER_DRAW / quality.efficiency.max(LEAST_PLANNED_EFFICIENCY);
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
