//! The tables of a point estimate.

use shoal_assess::fit::{Estimate, Fit};

use super::ages::at_age;
use super::shared::{fits, scores, year_rows, yield_curve};
use crate::Frame;

/// The tables of a fit. One that would have no rows is left out.
pub fn fit_tables(fit: &Fit) -> Vec<(&'static str, Frame)> {
    let mut tables = vec![
        ("estimates.csv", estimates(fit)),
        ("trajectories.csv", trajectories(fit)),
        ("yield-curve.csv", yield_curve(&fit.yield_curve())),
        ("fits.csv", fits(&fit.fits)),
        ("scores.csv", scores(&fit.scores)),
    ];
    tables.extend(at_age(fit.spec()));
    if !fit.correlations.is_empty() {
        tables.push(("correlations.csv", correlations(fit)));
    }
    if !fit.terms.is_empty() {
        tables.push(("terms.csv", terms(fit)));
    }
    if !fit.profiles.is_empty() {
        tables.push(("profiles.csv", profiles(fit)));
    }
    tables
}

fn limits(estimate: &Estimate) -> [f64; 2] {
    estimate.interval.map_or([f64::NAN; 2], Into::into)
}

fn estimates(fit: &Fit) -> Frame {
    Frame::of(&fit.variables)
        .text("variable", |(name, _)| name)
        .number("estimate", |(_, estimate)| estimate.value)
        .optional("se", |(_, estimate)| estimate.se)
        .numbers(["lower", "upper"], |(_, estimate)| limits(estimate))
        .optional("cv", |(_, estimate)| estimate.cv())
        .finish()
}

fn trajectories(fit: &Fit) -> Frame {
    Frame::of(&year_rows(&fit.trajectories))
        .text("variable", |row| row.variable)
        .integer("year", |row| row.year)
        .number("estimate", |row| row.value.value)
        .numbers(["lower", "upper"], |row| limits(row.value))
        .optional("se", |row| row.value.se)
        .optional("cv", |row| row.value.cv())
        .finish()
}

/// A square matrix, with a row and a column for each parameter.
fn correlations(fit: &Fit) -> Frame {
    let mut table = Frame::of(&fit.correlations).text("variable", |(name, _)| name);
    for (column, (name, _)) in fit.correlations.iter().enumerate() {
        table = table.number(name, |(_, row)| row[column]);
    }
    table.finish()
}

fn terms(fit: &Fit) -> Frame {
    Frame::of(&fit.terms)
        .text("kind", |term| term.kind)
        .text("index", |term| &term.series)
        .integer("year", |term| i64::from(term.year))
        .number("standardised_residual", |term| term.standardised)
        .number("percent_of_squares", |term| term.percent)
        .finish()
}

fn profiles(fit: &Fit) -> Frame {
    let mut rows = Vec::new();
    for profile in &fit.profiles {
        rows.extend(profile.points.iter().map(|&point| (&profile.name, point)));
    }
    Frame::of(&rows)
        .text("variable", |&(name, _)| name)
        .numbers(["value", "nll_above_least"], |&(_, point)| point.into())
        .finish()
}
