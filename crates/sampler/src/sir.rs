//! Sampling importance resampling, as a stream.
//!
//! Weights are laid end to end, and a proposal is kept once for each of a row of evenly spaced marks that it covers.
//! So nothing is stored but the draws, and the copies of a proposal stand together, where an autocorrelation sees them.

use rayon::prelude::*;
use shoal_lanes::BLOCK;

use crate::engine::{Batch, Problem, Spot, read_lane};
use crate::proposal::Proposal;
use crate::statistics::Tail;
use crate::{Draws, Progress, Seed, uniform};

/// The most draws that one stream makes. Longer chains are made of several streams, which can run in parallel.
const STREAM: usize = 2500;

pub(crate) struct Resampled {
    pub proposals: usize,
    pub pareto_k: Option<f64>,
    /// The largest weight, as a share of all.
    pub largest_weight: f64,
    pub efficiency: f64,
    /// The heaviest proposal of each stream, heaviest first: where the proposal falls most short.
    pub heaviest: Vec<Spot>,
    /// Whether every stream made its draws.
    pub complete: bool,
}

/// Fills `draws`, with marks `exp(ln_spacing)` apart. It gives up if a draw takes over `patience` proposals on average.
pub(crate) fn resample(
    problem: &dyn Problem,
    proposal: &Proposal,
    (ln_spacing, patience): (f64, usize),
    draws: &mut Draws,
    seed: Seed,
    progress: &dyn Progress,
) -> Resampled {
    let (width, per_chain) = (draws.width(), draws.per_chain());
    let stream = |(number, rows): (usize, &mut [f64])| {
        let (mut engine, mut batch) = (problem.engine(proposal), Batch::new(problem.layout()));
        let (mut generator, count) = (seed.part(number).generator(), rows.len() / width);
        let (mut rows, mut weights, mut carried) = (rows.chunks_exact_mut(width), Vec::new(), uniform(&mut generator));
        let mut heaviest = (0.0, None);
        while rows.len() > 0 && weights.len() < patience * (count + 100) {
            batch.propose(proposal, &mut generator);
            engine.weigh(&mut batch);
            for lane in 0..BLOCK {
                let weight = (batch.ln_weight(lane) - ln_spacing).min(300.0).exp();
                weights.push(weight);
                if weight > heaviest.0 {
                    heaviest = (weight, Some(batch.spot(lane)));
                }
                carried += weight;
                let copies = carried as usize;
                rows.by_ref().take(copies).for_each(|row| read_lane(&batch.record, lane, row));
                carried -= copies as f64;
            }
        }
        progress.advance(count);
        (weights, heaviest, rows.len() == 0)
    };
    let chains = draws.values_mut().chunks_mut(per_chain * width);
    let streams: Vec<&mut [f64]> = chains.flat_map(|chain| chain.chunks_mut(STREAM * width)).collect();
    let mut streams: Vec<_> = streams.into_par_iter().enumerate().map(stream).collect();
    let weights: Vec<f64> = streams.iter().flat_map(|stream| &stream.0).copied().collect();
    streams.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
    let (sum, squares) = weights.iter().fold((0.0, 0.0), |(sum, squares), w| (sum + w, squares + w * w));
    Resampled {
        proposals: weights.len(),
        pareto_k: Tail::fit(&weights).map(|tail| tail.k),
        largest_weight: weights.iter().copied().fold(0.0, f64::max) / sum,
        efficiency: sum * sum / squares / weights.len() as f64,
        complete: streams.iter().all(|stream| stream.2),
        heaviest: streams.into_iter().filter_map(|stream| stream.1.1).collect(),
    }
}
