//! The attempts with Markov chains.
//!
//! One set of Metropolis chains lasts through all rungs. Each Metropolis attempt carries on from where they stand, and
//! each NUTS attempt starts from there.

use rayon::prelude::*;

use super::attempt::{Alarm, Attempt, Diagnostics, Sampler};
use super::checks::missed_share;
use super::run::{Next, Run, Verdict};
use crate::draws::Draws;
use crate::evaluation::Context;
use crate::metropolis::{Chain, Counts, Phase, Plan};
use crate::nuts::{self, Failure, Latents, Tuning};
use crate::options::Method;
use crate::progress::Stopped;
use crate::proposal::{Hints, Proposal, WeightedSample};
use crate::settings::driver::{
    LADDER, PROPOSAL_REFITS, Rung, SWEEPS_BEFORE_NUTS, TRAJECTORIES_PER_DIVERGENCE, WINDOW_DRAWS,
};
use crate::settings::warmup::MOST_COMPONENTS;

/// Tries each rung that `method` allows, until one finishes the run.
pub(super) fn climb(run: &mut Run, proposal: Proposal, method: Method) -> Result<(), Stopped> {
    let mut ladder = Ladder { chains: new_chains(run), proposal, metropolis_draws: None };

    for (rung_number, rung) in LADDER.into_iter().enumerate() {
        let next = match (rung, method) {
            (Rung::Metropolis { thin }, Method::Auto | Method::Metropolis) => ladder.try_metropolis(run, thin)?,
            (Rung::Nuts(tuning), Method::Auto | Method::Nuts) => ladder.try_nuts(run, tuning, rung_number)?,
            _ => continue,
        };
        if next == Next::Finish {
            break;
        }
    }
    Ok(())
}

/// Chains that start at draws from the proposal, or at the heavy points.
fn new_chains(run: &Run) -> Vec<Chain> {
    let mut chains = Vec::new();
    for number in 0..run.options.chains {
        let mut chain = Chain::new(run.target.layout(), run.options.seed.named("chain").part(number));

        // Every other chain starts where resampling met a heavy weight, so that no attempt can pass by missing them.
        if number % 2 == 1
            && let Some(point) = run.heavy_points.get(number / 2)
        {
            chain.start_at(point);
        }
        chains.push(chain);
    }
    chains
}

/// What one rung leaves for the next.
struct Ladder {
    chains: Vec<Chain>,
    proposal: Proposal,
    /// The draws of the latest Metropolis attempt, if it made any and failed.
    metropolis_draws: Option<Draws>,
}

impl Ladder {
    fn try_metropolis(&mut self, run: &mut Run, thin: usize) -> Result<Next, Stopped> {
        let mut attempt = Attempt::new(Sampler::Metropolis { thin });
        run.announce(&attempt);
        run.verdict = Verdict::Unjudged;
        self.metropolis_draws = None;

        self.warm_up_metropolis(run, thin)?;
        if !self.all_chains_started() {
            attempt.alarms.push(Alarm::ChainNeverStarted);
            return Ok(run.give_up(attempt));
        }
        attempt.warmup_proposals = self.take_counts().proposals;

        let context = run.context(&self.proposal);
        let plan = Plan { draws: run.options.draws, thin, phase: Phase::Sample };
        let rows_by_chain = run.draws.values_mut().par_chunks_mut(plan.draws * context.layout().record);
        self.chains.par_iter_mut().zip(rows_by_chain).try_for_each(|(chain, rows)| chain.fill(context, plan, rows))?;

        let counts = self.take_counts();
        attempt.proposals = counts.proposals;
        attempt.diagnostics = Some(Diagnostics::Metropolis { acceptance: counts.acceptance() });

        let next = run.judge(attempt);
        if next == Next::TryAgain {
            self.metropolis_draws = Some(run.draws.clone());
        }
        Ok(next)
    }

    /// Adapts the step sizes over some windows. After each but the last, the proposal is fitted to that window's draws.
    fn warm_up_metropolis(&mut self, run: &Run, thin: usize) -> Result<(), Stopped> {
        let layout = run.target.layout();
        let plan = Plan { draws: WINDOW_DRAWS, thin, phase: Phase::Adapt };
        let refits = if thin > 1 { PROPOSAL_REFITS } else { 0 };

        for window in 0..=refits {
            let visited = advance_all(&mut self.chains, run.context(&self.proposal), plan)?;
            if !self.all_chains_started() {
                break;
            }
            if window < refits && layout.dimension() > 0 {
                self.proposal = self.proposal.learn(layout, &visited, MOST_COMPONENTS, Hints::Trusted);
            }
        }
        Ok(())
    }

    /// If a chain of NUTS cannot leave its start, the rung is passed over and the draws in hand are kept.
    fn try_nuts(&mut self, run: &mut Run, tuning: Tuning, rung_number: usize) -> Result<Next, Stopped> {
        let plan = Plan { draws: SWEEPS_BEFORE_NUTS, thin: 1, phase: Phase::Adapt };
        advance_all(&mut self.chains, run.context(&self.proposal), plan)?;

        let mut attempt = Attempt::new(Sampler::Nuts { acceptance: tuning.acceptance });
        run.announce(&attempt);

        let proposal = match tuning.latents {
            Latents::Direct => &self.proposal.with_direct_latents(),
            Latents::AsDeviates => &self.proposal,
        };
        let context = run.context(proposal);
        let starts: Vec<Vec<f64>> = self.chains.iter().map(|chain| chain.position(context)).collect();
        let seed = run.options.seed.named("nuts").part(rung_number);
        let mut draws = run.draws.clone();
        let facts = match nuts::run(context, &starts, tuning, &mut draws, seed) {
            Ok(facts) => facts,
            Err(Failure::Stuck) => return Ok(Next::TryAgain),
            Err(Failure::Stopped) => return Err(Stopped),
        };

        if facts.divergences * TRAJECTORIES_PER_DIVERGENCE > facts.trajectories {
            attempt
                .alarms
                .push(Alarm::Divergences { divergences: facts.divergences, trajectories: facts.trajectories });
        }

        // NUTS cannot jump between modes, so it could pass by staying out of the one that made Metropolis fail.
        if let Some(metropolis_draws) = &self.metropolis_draws
            && let Some(share) = missed_share(&draws, metropolis_draws)
        {
            attempt.alarms.push(Alarm::MissedRegion { share });
        }

        attempt.proposals = facts.gradients;
        attempt.diagnostics = Some(Diagnostics::Nuts(facts));
        run.draws = draws;
        Ok(run.judge(attempt))
    }

    fn all_chains_started(&self) -> bool {
        self.chains.iter().all(Chain::has_started)
    }

    /// The work of all chains since this was last asked.
    fn take_counts(&mut self) -> Counts {
        let mut total = Counts::default();
        for chain in &mut self.chains {
            total += std::mem::take(&mut chain.counts);
        }
        total
    }
}

/// Runs the chains side by side, and pools the points that they visit.
fn advance_all(chains: &mut [Chain], context: Context, plan: Plan) -> Result<WeightedSample<'static>, Stopped> {
    let by_chain: Result<Vec<_>, Stopped> = chains.par_iter_mut().map(|chain| chain.visit(context, plan)).collect();

    let mut pooled = WeightedSample::default();
    for visited in by_chain? {
        pooled.append(visited);
    }
    Ok(pooled)
}
