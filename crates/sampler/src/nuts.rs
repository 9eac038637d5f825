//! The No-U-Turn sampler of `nuts-rs` (Hoffman and Gelman 2014), on the coordinates and deviates together.

use std::cell::Cell;
use std::collections::HashMap;

use nuts_rs::{
    Chain, CpuLogpFunc, CpuMath, CpuMathError, HasDims, LogpError, LowRankNutsSettings, Settings, WalnutsOptions,
};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use shoal_lanes::BLOCK;

use crate::engine::{Batch, Differentiator, Problem, read_lane, write_lane};
use crate::proposal::Proposal;
use crate::statistics::{mean, variance};
use crate::{Draws, Progress, Seed};

const DEEPEST_TREE: u64 = 10;
/// A step that changes the energy by more than this is halved (WALNUTS). A lower limit halves ordinary steps too, and
/// each halving that cannot be reversed ends its trajectory.
const LARGEST_ENERGY_ERROR: f64 = 2.0;

/// How the trajectories of NUTS went, after warm-up.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct NutsFacts {
    /// Trajectories whose energy ran away.
    pub divergences: usize,
    /// Trajectories in all.
    pub trajectories: usize,
    /// The mean number of doublings of a trajectory.
    pub mean_tree_depth: f64,
    /// Trajectories that were cut off at the greatest depth.
    pub depth_limit_hits: usize,
    /// The least energy fraction of missing information over the chains (Betancourt 2016). Below 0.3 is poor.
    pub energy_fraction: f64,
    /// Gradients evaluated, with those of warm-up.
    pub gradients: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    pub warmup: usize,
    pub acceptance: f64,
    pub thin: usize,
    /// Whether it moves the latent values themselves, and not the deviates behind them.
    pub direct: bool,
    /// Leapfrog steps between the points that are checked for a U-turn. With more, quick swings end fewer trajectories
    /// before the slow directions have moved. A least tree depth would do that too, but it is not reversible, and
    /// biases the draws.
    pub substeps: u64,
}

struct Density<'a> {
    size: usize,
    differentiate: Differentiator<'a>,
    /// Counted here, since the chain's own count of steps leaves out those that it halved.
    calls: &'a Cell<usize>,
}

#[derive(Debug, thiserror::Error)]
#[error("the density is zero here")]
struct Impossible;

impl LogpError for Impossible {
    fn is_recoverable(&self) -> bool {
        true
    }
}

impl HasDims for Density<'_> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".to_owned(), self.size as u64)])
    }
}

impl CpuLogpFunc for Density<'_> {
    type LogpError = Impossible;
    type FlowParameters = ();
    type ExpandedVector = Vec<f64>;

    fn dim(&self) -> usize {
        self.size
    }

    fn logp(&mut self, position: &[f64], gradient: &mut [f64]) -> Result<f64, Impossible> {
        self.calls.set(self.calls.get() + 1);
        let value = (self.differentiate)(position, gradient);
        if value.is_finite() && gradient.iter().all(|slope| slope.is_finite()) { Ok(value) } else { Err(Impossible) }
    }

    fn expand_vector<R: rand::Rng + ?Sized>(&mut self, _: &mut R, _: &[f64]) -> Result<Vec<f64>, CpuMathError> {
        Ok(Vec::new())
    }
}

/// Fills `draws` with one chain from each start. `None` if a chain cannot leave its start.
pub(crate) fn run(
    (problem, proposal): (&dyn Problem, &Proposal),
    starts: &[Vec<f64>],
    tuning: Tuning,
    draws: &mut Draws,
    seed: Seed,
    progress: &dyn Progress,
) -> Option<NutsFacts> {
    let (width, per_chain) = (draws.width(), draws.per_chain());
    let run_chain = |(number, rows): (usize, &mut [f64])| {
        let mut settings =
            LowRankNutsSettings { num_tune: tuning.warmup as u64, maxdepth: DEEPEST_TREE, ..Default::default() };
        settings.adapt_options.step_size_settings.target_accept = tuning.acceptance;
        settings.walnuts = Some(WalnutsOptions {
            max_error: LARGEST_ENERGY_ERROR,
            min_micro_steps: tuning.substeps,
            ..Default::default()
        });
        let calls = Cell::new(0);
        let density =
            Density { size: starts[number].len(), differentiate: problem.differentiator(proposal), calls: &calls };
        let mut chain =
            settings.new_chain(number as u64, CpuMath::new(density), &mut seed.part(number).generator()).ok()?;
        chain.set_position(&starts[number]).ok()?;
        let (mut facts, mut energies, mut positions) = (NutsFacts::default(), Vec::new(), Vec::new());
        for _ in 0..tuning.warmup {
            chain.draw().ok()?;
        }
        for step in 1..=per_chain * tuning.thin {
            let (position, _, stats, info) = chain.expanded_draw().ok()?;
            facts.divergences += usize::from(info.diverging);
            facts.depth_limit_hits += usize::from(stats.maxdepth_reached);
            facts.mean_tree_depth += stats.depth as f64;
            energies.push(stats.point.energy);
            if step % tuning.thin == 0 {
                positions.push(position);
                progress.advance(1);
            }
        }
        let jumps: Vec<f64> = energies.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).collect();
        (facts.energy_fraction, facts.trajectories) = (mean(&jumps) / variance(&energies), energies.len());
        facts.gradients = calls.get();
        write_records(problem, proposal, &positions, rows);
        Some(facts)
    };
    let chains = draws.values_mut().par_chunks_mut(per_chain * width).enumerate().map(run_chain);
    let mut all = NutsFacts { energy_fraction: f64::MAX, ..NutsFacts::default() };
    for chain in chains.collect::<Option<Vec<_>>>()? {
        all.divergences += chain.divergences;
        all.trajectories += chain.trajectories;
        all.mean_tree_depth += chain.mean_tree_depth;
        all.depth_limit_hits += chain.depth_limit_hits;
        all.gradients += chain.gradients;
        all.energy_fraction = all.energy_fraction.min(chain.energy_fraction);
    }
    all.mean_tree_depth /= all.trajectories as f64;
    Some(all)
}

fn write_records(problem: &dyn Problem, proposal: &Proposal, positions: &[Box<[f64]>], rows: &mut [f64]) {
    let layout = problem.layout();
    let (mut engine, mut batch) = (problem.engine(proposal), Batch::new(layout));
    for (positions, rows) in positions.chunks(BLOCK).zip(rows.chunks_mut(BLOCK * layout.record)) {
        for (lane, position) in positions.iter().enumerate() {
            let (straight, deviates) = position.split_at(layout.coordinates.len());
            write_lane(&mut batch.straight, lane, straight);
            write_lane(&mut batch.deviates, lane, deviates);
        }
        engine.weigh(&mut batch);
        rows.chunks_mut(layout.record).enumerate().for_each(|(lane, row)| read_lane(&batch.record, lane, row));
    }
}
