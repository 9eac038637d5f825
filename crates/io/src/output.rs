//! The tables of [`results`] as the bytes of CSV files.

use shoal_assess::Score;
use shoal_assess::checks::Checks;
use shoal_assess::fit::Fit;
use shoal_assess::posterior::{Fitted, Trajectory, Variable};
use shoal_assess::projection::Projection;
use shoal_assess::simulate::Truth;
use shoal_sampler::statistics::Quantiles;

use crate::{Frame, results};

/// `summary.csv`.
#[deprecated = "use `results::summary`"]
pub fn summary(variables: &[Variable]) -> Vec<u8> {
    results::summary(variables).to_csv()
}

/// Named quantiles, as in the `summary.csv` of a pool.
#[deprecated = "use `results::quantiles`"]
pub fn quantiles(variables: &[(String, Quantiles)]) -> Vec<u8> {
    results::quantiles(variables).to_csv()
}

/// `trajectories.csv` of a posterior.
#[deprecated = "use `results::trajectories`"]
pub fn trajectories(trajectories: &[Trajectory<Quantiles>]) -> Vec<u8> {
    results::trajectories(trajectories).to_csv()
}

/// `fits.csv`.
#[deprecated = "use `results::fits`"]
pub fn fits(fits: &[Fitted]) -> Vec<u8> {
    results::fits(fits).to_csv()
}

/// `scores.csv`.
#[deprecated = "use `results::scores`"]
pub fn scores(scores: &[Score]) -> Vec<u8> {
    results::scores(scores).to_csv()
}

/// `yield-curve.csv`.
#[deprecated = "use `results::yield_curve`"]
pub fn yield_curve(points: &[(f64, f64)]) -> Vec<u8> {
    results::yield_curve(points).to_csv()
}

/// The tables of a fit, by file name.
#[deprecated = "use `results::fit_tables`"]
pub fn fit_tables(fit: &Fit) -> Vec<(&'static str, Vec<u8>)> {
    as_files(results::fit_tables(fit))
}

/// The tables of the checks, by file name.
#[deprecated = "use `results::check_tables`"]
pub fn check_tables(checks: &Checks) -> Vec<(&'static str, Vec<u8>)> {
    as_files(results::check_tables(checks))
}

/// The tables of a projection, by file name.
#[deprecated = "use `results::projection_tables`"]
pub fn projection_tables(projection: &Projection) -> Vec<(&'static str, Vec<u8>)> {
    as_files(results::projection_tables(projection))
}

/// `truth.csv`. The variables have no year.
#[deprecated = "use `results::truth`"]
pub fn truth(truth: &Truth) -> Vec<u8> {
    results::truth(truth).to_csv()
}

fn as_files(tables: Vec<(&'static str, Frame)>) -> Vec<(&'static str, Vec<u8>)> {
    tables.into_iter().map(|(name, table)| (name, table.to_csv())).collect()
}
