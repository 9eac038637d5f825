//! One chain, and its sweeps.

use std::ops::AddAssign;

use shoal_lanes::BLOCK;

use super::moves::{LocalMoves, Move};
use super::state::State;
use crate::evaluation::{Batch, Context, Evaluator, Point, write_lane};
use crate::progress::{Stopped, check_for_stop};
use crate::proposal::{Proposal, WeightedSample};
use crate::seed::{Generator, Seed, uniform};
use crate::target::Layout;

/// The first gain of the step sizes' adaptation. It lets a size change tenfold within a few dozen steps.
const FIRST_GAIN: f64 = 0.3;
/// The gain holds for about this many sweeps, and then falls as one over their square root, so that the sizes settle.
const GAIN_SWEEPS: f64 = 20.0;
/// How many blocks of proposals a chain tries for a possible start. Warm-up has met some, so this many rarely fail.
const MOST_STARTING_BLOCKS: usize = 10_000;
/// The first one in this many of the points that a chain visits still show where it started, and are not learnt from.
const BURN_IN_DIVISOR: usize = 10;

/// What a run of a chain is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    /// Adapts, and makes no independence steps, so that it maps the region where it stands.
    ExploreLocally,
    /// Adapts the step sizes.
    Adapt,
    /// Adapts nothing, so that its draws may be kept.
    Sample,
}

/// One run of a chain.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub draws: usize,
    /// Sweeps for each draw.
    pub thin: usize,
    pub phase: Phase,
}

impl Plan {
    /// How fast the step sizes adapt on the way to the given draw.
    fn gain(self, draw: usize) -> f64 {
        if self.phase == Phase::Sample {
            return 0.0;
        }
        let sweeps = (draw * self.thin) as f64;
        FIRST_GAIN / (1.0 + sweeps / GAIN_SWEEPS).sqrt()
    }
}

/// The work of a chain.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    /// Lanes evaluated, with those that were dropped.
    pub proposals: usize,
    steps: usize,
    accepted: usize,
}

impl Counts {
    /// The share of steps that were accepted.
    pub fn acceptance(self) -> f64 {
        self.accepted as f64 / self.steps as f64
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.proposals += other.proposals;
        self.steps += other.steps;
        self.accepted += other.accepted;
    }
}

/// What a chain needs to weigh moves under one proposal.
struct Workspace<'a> {
    proposal: &'a Proposal,
    evaluator: Box<dyn Evaluator + 'a>,
    batch: Batch,
}

/// A Markov chain, which keeps its place and its step sizes from one run to the next.
pub(crate) struct Chain {
    state: State,
    generator: Generator,
    moves: LocalMoves,
    pub counts: Counts,
}

impl Chain {
    /// A chain that will start at a possible point that the proposal offers.
    pub fn new(layout: &Layout, seed: Seed) -> Self {
        Self {
            state: State::impossible(layout),
            generator: seed.generator(),
            moves: LocalMoves::new(layout.dimension()),
            counts: Counts::default(),
        }
    }

    /// Makes it start at a given point instead.
    pub fn start_at(&mut self, point: &Point) {
        self.state.coordinates.clone_from(&point.coordinates);
        self.state.deviates.clone_from(&point.deviates);
        // Any finite value marks it as started. Each run begins by finding the true one.
        self.state.ln_target = 0.0;
    }

    /// Whether it has found a possible point.
    pub fn has_started(&self) -> bool {
        self.state.ln_target.is_finite()
    }

    /// Where it stands, as NUTS takes it: the straightened coordinates and then the deviates. If the context's proposal
    /// takes latent values directly, they replace the last deviates.
    pub fn position(&self, context: Context) -> Vec<f64> {
        let state = &self.state;
        let latents = &state.record[context.proposal.direct_latents(context.layout())];
        let other_deviates = &state.deviates[..state.deviates.len() - latents.len()];
        [&state.straightened, other_deviates, latents].concat()
    }

    /// Runs, and gives the points that it visits, for a proposal to learn from. There are none if it never starts.
    pub fn visit(&mut self, context: Context, plan: Plan) -> Result<WeightedSample<'static>, Stopped> {
        let hinted = &context.layout().hinted;
        let burn_in = plan.draws / BURN_IN_DIVISOR;

