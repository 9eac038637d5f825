//! The report of many refits to simulated data.

use shoal_assess::study::{Performance, WithError, miscalibrated};

use super::Context;
use super::parts::{distinct, grid, row};
use super::words::{Glossary, symbol};
use crate::chart::Figure;
use crate::figures::{Interval, intervals, rank_histogram};
use crate::format::{count, decimals, level};
use crate::page::{Cell, Page, Section, Table, Tone};

/// The variables that are plotted across the conditions.
const PLOTTED: [&str; 6] = ["B_Bmsy", "U_Umsy", "MSY", "K", "r", "m"];

/// One cell of a study's grid.
#[derive(Clone, Debug)]
pub struct Condition {
    /// What sets it apart.
    pub name: String,
    /// The data sets that were simulated.
    pub replicates: usize,
    /// Those whose fit failed or did not converge.
    pub failed: usize,
    /// The share of intervals that should hold the truth.
    pub nominal_coverage: f64,
    /// How well each variable was recovered.
    pub performance: Vec<Performance>,
}

/// The report of `shoal study`. With `calibration`, it leads with the test of the ranks.
pub fn study(context: &Context, conditions: &[Condition], calibration: bool) -> Page {
    let overview = || {
        let rows =
            conditions.iter().map(|one| row(&one.name, [one.replicates, one.failed].map(|n| Cell::Number(count(n)))));
        let caption = "The conditions. Fits that failed or did not converge are left out of bias, error and coverage.";
        context
            .warn(Section::new("Overview").banner(
                Tone::Warning,
                "All data are simulated.",
                "They describe no real stock.",
            ))
            .each(conditions.iter().filter(|_| calibration), verdict)
            .table(Table::new(caption, ["Condition", "Replicates", "Failed"]).rows(rows))
    };
    let ranks = || Section::new("Calibration").figures(conditions.iter().filter(|_| calibration).flat_map(histograms));
    let recovery = || {
        let glossary = Glossary::new(&context.units, None);
        let names = distinct(conditions.iter().flat_map(|one| &one.performance).map(|variable| &variable.name[..]));
        let meanings = names.into_iter().map(|name| (symbol(name), glossary.meaning(name)));
        let nominal = conditions.first().map(|first| first.nominal_coverage);
        let shared = nominal.filter(|&nominal| conditions.iter().all(|one| one.nominal_coverage == nominal));
        Section::new("Bias, error and coverage")
            .figures(across(conditions, "bias", "Bias", Some(0.0), |variable| variable.bias))
            .figures(across(conditions, "coverage", "Coverage", shared, |variable| variable.coverage))
            .tables(conditions.iter().filter(|one| !one.performance.is_empty()).map(|one| table(one, calibration)))
            .subheading("The quantities")
            .key_values(meanings)
    };
    let subtitle = if calibration { "Simulation-based calibration of the sampler." } else { "A simulation study." };
    context.page(subtitle, &[&overview, &ranks, &recovery])
}

fn verdict(section: Section, condition: &Condition) -> Section {
    let (name, failing) = (&condition.name, miscalibrated(&condition.performance));
    if !failing.is_empty() {
        let names: Vec<&str> = failing.into_iter().map(symbol).collect();
        section.banner(
            Tone::Bad,
            format!("{name}: calibration fails."),
            format!("The ranks of {} are not uniform.", names.join(", ")),
        )
    } else if condition.performance.iter().any(|variable| variable.uniformity_p.is_some()) {
        let detail = "No variable's ranks depart from uniform, at a level of 1% shared among them.";
        section.banner(Tone::Good, format!("{name}: calibration holds."), detail)
    } else {
        section.banner(Tone::Warning, format!("{name}: calibration was not tested."), "There are too few ranks.")
    }
}

fn histograms(condition: &Condition) -> Vec<Figure> {
    grid(
        &format!("ranks-{}", condition.name),
        &format!("Ranks of the truth: {}", condition.name),
        "Where the true value ranks among the posterior draws. A right sampler gives level bars, nearly all ending \
         within the band. A slope means bias, a U means intervals that are too narrow, and a hump too wide.",
        condition.performance.iter().map(|variable| rank_histogram(symbol(&variable.name), &variable.rank_counts)),
    )
}

/// One measure of the main variables in every condition, in percent, about its `ideal`.
fn across(
    conditions: &[Condition],
    stem: &str,
    title: &str,
    ideal: Option<f64>,
    measure: fn(&Performance) -> WithError,
) -> Vec<Figure> {
    let panel = |variable: &str| {
        let rows = conditions.iter().filter_map(|condition| {
            let (mean, error) = measure(condition.performance.iter().find(|found| found.name == variable)?);
            let [estimate, lower, upper] = [0.0, -2.0, 2.0].map(|errors| 100.0 * (mean + errors * error));
            estimate.is_finite().then_some(Interval { name: &condition.name, estimate, lower, upper })
        });
        let rows: Vec<Interval> = rows.collect();
        (!rows.is_empty()).then(|| {
            intervals(&format!("{title} (%)"), &rows, ideal.map(|ideal| (100.0 * ideal, ""))).title(symbol(variable))
        })
    };
    let line = ideal.map(|ideal| {
        format!(" One that misses the dashed line at {} shows a departure that chance does not explain.", level(ideal))
    });
    let caption = format!("Each bar reaches two Monte Carlo errors either way.{}", line.unwrap_or_default());
    let figures = grid(stem, &format!("{title} in each condition"), &caption, PLOTTED.into_iter().filter_map(panel));
    figures.into_iter().map(|figure| figure.columns(2)).collect()
}

fn table(condition: &Condition, calibration: bool) -> Table {
    let with_error =
        |(mean, error): WithError, missing: &str| match [mean, error].map(|share| decimals(100.0 * share, 1)) {
            _ if !mean.is_finite() => missing.to_owned(),
            [mean, _] if !error.is_finite() => mean,
            [mean, error] => format!("{mean} ± {error}"),
        };
    let rows = condition.performance.iter().map(|variable| {
        let cause = if variable.replicates == 0 { "no fits" } else { "truth is 0" };
        let cells = [
            count(variable.replicates),
            with_error(variable.bias, cause),
            with_error((variable.median_error, f64::NAN), cause),
            with_error(variable.rmse, cause),
            with_error(variable.coverage, "no intervals"),
        ];
        let test = calibration.then(|| variable.uniformity_p.map_or("too few ranks".to_owned(), |p| decimals(p, 3)));
        row(symbol(&variable.name), cells.into_iter().chain(test).map(Cell::Number))
    });
    let caption = format!(
        "{}. Bias is the mean error and RMSE its root mean square, each relative to the truth. Coverage is the share \
         of intervals that hold the truth. It should be {}. ± gives the Monte Carlo error.",
        condition.name,
        level(condition.nominal_coverage)
    );
    let header = ["Quantity", "Fits", "Bias (%)", "Median error (%)", "RMSE (%)", "Coverage (%)"];
    Table::new(caption, header.into_iter().chain(calibration.then_some("Uniformity p"))).rows(rows)
}
