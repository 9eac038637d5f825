//! The tables of `[projection]`.

use shoal_assess::Limit;
use shoal_assess::projection::{Aim, ProjectedYear, Projection};
use shoal_sampler::statistics::Quantiles;

use super::shared::QUANTILES;
use crate::Frame;

/// One year of one scenario.
struct Row<'a> {
    scenario: String,
    projected: &'a ProjectedYear,
}

impl Row<'_> {
    fn year(&self) -> i64 {
        self.projected.year.into()
    }

    /// Weights that sum to a hair above 1 must not show.
    fn chance(&self, aim: Aim) -> f64 {
        self.projected.chance(aim).min(1.0)
    }
}

/// The tables of a projection.
pub fn projection_tables(projection: &Projection) -> Vec<(&'static str, Frame)> {
    let mut rows = Vec::new();
    for outlook in &projection.outlooks {
        rows.extend(outlook.years.iter().map(|projected| Row { scenario: outlook.scenario.name(), projected }));
    }
    let paths = paths(&rows);

    // The interim years come before any advice can act.
    rows.retain(|row| row.projected.year >= projection.plan.first_year);
    vec![
        ("kobe-matrix.csv", kobe_matrix(&rows, &projection.plan.limits)),
        ("projections.csv", paths),
        ("advice.csv", advice(&rows)),
    ]
}

fn kobe_matrix(rows: &[Row], limits: &[Limit]) -> Frame {
    let mut table = Frame::of(rows)
        .text("scenario", |row| &row.scenario)
        .integer("year", Row::year)
        .number("p_B_above_Bmsy", |row| row.chance(Aim::Biomass))
        .number("p_U_below_Umsy", |row| row.chance(Aim::Harvest))
        .number("p_green", |row| row.chance(Aim::Green));
    for (number, limit) in limits.iter().enumerate() {
        table = table.number(&format!("p_safe[{}]", limit.name), |row| row.chance(Aim::Limit(number)));
    }
    table.finish()
}

fn paths(rows: &[Row]) -> Frame {
    struct PathRow<'a> {
        of: &'a Row<'a>,
        variable: &'static str,
        quantiles: Quantiles,
    }

    let mut path_rows = Vec::new();
    for row in rows {
        let year = row.projected;
        let variables = [("B", year.biomass), ("B_Bmsy", year.b_bmsy), ("U_Umsy", year.u_umsy), ("catch", year.catch)];
        path_rows.extend(variables.map(|(variable, quantiles)| PathRow { of: row, variable, quantiles }));
    }
    Frame::of(&path_rows)
        .text("scenario", |row| &row.of.scenario)
        .text("variable", |row| row.variable)
        .integer("year", |row| row.of.year())
        .numbers(QUANTILES, |row| row.quantiles)
        .finish()
}

fn advice(rows: &[Row]) -> Frame {
    Frame::of(rows)
        .text("scenario", |row| &row.scenario)
        .integer("year", Row::year)
        .number("advice", |row| row.projected.advised_catch())
        .number("p_capped", |row| row.projected.capped)
        .numbers(["p_U_above_Flim", "p_next_B_below_Blim", "p_next_B_below_Btrigger"], |row| row.projected.risks)
        .finish()
}
