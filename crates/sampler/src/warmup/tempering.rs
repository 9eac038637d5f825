//! The loop that takes a proposal from the first guess to the posterior.

use super::guess::Guess;
use super::pool::Pool;
use super::round::{Quality, Round};
use crate::evaluation::{Context, DynTarget};
use crate::mixture::Ellipsoid;
use crate::progress::{Progress, Stopped};
use crate::proposal::{Hints, Proposal, WeightedSample};
use crate::seed::Seed;
use crate::settings::warmup::{
    Budget, LEAST_POSSIBLE_POINTS, LEAST_POSSIBLE_POINTS_AT_LAST, LEAST_ROUNDS_AT_POSTERIOR, MOST_ROUNDS,
    MOST_ROUNDS_AT_POSTERIOR, START_TRIES, START_WIDENING, STEADY_SHARE, points_to_fit,
};
use crate::target::Layout;

/// Why warm-up could not start.
pub(crate) enum NoStart {
    /// Too few of the points that were tried are possible.
    NoSupport {
        tried: usize,
    },
    Stopped,
}

impl From<Stopped> for NoStart {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// A proposal, and the weighted points from which it goes on learning.
pub(crate) struct Warmup<'a> {
    pub target: &'a dyn DynTarget,
    pub(super) progress: &'a dyn Progress,
    pub(super) guess: Guess,
    pub(super) pool: Pool,
    /// Points of the modes that searches have found, with weights that sum to their share of each fit. Left to the pool,
    /// a narrow mode would be lost again after a few rounds in which no proposal happened to hit it.
    pub(super) other_modes: WeightedSample<'static>,
    pub proposal: Proposal,
    /// That of the latest round, which was drawn before the latest fit.
    pub quality: Quality,
    /// How many have been made in all.
    pub proposals: usize,
}

impl<'a> Warmup<'a> {
    /// Draws from the guess in `layout`, ever more widely, until enough proposals are possible.
    pub fn start(
        target: &'a dyn DynTarget,
        progress: &'a dyn Progress,
        mut layout: Layout,
        mut round_size: usize,
        seed: Seed,
    ) -> Result<Self, NoStart> {
        let mut proposals = 0;
        for number in 0..START_TRIES {
            let guess = Guess::new(&layout, target.layout());
            let context = Context { target, proposal: &guess.density, progress };
            let round = Round::draw(context, &guess, round_size, seed.part(number))?;
            proposals += round.proposals;

            let is_last_try = number + 1 == START_TRIES;
            let needed = if is_last_try { LEAST_POSSIBLE_POINTS_AT_LAST } else { LEAST_POSSIBLE_POINTS };
            if round.possible_points() >= needed {
                let quality = round.quality();
                let proposal = guess.density.clone();
                let pool = Pool::new(&layout, round);
                let other_modes = WeightedSample::default();
                return Ok(Self { target, progress, guess, pool, other_modes, proposal, quality, proposals });
            }

            round_size *= 2;
            for coordinate in &mut layout.coordinates {
                if coordinate.defended {
                    coordinate.spread *= START_WIDENING;
                }
            }
        }
        Err(NoStart::NoSupport { tried: proposals })
    }

    /// Starts from a normal distribution that should be near to the posterior. `None` if too few of its points are possible.
    pub fn around(
        target: &'a dyn DynTarget,
        progress: &'a dyn Progress,
        frame: &Ellipsoid,
        seed: Seed,
    ) -> Result<Option<Self>, Stopped> {
        Self::informed(target, progress, Proposal::around(frame), frame, seed)
    }

    /// The same, from the draws of a like target. `None` too if there are none.
    pub fn from_points(
        target: &'a dyn DynTarget,
        progress: &'a dyn Progress,
        near: &WeightedSample,
        seed: Seed,
    ) -> Result<Option<Self>, Stopped> {
        let layout = target.layout();
        if near.is_empty() || layout.dimension() == 0 {
            return Ok(None);
        }
        let components = Budget::quick(layout.dimension()).components;
        let proposal = Proposal::first_guess(layout).learn(layout, near, components, Hints::Trusted);
        Self::informed(target, progress, proposal, &near.whole(layout.dimension()), seed)
    }