        let mut visited = WeightedSample::default();
        self.run(context, plan, |draw, state| {
            if draw >= burn_in {
                let row = [&state.coordinates, &state.record[hinted.clone()]].concat();
                visited.push(row, 1.0);
            }
        })?;
        if self.has_started() { Ok(visited) } else { Ok(WeightedSample::default()) }
    }

    /// Runs, and writes the record of each draw into `rows`.
    pub fn fill(&mut self, context: Context, plan: Plan, rows: &mut [f64]) -> Result<(), Stopped> {
        let width = context.layout().record;
        self.run(context, plan, |draw, state| {
            rows[draw * width..][..width].copy_from_slice(&state.record);
            context.progress.advance(1);
        })
    }

    /// Makes the plan's draws, and shows each to `keep` with its number.
    fn run(&mut self, context: Context, plan: Plan, mut keep: impl FnMut(usize, &State)) -> Result<(), Stopped> {
        let mut workspace = Workspace {
            proposal: context.proposal,
            evaluator: context.evaluator(),
            batch: Batch::new(context.layout()),
        };

        if self.has_started() {
            self.weigh_again(&mut workspace);
        }
        for _ in 0..MOST_STARTING_BLOCKS {
            if self.has_started() {
                break;
            }
            check_for_stop(context.progress)?;
            self.independence_steps(&mut workspace);
        }

        for draw in 0..plan.draws {
            let gain = plan.gain(draw);
            for _ in 0..plan.thin {
                check_for_stop(context.progress)?;
                if plan.phase != Phase::ExploreLocally {
                    self.independence_steps(&mut workspace);
                }
                self.local_steps(&mut workspace, gain);
            }
            keep(draw, &self.state);
        }
        Ok(())
    }

    /// The state's weight depends on the proposal, which may have changed since the last run.
    fn weigh_again(&mut self, workspace: &mut Workspace) {
        let Workspace { proposal, evaluator, batch } = workspace;
        let mut straightened = self.state.coordinates.clone();
        proposal.straighten(&mut straightened);

        write_lane(&mut batch.straightened, 0, &straightened);
        write_lane(&mut batch.deviates, 0, &self.state.deviates);
        evaluator.weigh(batch);
        self.state.move_to(batch, 0);
    }

    /// One block of steps of the independence sampler (Tierney 1994). Their proposals do not depend on the state, so
    /// all are weighed at once, and then accepted or rejected in turn.
    fn independence_steps(&mut self, workspace: &mut Workspace) {
        let Workspace { proposal, evaluator, batch } = workspace;
        batch.propose(proposal, &mut self.generator);
        evaluator.weigh(batch);
        self.counts.proposals += BLOCK;
        self.counts.steps += BLOCK;

        let mut current_ln_weight = self.state.ln_target - self.state.ln_proposal;
        let mut last_accepted = None;
        for lane in 0..BLOCK {
            if self.accepts(batch.ln_weight(lane) - current_ln_weight) {
                current_ln_weight = batch.ln_weight(lane);
                last_accepted = Some(lane);
                self.counts.accepted += 1;
            }
        }

        if let Some(lane) = last_accepted {
            self.state.move_to(batch, lane);
        }
    }

    /// The local steps of one sweep.
    fn local_steps(&mut self, workspace: &mut Workspace, gain: f64) {
        let Workspace { proposal, evaluator, batch } = workspace;
        let has_deviates = !self.state.deviates.is_empty();
        let mut remaining = Move::sweep(has_deviates);

        while !remaining.is_empty() {
            for (lane, &kind) in remaining.iter().enumerate() {
                self.moves.propose(kind, &self.state, proposal, &mut self.generator, batch, lane);
            }
            evaluator.weigh(batch);
            self.counts.proposals += BLOCK;

            let mut steps_made = 0;
            for (lane, &kind) in remaining.iter().enumerate() {
                let accepted = self.accepts(kind.ln_acceptance_ratio(&self.state, batch, lane));
                self.moves.adapt(kind, accepted, gain);
                steps_made += 1;

                // The later lanes hold moves from the state that is now left, so they must be proposed again.
                if accepted {
                    self.counts.accepted += 1;
                    self.state.move_to(batch, lane);
                    break;
                }
            }
            self.counts.steps += steps_made;
            remaining = &remaining[steps_made..];
        }
    }

    /// The Metropolis test. A ratio that is NaN, as between two impossible points, is rejected.
    fn accepts(&mut self, ln_ratio: f64) -> bool {
        uniform(&mut self.generator).ln() < ln_ratio
    }
}
