//! The tables of a run folder. Each function gives the bytes of one tidy CSV file.

use shoal_assess::Score;
use shoal_assess::checks::{Checks, Pointwise, Refit};
use shoal_assess::fit::{Estimate, Fit};
use shoal_assess::posterior::{Fitted, Trajectory, Variable};
use shoal_assess::projection::Projection;
use shoal_assess::simulate::Truth;
use shoal_sampler::statistics::Quantiles;

use crate::csv_out::CsvWriter;

const QUANTILES: [&str; 5] = ["q2.5", "q10", "q50", "q90", "q97.5"];

impl CsvWriter {
    /// Several numbers.
    pub fn numbers(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        values.into_iter().fold(self, Self::number)
    }

    /// Text that may be a number, and then stays one even if it is negative.
    pub fn value(&mut self, text: &str) -> &mut Self {
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() => self.number(number),
            _ => self.text(text),
        }
    }

    fn year(&mut self, year: i32) -> &mut Self {
        self.integer(year.into())
    }

    fn estimate(&mut self, estimate: &Estimate) -> &mut Self {
        self.optional(estimate.interval.map(|limits| limits.0)).optional(estimate.interval.map(|limits| limits.1))
    }
}

/// `summary.csv`.
pub fn summary(variables: &[Variable]) -> Vec<u8> {
    let mut csv = CsvWriter::new(
        [&["variable", "mean", "sd"][..], &QUANTILES, &["rhat", "ess_bulk", "ess_tail", "mcse_mean"]].concat(),
    );
    for Variable { name, summary, .. } in variables {
        csv.text(name).number(summary.mean).number(summary.sd).numbers(summary.quantiles);
        csv.optional(summary.rhat)
            .optional(summary.ess_bulk)
            .optional(summary.ess_tail)
            .optional(summary.mcse_mean)
            .end_row();
    }
    csv.finish()
}

/// Named quantiles, as in the `summary.csv` of a pool.
pub fn quantiles(variables: &[(String, Quantiles)]) -> Vec<u8> {
    let mut csv = CsvWriter::new([&["variable"][..], &QUANTILES].concat());
    variables.iter().for_each(|(name, quantiles)| _ = csv.text(name).numbers(*quantiles).end_row());
    csv.finish()
}

fn yearly<T>(trajectories: &[Trajectory<T>]) -> impl Iterator<Item = (&str, i32, &T)> {
    trajectories
        .iter()
        .flat_map(|path| path.years.iter().zip(&path.values).map(|(year, value)| (&path.name[..], *year, value)))
}

/// `trajectories.csv` of a posterior.
pub fn trajectories(trajectories: &[Trajectory<Quantiles>]) -> Vec<u8> {
    let mut csv = CsvWriter::new([&["variable", "year"][..], &QUANTILES].concat());
    yearly(trajectories)
        .for_each(|(name, year, quantiles)| _ = csv.text(name).year(year).numbers(*quantiles).end_row());
    csv.finish()
}

/// `fits.csv`.
pub fn fits(fits: &[Fitted]) -> Vec<u8> {
    let mut csv = CsvWriter::new([
        "index",
        "time",
        "observed",
        "fitted",
        "lower",
        "upper",
        "residual",
        "predictive_lower",
        "predictive_upper",
    ]);
    for Fitted { datum, fitted, interval, predictive, residual } in fits {
        let numbers = [
            datum.seen.time(),
            datum.seen.value,
            *fitted,
            interval.0,
            interval.1,
            *residual,
            predictive.0,
            predictive.1,
        ];
        csv.text(&datum.series).numbers(numbers).end_row();
    }
    csv.finish()
}

/// `scores.csv`.
pub fn scores(scores: &[Score]) -> Vec<u8> {
    let mut csv = CsvWriter::new(["score", "subject", "value", "note"]);
    scores.iter().for_each(|score| {
        _ = csv.text(score.name).text(&score.subject).optional(score.value).text(&score.note).end_row()
    });
    csv.finish()
}

/// `yield-curve.csv`.
pub fn yield_curve(points: &[(f64, f64)]) -> Vec<u8> {
    let mut csv = CsvWriter::new(["biomass", "yield"]);
    points.iter().for_each(|point| _ = csv.numbers([point.0, point.1]).end_row());
    csv.finish()
}

/// The tables of a fit, by file name.
pub fn fit_tables(fit: &Fit) -> Vec<(&'static str, Vec<u8>)> {
    let mut estimates = CsvWriter::new(["variable", "estimate", "se", "lower", "upper"]);
    fit.variables.iter().for_each(|(name, found)| {
        _ = estimates.text(name).number(found.value).optional(found.se).estimate(found).end_row()
    });
    let mut paths = CsvWriter::new(["variable", "year", "estimate", "lower", "upper"]);
    yearly(&fit.trajectories)
        .for_each(|(name, year, found)| _ = paths.text(name).year(year).number(found.value).estimate(found).end_row());
    let mut correlations =
        CsvWriter::new(["variable"].into_iter().chain(fit.correlations.iter().map(|row| row.0.as_str())));
    fit.correlations.iter().for_each(|(name, row)| _ = correlations.text(name).numbers(row.iter().copied()).end_row());
    let mut terms = CsvWriter::new(["kind", "index", "year", "standardised_residual", "percent_of_squares"]);
    fit.terms.iter().for_each(|term| {
        _ = terms
            .text(term.kind)
            .text(&term.series)
            .year(term.year)
            .numbers([term.standardised, term.percent])
            .end_row()
    });
    let mut profiles = CsvWriter::new(["variable", "value", "nll_above_least"]);
    for profile in &fit.profiles {
        profile
            .points
            .iter()
            .for_each(|&(value, nll)| _ = profiles.text(&profile.name).numbers([value, nll]).end_row());
    }

    let mut tables = vec![
        ("estimates.csv", estimates.finish()),
        ("trajectories.csv", paths.finish()),
        ("yield-curve.csv", yield_curve(&fit.yield_curve())),
    ];
    tables.extend([("fits.csv", fits(&fit.fits)), ("scores.csv", scores(&fit.scores))]);
    tables.extend((!fit.correlations.is_empty()).then(|| ("correlations.csv", correlations.finish())));
    tables.extend((!fit.terms.is_empty()).then(|| ("terms.csv", terms.finish())));
    tables.extend((!fit.profiles.is_empty()).then(|| ("profiles.csv", profiles.finish())));
    tables
}

