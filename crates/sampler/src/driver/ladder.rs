//! The attempts with Markov chains.
//!
//! One set of Metropolis chains lasts through all rungs. Each Metropolis attempt carries on from where they stand, with a
//! proposal that has learnt from the attempt before. Each NUTS attempt starts from where they stand.

use rayon::prelude::*;
use shoal_lanes::BLOCK;

use super::attempt::{Alarm, Attempt, Diagnostics, Sampler};
use super::checks::missed_share;
use super::run::{Next, Run, Verdict};
use crate::draws::Draws;
use crate::evaluation::{Context, DynTarget};
use crate::metropolis::{Chain, Counts, Plan, Sweep};
use crate::nuts::{Ensemble, Failure, NutsFacts, WALKERS_PER_CHAIN};
use crate::progress::{Progress, Stopped};
use crate::proposal::{Hints, Proposal, WeightedSample};
use crate::settings::driver::{
    BURN_IN_SWEEPS, Latents, Rung, SWEEPS_BEFORE_NUTS, SWEEPS_TO_RETUNE, TRAJECTORIES_PER_DIVERGENCE, Tuning,
};
use crate::settings::warmup::MOST_COMPONENTS;

/// What one rung leaves for the next.
pub(super) struct Ladder<'a> {
    /// Metropolis works on this. NUTS works on the run's own target, so it needs the two to be the same.
    target: &'a dyn DynTarget,
    chains: Vec<Chain>,
    proposal: Proposal,
    /// Points of the latest Metropolis attempt, from which the proposal has not yet learnt.
    visited: WeightedSample<'static>,
}

impl<'a> Ladder<'a> {
    pub fn new(run: &Run, target: &'a dyn DynTarget, proposal: Proposal) -> Self {
        let seed = run.options.seed.named("chain");
        let count = run.options.chains;
        let mut chains: Vec<Chain> = (0..count).map(|number| Chain::new(target.layout(), seed.part(number))).collect();

        // Some walkers start where resampling met a heavy weight, so that no attempt can pass by missing those places.
        for (number, point) in run.heavy_points.iter().enumerate().take(count * BLOCK) {
            chains[number % count].start_at(number / count, point);
        }
        Self { target, chains, proposal, visited: WeightedSample::default() }
    }

    /// Tries each rung, until one finishes the run.
    pub fn climb(mut self, run: &mut Run, rungs: &[Rung]) -> Result<Next, Stopped> {
        for (rung_number, &rung) in rungs.iter().enumerate() {
            let next = match rung {
                Rung::ShortMetropolis => self.try_metropolis(run, Sweep::Short, 1)?,
                Rung::Metropolis { thin } => self.try_metropolis(run, Sweep::Full, thin)?,
                Rung::Nuts(tuning) => match self.try_nuts(run, tuning, rung_number) {
                    Ok(next) => next,
                    // The rung is passed over, and the draws in hand are kept.
                    Err(Failure::Stuck) => Next::TryAgain,
                    Err(Failure::Stopped) => return Err(Stopped),
                },
            };
            if next == Next::Finish {
                return Ok(next);
            }
        }
        Ok(Next::TryAgain)
    }

    fn try_metropolis(&mut self, run: &mut Run, sweep: Sweep, thin: usize) -> Result<Next, Stopped> {
        let sampler = if sweep == Sweep::Short { Sampler::ShortMetropolis } else { Sampler::Metropolis { thin } };
        let mut attempt = Attempt::new(sampler);
        run.announce(&attempt);

        let has_learnt = self.learn_from_visited();
        let sweeps = if has_learnt { SWEEPS_TO_RETUNE } else { BURN_IN_SWEEPS };
        self.adapt(run.progress, sweep, sweeps * thin)?;
        if !self.chains.iter().all(Chain::has_started) {
            attempt.alarms.push(Alarm::ChainNeverStarted);
            run.verdict = Verdict::Unjudged;
            return Ok(run.give_up(attempt));
        }
        attempt.warmup_proposals = self.take_counts().proposals;

        let context = Context { target: self.target, proposal: &self.proposal, progress: run.progress };
        let plan = Plan { draws: run.options.draws, thin, sweep, adapts: false };
        let mut draws = run.blank_draws();
        let rows_by_chain = draws.values_mut().par_chunks_mut(plan.draws * context.layout().record);
        let by_chain =
            self.chains.par_iter_mut().zip(rows_by_chain).map(|(chain, rows)| chain.fill(context, plan, rows));
        for visited in by_chain.collect::<Result<Vec<_>, Stopped>>()? {
            self.visited.append(visited);
        }
        run.draws = draws;

        let counts = self.take_counts();
        attempt.proposals = counts.proposals;
        attempt.diagnostics = Some(Diagnostics::Metropolis { acceptance: counts.acceptance() });

        let next = run.judge(attempt);
        if next == Next::TryAgain {
            run.metropolis_draws = Some(run.draws.clone());
        }
        Ok(next)
    }

