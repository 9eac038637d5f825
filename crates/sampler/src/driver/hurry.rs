//! The draws of a run whose time is over before any attempt has ended.

use rayon::prelude::*;

use super::attempt::{Attempt, Sampler};
use super::run::{Run, Verdict};
use crate::evaluation::{Context, DynTarget};
use crate::metropolis::{Chain, Plan, Sweep};
use crate::progress::Stopped;
use crate::proposal::Proposal;
use crate::settings::warmup::Budget;
use crate::warmup::Warmup;

/// Ends the work that used a warm-up: counts its cost, and makes do with its proposal if that work was stopped.
pub(super) fn after_warmup<T>(run: &mut Run, warmup: &Warmup, result: Result<T, Stopped>) -> Result<T, Stopped> {
    run.warmup_proposals += warmup.proposals;
    if result.is_err() {
        make_do(run, warmup.target, &warmup.proposal);
    }
    result
}

/// For a run that was stopped before it had a proposal. The first guess is widened as warm-up would have widened it.
pub(super) fn from_first_guess(run: &mut Run) {
    let layout = run.target.layout();
    let round_size = Budget::quick(layout.dimension()).round_size;
    let seed = run.options.seed.named("start");
    if run.needs_hurried_draws()
        && let Ok(warmup) = Warmup::start(run.target, run.progress.untimed(), layout.clone(), round_size, seed)
    {
        make_do(run, warmup.target, &warmup.proposal);
    }
}

/// If the run is out of time and has no draws, makes each from one proposal.
fn make_do(run: &mut Run, target: &dyn DynTarget, proposal: &Proposal) {
    if !run.needs_hurried_draws() {
        return;
    }

    let context = Context { target, proposal, progress: run.progress.untimed() };
    let plan = Plan { draws: run.options.draws, thin: 1, sweep: Sweep::Single, adapts: false };
    let seed = run.options.seed.named("hurry");
    let fill = |(number, rows): (usize, &mut [f64])| {
        let mut chain = Chain::new(target.layout(), seed.part(number));
        chain.fill(context, plan, rows).is_ok() && chain.has_started()
    };

    run.verdict = Verdict::Unjudged;
    if run.draws.values_mut().par_chunks_mut(plan.draws * target.layout().record).enumerate().all(fill) {
        run.judge(Attempt { proposals: run.draws.count(), ..Attempt::new(Sampler::Hurried) });
    }
}
