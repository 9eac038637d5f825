//! Adaptive Metropolis chains on the same weight as importance sampling.
//!
//! A chain's state is its coordinates and the deviates behind its latent values. Independent proposals carry it
//! between modes; local moves reach what the proposal covers badly. Step sizes adapt only in warm-up.
//!
//! Local moves fill the lanes by guessing that each will be rejected: lane `i` holds the proposal of the `i`-th next
//! step, from the current state. After an acceptance the later lanes are dropped, so the chain is exactly the one
//! that single steps would give.

use rand::RngExt;
use shoal_lanes::BLOCK;

use crate::engine::{Batch, Engine, Problem, Spot, read_lane, write_lane};
use crate::proposal::Proposal;
use crate::{Generator, Seed, normal, uniform};

/// The share of local moves that adaptation aims to accept.
const AIM: f64 = 0.25;

#[derive(Clone, Copy)]
enum Move {
    /// A random walk of the coordinates on the learnt covariance (Haario and others 2001).
    Walk,
    /// New coordinates from the proposal, with the same deviates.
    Jump,
    /// A correlated change of all deviates that keeps their normal law (Cotter and others 2013).
    Crank,
    /// New values for a stretch of the deviates.
    Refresh,
}

#[derive(Clone)]
struct State {
    straight: Vec<f64>,
    deviates: Vec<f64>,
    point: Vec<f64>,
    record: Vec<f64>,
    ln_target: f64,
    ln_proposal: f64,
}

impl State {
    fn take(&mut self, batch: &Batch, lane: usize) {
        read_lane(&batch.straight, lane, &mut self.straight);
        read_lane(&batch.deviates, lane, &mut self.deviates);
        read_lane(&batch.point, lane, &mut self.point);
        read_lane(&batch.record, lane, &mut self.record);
        (self.ln_target, self.ln_proposal) = (batch.ln_target[lane], batch.ln_proposal[lane]);
    }
}

pub(crate) struct Chain {
    state: State,
    generator: Generator,
    /// The log step size of each kind of move.
    ln_sizes: [f64; 4],
    pub proposals: usize,
    pub steps: usize,
    pub accepted: usize,
}

impl Chain {
    /// A chain that will start at the first possible point that the proposal offers.
    pub fn new(problem: &dyn Problem, seed: Seed) -> Self {
        let layout = problem.layout();
        let size = layout.coordinates.len();
        let state = State {
            straight: vec![0.0; size],
            deviates: vec![0.0; layout.deviates],
            point: layout.coordinates.iter().map(|guess| guess.centre).collect(),
            record: vec![0.0; layout.record],
            ln_target: f64::NEG_INFINITY,
            ln_proposal: 0.0,
        };
        let ln_sizes = [(2.0 / (size.max(1) as f64).sqrt()).ln(), 0.0, -0.7, -1.0];
        Self { state, generator: seed.generator(), ln_sizes, proposals: 0, steps: 0, accepted: 0 }
    }

    /// The same chain, starting from a given spot.
    pub fn starting_at(mut self, spot: &Spot) -> Self {
        (self.state.point, self.state.deviates, self.state.ln_target) =
            (spot.point.clone(), spot.deviates.clone(), 0.0);
        self
    }

    /// Runs adaptively, and gives rows of its coordinates and hinted values after the first tenth.
    pub fn explore(
        &mut self,
        (problem, proposal): (&dyn Problem, &Proposal),
        draws: usize,
        thin: usize,
        stage: Stage,
    ) -> Vec<Vec<f64>> {
        let (hinted, mut rows) = (&problem.layout().hinted, Vec::new());
        self.run((problem, proposal), Plan { draws, thin, stage }, |point, record| {
            rows.push([point, &record[hinted.clone()]].concat())
        });
        if self.started() { rows.split_off(draws / 10) } else { Vec::new() }
    }

    /// Whether it has found a possible point.
    pub fn started(&self) -> bool {
        self.state.ln_target.is_finite()
    }

    /// Its straightened coordinates, then its deviates, of which the last give way to the given part of its record.
    pub fn position(&self, latent: std::ops::Range<usize>) -> Vec<f64> {
        let State { straight, deviates, record, .. } = &self.state;
        [straight, &deviates[..deviates.len() - latent.len()], &record[latent]].concat()
    }

    /// Makes `draws` draws, `thin` sweeps apart, and shows the coordinates and the record of each to `keep`.
    pub fn run(
        &mut self,
        (problem, proposal): (&dyn Problem, &Proposal),
        Plan { draws, thin, stage }: Plan,
        mut keep: impl FnMut(&[f64], &[f64]),
    ) {
        let mut engine = problem.engine(proposal);
        let mut batch = Batch::new(problem.layout());
        self.reweigh(proposal, &mut *engine, &mut batch);
        for draw in 0..draws {
            let gain = if stage != Stage::Sample { 0.3 / (1.0 + (draw * thin) as f64 / 20.0).sqrt() } else { 0.0 };
            for _ in 0..thin {
                if stage != Stage::Scout {
                    self.independent_steps(proposal, &mut *engine, &mut batch);
                }
                self.local_steps(proposal, &mut *engine, &mut batch, gain);
            }
            keep(&self.state.point, &self.state.record);
        }
    }

