//! Summaries of draws.

use shoal_assess::posterior::{Trajectory, Variable};
use shoal_sampler::statistics::Quantiles;

use super::shared::{QUANTILES, year_rows};
use crate::Frame;

/// `summary.csv`.
pub fn summary(variables: &[Variable]) -> Frame {
    Frame::of(variables)
        .text("variable", |variable| &variable.name)
        .number("mean", |variable| variable.summary.mean)
        .number("sd", |variable| variable.summary.sd)
        .numbers(QUANTILES, |variable| variable.summary.quantiles)
        .optional("rhat", |variable| variable.summary.rhat)
        .optional("ess_bulk", |variable| variable.summary.ess_bulk)
        .optional("ess_tail", |variable| variable.summary.ess_tail)
        .optional("mcse_mean", |variable| variable.summary.mcse_mean)
        .finish()
}

/// Named quantiles, as in the `summary.csv` of a pool.
pub fn quantiles(variables: &[(String, Quantiles)]) -> Frame {
    Frame::of(variables).text("variable", |(name, _)| name).numbers(QUANTILES, |(_, quantiles)| *quantiles).finish()
}

/// `trajectories.csv` of a posterior.
pub fn trajectories(trajectories: &[Trajectory<Quantiles>]) -> Frame {
    Frame::of(&year_rows(trajectories))
        .text("variable", |row| row.variable)
        .integer("year", |row| row.year)
        .numbers(QUANTILES, |row| *row.value)
        .finish()
}
