//! What lasts from one attempt to the next, and how an attempt is judged.

use super::attempt::{Alarm, Attempt};
use super::checks::distinct_size;
use crate::draws::Draws;
use crate::evaluation::{Point, SmoothTarget};
use crate::options::Options;
use crate::progress::{Progress, Stopped, Timed};
use crate::settings::driver::LEAST_DRAWS_PER_EFFECTIVE_DRAW;
use crate::statistics::LEAST_ESS;

/// What follows an attempt.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    /// The draws have passed, or nothing would be gained by another attempt.
    Finish,
    TryAgain,
}

/// What is known of the draws in hand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    /// There are none, or only some, or the judge has not seen them. They must not be handed back.
    Unjudged,
    NotConverged,
    Converged,
}

/// One call of [`sample`](crate::sample).
pub(super) struct Run<'a> {
    pub target: &'a dyn SmoothTarget,
    pub options: &'a Options,
    pub progress: &'a Timed<'a>,
    /// Whether the caller is content with a set of draws.
    judge: &'a mut dyn FnMut(&Draws) -> bool,
    /// Those of the latest attempt that made any.
    pub draws: Draws,
    pub verdict: Verdict,
    /// Those that have ended, in order.
    pub attempts: Vec<Attempt>,
    /// How many of them the caller has been told of.
    attempts_told: usize,
    /// Spent outside the attempts.
    pub warmup_proposals: usize,
    /// Where resampling met its heaviest weights, latest first: the places that the proposal serves worst. A later
    /// attempt must look there, or it could pass merely by not meeting them again.
    pub heavy_points: Vec<Point>,
    /// The draws of the latest Metropolis attempt that failed. NUTS must reach as far, for the same reason.
    pub metropolis_draws: Option<Draws>,
}

impl<'a> Run<'a> {
    pub fn new(
        target: &'a dyn SmoothTarget,
        options: &'a Options,
        progress: &'a Timed<'a>,
        judge: &'a mut dyn FnMut(&Draws) -> bool,
    ) -> Self {
        Self {
            target,
            options,
            progress,
            judge,
            draws: Draws::zeros(options.chains, options.draws, target.layout().record),
            verdict: Verdict::Unjudged,
            attempts: Vec::new(),
            attempts_told: 0,
            warmup_proposals: 0,
            heavy_points: Vec::new(),
            metropolis_draws: None,
        }
    }

    /// For an attempt to fill, so that the draws in hand stay whole if it is stopped.
    pub fn blank_draws(&self) -> Draws {
        Draws::zeros(self.draws.chains(), self.draws.per_chain(), self.draws.width())
    }

    /// Lets an attempt change the draws in hand. If it is stopped, those that were judged come back.
    pub fn write_over_draws<T>(&mut self, write: impl FnOnce(&mut Draws) -> Result<T, Stopped>) -> Result<T, Stopped> {
        let judged = (self.verdict != Verdict::Unjudged).then(|| self.draws.clone());
        let result = write(&mut self.draws);
        match judged.filter(|_| result.is_err()) {
            Some(draws) => self.draws = draws,
            None => self.verdict = Verdict::Unjudged,
        }
        result
    }

    /// Whether its time is over with no draws in hand, and the caller still wants some.
    pub fn needs_hurried_draws(&self) -> bool {
        self.verdict == Verdict::Unjudged && self.progress.is_out_of_time() && !self.progress.untimed().should_stop()
    }

    /// Tells the caller what comes next, and why.
    pub fn begin(&mut self, stage: &str, steps: usize) {
        for attempt in &self.attempts[self.attempts_told..] {
            self.progress.gave_up(&attempt.describe_failure());
        }
        self.attempts_told = self.attempts.len();
        self.progress.begin(stage, steps);
    }

    pub fn announce(&mut self, attempt: &Attempt) {
        self.begin(&attempt.sampler.to_string(), self.draws.count());
    }

    /// Ends an attempt without troubling the judge.
    pub fn give_up(&mut self, attempt: Attempt) -> Next {
        self.attempts.push(attempt);
        Next::TryAgain
    }

    /// Ends an attempt by judging the draws in hand, which it made.
    pub fn judge(&mut self, mut attempt: Attempt) -> Next {
        let layout = self.target.layout();
        let has_unknowns = layout.dimension() + layout.deviates > 0;
        let too_short_to_pass = (self.draws.count() as f64) < LEAST_DRAWS_PER_EFFECTIVE_DRAW * LEAST_ESS;

        // Draws that are all copies of one look to the judge like constants, which need no effective size.
        let least_distinct = if too_short_to_pass { self.draws.chains() as f64 + 1.0 } else { LEAST_ESS };
        if has_unknowns && distinct_size(&self.draws) < least_distinct {
            attempt.alarms.push(Alarm::FewDistinctDraws);
        }

        let judge_is_content = (self.judge)(&self.draws);
        let converged = judge_is_content && attempt.alarms.is_empty();
        self.verdict = if converged { Verdict::Converged } else { Verdict::NotConverged };
        self.attempts.push(attempt);

        if converged || too_short_to_pass { Next::Finish } else { Next::TryAgain }
    }
}