    /// The weight depends on the proposal's hints, so a new proposal needs it anew.
    fn reweigh(&mut self, proposal: &Proposal, engine: &mut dyn Engine, batch: &mut Batch) {
        if self.started() {
            let mut straight = self.state.point.clone();
            proposal.straighten(&mut straight);
            write_lane(&mut batch.straight, 0, &straight);
            write_lane(&mut batch.deviates, 0, &self.state.deviates);
            engine.weigh(batch);
            self.state.take(batch, 0);
        }
        for _ in 0..10_000 {
            if self.started() {
                return;
            }
            self.independent_steps(proposal, engine, batch);
        }
    }

    fn independent_steps(&mut self, proposal: &Proposal, engine: &mut dyn Engine, batch: &mut Batch) {
        batch.propose(proposal, &mut self.generator);
        engine.weigh(batch);
        let (mut current, mut chosen) = (self.state.ln_target - self.state.ln_proposal, None);
        for lane in 0..BLOCK {
            if uniform(&mut self.generator).ln() < batch.ln_weight(lane) - current {
                (current, chosen) = (batch.ln_weight(lane), Some(lane));
                self.accepted += 1;
            }
        }
        if let Some(lane) = chosen {
            self.state.take(batch, lane);
        }
        self.proposals += BLOCK;
        self.steps += BLOCK;
    }

    fn local_steps(&mut self, proposal: &Proposal, engine: &mut dyn Engine, batch: &mut Batch, gain: f64) {
        use Move::{Crank, Jump, Refresh, Walk};
        let schedule: &[Move] =
            if self.state.deviates.is_empty() { &[Walk; 3] } else { &[Walk, Crank, Jump, Walk, Refresh, Walk] };
        let mut left = schedule;
        let mut straight = self.state.straight.clone();
        while !left.is_empty() {
            for (lane, &kind) in left.iter().enumerate() {
                self.offer(kind, proposal, batch, lane, &mut straight);
            }
            engine.weigh(batch);
            self.proposals += BLOCK;
            for (lane, &kind) in { left }.iter().enumerate() {
                let mut ln_ratio = batch.ln_target[lane] - self.state.ln_target;
                if matches!(kind, Jump) {
                    ln_ratio -= batch.ln_proposal[lane] - self.state.ln_proposal;
                }
                let accepted = uniform(&mut self.generator).ln() < ln_ratio;
                let ln_size = &mut self.ln_sizes[kind as usize];
                *ln_size = (*ln_size + gain * (f64::from(accepted) - AIM)).clamp(-8.0, 1.0);
                (left, self.steps) = (&left[1..], self.steps + 1);
                if accepted {
                    self.accepted += 1;
                    self.state.take(batch, lane);
                    break;
                }
            }
        }
    }

    /// Writes one local proposal into a lane. Sizes are jittered, since no one size suits the whole posterior.
    fn offer(&mut self, kind: Move, proposal: &Proposal, batch: &mut Batch, lane: usize, straight: &mut [f64]) {
        let (state, generator) = (&self.state, &mut self.generator);
        let size = (self.ln_sizes[kind as usize] + 0.6 * normal(generator)).exp();
        straight.copy_from_slice(&state.straight);
        write_lane(&mut batch.deviates, lane, &state.deviates);
        match kind {
            Move::Walk => proposal.step(&state.straight, size, generator, straight),
            Move::Jump => proposal.draw(generator, straight),
            Move::Crank => {
                let (fresh, kept) = (size.min(1.0), (1.0 - size * size).max(0.0).sqrt());
                batch
                    .deviates
                    .iter_mut()
                    .for_each(|block| block[lane] = kept * block[lane] + fresh * normal(generator));
            }
            Move::Refresh => {
                let count = state.deviates.len();
                let length = ((size * count as f64) as usize).clamp(1, count);
                let end = generator.random_range(1..count + length);
                let stretch = &mut batch.deviates[end.saturating_sub(length)..end.min(count)];
                stretch.iter_mut().for_each(|block| block[lane] = normal(generator));
            }
        }
        write_lane(&mut batch.straight, lane, straight);
    }
}

/// The length of one stretch of a chain.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub draws: usize,
    pub thin: usize,
    pub stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// Adapts, and makes no independent steps, so that it maps the region where it stands.
    Scout,
    Adapt,
    Sample,
}
