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
use crate::nuts::{Ensemble, Failure, NutsFacts, WALKERS_PER_CHAIN};
use crate::progress::Stopped;
use crate::proposal::{Hints, Proposal, WeightedSample};
use crate::settings::driver::{
    Latents, PROPOSAL_REFITS, Rung, SWEEPS_BEFORE_NUTS, TRAJECTORIES_PER_DIVERGENCE, Tuning, WINDOW_DRAWS,
};
use crate::settings::warmup::MOST_COMPONENTS;

/// Tries each rung, until one finishes the run.
pub(super) fn climb(run: &mut Run, proposal: Proposal, rungs: &[Rung]) -> Result<(), Stopped> {
    let mut ladder = Ladder { chains: new_chains(run), proposal, metropolis_draws: None };

    for (rung_number, &rung) in rungs.iter().enumerate() {
        let next = match rung {
            Rung::Metropolis { thin } => ladder.try_metropolis(run, thin)?,
            Rung::Nuts(tuning) => match ladder.try_nuts(run, tuning, rung_number) {
                Ok(next) => next,
                // The rung is passed over, and the draws in hand are kept.
                Err(Failure::Stuck) => Next::TryAgain,
                Err(Failure::Stopped) => return Err(Stopped),
            },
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

    /// Doubles its run for as long as nothing is wrong but its length.
    fn try_nuts(&mut self, run: &mut Run, tuning: Tuning, rung_number: usize) -> Result<Next, Failure> {
        let attempt_at = |thin| Attempt::new(Sampler::Nuts { acceptance: tuning.acceptance, thin });
        run.announce(&attempt_at(1));

        let proposal = match tuning.latents {
            Latents::Direct => self.proposal.with_direct_latents(),
            Latents::AsDeviates => self.proposal.clone(),
        };
        let context = run.context(&proposal);
        let starts = self.starts_of_walkers(context)?;
        let seed = run.options.seed.named("nuts").part(rung_number);
        let mut ensemble = Ensemble::warmed_up(context, starts, tuning.acceptance, seed)?;

        let mut earlier_gradients = 0;
        loop {
            let mut draws = Draws::zeros(run.draws.chains(), run.draws.per_chain(), run.draws.width());
            let facts = ensemble.fill(&mut draws)?;
            run.draws = draws;

            let mut attempt = attempt_at(ensemble.thin);
            attempt.alarms = self.alarms_of_nuts(&facts, &run.draws);
            attempt.proposals = facts.gradients - std::mem::replace(&mut earlier_gradients, facts.gradients);
            attempt.diagnostics = Some(Diagnostics::Nuts(facts));

            let may_go_on = attempt.alarms.is_empty() && ensemble.thin < tuning.most_thinning;
            let next = run.judge(attempt);
            if next == Next::Finish || !may_go_on {
                return Ok(next);
            }
            ensemble.double();
            run.announce(&attempt_at(ensemble.thin));
        }
    }

    /// Each Metropolis chain gives the starts of the walkers that will make one chain of the draws.
    fn starts_of_walkers(&mut self, of_nuts: Context) -> Result<Vec<Vec<f64>>, Stopped> {
        let plan = Plan { draws: SWEEPS_BEFORE_NUTS, thin: 1, phase: Phase::Adapt };
        let context = Context { proposal: &self.proposal, ..of_nuts };
        let of_chain = |chain: &mut Chain| {
            let mut next_start = |_| chain.visit(context, plan).map(|_| chain.position(of_nuts));
            (0..WALKERS_PER_CHAIN).map(&mut next_start).collect::<Result<Vec<_>, Stopped>>()
        };
        let by_chain: Result<Vec<_>, Stopped> = self.chains.par_iter_mut().map(of_chain).collect();
        Ok(by_chain?.concat())
    }

    fn alarms_of_nuts(&self, facts: &NutsFacts, draws: &Draws) -> Vec<Alarm> {
        let NutsFacts { divergences, trajectories, .. } = *facts;
        let mut alarms = Vec::new();
        if divergences * TRAJECTORIES_PER_DIVERGENCE > trajectories {
            alarms.push(Alarm::Divergences { divergences, trajectories });
        }

        // NUTS could pass by staying out of the mode that made Metropolis fail.
        if let Some(share) = self.metropolis_draws.as_ref().and_then(|reference| missed_share(draws, reference)) {
            alarms.push(Alarm::MissedRegion { share });
        }
        alarms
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
