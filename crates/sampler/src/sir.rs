//! Sampling importance resampling (Rubin 1987), by systematic resampling (Kitagawa 1996) of a stream of proposals.
//!
//! The weights are laid end to end along a line that has evenly spaced marks, and a proposal is kept once for each mark
//! that its weight covers. With `w[i]` in units of that spacing, and `c[0]` uniform between 0 and 1:
//!
//! ```text
//! copies[i] = floor(c[i] + w[i])
//! c[i + 1]  = c[i] + w[i] - copies[i]
//! ```
//!
//! The textbook method fixes the number of proposals, and takes the spacing from their total weight. Here the spacing
//! is fixed beforehand, and proposals are made until the draws are full. So no proposal is stored but the draws, and
//! the copies of a proposal stand together, where an autocorrelation sees them.
//!
//! To drop every other draw is to double the spacing. So a run can go on to twice its length, and waste nothing.

use std::f64::consts::LN_2;

use rand::RngExt;
use rayon::prelude::*;
use shoal_lanes::BLOCK;

use crate::draws::Draws;
use crate::evaluation::{Batch, Context, Point, read_lane};
use crate::progress::{Stopped, check_for_stop};
use crate::seed::{Generator, Seed, uniform};
use crate::statistics::ParetoTail;

/// The most draws that one stream makes. Longer chains are made of several streams, which can run in parallel.
const DRAWS_PER_STREAM: usize = 2500;
/// A stream may spend the proposals of this many more draws than it makes, so that a short one does not fail by chance.
const SPARE_DRAWS: usize = 100;
/// Log weights are capped here, where the sum of their squares is still finite.
const LARGEST_LN_WEIGHT: f64 = 300.0;
/// A stream asks whether to stop once in this many proposals, which take a few milliseconds at most.
const PROPOSALS_BETWEEN_CHECKS: usize = 32 * BLOCK;

/// How to turn weights into draws.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The log of the weight that makes one draw.
    pub ln_spacing: f64,
    /// A stream gives up if its draws cost more than this on average.
    pub most_proposals_per_draw: usize,
}

/// How even the importance weights were.
#[derive(Clone, Copy)]
pub(crate) struct WeightDiagnostics {
    /// Effective draws for each proposal.
    pub efficiency: f64,
    pub pareto_k: Option<f64>,
    /// The largest weight, as a share of all.
    pub largest_share: f64,
}

impl WeightDiagnostics {
    fn of(weights: &[f64]) -> Self {
        let mut sum = 0.0;
        let mut sum_of_squares = 0.0;
        let mut largest = 0.0f64;
        for &weight in weights {
            sum += weight;
            sum_of_squares += weight * weight;
            largest = largest.max(weight);
        }

        Self {
            efficiency: sum * sum / sum_of_squares / weights.len() as f64,
            pareto_k: ParetoTail::fit(weights).map(|tail| tail.k),
            largest_share: largest / sum,
        }
    }
}

/// How the resampling went.
pub(crate) struct Resampled {
    pub proposals: usize,
    pub weights: WeightDiagnostics,
    /// The heaviest proposal of each stream, heaviest first: where the proposal falls most short.
    pub heaviest: Vec<Point>,
    /// Whether every stream made its draws.
    pub complete: bool,
}

/// The streams of one run.
pub(crate) struct Resampler<'a> {
    context: Context<'a>,
    plan: Plan,
    seed: Seed,
    /// None until the first draws are made.
    streams: Vec<Stream>,
}

impl<'a> Resampler<'a> {
    pub fn new(context: Context<'a>, plan: Plan, seed: Seed) -> Self {
        Self { context, plan, seed, streams: Vec::new() }
    }

