//! Runs the chains, and turns their positions into draws.

use nuts_rs::{Chain, CpuMath, LowRankNutsSettings, Settings, WalnutsOptions};
use rayon::prelude::*;
use shoal_lanes::BLOCK;

use super::density::{Activity, Density};
use super::facts::{NutsFacts, Tally};
use crate::draws::Draws;
use crate::evaluation::{Batch, Context, read_lane, write_lane};
use crate::progress::{Stopped, check_for_stop};
use crate::seed::Seed;

/// The most doublings of a trajectory, as in Stan. It bounds the time of one draw.
const DEEPEST_TREE: u64 = 10;
/// A step that changes the energy by more than this is halved. A lower limit halves ordinary steps too, and each
/// halving that cannot be reversed ends its trajectory.
const LARGEST_ENERGY_ERROR: f64 = 2.0;

/// What NUTS moves in order to move the latent values.
#[derive(Clone, Copy)]
pub(crate) enum Latents {
    /// The values themselves: the centred parameterisation.
    Direct,
    /// The standard normal deviates from which the target makes them: the non-centred one.
    AsDeviates,
}

/// The settings of one attempt.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// Trajectories that adapt the step size and the mass matrix, and are not kept.
    pub warmup: usize,
    /// The mean chance of acceptance that the step size is adapted to. A higher one makes the steps shorter.
    pub acceptance: f64,
    /// Trajectories for each kept draw.
    pub thin: usize,
    pub latents: Latents,
    /// Leapfrog steps between the points that are checked for a U-turn. With more, quick swings end fewer trajectories
    /// before the slow directions have moved. A least tree depth would do that too, but it is not reversible, and
    /// biases the draws.
    pub substeps: u64,
}

impl Tuning {
    fn settings(self) -> LowRankNutsSettings {
        let mut settings =
            LowRankNutsSettings { num_tune: self.warmup as u64, maxdepth: DEEPEST_TREE, ..Default::default() };
        settings.adapt_options.step_size_settings.target_accept = self.acceptance;
        settings.walnuts = Some(WalnutsOptions {
            max_error: LARGEST_ENERGY_ERROR,
            min_micro_steps: self.substeps,
            ..Default::default()
        });
        settings
    }
}

/// Why there are no draws.
pub(crate) enum Failure {
    /// A chain could not leave its start.
    Stuck,
    Stopped,
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// Fills `draws` with one chain from each start.
pub(crate) fn run(
    context: Context,
    starts: &[Vec<f64>],
    tuning: Tuning,
    draws: &mut Draws,
    seed: Seed,
) -> Result<NutsFacts, Failure> {
    let values_per_chain = draws.per_chain() * draws.width();
    let tallies: Result<Vec<Tally>, Failure> = draws
        .values_mut()
        .par_chunks_mut(values_per_chain)
        .enumerate()
        .map(|(number, rows)| run_chain(context, &starts[number], tuning, rows, number, seed.part(number)))
        .collect();

    // A chain that is stopped at its start looks stuck.
    check_for_stop(context.progress)?;
    Ok(NutsFacts::of(&tallies?))
}

fn run_chain(
    context: Context,
    start: &[f64],
    tuning: Tuning,
    rows: &mut [f64],
    number: usize,
    seed: Seed,
) -> Result<Tally, Failure> {
    let activity = Activity::default();
    let math = CpuMath::new(Density::new(context, start.len(), &activity));
    let mut chain = tuning.settings().new_chain(number as u64, math, &mut seed.generator()).or(Err(Failure::Stuck))?;
    chain.set_position(start).or(Err(Failure::Stuck))?;

    for _ in 0..tuning.warmup {
        chain.draw().or(Err(Failure::Stuck))?;
        if activity.stopped.get() {
            return Err(Failure::Stopped);
        }
    }

    let draws = rows.len() / context.layout().record;
    let mut tally = Tally::default();
    let mut positions = Vec::with_capacity(draws);
    for trajectory in 1..=draws * tuning.thin {
        let (position, _, stats, info) = chain.expanded_draw().or(Err(Failure::Stuck))?;
        if activity.stopped.get() {
            return Err(Failure::Stopped);
        }

        tally.divergences += usize::from(info.diverging);
        tally.depth_limit_hits += usize::from(stats.maxdepth_reached);
        tally.total_depth += stats.depth;
        tally.energies.push(stats.point.energy);

        if trajectory.is_multiple_of(tuning.thin) {
            positions.push(position);
            context.progress.advance(1);
        }
    }
    tally.gradients = activity.gradients.get();

    write_records(context, &positions, rows)?;
    Ok(tally)
}

/// Evaluates the target at each position, a block at a time, and writes its record there into `rows`.
fn write_records(context: Context, positions: &[Box<[f64]>], rows: &mut [f64]) -> Result<(), Stopped> {
    let layout = context.layout();
    let mut evaluator = context.evaluator();
    let mut batch = Batch::new(layout);

    for (positions, rows) in positions.chunks(BLOCK).zip(rows.chunks_mut(BLOCK * layout.record)) {
        check_for_stop(context.progress)?;
        for (lane, position) in positions.iter().enumerate() {
            let (straightened, deviates) = position.split_at(layout.dimension());
            write_lane(&mut batch.straightened, lane, straightened);
            write_lane(&mut batch.deviates, lane, deviates);
        }

        evaluator.weigh(&mut batch);

        for (lane, row) in rows.chunks_mut(layout.record).enumerate() {
            read_lane(&batch.record, lane, row);
        }
    }
    Ok(())
}
