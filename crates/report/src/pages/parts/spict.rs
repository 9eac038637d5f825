//! What only SPiCT's model has: one-step-ahead residuals, productivity that changes, and its two methods side by side.

use shoal_assess::Quantity;
use shoal_assess::checks::{Approximation, Checks, OneStepResidual};
use shoal_assess::spec::{LogNormal, SpictPriors, TimedStatus};
use shoal_sampler::statistics::normal_quantile;

use super::common::{grid, in_two_columns, plotted_time, row};
use super::projection::scenario_name;
use super::scores::{BySubject, Statistic};
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::figures::{observations, residuals};
use crate::page::{Cell, Section, Table, Tone};
use crate::pages::results::Results;

const RESIDUAL_TESTS: BySubject = BySubject {
    caption: "P-values of the one-step-ahead residuals: Shapiro and Wilk's test, a t test of their mean, Box and \
              Pierce's test up to lag 4, and the largest of those four lags alone. The checklist fails a series at \
              0.05 or less in the first three.",
    subjects: "Series",
    columns: &[
        Statistic::new("normality_p", "Normality", 3),
        Statistic::new("bias_p", "Bias", 3),
        Statistic::new("autocorrelation_p", "Autocorrelation", 3),
        Statistic::new("largest_lag_p", "Largest lag", 3),
    ],
    result: None,
};

/// The growth rate over the years, if it changes.
pub fn figures(results: &Results) -> Vec<Figure> {
    let caption = "The growth rate r at the start of each year, joined by lines. MSY and Umsy change in \
                   proportion, and each year's status is judged against its own.";
    grid(
        "productivity",
        "Productivity over time",
        &results.glossary.reworded(caption),
        results.panel(Quantity::R, None),
    )
}

/// The lognormal priors that are no parameter's own, by name.
pub fn further_priors(priors: &SpictPriors) -> Vec<(String, LogNormal)> {
    let named = [
        ("B/K at the start", Some(priors.initial_depletion)),
        ("F at the start", Some(priors.initial_f)),
        ("Index sd over process sd", Some(priors.index_sd_ratio)),
        ("Catch sd over F sd", Some(priors.catch_sd_ratio)),
        ("MSY", priors.msy),
        ("r", priors.r),
    ];
    let given = named.into_iter().filter_map(|(name, prior)| Some((name.to_owned(), prior?)));
    let on_status =
        |status: &TimedStatus| (format!("{} in {}", status.status.name().replace('_', "/"), status.time), status.prior);
    given.chain(priors.status.iter().map(on_status)).collect()
}

/// Adds each series' one-step-ahead residuals and their tests, if there are any.
pub fn add_one_step_residuals(section: Section, checks: &Checks) -> Section {
    if checks.one_step.is_empty() {
        return section;
    }
    let by_series = checks.one_step.chunk_by(|a, b| a.datum.series == b.datum.series);
    let panels = by_series.flat_map(|series| [over_time(series), against_normal(series)]);
    let caption = "Each observation less its prediction from all earlier ones, in standard deviations. Left: they \
                   should scatter about zero with no pattern. Right: in order of size, they should follow the dashed \
                   line.";
    section
        .subheading("Does each observation follow from those before it?")
        .figures(in_two_columns(grid("one-step-residuals", "One-step-ahead residuals", caption, panels)))
        .tables(RESIDUAL_TESTS.table(&checks.scores))
}

fn over_time(series: &[OneStepResidual]) -> Panel {
    let times: Vec<f64> = series.iter().map(|step| plotted_time(&step.datum.seen)).collect();
    let values: Vec<f64> = series.iter().map(|step| step.residual).collect();
    residuals(&series[0].datum.series, &times, &values, None).y_label("Residual")
}

/// A normal quantile-quantile plot, with the plotting positions `(i - 1/2) / n`.
fn against_normal(series: &[OneStepResidual]) -> Panel {
    let mut sorted: Vec<f64> = series.iter().map(|step| step.residual).collect();
    sorted.sort_by(f64::total_cmp);
    let expected: Vec<f64> =
        (0..sorted.len()).map(|rank| normal_quantile((rank as f64 + 0.5) / sorted.len() as f64)).collect();

    Panel::new("Standard normal quantile", "Residual")
        .title(&series[0].datum.series)
        .mark(Mark::line(&expected, &expected).colour(Colour::REFERENCE).dashed())
        .mark(observations(expected.iter().copied().zip(sorted)))
}

/// The normal approximation beside the exact posterior; empty for the other models.
pub fn approximation(results: &Results, compared: Option<&Approximation>) -> Section {
    let section = Section::new("Beside SPiCT's approximation");
    let Some(compared) = compared else { return section };
    if compared.variables.is_empty() {
        return section
            .paragraph("A fit of the same model and priors does not converge, so it has no normal intervals.");
    }

    let differences = compared.differences();
    let section = if differences.is_empty() {
        let detail = "Status is on the same side of its level at MSY, and no scenario's catch differs by more than \
                      a tenth. The intervals may still differ: compare them below.";
        section.banner(Tone::Good, "The approximation leads to the same advice.", detail)
    } else {
        section.banner(
            Tone::Warning,
            "The approximation leads to other advice.",
            results.glossary.reworded(&format!("{}.", differences.join("; "))),
        )
    };

    let caption = "The exact posterior's median and 95% interval, beside the mode and the normal 95% interval that \
                   SPiCT's method gives for the same data, priors and reference points. These include the defaults \
                   that only a run has, such as a prior on K, so a fit of the same config may differ.";
    let mut variables =
        Table::new(caption, ["Quantity", "Median", "Lower", "Upper", "Mode", "Normal lower", "Normal upper"]);
    for variable in &compared.variables {
        let [low, median, high] = variable.exact;
        let (normal_low, normal_high) = variable.normal.interval.unwrap_or((f64::NAN, f64::NAN));
        let cells = [median, low, high, variable.normal.value, normal_low, normal_high].map(Cell::from);
        variables = variables.row(row(results.glossary.label(variable.quantity), cells));
    }

    let caption = "The catch of each scenario in the first year of the advice, by both methods.";
    let mut advice = Table::new(
        caption,
        ["Scenario", &results.glossary.mass("Exact posterior"), &results.glossary.mass("Approximation")],
    );
    for catches in &compared.advice {
        let name = scenario_name(&catches.scenario, results.glossary);
        advice = advice.row(row(name, [catches.exact, catches.normal].map(Cell::from)));
    }
    section.table(variables).tables(advice.unless_empty())
}
