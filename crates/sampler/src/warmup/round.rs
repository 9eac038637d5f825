//! One round of importance sampling, whose weights can be had for any `β`.

use std::sync::OnceLock;

use rayon::prelude::*;
use shoal_lanes::{BLOCK, Kernel, Real, dispatch};

use super::guess::Guess;
use crate::evaluation::{Batch, Context, lane_of};
use crate::progress::{Stopped, check_for_stop};
use crate::seed::Seed;

/// The proposals that one thread takes at a time. Each such task has its own seed, so threads change nothing.
const PROPOSALS_PER_TASK: usize = 256;
/// No weight is further below the greatest than this, on the log scale. It is as good as zero, and safe to square.
const LEAST_LN_SHARE: f64 = -50.0;

/// How well a proposal serves the posterior itself.
#[derive(Clone, Copy)]
pub(crate) struct Quality {
    /// The log of the mean weight, which estimates the log of the target's total mass.
    pub ln_mean_weight: f64,
    /// Effective draws for each proposal.
    pub efficiency: f64,
}

/// A log importance weight, in the two parts that tempering needs.
#[derive(Clone, Copy)]
struct LnWeight {
    /// `ln(guess / proposal)`.
    of_guess: f64,
    /// `ln(posterior / guess)`.
    posterior_over_guess: f64,
}

impl LnWeight {
    /// `ln(guess^(1 - β) posterior^β / proposal)`.
    fn at(self, beta: f64) -> f64 {
        self.of_guess + beta * self.posterior_over_guess
    }
}

/// The possible points among some proposals.
#[derive(Default)]
pub(super) struct Round {
    /// How many were made, possible or not.
    pub proposals: usize,
    /// End to end. Each row holds a point's coordinates, and then its hinted values.
    pub rows: Vec<f64>,
    ln_weights: Vec<LnWeight>,
    quality: OnceLock<Quality>,
}

impl Round {
    /// Makes and weighs at least `size` proposals.
    pub fn draw(context: Context, guess: &Guess, size: usize, seed: Seed) -> Result<Self, Stopped> {
        let parts: Vec<Self> = (0..size.div_ceil(PROPOSALS_PER_TASK))
            .into_par_iter()
            .map(|task| Self::draw_one_task(context, guess, seed.part(task)))
            .collect::<Result<_, Stopped>>()?;

        let mut whole = Self::default();
        whole.rows.reserve_exact(parts.iter().map(|part| part.rows.len()).sum());
        for part in &parts {
            whole.proposals += part.proposals;
            whole.rows.extend_from_slice(&part.rows);
            whole.ln_weights.extend_from_slice(&part.ln_weights);
        }
        Ok(whole)
    }

    fn draw_one_task(context: Context, guess: &Guess, seed: Seed) -> Result<Self, Stopped> {
        check_for_stop(context.progress)?;
        let layout = context.layout();
        let mut evaluator = context.evaluator();
        let mut batch = Batch::new(layout);
        let mut generator = seed.generator();
        let mut scratch = vec![0.0; 2 * layout.dimension()];

        let mut rows = Vec::with_capacity(PROPOSALS_PER_TASK * (layout.dimension() + layout.hinted.len()));
        let mut ln_weights = Vec::with_capacity(PROPOSALS_PER_TASK);
        for _ in 0..PROPOSALS_PER_TASK / BLOCK {
            batch.propose(context.proposal, &mut generator);
            evaluator.weigh(&mut batch);

            for lane in 0..BLOCK {
                if !guess.allows(&batch, lane) {
                    continue;
                }
                let row_start = rows.len();
                rows.extend(lane_of(&batch.coordinates, lane));
                let ln_guess = guess.density.ln_density_of_guess(&rows[row_start..], &mut scratch);
                rows.extend(lane_of(&batch.record[layout.hinted.clone()], lane));

                ln_weights.push(LnWeight {
                    of_guess: ln_guess - batch.ln_proposal[lane],
                    posterior_over_guess: batch.ln_target[lane] - ln_guess,
                });
            }
        }
        Ok(Self { proposals: PROPOSALS_PER_TASK, rows, ln_weights, quality: OnceLock::new() })
    }

    pub fn possible_points(&self) -> usize {
        self.ln_weights.len()
    }

    /// The weights at `β`, scaled to sum to their effective number, `(Σ w)² / Σ w²`.
    pub fn weights(&self, beta: f64) -> Vec<f64> {
        let mut weights: Vec<f64> = self.ln_weights.iter().map(|ln_weight| ln_weight.at(beta)).collect();
        let greatest = weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        dispatch(Exponentiate { values: &mut weights, greatest });

        // Truncation at √n times the mean (Ionides 2008) keeps one lucky proposal from becoming the whole sample.
        let cap = weights.iter().sum::<f64>() / (self.proposals as f64).sqrt();
        for weight in &mut weights {
            *weight = weight.min(cap);
        }

        let sum: f64 = weights.iter().sum();
        let sum_of_squares: f64 = weights.iter().map(|weight| weight * weight).sum();
        let scale = sum / sum_of_squares;
        for weight in &mut weights {
            *weight *= scale;
        }
        weights
    }

    /// From the weights at `β = 1`, with none truncated.
    pub fn quality(&self) -> Quality {
        *self.quality.get_or_init(|| self.measure_quality())
    }

    fn measure_quality(&self) -> Quality {
        let ln_weights = self.ln_weights.iter().map(|ln_weight| ln_weight.at(1.0));
        let greatest = ln_weights.clone().fold(f64::NEG_INFINITY, f64::max);

        let mut sum = 0.0;
        let mut sum_of_squares = 0.0;
        for ln_weight in ln_weights {
            let weight = (ln_weight - greatest).exp();
            sum += weight;
            sum_of_squares += weight * weight;
        }

        let proposals = self.proposals as f64;
        Quality {
            ln_mean_weight: greatest + (sum / proposals).ln(),
            // With no weights the ratio is NaN, which `max` turns into 0.
            efficiency: (sum * sum / sum_of_squares / proposals).max(0.0),
        }
    }
}

/// Turns log weights into shares of the greatest, none of them zero.
struct Exponentiate<'a> {
    values: &'a mut [f64],
    greatest: f64,
}

impl Kernel for Exponentiate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self) {
        for values in self.values.chunks_mut(R::WIDTH) {
            let ln_share = R::load_padded(values) - self.greatest;
            let share = ln_share.larger(R::splat(LEAST_LN_SHARE)).exp();
            share.store_clipped(values);
        }
    }
}
