//! Learns a proposal over tempered rounds of importance sampling (Cappé and others 2008).
//!
//! The rounds aim at `guess^(1 - β) posterior^β`, with `β` rising to 1 as fast as the weights allow. All rounds are
//! pooled, each counting by its effective size.

mod search;

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use shoal_lanes::{BLOCK, Kernel, Real, dispatch};

use crate::engine::{Batch, Problem, lane_of};
use crate::proposal::{Lesson, Proposal};
use crate::{Layout, NoSupport, Seed};

/// The proposals that one thread takes at a time.
const TASK: usize = 256;

/// How many of its spreads a search for another mode may stray from its guess.
const FENCE: f64 = 3.5;

/// How hard warm-up tries.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Proposals in a round.
    pub round: usize,
    /// The effective size that the pool should reach.
    pub goal: f64,
    pub components: usize,
    /// Multiplies the effective size that each rise of `β` must leave.
    pub patience: f64,
}

/// Possible proposals. Each row holds the coordinates, then the hinted values.
#[derive(Default)]
struct Round {
    proposals: usize,
    rows: Vec<f64>,
    /// The log weight for the first guess, and how much more it is for the posterior.
    ln_weights: Vec<(f64, f64)>,
}

impl Round {
    /// Tempered weights, scaled to sum to their effective number. They are truncated as Ionides (2008) advises,
    /// so that one lucky proposal does not become the whole lesson.
    fn weights(&self, temper: f64) -> Vec<f64> {
        let mut weights: Vec<f64> = self.ln_weights.iter().map(|(guess, more)| guess + temper * more).collect();
        let top = weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        dispatch(Exponentiate { values: &mut weights, top });
        let cap = weights.iter().sum::<f64>() / (self.proposals as f64).sqrt();
        weights.iter_mut().for_each(|weight| *weight = weight.min(cap));
        let scale = weights.iter().sum::<f64>() / weights.iter().map(|weight| weight * weight).sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight *= scale);
        weights
    }

    /// The log of the mean weight, and the effective draws for each proposal.
    fn quality(&self) -> (f64, f64) {
        let ln_weights = self.ln_weights.iter().map(|(guess, more)| guess + more);
        let top = ln_weights.clone().fold(f64::NEG_INFINITY, f64::max);
        let (sum, squares) = ln_weights.map(|ln| (ln - top).exp()).fold((0.0, 0.0), |(s, q), w| (s + w, q + w * w));
        (top + (sum / self.proposals as f64).ln(), (sum * sum / squares / self.proposals as f64).max(0.0))
    }
}

/// Turns log weights into shares of the greatest, none of them zero.
struct Exponentiate<'a> {
    values: &'a mut [f64],
    top: f64,
}

impl Kernel for Exponentiate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self) {
        for values in self.values.chunks_mut(R::WIDTH) {
            (R::load_padded(values) - self.top).larger(R::splat(-50.0)).exp().store_clipped(values);
        }
    }
}

/// Where tempering starts.
struct Guess {
    density: Proposal,
    /// In a search for another mode, the coordinates that set it apart stay within these limits. Otherwise the search
    /// would drain back into the mode that is known.
    fences: Vec<(usize, Range<f64>)>,
}

impl Guess {
    fn new(layout: &Layout, usual: &Layout) -> Self {
        let moved = layout.coordinates.iter().enumerate().filter(|(i, own)| own.centre != usual.coordinates[*i].centre);
        let fences =
            moved.map(|(i, own)| (i, own.centre - FENCE * own.spread..own.centre + FENCE * own.spread)).collect();
        Self { density: Proposal::first_guess(layout), fences }
    }

    fn allows(&self, batch: &Batch, lane: usize) -> bool {
        batch.ln_weight(lane).is_finite()
            && self.fences.iter().all(|(i, limits)| limits.contains(&batch.point[*i][lane]))
    }
}

pub(crate) struct Warmup<'a> {
    problem: &'a dyn Problem,
    guess: Guess,
    rounds: Vec<Round>,
    temper: f64,
    pub proposal: Proposal,
    /// The log of the mean weight in the last round.
    pub ln_evidence: f64,
    /// Effective draws for each proposal of the last round.
    pub efficiency: f64,
    pub proposals: usize,
}

impl<'a> Warmup<'a> {
    /// Draws from the first guess, ever more widely, until some proposals are possible.
    pub fn start(problem: &'a dyn Problem, mut layout: Layout, round: usize, seed: Seed) -> Result<Self, NoSupport> {
        let mut spent = 0;
        for attempt in 0..5 {
            let guess = Guess::new(&layout, problem.layout());
            let first = run_round(problem, &guess.density, &guess, round << attempt, seed.part(attempt));
            spent += first.proposals;
            if first.ln_weights.len() >= if attempt < 4 { 30 } else { 3 } {
                let (ln_evidence, efficiency) = first.quality();
                let (proposal, rounds) = (guess.density.clone(), vec![first]);
                return Ok(Self {
                    problem,
                    guess,
                    rounds,
                    temper: 0.0,
                    proposal,
                    ln_evidence,
                    efficiency,
                    proposals: spent,
                });
            }
            layout.coordinates.iter_mut().filter(|guess| guess.defended).for_each(|guess| guess.spread *= 1.6);
        }
        Err(NoSupport { tried: spent })
    }