    /// Gives whether there was anything to learn from.
    fn learn_from_visited(&mut self) -> bool {
        let visited = std::mem::take(&mut self.visited);
        let layout = self.target.layout();
        if !visited.is_empty() && layout.dimension() > 0 {
            self.proposal = self.proposal.learn(layout, &visited, MOST_COMPONENTS, Hints::Trusted);
        }
        !visited.is_empty()
    }

    /// Each walker makes so many sweeps, while its step sizes adapt.
    fn adapt(&mut self, progress: &dyn Progress, sweep: Sweep, sweeps: usize) -> Result<(), Stopped> {
        let context = Context { target: self.target, proposal: &self.proposal, progress };
        let plan = Plan { draws: sweeps * BLOCK, thin: 1, sweep, adapts: true };
        self.chains.par_iter_mut().try_for_each(|chain| chain.visit(context, plan).map(drop))
    }

    /// Doubles its run for as long as nothing is wrong but its length.
    fn try_nuts(&mut self, run: &mut Run, tuning: Tuning, rung_number: usize) -> Result<Next, Failure> {
        let attempt_at = |thin| Attempt::new(Sampler::Nuts { acceptance: tuning.acceptance, thin });
        run.announce(&attempt_at(1));
        self.adapt(run.progress, Sweep::Full, SWEEPS_BEFORE_NUTS)?;

        let proposal = match tuning.latents {
            Latents::Direct => self.proposal.with_direct_latents(),
            Latents::AsDeviates => self.proposal.clone(),
        };
        let context = Context { target: run.target, proposal: &proposal, progress: run.progress };
        let mut starts = Vec::new();
        for chain in &self.chains {
            starts.extend((0..WALKERS_PER_CHAIN).map(|lane| chain.position(lane, context)));
        }
        let seed = run.options.seed.named("nuts").part(rung_number);
        let mut ensemble = Ensemble::new(run.target, context, starts, seed);

        let mut earlier_gradients = 0;
        let mut warmed_up = Some(ensemble.warm_up(tuning.acceptance));
        loop {
            let mut attempt = attempt_at(ensemble.thin);
            let mut draws = run.blank_draws();
            let facts = match warmed_up.take().unwrap_or(Ok(())).and_then(|()| ensemble.fill(&mut draws)) {
                Err(Failure::Stopped) if run.needs_hurried_draws() && self.chains.iter().all(Chain::has_started) => {
                    ensemble.stretch_over(&mut draws, run.progress.untimed())?;
                    run.draws = draws;
                    run.judge(attempt);
                    return Err(Failure::Stopped);
                }
                filled => filled?,
            };
            run.draws = draws;

            attempt.alarms = alarms_of_nuts(&facts, &run.draws, run.metropolis_draws.as_ref());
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

    /// The work of all chains since this was last asked.
    fn take_counts(&mut self) -> Counts {
        let mut total = Counts::default();
        for chain in &mut self.chains {
            total += std::mem::take(&mut chain.counts);
        }
        total
    }
}

fn alarms_of_nuts(facts: &NutsFacts, draws: &Draws, metropolis_draws: Option<&Draws>) -> Vec<Alarm> {
    let NutsFacts { divergences, trajectories, .. } = *facts;
    let mut alarms = Vec::new();
    if divergences * TRAJECTORIES_PER_DIVERGENCE > trajectories {
        alarms.push(Alarm::Divergences { divergences, trajectories });
    }

    // NUTS could pass by staying out of the mode that made Metropolis fail.
    if let Some(share) = metropolis_draws.and_then(|reference| missed_share(draws, reference)) {
        alarms.push(Alarm::MissedRegion { share });
    }
    alarms
}
