//! The tables that runs, fits and simulations have in common, and the parts that other tables are made of.

use shoal_assess::Score;
use shoal_assess::posterior::{Fitted, Trajectory};
use shoal_assess::simulate::Truth;

use crate::Frame;

pub(super) const QUANTILES: [&str; 5] = ["q2.5", "q10", "q50", "q90", "q97.5"];

/// One year of one trajectory.
pub(super) struct YearRow<'a, Value> {
    pub variable: &'a str,
    pub year: i64,
    pub value: &'a Value,
}

/// The trajectories one after the other, each from its first year to its last.
pub(super) fn year_rows<Value>(trajectories: &[Trajectory<Value>]) -> Vec<YearRow<'_, Value>> {
    let mut rows = Vec::new();
    for trajectory in trajectories {
        for (&year, value) in trajectory.years.iter().zip(&trajectory.values) {
            rows.push(YearRow { variable: &trajectory.name, year: year.into(), value });
        }
    }
    rows
}

/// `fits.csv`: a row for each observation.
pub fn fits(fits: &[Fitted]) -> Frame {
    Frame::of(fits)
        .text("index", |fit| &fit.datum.series)
        .number("time", |fit| fit.datum.seen.time())
        .number("observed", |fit| fit.datum.seen.value)
        .number("fitted", |fit| fit.fitted)
        .numbers(["lower", "upper"], |fit| fit.interval.into())
        .number("residual", |fit| fit.residual)
        .numbers(["predictive_lower", "predictive_upper"], |fit| fit.predictive.into())
        .finish()
}

/// `scores.csv`.
pub fn scores(scores: &[Score]) -> Frame {
    Frame::of(scores)
        .text("score", |score| score.name)
        .text("subject", |score| &score.subject)
        .optional("value", |score| score.value)
        .text("note", |score| &score.note)
        .finish()
}

/// `yield-curve.csv`, from pairs of biomass and yield.
pub fn yield_curve(points: &[(f64, f64)]) -> Frame {
    Frame::of(points).numbers(["biomass", "yield"], |&point| point.into()).finish()
}

/// `truth.csv`: the variables, which have no year, and then the trajectories.
pub fn truth(truth: &Truth) -> Frame {
    struct Row<'a> {
        variable: &'a str,
        year: Option<i64>,
        value: f64,
    }

    let mut rows = Vec::new();
    for (name, value) in &truth.variables {
        rows.push(Row { variable: name, year: None, value: *value });
    }
    for row in year_rows(&truth.trajectories) {
        rows.push(Row { variable: row.variable, year: Some(row.year), value: *row.value });
    }
    Frame::of(&rows)
        .text("variable", |row| row.variable)
        .integer("year", |row| row.year)
        .number("value", |row| row.value)
        .finish()
}
