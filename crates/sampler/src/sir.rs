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

use rayon::prelude::*;
use shoal_lanes::BLOCK;

use crate::draws::Draws;
use crate::evaluation::{Batch, Context, Point, read_lane};
use crate::progress::{Stopped, check_for_stop};
use crate::seed::{Seed, uniform};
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

/// Fills `draws`, unless they cost more than the plan allows.
pub(crate) fn resample(context: Context, plan: Plan, draws: &mut Draws, seed: Seed) -> Result<Resampled, Stopped> {
    let width = draws.width();
    let values_per_chain = draws.per_chain() * width;
    let mut rows_by_stream: Vec<&mut [f64]> = Vec::new();
    for chain in draws.values_mut().chunks_mut(values_per_chain) {
        rows_by_stream.extend(chain.chunks_mut(DRAWS_PER_STREAM * width));
    }

    let streams: Vec<Stream> = rows_by_stream
        .into_par_iter()
        .enumerate()
        .map(|(number, rows)| run_stream(context, plan, rows, seed.part(number)))
        .collect::<Result<_, Stopped>>()?;

    let mut weights = Vec::new();
    let mut heaviest = Vec::new();
    let mut complete = true;
    for stream in streams {
        weights.extend(stream.weights);
        heaviest.extend(stream.heaviest);
        complete &= stream.complete;
    }
    heaviest.sort_by(|a, b| b.weight.total_cmp(&a.weight));

    Ok(Resampled {
        proposals: weights.len(),
        weights: WeightDiagnostics::of(&weights),
        heaviest: heaviest.into_iter().map(|heavy| heavy.point).collect(),
        complete,
    })
}

struct Stream {
    /// Of every proposal, in units of the spacing.
    weights: Vec<f64>,
    /// `None` if every weight was zero.
    heaviest: Option<WeightedPoint>,
    complete: bool,
}

struct WeightedPoint {
    weight: f64,
    point: Point,
}

/// Fills `rows` with draws, by the recursion at the head of this file.
fn run_stream(context: Context, plan: Plan, rows: &mut [f64], seed: Seed) -> Result<Stream, Stopped> {
    let mut evaluator = context.evaluator();
    let mut batch = Batch::new(context.layout());
    let mut generator = seed.generator();

    let mut empty_rows = rows.chunks_exact_mut(context.layout().record);
    let draws = empty_rows.len();
    let most_proposals = plan.most_proposals_per_draw * (draws + SPARE_DRAWS);

    let mut weights = Vec::new();
    let mut heaviest = None;
    let mut largest_weight = 0.0;
    let mut since_last_mark = uniform(&mut generator);
    while empty_rows.len() > 0 && weights.len() < most_proposals {
        if weights.len().is_multiple_of(PROPOSALS_BETWEEN_CHECKS) {
            check_for_stop(context.progress)?;
        }
        batch.propose(context.proposal, &mut generator);
        evaluator.weigh(&mut batch);

        for lane in 0..BLOCK {
            let weight = (batch.ln_weight(lane) - plan.ln_spacing).min(LARGEST_LN_WEIGHT).exp();
            weights.push(weight);
            if weight > largest_weight {
                largest_weight = weight;
                heaviest = Some(WeightedPoint { weight, point: batch.point(lane) });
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
    Ok(Stream { weights, heaviest, complete: empty_rows.len() == 0 })
}
