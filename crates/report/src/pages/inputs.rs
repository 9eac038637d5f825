//! The results that callers hand over, where several parts of a page read them.

use shoal_assess::checks::{Approximation, Checks, Constraints, Item};
use shoal_assess::executive::ExecutiveSummary;
use shoal_assess::fit::{Fit, Options};
use shoal_assess::kobe::Quadrants;
use shoal_assess::posterior::{Fitted, Posterior, Trajectory, Variable};
use shoal_assess::projection::Projection;
use shoal_assess::spec::Assessment;
use shoal_assess::{Quantity, Score};
use shoal_sampler::statistics::Quantiles;

use super::lists::{find_trajectory, lookup};
use super::span::Span;
use super::words::{MAGNUSSON_SHAPE, WHOLE_ASSESSMENT};
use crate::chart::Point;

/// A posterior, and all that was made of it.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    /// The draws, and what was assessed.
    pub posterior: &'a Posterior,
    /// Its last year, for managers.
    pub summary: &'a ExecutiveSummary,
    /// Its trajectories. Like the fits and the projection, they have the coverage of the page's context.
    pub trajectories: &'a [Trajectory<Quantiles>],
    /// Its fit to each observation.
    pub fits: &'a [Fitted],
    /// Draws from the priors alone.
    pub prior: &'a [Variable],
    /// The residual scores and the prior ratios, or all the scores of the checks.
    pub scores: &'a [Score],
    /// What the scores say about the priors, in words.
    pub remarks: &'a [String],
    /// The acceptance checklist, which every run has.
    pub checklist: &'a [Item],
    /// What bounds and floors did to the draws.
    pub constraints: &'a Constraints,
    /// The checks of `[diagnostics]`, if they were made.
    pub checks: Option<&'a Checks>,
    /// The projection, if one was made.
    pub projection: Option<&'a Projection>,
    /// Under SPiCT's model, what a fit would have said.
    pub approximation: Option<&'a Approximation>,
}

/// A fit, and all that was made of it.
#[derive(Clone, Copy)]
pub struct Estimates<'a> {
    /// The estimates, and what was assessed.
    pub fit: &'a Fit,
    /// How it was fitted.
    pub options: &'a Options,
    /// The acceptance checklist, which every fit has.
    pub checklist: &'a [Item],
    /// The checks of `[diagnostics]`, if they were made.
    pub checks: Option<&'a Checks>,
    /// The projection, if one was made.
    pub projection: Option<&'a Projection>,
}

/// The summaries of an ensemble.
#[derive(Clone, Debug)]
pub struct Pool {
    /// The variables that every run has.
    pub variables: Vec<(String, Quantiles)>,
    /// The trajectories, over the years that every run has.
    pub trajectories: Vec<Trajectory<Quantiles>>,
    /// Its last year, for managers.
    pub summary: ExecutiveSummary,
    /// The Kobe quadrants of the last year.
    pub quadrants: Quadrants,
    /// Equally likely draws of the last year's B/Bmsy and U/Umsy.
    pub status_draws: [Vec<f64>; 2],
    /// The pooled projection.
    pub projection: Option<Projection>,
    /// Each run's `elpd_loo`, its difference from the best run's, and the standard error of that difference.
    pub loo: Vec<(String, [f64; 3])>,
}

/// One finished run or fit.
#[derive(Clone, Debug)]
pub struct Compared {
    /// What the tables and legends call it.
    pub name: String,
    /// Its share in the pool.
    pub weight: Option<f64>,
    /// Whether it converged and is identified.
    pub trusted: bool,
    /// That of its intervals.
    pub coverage: f64,
    /// Each setting that it used, and its value.
    pub settings: Vec<(String, String)>,
    /// What was assessed.
    pub spec: Assessment,
    /// Each variable's estimate or median, and its lower and upper limits, which are NaN if there are none.
    pub variables: Vec<(String, [f64; 3])>,
    /// The same for each year of each trajectory.
    pub trajectories: Vec<Trajectory<[f64; 3]>>,
    /// For each series, the time, the observed value and the fitted value of each observation.
    pub fitted: Vec<(String, Vec<[f64; 3]>)>,
    /// Each score's name, subject and value.
    pub scores: Vec<(String, String, f64)>,
    /// Equilibrium biomass and yield.
    pub yield_curve: Vec<(f64, f64)>,
}

impl Compared {
    /// A variable, or Magnusson's shape.
    pub(super) fn span(&self, name: impl AsRef<str>) -> Span {
        if name.as_ref() == MAGNUSSON_SHAPE {
            return self.span(Quantity::M).map(|m| m - 1.0);
        }
        lookup(&self.variables, name).map_or(Span::UNKNOWN, Span::from)
    }

    pub(super) fn value(&self, quantity: Quantity) -> f64 {
        self.span(quantity).centre
    }

    /// Each year of a trajectory with its central value; none if the model lacks it.
    pub(super) fn path(&self, quantity: Quantity) -> Vec<Point> {
        let Some(Trajectory { years, values, .. }) = find_trajectory(&self.trajectories, quantity) else {
            return Vec::new();
        };
        years.iter().zip(values).map(|(&year, &span)| (f64::from(year), Span::from(span).centre)).collect()
    }

    /// A score of the whole assessment.
    pub(super) fn score(&self, wanted: &str) -> Option<f64> {
        self.score_of(wanted, WHOLE_ASSESSMENT)
    }

    pub(super) fn score_of(&self, wanted: &str, of: &str) -> Option<f64> {
        let found = self.scores.iter().find(|(name, subject, _)| name == wanted && subject == of);
        found.map(|&(_, _, value)| value)
    }
}