fn pointwise(points: &[Pointwise]) -> Vec<u8> {
    let mut csv = CsvWriter::new(["index", "time", "lpd", "elpd_loo", "pareto_k", "p_waic"]);
    for point in points {
        csv.text(&point.datum.series)
            .numbers([point.datum.seen.time(), point.lpd, point.elpd_loo])
            .optional(point.pareto_k)
            .number(point.p_waic)
            .end_row();
    }
    csv.finish()
}

/// The tables of the checks, by file name.
pub fn check_tables(checks: &Checks) -> Vec<(&'static str, Vec<u8>)> {
    let mut list = CsvWriter::new(["check", "result", "finding", "next_step"]);
    for item in &checks.checklist {
        let result = item.passed.map_or("not tested", |passed| if passed { "passed" } else { "failed" });
        list.text(item.name)
            .text(result)
            .text(&item.finding)
            .text(if item.passed == Some(false) { item.next_step } else { "" })
            .end_row();
    }
    let mut refits = CsvWriter::new([&["refit", "converged", "variable", "year"][..], &QUANTILES].concat());
    for Refit { name, converged, trajectories, .. } in
        checks.peels.iter().map(|peel| &peel.refit).chain(&checks.without_index)
    {
        for (variable, year, quantiles) in yearly(trajectories) {
            refits
                .text(name)
                .text(if *converged { "true" } else { "false" })
                .text(variable)
                .year(year)
                .numbers(*quantiles)
                .end_row();
        }
    }
    let mut hindcasts = CsvWriter::new(["index", "time", "observed", "predicted", "naive"]);
    for cast in checks.peels.iter().rev().flat_map(|peel| &peel.hindcasts) {
        let numbers = [cast.datum.seen.time(), cast.datum.seen.value, cast.datum.unscale(cast.predicted)];
        hindcasts
            .text(&cast.datum.series)
            .numbers(numbers)
            .optional(cast.previous.as_ref().map(|datum| datum.seen.value))
            .end_row();
    }
    vec![
        ("checklist.csv", list.finish()),
        ("refits.csv", refits.finish()),
        ("hindcasts.csv", hindcasts.finish()),
        ("loo.csv", pointwise(&checks.pointwise)),
    ]
}

/// The tables of a projection, by file name.
pub fn projection_tables(projection: &Projection) -> Vec<(&'static str, Vec<u8>)> {
    use shoal_assess::projection::Aim;
    let mut matrix = CsvWriter::new(["scenario", "year", "p_B_above_Bmsy", "p_U_below_Umsy", "p_green"]);
    let mut paths = CsvWriter::new([&["scenario", "variable", "year"][..], &QUANTILES].concat());
    let mut advice = CsvWriter::new([
        "scenario",
        "year",
        "advice",
        "p_capped",
        "p_U_above_Flim",
        "p_next_B_below_Blim",
        "p_next_B_below_Btrigger",
    ]);
    for outlook in &projection.outlooks {
        let name = outlook.scenario.name();
        for year in &outlook.years {
            for (variable, quantiles) in
                [("B", year.biomass), ("B_Bmsy", year.b_bmsy), ("U_Umsy", year.u_umsy), ("catch", year.catch)]
            {
                paths.text(&name).text(variable).year(year.year).numbers(quantiles).end_row();
            }
            if year.year >= projection.plan.first_year {
                matrix
                    .text(&name)
                    .year(year.year)
                    .numbers([Aim::Biomass, Aim::Harvest, Aim::Green].map(|aim| aim.chance(&year.quadrants).min(1.0)))
                    .end_row();
                advice
                    .text(&name)
                    .year(year.year)
                    .optional(year.advice)
                    .number(year.capped)
                    .numbers(year.risks)
                    .end_row();
            }
        }
    }
    vec![("kobe-matrix.csv", matrix.finish()), ("projections.csv", paths.finish()), ("advice.csv", advice.finish())]
}

/// `truth.csv`. The variables have no year.
pub fn truth(truth: &Truth) -> Vec<u8> {
    let mut csv = CsvWriter::new(["variable", "year", "value"]);
    truth.variables.iter().for_each(|(name, value)| _ = csv.text(name).text("").number(*value).end_row());
    yearly(&truth.trajectories).for_each(|(name, year, value)| _ = csv.text(name).year(year).number(*value).end_row());
    csv.finish()
}
