//! One chain: a block of walkers, and their sweeps.

use std::ops::AddAssign;

use shoal_lanes::BLOCK;

use super::moves::{Move, Moves};
use crate::draws::place_in_chain;
use crate::evaluation::{Batch, Context, Evaluator, Point, lane_of, read_lane, write_lane};
use crate::progress::{Stopped, check_for_stop};
use crate::proposal::{Proposal, WeightedSample};
use crate::seed::{Generator, Seed, uniform};
use crate::target::Layout;

/// The first gain of the step sizes' adaptation. It lets a size change tenfold within a few dozen steps.
const FIRST_GAIN: f64 = 0.3;
/// The gain holds for about this many sweeps, and then falls as one over their square root, so that the sizes settle.
const GAIN_SWEEPS: f64 = 20.0;
/// How many proposals each walker tries for a possible start. Warm-up has met some, so this many rarely fail.
const MOST_STARTING_STEPS: usize = 20_000;
/// The first one in this many of the points that a walker visits still show where it started, and are not learnt from.
const BURN_IN_DIVISOR: usize = 10;
/// A walker gives a proposal at most so many points to learn from. Those of four chains are enough for any mixture.
const MOST_POINTS_TO_LEARN: usize = 160;

/// The moves that make up one sweep.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sweep {
    /// Every kind.
    Full,
    /// For a proposal that serves all but a few corners.
    Short,
    /// Only local moves, so that each walker maps the region where it stands.
    Local,
    /// One proposal, when time has run out.
    Single,
}

impl Sweep {
    fn moves(self, has_deviates: bool) -> &'static [Move] {
        use Move::{CrankNicolson, RandomWalk, RedrawAll, RedrawCoordinates, RedrawSomeDeviates};
        match (self, has_deviates) {
            (Self::Full, true) => {
                &[RedrawAll, RandomWalk, CrankNicolson, RedrawCoordinates, RedrawAll, RandomWalk, RedrawSomeDeviates]
            }
            (Self::Full, false) => &[RedrawAll, RandomWalk, RedrawAll, RandomWalk, RedrawAll],
            (Self::Short, true) => &[RedrawAll, CrankNicolson, RedrawCoordinates, RandomWalk],
            (Self::Short, false) => &[RedrawAll, RandomWalk, RedrawAll],
            (Self::Local, true) => &[RandomWalk, CrankNicolson, RandomWalk, RedrawSomeDeviates],
            (Self::Local, false) => &[RandomWalk; 3],
            (Self::Single, _) => &[RedrawAll],
        }
    }
}

/// One run of a chain.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// Of all its walkers together.
    pub draws: usize,
    /// Sweeps for each draw.
    pub thin: usize,
    pub sweep: Sweep,
    /// Whether the step sizes adapt, in which case the draws must not be kept.
    pub adapts: bool,
}

impl Plan {
    fn draws_per_walker(self) -> usize {
        self.draws.div_ceil(BLOCK)
    }

    /// How fast the step sizes adapt on the way to a walker's given draw.
    fn gain(self, draw: usize) -> f64 {
        if !self.adapts {
            return 0.0;
        }
        let sweeps = (draw * self.thin) as f64;
        FIRST_GAIN / (1.0 + sweeps / GAIN_SWEEPS).sqrt()
    }
}

/// The work of a chain.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub proposals: usize,
    accepted: usize,
}

impl Counts {
    /// The share of steps that were accepted.
    pub fn acceptance(self) -> f64 {
        self.accepted as f64 / self.proposals as f64
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.proposals += other.proposals;
        self.accepted += other.accepted;
    }
}

/// What a chain needs to weigh moves under one proposal.
struct Workspace<'a> {
    proposal: &'a Proposal,
    evaluator: Evaluator<'a>,
    proposed: Batch,
}

/// Eight walkers, which keep their places and their step sizes from one run to the next.
pub(crate) struct Chain {
    /// A walker that has not started has a density of zero, so that any possible point is accepted from there.
    state: Batch,
    generator: Generator,
    moves: Moves,
    pub counts: Counts,
}

impl Chain {
    /// Each walker will start at a possible point that the proposal offers.
    pub fn new(layout: &Layout, seed: Seed) -> Self {
        let mut state = Batch::new(layout);
        state.ln_target.fill(f64::NEG_INFINITY);
        Self { state, generator: seed.generator(), moves: Moves::new(layout.dimension()), counts: Counts::default() }
    }

    /// Makes one walker start at a given point instead.
    pub fn start_at(&mut self, lane: usize, point: &Point) {
        write_lane(&mut self.state.coordinates, lane, &point.coordinates);
        write_lane(&mut self.state.deviates, lane, &point.deviates);
        // Any finite value marks it as started. Each run begins by finding the true one.
        self.state.ln_target[lane] = 0.0;
    }

