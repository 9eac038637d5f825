//! All the walkers: their common warm-up, and their draws.
//!
//! They learn one metric and one step together, so that each needs only a short warm-up. After it nothing is adapted,
//! and they share nothing more.

use std::cell::RefCell;

use rayon::prelude::*;
use shoal_lanes::BLOCK;

use super::facts::{NutsFacts, Tally};
use super::jumps::Jumper;
use super::lanes::{Exchange, Point};
use super::metric::Metric;
use super::walker::{Leg, Surroundings, Walker};
use crate::draws::{Draws, place_in_chain};
use crate::evaluation::{Batch, Context, SmoothTarget, read_lane, write_lane};
use crate::progress::{Progress, Stopped, check_for_stop};
use crate::seed::Seed;
use crate::statistics::{mean, median};

/// So many walkers make one chain of the draws. The usual four chains then fill two blocks of lanes. More walkers would
/// use more threads, but each must be warmed up.
pub(crate) const WALKERS_PER_CHAIN: usize = 4;

/// The most values whose correlations the metric holds. Its cost grows as their square, and here passes that of a gradient.
const MOST_CORRELATED: usize = 600;
/// A step that suits a standard normal in some hundred dimensions, with room to spare.
const FIRST_STEP: f64 = 0.3;

/// The trajectories of each walker in each window of warm-up. A metric is learnt after each.
///
/// In the first ones the walkers are still falling towards the posterior, and only the scales are learnt.
const FALLING_WINDOWS: [usize; 3] = [4, 4, 6];
const SETTLED_WINDOWS: [usize; 4] = [10, 14, 20, 32];
/// The last window keeps its metric, and settles the step.
const LAST_WINDOW: usize = 12;

/// The most doublings of a trajectory. In a fall, a new momentum helps more than a long trajectory does. In the rest of
/// warm-up, a better metric does. After it, the limit is Stan's, and bounds the time of one draw.
const MOST_DOUBLINGS_IN_A_FALL: u32 = 4;
const MOST_DOUBLINGS_IN_WARM_UP: u32 = 6;
const MOST_DOUBLINGS: u32 = 10;

/// A step that changes the energy by more than this is halved. A lower limit halves ordinary steps too, and each halving
/// that cannot be reversed ends its trajectory. In a fall, the energy itself is in the thousands.
const LARGEST_ERROR: f64 = 2.5;
const LARGEST_ERROR_IN_A_FALL: f64 = 200.0;

/// The log density of a normal posterior in `d` dimensions has a standard deviation of `√(d / 2)`. A walker that lies
/// below the median by so many of them, and by a margin, is caught in a corner. It starts again beside another.
const STRAGGLER_DEVIATIONS: f64 = 5.0;
const STRAGGLER_MARGIN: f64 = 10.0;

/// Why there are no draws.
pub(crate) enum Failure {
    /// Too few walkers have a start with a gradient.
    Stuck,
    Stopped,
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub(crate) struct Ensemble<'a> {
    target: &'a dyn SmoothTarget,
    context: Context<'a>,
    walkers: Vec<Walker>,
    metric: Metric,
    /// Trajectories for each kept point.
    pub thin: usize,
    gradients: usize,
}

impl<'a> Ensemble<'a> {
    /// With a walker at each start. The context is that of the same target.
    pub fn new(target: &'a dyn SmoothTarget, context: Context<'a>, starts: Vec<Vec<f64>>, seed: Seed) -> Self {
        let layout = context.layout();
        let size = layout.dimension() + layout.deviates;
        // Deviates that the target turns into latent values are nearly independent already.
        let correlated = if context.proposal.direct_latents(layout).is_empty() { layout.dimension() } else { size };

        let walker = |(number, position)| Walker {
            position,
            ln_step: FIRST_STEP.ln(),
            generator: seed.part(number).generator(),
            kept: Vec::new(),
            tally: Tally::default(),
        };
        Self {
            target,
            context,
            walkers: starts.into_iter().enumerate().map(walker).collect(),
            metric: Metric::identity(size, correlated.min(MOST_CORRELATED)),
            thin: 1,
            gradients: 0,
        }
    }

    /// A higher `acceptance` makes the steps shorter.
    pub fn warm_up(&mut self, acceptance: f64) -> Result<(), Failure> {
        let settled = Leg {
            points: LAST_WINDOW,
            thin: 1,
            most_doublings: MOST_DOUBLINGS_IN_WARM_UP,
            largest_error: LARGEST_ERROR,
            acceptance_goal: Some(acceptance),
        };
        let falling =
            Leg { most_doublings: MOST_DOUBLINGS_IN_A_FALL, largest_error: LARGEST_ERROR_IN_A_FALL, ..settled };

        // The first scales come from the starts alone.
        let standing = Leg { thin: 0, ..falling };
        for leg in [standing].into_iter().chain(FALLING_WINDOWS.map(|points| Leg { points, ..falling })) {
            self.advance(leg)?;
            self.restart_stragglers()?;
            let points = self.end_window();
            self.metric = self.metric.rescaled(&points);
        }
        for points in SETTLED_WINDOWS {
            self.advance(Leg { points, ..settled })?;
            let points = self.end_window();
            self.metric = self.metric.refitted(&points);
        }
        self.advance(settled)?;
        self.end_window();
        Ok(())
    }

