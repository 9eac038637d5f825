//! The pooled draws of several runs.

use shoal_assess::kobe::Quadrants;
use shoal_assess::posterior::Trajectory;
use shoal_assess::projection::Projection;
use shoal_sampler::statistics::Quantiles;

use super::parts::{projection, row, status, stock, variables};
use super::results::Results;
use crate::format::decimals;
use crate::page::{Cell, Section, Table};

/// The summaries of an ensemble.
#[derive(Clone, Debug)]
pub struct Pool {
    /// The variables that every run has.
    pub variables: Vec<(String, Quantiles)>,
    /// The trajectories, over the years that every run has.
    pub trajectories: Vec<Trajectory<Quantiles>>,
    /// The Kobe quadrants of the last year.
    pub quadrants: Quadrants,
    /// Equally likely draws of the last year's B/Bmsy and U/Umsy.
    pub status_draws: [Vec<f64>; 2],
    /// The pooled projection.
    pub projection: Option<Projection>,
    /// Each run's `elpd_loo`, its difference from the best run's, and the standard error of that difference.
    pub loo: Vec<(String, [f64; 3])>,
}

/// Adds the pool's status and history, and how well each of its runs predicts.
pub(super) fn describe(section: Section, pool: &Pool, results: &Results) -> Section {
    let [biomass, pressure] = &pool.status_draws;
    let draws = Some(status::Draws { biomass, pressure, quadrants: pool.quadrants });
    let rows = pool.loo.iter().map(|(name, values)| row(name, values.map(|value| Cell::Number(decimals(value, 1)))));
    let caption = "How well each run predicts an observation that is left out; higher is better. A difference from the \
                   best run of less than about two standard errors is no evidence against a run.";
    let section = section.paragraph(
        "The draws of all runs, pooled by weight, so that the intervals include the doubt over which run is right.",
    );
    let section = status::at_a_glance(section, results, draws)
        .tables(variables::management(results, None))
        .figures(stock::trajectories(results));
    if pool.loo.is_empty() {
        section.paragraph("Predictive scores are not compared: that needs runs fitted to the very same observations.")
    } else {
        section.table(Table::new(caption, ["Run", "elpd_loo", "Difference", "Standard error"]).rows(rows))
    }
}

/// The pool's projections.
pub(super) fn projections(pool: &Pool, results: &Results) -> Section {
    projection::section(results, pool.projection.as_ref())
}