    /// Whether every walker has found a possible point.
    pub fn has_started(&self) -> bool {
        self.state.ln_target.iter().all(|ln_target| ln_target.is_finite())
    }

    /// Where a walker stands, as NUTS takes it: the straightened coordinates and then the deviates. If the context's
    /// proposal takes latent values directly, they replace the last deviates.
    pub fn position(&self, lane: usize, context: Context) -> Vec<f64> {
        let state = &self.state;
        let latents = &state.record[context.proposal.direct_latents(context.layout())];
        let other_deviates = &state.deviates[..state.deviates.len() - latents.len()];
        [&state.straightened, other_deviates, latents].into_iter().flat_map(|blocks| lane_of(blocks, lane)).collect()
    }

    /// Runs, and gives some of the points that it visits, for a proposal to learn from. There are none if it never starts.
    pub fn visit(&mut self, context: Context, plan: Plan) -> Result<WeightedSample<'static>, Stopped> {
        self.fill(context, plan, &mut [])
    }

    /// The same, and writes the record of each draw into `rows`.
    pub fn fill(&mut self, context: Context, plan: Plan, rows: &mut [f64]) -> Result<WeightedSample<'static>, Stopped> {
        let layout = context.layout();
        let mut workspace =
            Workspace { proposal: context.proposal, evaluator: context.evaluator(), proposed: Batch::new(layout) };
        self.start(context, &mut workspace)?;

        let mut visited = WeightedSample::default();
        if !self.has_started() {
            return Ok(visited);
        }

        let draws = plan.draws_per_walker();
        for draw in 0..draws {
            for _ in 0..plan.thin {
                check_for_stop(context.progress)?;
                for &kind in plan.sweep.moves(layout.deviates > 0) {
                    self.step(kind, &mut workspace, plan.gain(draw));
                }
            }

            for lane in 0..BLOCK {
                // The walkers may make a few more draws than there are rows.
                if let Some(row) = rows.chunks_exact_mut(layout.record).nth(place_in_chain(lane, BLOCK, draw, draws)) {
                    read_lane(&self.state.record, lane, row);
                    context.progress.advance(1);
                }
            }
            if draw >= draws / BURN_IN_DIVISOR && draw.is_multiple_of(draws.div_ceil(MOST_POINTS_TO_LEARN)) {
                self.add_points(layout, &mut visited);
            }
        }

        self.moves.share_sizes();
        Ok(visited)
    }

    fn add_points(&self, layout: &Layout, visited: &mut WeightedSample) {
        let hinted = &self.state.record[layout.hinted.clone()];
        for lane in 0..BLOCK {
            let row: Vec<f64> = lane_of(&self.state.coordinates, lane).chain(lane_of(hinted, lane)).collect();
            visited.push(row, 1.0);
        }
    }

    /// Weighs each walker anew, since the proposal may have changed, and looks for a start for those that have none.
    fn start(&mut self, context: Context, workspace: &mut Workspace) -> Result<(), Stopped> {
        let had_started = self.state.ln_target.map(f64::is_finite);
        for lane in 0..BLOCK {
            let mut point: Vec<f64> = lane_of(&self.state.coordinates, lane).collect();
            context.proposal.straighten(&mut point);
            write_lane(&mut self.state.straightened, lane, &point);
        }
        workspace.evaluator.weigh(&mut self.state);
        for lane in (0..BLOCK).filter(|&lane| !had_started[lane]) {
            self.state.ln_target[lane] = f64::NEG_INFINITY;
        }

        for _ in 0..MOST_STARTING_STEPS {
            if self.has_started() {
                break;
            }
            check_for_stop(context.progress)?;
            self.step(Move::RedrawAll, workspace, 0.0);
        }
        Ok(())
    }

    /// Proposes a move for each walker, and puts each to the Metropolis test.
    fn step(&mut self, kind: Move, workspace: &mut Workspace, gain: f64) {
        let Workspace { proposal, evaluator, proposed } = workspace;
        self.moves.propose(kind, &self.state, proposal, &mut self.generator, proposed);
        evaluator.weigh(proposed);
        self.counts.proposals += BLOCK;

        for lane in 0..BLOCK {
            // A ratio that is NaN, as between two impossible points, is rejected.
            let accepted = uniform(&mut self.generator).ln() < kind.ln_acceptance_ratio(&self.state, proposed, lane);
            self.moves.adapt(kind, lane, accepted, gain);
            if accepted {
                self.counts.accepted += 1;
                self.state.copy_lane(proposed, lane);
            }
        }
    }
}
