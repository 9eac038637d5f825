//! Searches for the mass that one run of tempering missed.
//!
//! Tempering favours broad modes, and can lose a narrow one that holds much of the mass. Each search here finds points
//! by other means, and makes the proposal cover them. A new round then gives them their true weight.

use rayon::prelude::*;
use shoal_lanes::BLOCK;

use super::pool::Pool;
use super::round::Round;
use super::tempering::{NoStart, Warmup};
use crate::evaluation::{Context, Point};
use crate::metropolis::{Chain, Plan, Sweep};
use crate::progress::Stopped;
use crate::proposal::{Hints, WeightedSample};
use crate::seed::Seed;
use crate::settings::warmup::{
    Budget, EXPLORING_SWEEPS, LEAST_POSSIBLE_POINTS, LEAST_SHARE_OF_A_MODE, LEAST_UNCOVERED_SHARE,
    MOST_SHARE_OF_OTHER_MODES, NEGLIGIBLE_MASS, OUTSIDE_WEIGHT, POINTS_FOR_MEAN, POINTS_FROM_OTHER_MODE,
    POINTS_TO_MERGE, POINTS_TO_REMEMBER,
};
use crate::target::{Coordinate, Layout};

/// The result of one search.
#[derive(Default)]
struct Finding {
    /// What the proposal should cover, with weights that sum to their share of each fit. Empty if nothing was found.
    points: WeightedSample<'static>,
    /// What the search cost.
    proposals: usize,
}

impl Warmup<'_> {
    /// Tempers from each of the target's other guesses, with the `search` budget. If any leads to mass that the
    /// proposal does not cover, the proposal is learnt anew with the `relearn` budget.
    pub fn look_for_other_modes(&mut self, search: Budget, relearn: Budget, seed: Seed) -> Result<(), Stopped> {
        let mean = self.pool.resample(POINTS_FOR_MEAN).mean(self.target.layout().dimension());
        let guesses = self.target.other_guesses(&mean);
        let findings: Vec<Finding> = guesses
            .into_par_iter()
            .enumerate()
            .map(|(number, guess)| self.search_from(guess, search, seed.part(number)))
            .collect::<Result<_, Stopped>>()?;

        let points = self.gather(findings);
        if !points.is_empty() {
            self.cover(points.clone(), relearn);
            self.other_modes.append(points);
            self.other_modes.scale_weights((MOST_SHARE_OF_OTHER_MODES / self.other_modes.total_weight()).min(1.0));
            self.adapt_with_new_pool(relearn, seed.named("merge"))?;
        }
        Ok(())
    }

    /// Runs a separate warm-up from another guess, and keeps its points that are not covered, if they matter.
    fn search_from(&self, guess: Vec<Coordinate>, budget: Budget, seed: Seed) -> Result<Finding, Stopped> {
        let layout = Layout { coordinates: guess, ..self.target.layout().clone() };
        let mut other = match Warmup::start(self.target, self.progress, layout, budget.round_size, seed.named("start"))
        {
            Ok(other) => other,
            Err(NoStart::NoSupport { .. }) => return Ok(Finding::default()),
            Err(NoStart::Stopped) => return Err(Stopped),
        };
        other.adapt(budget, seed)?;

        // An inefficient round can fall far short of a mode's mass. Where that could decide, the search goes on.
        let ln_negligible_mass = self.quality.ln_mean_weight + NEGLIGIBLE_MASS.ln();
        let shortfall = ln_negligible_mass - other.quality.ln_mean_weight;
        if shortfall > 0.0 && shortfall < -other.quality.efficiency.ln() {
            other.adapt(budget, seed.named("again"))?;
        }

        let dimension = self.target.layout().dimension();
        let mut points = other.pool.resample(POINTS_FROM_OTHER_MODE).into_owned();
        let weight_of_all = points.total_weight();
        points.retain(|row| !self.proposal.covers(&row[..dimension]));
        let uncovered_share = points.total_weight() / weight_of_all;

        // Each warm-up's mean weight estimates the mass that it has found.
        let ln_uncovered_mass = uncovered_share.ln() + other.quality.ln_mean_weight;
        let matters = uncovered_share > LEAST_UNCOVERED_SHARE && ln_uncovered_mass > ln_negligible_mass;

        if !matters {
            return Ok(Finding { points: WeightedSample::default(), proposals: other.proposals });
        }

        // A search seldom weighs a narrow mode in full, so its share errs far on the large side.
        let relative_mass = (ln_uncovered_mass - self.quality.ln_mean_weight).exp();
        let share = relative_mass.sqrt().clamp(LEAST_SHARE_OF_A_MODE, MOST_SHARE_OF_OTHER_MODES);
        points.scale_weights(share / points.total_weight());
        Ok(Finding { points, proposals: other.proposals })
    }

    /// Tempers again from the first guess, with no memory, as a second search for modes. The proposal then covers what
    /// both runs found.
    pub fn temper_afresh(&mut self, budget: Budget, seed: Seed) -> Result<(), Stopped> {
        let found_before = self.pool.resample(POINTS_TO_REMEMBER).into_owned();

        let guess = self.guess.without_memory(self.target.layout());
        let from_guess = Context { proposal: &guess.density, ..self.context() };
        let round = Round::draw(from_guess, &guess, budget.round_size, seed.named("first"))?;
        self.proposals += round.proposals;
        if round.possible_points() < LEAST_POSSIBLE_POINTS {
            return Ok(());
        }

        self.pool = Pool::new(self.target.layout(), round);
        self.proposal = guess.density.clone();
        self.guess = guess;
        self.adapt(budget.without_goal(), seed)?;
        self.cover(found_before, budget);
        Ok(())
    }

    /// Sends a walker to map the region around each point that the proposal served badly, and covers those
    /// regions.
    pub fn explore_around(&mut self, starts: &[Point], budget: Budget, seed: Seed) -> Result<(), Stopped> {
        let mut chain = Chain::new(self.target.layout(), seed);
        for (lane, start) in starts.iter().cycle().take(BLOCK).enumerate() {
            chain.start_at(lane, start);
        }
        let plan = Plan { draws: EXPLORING_SWEEPS * BLOCK, thin: 1, sweep: Sweep::Local, adapts: true };
        let points = chain.visit(self.context(), plan)?;

        self.proposals += chain.counts.proposals;
        self.cover(points, budget);
        Ok(())
    }

    /// Counts the cost of the searches, and pools their points.
    fn gather(&mut self, findings: Vec<Finding>) -> WeightedSample<'static> {
        let mut points = WeightedSample::default();
        for finding in findings {
            self.proposals += finding.proposals;
            points.append(finding.points);
        }
        points
    }

    /// Fits the proposal anew, so that a good share of it follows points from outside the pool.
    fn cover(&mut self, outside: WeightedSample<'static>, budget: Budget) {
        let pooled = self.points_to_learn_from(POINTS_TO_MERGE);

        let mut sample = outside;
        sample.scale_weights(OUTSIDE_WEIGHT * pooled.total_weight() / sample.total_weight());
        sample.append(pooled);

        self.proposal = self.proposal.learn_afresh(self.target.layout(), &sample, budget.components, Hints::Trusted);
    }
}