    fn restart_stragglers(&mut self) -> Result<(), Failure> {
        let heights: Vec<f64> = self
            .walkers
            .iter()
            .map(|walker| walker.kept.last().map_or(f64::MIN, |at| at.ln_density.max(f64::MIN)))
            .collect();
        let spread = (0.5 * self.metric.size() as f64).sqrt();
        let lowest = median(&heights) - STRAGGLER_DEVIATIONS * spread - STRAGGLER_MARGIN;

        let (leaders, stragglers): (Vec<usize>, Vec<usize>) = (0..heights.len()).partition(|&n| heights[n] > lowest);
        if leaders.is_empty() {
            return Err(Failure::Stuck);
        }
        for (straggler, leader) in stragglers.into_iter().zip(leaders.into_iter().cycle()) {
            self.walkers[straggler].position = self.walkers[leader].position.clone();
            self.walkers[straggler].kept.clear();
        }
        Ok(())
    }

    /// Gives all walkers their mean step, and takes their points.
    fn end_window(&mut self) -> Vec<Point> {
        let ln_steps: Vec<f64> = self.walkers.iter().map(|walker| walker.ln_step).collect();
        let mut points = Vec::new();
        for walker in &mut self.walkers {
            walker.ln_step = mean(&ln_steps);
            points.extend(walker.kept.drain(..).filter(|point| point.ln_density.is_finite()));
        }
        points
    }

    /// Runs every walker, a block of them to a thread.
    fn advance(&mut self, leg: Leg) -> Result<(), Stopped> {
        let target = self.target;
        let context = self.context;
        let metric = &self.metric;
        let run_block = |walkers: &mut [Walker]| {
            let jumper = context.proposal.allows_jumps().then(|| RefCell::new(Jumper::new(context)));
            let around = Surroundings { metric, jumper, progress: context.progress };
            let exchange = Exchange::new(metric.size());
            let walks = walkers.iter_mut().zip(exchange.lanes()).map(|(walker, lane)| walker.walk(leg, lane, &around));
            exchange.run(target, context, metric, walks)
        };
        let gradients: Result<usize, Stopped> = self.walkers.par_chunks_mut(BLOCK).map(run_block).sum();
        self.gradients += gradients?;
        Ok(())
    }

    /// Makes the next [`fill`](Self::fill) run until the walkers have gone twice as far. Half of their points stay.
    pub fn double(&mut self) {
        self.thin *= 2;
        for walker in &mut self.walkers {
            let every_other = std::mem::take(&mut walker.kept).into_iter().rev().step_by(2);
            walker.kept = every_other.rev().collect();
        }
    }

    /// Runs until there are points enough, and writes the target's record at each.
    pub fn fill(&mut self, draws: &mut Draws) -> Result<NutsFacts, Failure> {
        let points = draws.per_chain().div_ceil(WALKERS_PER_CHAIN);
        self.advance(Leg {
            points,
            thin: self.thin,
            most_doublings: MOST_DOUBLINGS,
            largest_error: LARGEST_ERROR,
            acceptance_goal: None,
        })?;
        if self.walkers.iter().any(|walker| walker.kept.len() < points) {
            return Err(Failure::Stuck);
        }

        self.stretch_over(draws, self.context.progress)?;
        Ok(NutsFacts::of(self.walkers.iter().map(|walker| &walker.tally), self.gradients))
    }

    /// Fills the draws from the points that have been kept. If the walkers were stopped with too few, each is repeated.
    pub fn stretch_over(&self, draws: &mut Draws, progress: &dyn Progress) -> Result<(), Stopped> {
        let per_walker = draws.per_chain().div_ceil(WALKERS_PER_CHAIN);
        let values_per_chain = draws.per_chain() * draws.width();
        let chains =
            draws.values_mut().par_chunks_mut(values_per_chain).zip(self.walkers.par_chunks(WALKERS_PER_CHAIN));

        chains.try_for_each(|(rows, walkers)| {
            let standing: Vec<Vec<f64>> = walkers.iter().map(|walker| self.metric.whiten(&walker.position)).collect();
            let mut points = vec![&standing[0]; WALKERS_PER_CHAIN * per_walker];
            for (number, Walker { kept, .. }) in walkers.iter().enumerate() {
                for draw in 0..per_walker {
                    let point = kept.get(draw * kept.len() / per_walker).map_or(&standing[number], |at| &at.position);
                    points[place_in_chain(number, WALKERS_PER_CHAIN, draw, per_walker)] = point;
                }
            }
            self.write_records(&points, rows, progress)
        })
    }

    fn write_records(&self, points: &[&Vec<f64>], rows: &mut [f64], progress: &dyn Progress) -> Result<(), Stopped> {
        let layout = self.context.layout();
        let mut evaluator = self.context.evaluator();
        let mut batch = Batch::new(layout);
        let mut white = vec![[0.0; BLOCK]; self.metric.size()];
        let mut position = white.clone();

        for (points, rows) in points.chunks(BLOCK).zip(rows.chunks_mut(BLOCK * layout.record)) {
            check_for_stop(progress)?;
            for (lane, point) in points.iter().enumerate() {
                write_lane(&mut white, lane, point);
            }
            self.metric.colour_in_lanes(&white, &mut position);
            let (straightened, deviates) = position.split_at(layout.dimension());
            batch.straightened.copy_from_slice(straightened);
            batch.deviates.copy_from_slice(deviates);

            evaluator.weigh(&mut batch);
            for (lane, row) in rows.chunks_mut(layout.record).enumerate() {
                read_lane(&batch.record, lane, row);
            }
        }
        Ok(())
    }
}