    /// Fills `draws`, unless they cost more than the plan allows. If it has filled them before, half of them stay, and
    /// the rest come from as many proposals again.
    pub fn fill(&mut self, draws: &mut Draws) -> Result<Resampled, Stopped> {
        let width = draws.width();
        let values_per_chain = draws.per_chain() * width;
        let mut rows_by_stream: Vec<&mut [f64]> = Vec::new();
        for chain in draws.values_mut().chunks_mut(values_per_chain) {
            rows_by_stream.extend(chain.chunks_mut(DRAWS_PER_STREAM * width));
        }

        if self.streams.is_empty() {
            self.streams = (0..rows_by_stream.len()).map(|number| Stream::new(self.seed.part(number))).collect();
        } else {
            self.plan.ln_spacing += LN_2;
            self.plan.most_proposals_per_draw *= 2;
            for (stream, rows) in self.streams.iter_mut().zip(&mut rows_by_stream) {
                stream.halve(rows, width);
            }
        }

        let Self { context, plan, .. } = *self;
        self.streams
            .par_iter_mut()
            .zip(rows_by_stream)
            .try_for_each(|(stream, rows)| stream.run(context, plan, rows))?;

        let weights: Vec<f64> = self.streams.iter().flat_map(|stream| &stream.weights).copied().collect();
        let mut heaviest: Vec<&WeightedPoint> = self.streams.iter().flat_map(|stream| &stream.heaviest).collect();
        heaviest.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        Ok(Resampled {
            proposals: weights.len(),
            weights: WeightDiagnostics::of(&weights),
            heaviest: heaviest.into_iter().map(|heavy| heavy.point.clone()).collect(),
            complete: self.streams.iter().all(|stream| stream.complete),
        })
    }
}

struct Stream {
    generator: Generator,
    /// Of every proposal, in units of the spacing.
    weights: Vec<f64>,
    /// `None` if every weight was zero.
    heaviest: Option<WeightedPoint>,
    /// How many of its rows hold draws.
    filled: usize,
    complete: bool,
}

struct WeightedPoint {
    weight: f64,
    point: Point,
}

impl Stream {
    fn new(seed: Seed) -> Self {
        Self { generator: seed.generator(), weights: Vec::new(), heaviest: None, filled: 0, complete: false }
    }

    /// Keeps the odd draws or the even ones, at the start of the rows.
    fn halve(&mut self, rows: &mut [f64], width: usize) {
        let kept = (usize::from(self.generator.random::<bool>())..self.filled).step_by(2);
        self.filled = kept.len();
        for (place, draw) in kept.enumerate() {
            rows.copy_within(draw * width..(draw + 1) * width, place * width);
        }
        for weight in self.weights.iter_mut().chain(self.heaviest.as_mut().map(|heavy| &mut heavy.weight)) {
            *weight *= 0.5;
        }
    }

    /// Fills the rest of `rows` with draws, by the recursion at the head of this file.
    fn run(&mut self, context: Context, plan: Plan, rows: &mut [f64]) -> Result<(), Stopped> {
        let mut evaluator = context.evaluator();
        let mut batch = Batch::new(context.layout());

        let draws = rows.len() / context.layout().record;
        let mut empty_rows = rows.chunks_exact_mut(context.layout().record).skip(self.filled);
        let most_proposals = plan.most_proposals_per_draw * (draws + SPARE_DRAWS);

        let mut since_last_mark = uniform(&mut self.generator);
        while empty_rows.len() > 0 && self.weights.len() < most_proposals {
            if self.weights.len().is_multiple_of(PROPOSALS_BETWEEN_CHECKS) {
                check_for_stop(context.progress)?;
            }
            batch.propose(context.proposal, &mut self.generator);
            evaluator.weigh(&mut batch);

            for lane in 0..BLOCK {
                let weight = (batch.ln_weight(lane) - plan.ln_spacing).min(LARGEST_LN_WEIGHT).exp();
                self.weights.push(weight);
                if weight > self.heaviest.as_ref().map_or(0.0, |heavy| heavy.weight) {
                    self.heaviest = Some(WeightedPoint { weight, point: batch.point(lane) });
                }

                since_last_mark += weight;
                let copies = since_last_mark as usize;
                since_last_mark -= copies as f64;
                for row in empty_rows.by_ref().take(copies) {
                    read_lane(&batch.record, lane, row);
                }
            }
        }

        context.progress.advance(draws);
        self.filled = draws - empty_rows.len();
        self.complete = self.filled == draws;
        Ok(())
    }
}
