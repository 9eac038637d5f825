//! How well the model follows the indices, and in PROCEAN the catches.

use shoal_assess::Score;
use shoal_assess::checks::{ResidualCheck, by_series};
use shoal_assess::posterior::Fitted;
use shoal_assess::spec::{Observation, Timing};

use super::{grid, scores, stock};
use crate::chart::Panel;
use crate::figures::{IndexFit, RunsTest, index_fit, residuals};
use crate::page::Section;
use crate::pages::results::Results;

/// The fits, their residuals and the tests of those, and the process deviations.
pub fn section(results: &Results, fits: &[Fitted], all_scores: &[Score]) -> Section {
    let is_index = |name: &str| results.spec.indices.iter().any(|index| index.name == name);
    let (indices, catches): (Vec<_>, Vec<_>) = by_series(fits).partition(|series| is_index(series.0));
    let panel = |&(name, fits): &(&str, &[Fitted])| fit_panel(name, fits, results.coverage);
    let reading = "The inner band is the uncertainty of the fitted value. The outer one adds observation error, so \
                   few points should lie outside it.";
    let catch_panels = catches.iter().map(|series| panel(series).y_label(results.glossary.mass("Catch")));
    Section::new("Fit to the data")
        .figures(grid(
            "fits",
            "Fit to each index",
            &format!("Each index is in its own units. {reading}"),
            indices.iter().map(panel),
        ))
        .figures(grid(
            "catch-fits",
            "Fit to each fleet's catch",
            &format!("Catch as predicted from effort. {reading}"),
            catch_panels,
        ))
        .figures(grid(
            "residuals",
            "Residuals",
            "Observed less fitted. They should scatter about zero with no pattern. The runs test fails when too many \
             of one sign follow each other, and a point beyond three sigma is an outlier.",
            by_series(fits).map(|(name, fits)| residual_panel(name, fits)),
        ))
        .tables(scores::by_subject(
            "Tests of the residuals. RMSE is their root mean square, and about 30% or less is usually thought good. \
             The runs test fails at p below 0.05. Any notes name the years beyond three sigma.",
            "Series",
            all_scores,
            &[("rmse", "RMSE (%)", 1), ("three_sigma", "Three sigma", 2), ("runs_p", "Runs test p", 3)],
            Some(|values| scores::passed(values, 2, shoal_assess::checks::LEAST_RUNS_P..)),
        ))
        .figures(stock::deviations(
            results,
            "process_deviation",
            "Process deviations",
            "How far each year's biomass lies from what growth and catch alone would give. A long stretch on one side \
             of zero means that the production curve and the catches do not explain the trend.",
        ))
}

/// Where an observation is drawn. A year's mean stands at its year, as a reader of the data expects.
pub fn position(seen: &Observation) -> f64 {
    if seen.timing == Timing::Mean { f64::from(seen.year) } else { seen.time() }
}

fn fit_panel(name: &str, fits: &[Fitted], coverage: f64) -> Panel {
    let column = |field: fn(&Fitted) -> f64| fits.iter().map(field).collect::<Vec<_>>();
    let fit = IndexFit {
        years: &column(|fit| position(&fit.datum.seen)),
        observed: &column(|fit| fit.datum.seen.value),
        fitted: &column(|fit| fit.fitted),
        interval: (&column(|fit| fit.interval.0), &column(|fit| fit.interval.1)),
        predictive: (&column(|fit| fit.predictive.0), &column(|fit| fit.predictive.1)),
    };
    index_fit(name, &fit, coverage)
}

fn residual_panel(name: &str, fits: &[Fitted]) -> Panel {
    let (years, values): (Vec<f64>, Vec<f64>) =
        fits.iter().map(|fit| (position(&fit.datum.seen), fit.residual)).unzip();
    let check = ResidualCheck::of(fits);
    let test = (fits.len() > 1).then(|| RunsTest { limit: check.limit, passed: check.passed() });
    let panel = residuals(name, &years, &values, test);
    if fits.iter().any(|fit| fit.datum.normal_errors) { panel.y_label("Residual") } else { panel }
}
