//! What lasts from one attempt to the next, and how an attempt is judged.

use super::attempt::{Alarm, Attempt};
use super::checks::distinct_size;
use crate::draws::Draws;
use crate::evaluation::{Context, DynTarget, Point};
use crate::options::Options;
use crate::progress::Progress;
use crate::proposal::Proposal;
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
    pub target: &'a dyn DynTarget,
    pub options: &'a Options,
    pub progress: &'a dyn Progress,
    /// Whether the caller is content with a set of draws.
    pub judge: &'a mut dyn FnMut(&Draws) -> bool,
    /// Each attempt writes over the last one's.
    pub draws: Draws,
    pub verdict: Verdict,
    /// Those that have ended, in order.
    pub attempts: Vec<Attempt>,
    /// Where resampling met its heaviest weights, latest first: the places that the proposal serves worst. A later
    /// attempt must look there, or it could pass merely by not meeting them again.
    pub heavy_points: Vec<Point>,
}

impl<'a> Run<'a> {
    /// What a sampler needs to work with `proposal`.
    pub fn context<'b>(&self, proposal: &'b Proposal) -> Context<'b>
    where
        'a: 'b,
    {
        Context { target: self.target, proposal, progress: self.progress }
    }

    /// Tells the caller what comes next.
    pub fn announce(&self, attempt: &Attempt) {
        self.progress.begin(&attempt.sampler.to_string(), self.draws.count());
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