    fn informed(
        target: &'a dyn DynTarget,
        progress: &'a dyn Progress,
        proposal: Proposal,
        frame: &Ellipsoid,
        seed: Seed,
    ) -> Result<Option<Self>, Stopped> {
        let layout = target.layout();
        let guess = Guess::around(frame);
        let round_size = Budget::quick(layout.dimension()).round_size;
        let round = Round::draw(Context { target, proposal: &proposal, progress }, &guess, round_size, seed)?;
        if round.possible_points() < LEAST_POSSIBLE_POINTS {
            return Ok(None);
        }

        let quality = round.quality();
        let proposals = round.proposals;
        let pool = Pool::new(layout, round);
        let other_modes = WeightedSample::default();
        Ok(Some(Self { target, progress, guess, pool, other_modes, proposal, quality, proposals }))
    }

    /// Raises `β`, fits the proposal and draws a round, over and over, until the pool is at the posterior and holds the
    /// budget's goal, or the rounds run out.
    pub fn adapt(&mut self, budget: Budget, seed: Seed) -> Result<(), Stopped> {
        let mut rounds_at_posterior = 0;
        for number in 0..MOST_ROUNDS {
            self.pool.raise_beta(budget.size_after_tempering);

            // Until the regressions have seen the posterior itself, their hints may be far off.
            let hints = if self.pool.is_at_posterior() { Hints::Trusted } else { Hints::Doubtful };
            let sample = self.points_to_learn_from(points_to_fit(budget));
            self.proposal = self.proposal.learn(self.target.layout(), &sample, budget.components, hints);

            if self.pool.is_at_posterior() {
                if self.has_learnt_enough(budget, rounds_at_posterior) {
                    break;
                }
                rounds_at_posterior += 1;
            }

            let round = self.draw_round(budget, seed.part(number))?;
            if round.possible_points() > 0 {
                self.quality = round.quality();
                self.pool.add(round);
            }
        }
        Ok(())
    }

    /// Replaces the pool by a round from the proposal as it stands, and goes on adapting. This must follow the finding
    /// of a new region, since the old rounds never went there and would vote it down.
    pub fn adapt_with_new_pool(&mut self, budget: Budget, seed: Seed) -> Result<(), Stopped> {
        let round = self.draw_round(budget, seed.named("renew"))?;
        if round.possible_points() >= LEAST_POSSIBLE_POINTS {
            self.quality = round.quality();
            self.pool.replace_rounds(round);
        }
        self.adapt(budget, seed)
    }

    /// About `count` points of the pool, and at the posterior those of the other modes beside them.
    pub(super) fn points_to_learn_from(&self, count: usize) -> WeightedSample<'_> {
        let mut sample = self.pool.resample(count);
        if self.pool.is_at_posterior() {
            sample.append(self.other_modes.scaled(sample.total_weight()));
        }
        sample
    }

    fn has_learnt_enough(&self, budget: Budget, rounds_at_posterior: usize) -> bool {
        if rounds_at_posterior >= MOST_ROUNDS_AT_POSTERIOR {
            return true;
        }
        match budget.pool_goal {
            Some(goal) => {
                let is_steady = self.quality.efficiency >= STEADY_SHARE * self.pool.best_efficiency();
                rounds_at_posterior >= LEAST_ROUNDS_AT_POSTERIOR && is_steady && self.pool.effective_size() >= goal
            }
            None => rounds_at_posterior > 0,
        }
    }

    fn draw_round(&mut self, budget: Budget, seed: Seed) -> Result<Round, Stopped> {
        let round = Round::draw(self.context(), &self.guess, budget.round_size, seed)?;
        self.proposals += round.proposals;
        Ok(round)
    }

    /// What a sampler needs to work with the proposal as it stands.
    pub fn context(&self) -> Context<'_> {
        Context { target: self.target, proposal: &self.proposal, progress: self.progress }
    }
}