    /// Runs rounds until the pool holds the goal at full strength, or stops gaining.
    pub fn adapt(&mut self, effort: Effort, seed: Seed) {
        let size = self.problem.layout().coordinates.len();
        let least = (30 + 8 * size) as f64 * effort.patience;
        let mut settled = 0;
        for number in 0..40 {
            self.raise_temper(least);
            let lesson = lesson_from(self.problem.layout(), &self.resampled(effort.goal.max(600.0) as usize * 3 / 2));
            let known = self.effective_size(self.temper);
            // Until the regressions have seen the posterior itself, their hints may be far off.
            let careful = self.temper < 1.0;
            self.proposal = self.proposal.learn(self.problem.layout(), lesson, effort.components, careful);
            if self.temper == 1.0 && (settled > usize::from(effort.goal > 0.0) && known >= effort.goal || settled >= 6)
            {
                return;
            }
            settled += usize::from(self.temper == 1.0);
            let round = run_round(self.problem, &self.proposal, &self.guess, effort.round, seed.part(number));
            self.proposals += round.proposals;
            if !round.ln_weights.is_empty() {
                (self.ln_evidence, self.efficiency) = round.quality();
                self.rounds.push(round);
            }
            if self.rounds.len() > 6 {
                self.rounds.remove(0);
            }
        }
    }

    fn effective_size(&self, temper: f64) -> f64 {
        self.rounds.iter().map(|round| round.weights(temper).iter().sum::<f64>()).sum()
    }

    /// The greatest `β` that leaves an effective size of `least`, or half of what there is.
    fn raise_temper(&mut self, least: f64) {
        if self.temper == 1.0 || self.effective_size(1.0) >= least {
            self.temper = 1.0;
            return;
        }
        let least = least.min(0.5 * self.effective_size(self.temper));
        let (mut low, mut high) = (self.temper.max(1e-8), 1.0);
        if self.effective_size(high) >= least {
            low = high;
        }
        while high > 1.2 * low {
            let middle = (low * high).sqrt();
            *(if self.effective_size(middle) >= least { &mut low } else { &mut high }) = middle;
        }
        self.temper = low;
    }

    fn resampled_rows(&self, count: usize) -> Vec<(Vec<f64>, f64)> {
        self.resampled(count).into_iter().map(|(row, copies)| (row.to_vec(), copies)).collect()
    }

    /// About `count` rows of the pool, by systematic resampling.
    fn resampled(&self, count: usize) -> Vec<(&[f64], f64)> {
        let layout = self.problem.layout();
        let width = layout.coordinates.len() + layout.hinted.len();
        let weights: Vec<f64> = self.rounds.iter().flat_map(|round| round.weights(self.temper)).collect();
        let total = weights.iter().sum::<f64>();
        let spacing = total / (count as f64).min(4.0 * total);
        let mut carried = 0.5;
        let rows = self.rounds.iter().flat_map(|round| round.rows.chunks_exact(width.max(1)));
        let kept = rows.zip(weights).filter_map(|(row, weight)| {
            carried += weight / spacing;
            let copies = f64::from(carried as u32);
            carried -= copies;
            (copies > 0.0).then_some((row, copies))
        });
        kept.collect()
    }
}

/// From weighted rows of coordinates and hinted values.
pub(crate) fn lesson_from(layout: &Layout, rows: &[(impl AsRef<[f64]>, f64)]) -> Lesson {
    let size = layout.coordinates.len();
    let columns = |range: Range<usize>| {
        let mut values = Vec::with_capacity(rows.len() * range.len());
        range.clone().for_each(|column| values.extend(rows.iter().map(|row| row.0.as_ref()[column])));
        DMatrix::from_vec(rows.len(), range.len(), values)
    };
    Lesson {
        points: columns(0..size),
        hinted: columns(size..size + layout.hinted.len()),
        weights: DVector::from_iterator(rows.len(), rows.iter().map(|row| row.1)),
    }
}

fn run_round(problem: &dyn Problem, proposal: &Proposal, guess: &Guess, count: usize, seed: Seed) -> Round {
    let layout = problem.layout();
    let size = layout.coordinates.len();
    let task = |number: usize| {
        let (mut engine, mut batch, mut round) = (problem.engine(proposal), Batch::new(layout), Round::default());
        let (mut generator, mut room) = (seed.part(number).generator(), vec![0.0; 2 * size]);
        round.rows.reserve(TASK * (size + layout.hinted.len()));
        for _ in 0..TASK / BLOCK {
            batch.propose(proposal, &mut generator);
            engine.weigh(&mut batch);
            for lane in (0..BLOCK).filter(|&lane| guess.allows(&batch, lane)) {
                let start = round.rows.len();
                round.rows.extend(lane_of(&batch.point, lane));
                let ln_guess = guess.density.ln_simple_density(&round.rows[start..], &mut room);
                round.rows.extend(lane_of(&batch.record[layout.hinted.clone()], lane));
                round.ln_weights.push((ln_guess - batch.ln_proposal[lane], batch.ln_target[lane] - ln_guess));
            }
        }
        round
    };
    let parts: Vec<Round> = (0..count.div_ceil(TASK)).into_par_iter().map(task).collect();
    Round {
        proposals: parts.len() * TASK,
        rows: parts.iter().map(|part| &part.rows[..]).collect::<Vec<_>>().concat(),
        ln_weights: parts.iter().flat_map(|part| part.ln_weights.iter().copied()).collect(),
    }
}
