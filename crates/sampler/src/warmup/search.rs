//! Searches for the mass that one run of tempering missed.

use rayon::prelude::*;

use super::{Effort, Warmup, lesson_from, run_round};
use crate::engine::Spot;
use crate::metropolis::{Chain, Stage};
use crate::{Coordinate, Layout, Seed};

/// A mode that seems to hold less than this share of the mass is not followed.
const NEGLIGIBLE: f64 = 2e-4;

impl Warmup<'_> {
    /// Tempers from each of the target's other guesses. Tempering favours broad modes, and can lose a narrow one that
    /// holds much of the mass. If a guess leads to mass that the proposal does not cover, the proposal is learnt anew.
    pub fn look_elsewhere(&mut self, quick: Effort, thorough: Effort, seed: Seed) {
        let (layout, own) = (self.problem.layout(), self.resampled(200));
        let total: f64 = own.iter().map(|row| row.1).sum();
        let mean = |i: usize| own.iter().map(|(row, copies)| row[i] * copies).sum::<f64>() / total;
        let guesses = self.problem.other_guesses(&(0..layout.coordinates.len()).map(mean).collect::<Vec<_>>());
        let search = |(number, coordinates): (usize, Vec<Coordinate>)| {
            let seed = seed.part(number);
            let mut other =
                Warmup::start(self.problem, Layout { coordinates, ..layout.clone() }, quick.round, seed.named("start"))
                    .ok()?;
            other.adapt(Effort { goal: 0.0, components: 2, ..quick }, seed);
            let mut rows = other.resampled_rows(600);
            let all: f64 = rows.iter().map(|row| row.1).sum();
            rows.retain(|row| !self.proposal.covers(&row.0[..layout.coordinates.len()]));
            let share = rows.iter().map(|row| row.1).sum::<f64>() / all;
            let matters = share > 0.05 && share.ln() + other.ln_evidence > self.ln_evidence + NEGLIGIBLE.ln();
            Some((if matters { rows } else { Vec::new() }, other.proposals))
        };
        let (rows, spent): (Vec<_>, Vec<usize>) = guesses.into_par_iter().enumerate().filter_map(search).unzip();
        self.proposals += spent.iter().sum::<usize>();
        if rows.iter().any(|rows| !rows.is_empty()) {
            self.include(rows.concat(), thorough);
            self.renew(thorough, seed.named("merge"));
        }
    }

    /// Tempers again from the first guess, with no memory, as a second search for modes. What the first found is then
    /// mixed back in.
    pub fn search_again(&mut self, effort: Effort, seed: Seed) {
        let known = self.resampled_rows(1000);
        let first = run_round(self.problem, &self.guess.density, &self.guess, effort.round, seed.named("first"));
        self.proposals += first.proposals;
        if first.ln_weights.len() >= 30 {
            (self.rounds, self.temper, self.proposal) = (vec![first], 0.0, self.guess.density.clone());
            self.adapt(Effort { goal: 0.0, ..effort }, seed);
            self.include(known, effort);
        }
    }

    /// Sends a chain to map the region around each spot that the proposal served badly, and learns from those too.
    pub fn scout(&mut self, spots: &[Spot], effort: Effort, seed: Seed) {
        let explore = |(number, spot): (usize, &Spot)| {
            let mut chain = Chain::new(self.problem, seed.part(number)).starting_at(spot);
            (chain.explore((self.problem, &self.proposal), 250, 1, Stage::Scout), chain.proposals)
        };
        let (rows, spent): (Vec<_>, Vec<usize>) = spots.par_iter().enumerate().map(explore).unzip();
        self.proposals += spent.iter().sum::<usize>();
        self.include(rows.into_iter().flatten().map(|row| (row, 1.0)).collect(), effort);
    }

    /// Refits the proposal so that a good share of it follows rows from outside the pool. The next round weighs them.
    fn include(&mut self, mut rows: Vec<(Vec<f64>, f64)>, effort: Effort) {
        let (layout, own) = (self.problem.layout(), self.resampled_rows(2000));
        let scale = 0.5 * own.iter().map(|row| row.1).sum::<f64>() / rows.iter().map(|row| row.1).sum::<f64>();
        rows.iter_mut().for_each(|row| row.1 *= scale);
        rows.extend(own);
        self.proposal = self.proposal.forgetting().learn(layout, lesson_from(layout, &rows), effort.components, false);
    }

    /// Replaces the pool by a round from the proposal as it stands, and goes on adapting.
    pub fn renew(&mut self, effort: Effort, seed: Seed) {
        let round = run_round(self.problem, &self.proposal, &self.guess, effort.round, seed.named("renew"));
        self.proposals += round.proposals;
        if round.ln_weights.len() >= 30 {
            (self.ln_evidence, self.efficiency) = round.quality();
            self.rounds = vec![round];
        }
        self.adapt(effort, seed);
    }
}
