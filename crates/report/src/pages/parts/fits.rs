//! How well the model follows the indices, and in PROCEAN the catches.

use shoal_assess::checks::{LEAST_RUNS_P, ResidualCheck, by_series};
use shoal_assess::posterior::Fitted;
use shoal_assess::{Quantity, Score};

use super::common::{deviations, grid, plotted_time};
use super::scores::{BySubject, Statistic, pass_or_fail};
use crate::chart::Panel;
use crate::figures::{IndexFit, RunsTest, index_fit, residuals};
use crate::page::Section;
use crate::pages::results::Results;

const ABOUT_THE_BANDS: &str = "The inner band is the uncertainty of the fitted value. The outer one adds observation \
                               error, so few points should lie outside it.";

const RUNS_P: Statistic = Statistic::new("runs_p", "Runs test p", 3);

const RESIDUAL_TESTS: BySubject = BySubject {
    caption: "Tests of the residuals. RMSE is their root mean square, and about 30% or less is usually thought good. \
              The runs test fails at p below 0.05. Any notes name the years beyond three sigma.",
    subjects: "Series",
    columns: &[Statistic::new("rmse", "RMSE (%)", 1), Statistic::new("three_sigma", "Three sigma", 2), RUNS_P],
    result: Some(|scores| pass_or_fail(scores.value(RUNS_P), LEAST_RUNS_P..)),
};

/// The fits, their residuals and the tests of those, and the process deviations.
pub fn section(results: &Results, fits: &[Fitted], scores: &[Score]) -> Section {
    let mut index_panels = Vec::new();
    let mut catch_panels = Vec::new();
    let mut residual_panels = Vec::new();
    for (name, fits) in by_series(fits) {
        let panel = fit_panel(name, fits, results.coverage);
        if results.spec.indices.iter().any(|index| index.name == name) {
            index_panels.push(panel);
        } else {
            catch_panels.push(panel.y_label(results.glossary.mass("Catch")));
        }
        residual_panels.push(residual_panel(name, fits));
    }

    let about_indices = format!("Each index is in its own units. {ABOUT_THE_BANDS}");
    let about_catches = format!("Catch as predicted from effort. {ABOUT_THE_BANDS}");
    let about_residuals = "Observed less fitted. They should scatter about zero with no pattern. The runs test fails \
                           when too many of one sign follow each other, and a point beyond three sigma is an outlier.";
    let about_deviations = "How far each year's biomass lies from what growth and catch alone would give. A long \
                            stretch on one side of zero means that the production curve and the catches do not \
                            explain the trend.";

    Section::new("Fit to the data")
        .figures(grid("fits", "Fit to each index", &about_indices, index_panels))
        .figures(grid("catch-fits", "Fit to each fleet's catch", &about_catches, catch_panels))
        .figures(grid("residuals", "Residuals", about_residuals, residual_panels))
        .tables(RESIDUAL_TESTS.table(scores))
        .figures(deviations(results, Quantity::ProcessDeviation, "Process deviations", about_deviations))
}

fn fit_panel(name: &str, fits: &[Fitted], coverage: f64) -> Panel {
    let years: Vec<f64> = fits.iter().map(|fit| plotted_time(&fit.datum.seen)).collect();
    let observed: Vec<f64> = fits.iter().map(|fit| fit.datum.seen.value).collect();
    let fitted: Vec<f64> = fits.iter().map(|fit| fit.fitted).collect();
    let (lower, upper): (Vec<f64>, Vec<f64>) = fits.iter().map(|fit| fit.interval).unzip();
    let (predictive_lower, predictive_upper): (Vec<f64>, Vec<f64>) = fits.iter().map(|fit| fit.predictive).unzip();

    let fit = IndexFit {
        years: &years,
        observed: &observed,
        fitted: &fitted,
        interval: (&lower, &upper),
        predictive: (&predictive_lower, &predictive_upper),
    };
    index_fit(name, &fit, coverage)
}

fn residual_panel(name: &str, fits: &[Fitted]) -> Panel {
    let years: Vec<f64> = fits.iter().map(|fit| plotted_time(&fit.datum.seen)).collect();
    let values: Vec<f64> = fits.iter().map(|fit| fit.residual).collect();

    let check = ResidualCheck::of(fits);
    let test = if fits.len() > 1 { Some(RunsTest { limit: check.limit, passed: check.passed() }) } else { None };

    let panel = residuals(name, &years, &values, test);
    let is_on_log_scale = !fits.iter().any(|fit| fit.datum.normal_errors);
    if is_on_log_scale { panel } else { panel.y_label("Residual") }
}
