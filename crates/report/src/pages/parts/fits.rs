//! How well the model follows the indices, and the catches where they are observations.

use std::collections::BTreeMap;

use shoal_assess::checks::{LEAST_RUNS_P, ResidualCheck, by_series};
use shoal_assess::posterior::Fitted;
use shoal_assess::spec::{Index, Model};
use shoal_assess::{Quantity, Score};
use shoal_sampler::statistics::{median, normal_quantile};

use super::common::{deviations, grid, observed_point, plotted_time};
use super::scores::{BySubject, Statistic, pass_or_fail};
use crate::chart::{Colour, Figure, Mark, Panel, Symbol};
use crate::figures::{IndexFit, RunsTest, index_fit, observations, residuals};
use crate::format::decimals;
use crate::page::Section;
use crate::pages::results::Results;
use crate::pages::words::{Glossary, capitalised};

const ABOUT_THE_BANDS: &str = "The inner band is the uncertainty of the fitted value. The outer one adds observation \
                               error, so few points should lie outside it.";

const OVER_ITS_INTERVAL: &str = "Each value is a sum over its own interval of time.";

const RUNS_P: Statistic = Statistic::new("runs_p", "Runs test p", 3);

const RESIDUAL_TESTS: BySubject = BySubject {
    caption: "Tests of the residuals. RMSE is their root mean square, and about 30% or less is usually thought good. \
              R² is the share of a series' variance that the fit explains. The runs test fails at p below 0.05. \
              Any notes name the years beyond three sigma.",
    subjects: "Series",
    columns: &[
        Statistic::new("rmse", "RMSE (%)", 1),
        Statistic::new("r_squared", "R²", 2),
        Statistic::new("three_sigma", "Three sigma", 2),
        RUNS_P,
    ],
    result: Some(|scores| pass_or_fail(scores.value(RUNS_P), LEAST_RUNS_P..)),
};

/// The fits, their residuals and the tests of those, and the process deviations.
pub fn section(results: &Results, fits: &[Fitted], scores: &[Score]) -> Section {
    let spict = if let Model::Spict(model) = &results.spec.model { Some(model) } else { None };
    let mut index_panels = Vec::new();
    let mut catch_panels = Vec::new();
    let mut residual_panels = Vec::new();
    let mut log_panels = Vec::new();
    for (name, fits) in by_series(fits) {
        let index = results.spec.indices.iter().find(|index| index.name == name);
        let y_label = match index {
            Some(index) => what_it_sees(results.glossary, index),
            None if spict.is_some_and(|model| model.catch.name != name) => "Effort".to_owned(),
            None => results.glossary.mass("Catch"),
        };

        let panel = fit_panel(name, fits, results.coverage).y_label(&y_label);
        if index.is_some() {
            index_panels.push(panel);
        } else {
            catch_panels.push(panel);
        }
        log_panels.push(log_panel(name, fits, results.coverage).y_label(y_label));
        residual_panels.push(residual_panel(name, fits));
    }

    let about_logarithms = format!(
        "Each bar is the {} of the observation's error, given and estimated together. On this scale a miss by the same \
         factor looks the same in every year.",
        results.interval_name()
    );
    let mut about_indices = format!("Each index is in its own units. {ABOUT_THE_BANDS}");
    for index in results.spec.indices.iter().filter(|index| index.lag > 1) {
        let seen = results.glossary.reworded(index.sees.describe());
        about_indices += &format!(" {} sees the mean {seen} of the {} years before its own.", index.name, index.lag);
    }
    let (catch_title, catch_source) = match spict {
        None => ("Fit to each fleet's catch", "Catch as predicted from effort."),
        Some(model) if model.effort.is_some() => ("Fit to the catch and the effort", OVER_ITS_INTERVAL),
        Some(_) => ("Fit to the catch", OVER_ITS_INTERVAL),
    };
    let about_catches = format!("{catch_source} {ABOUT_THE_BANDS}");
    let about_residuals = "Observed less fitted. They should scatter about zero with no pattern. The runs test fails \
                           when too many of one sign follow each other, and a point beyond three sigma is an outlier.";
    let about_deviations = "How far each year's biomass lies from what growth and catch alone would give. A long \
                            stretch on one side of zero means that the production curve and the catches do not \
                            explain the trend.";

    Section::new("Fit to the data")
        .figures(grid("fits", "Fit to each index", &about_indices, index_panels))
        .figures(grid("catch-fits", catch_title, &about_catches, catch_panels))
        .figures(grid("log-fits", "Fits on the log scale", &about_logarithms, log_panels))
        .figures(joint_residuals(fits))
        .figures(grid("residuals", "Residuals", about_residuals, residual_panels))
        .tables(RESIDUAL_TESTS.table(scores))
        .figures(deviations(results, Quantity::ProcessDeviation, "Process deviations", about_deviations))
}

/// The label of an index's axis.
fn what_it_sees(glossary: Glossary, index: &Index) -> String {
    let seen = glossary.reworded(index.sees.describe());
    match index.lag {
        0 if index.sees.is_biomass() => "Index".to_owned(),
        0 => format!("Index of {seen}"),
        1 => format!("{}, a year before", capitalised(&seen)),
        lag => format!("{}, {lag} years' mean", capitalised(&seen)),
    }
}

/// The observations with their errors, about the fitted line.
fn log_panel(name: &str, fits: &[Fitted], coverage: f64) -> Panel {
    let errors_each_way = normal_quantile(0.5 + 0.5 * coverage);
    let limit = |sign: f64| -> Vec<f64> {
        fits.iter().map(|fit| fit.datum.unscale(fit.datum.scaled() + sign * errors_each_way * fit.error_sd)).collect()
    };
    let years: Vec<f64> = fits.iter().map(|fit| plotted_time(&fit.datum.seen)).collect();
    let fitted: Vec<f64> = fits.iter().map(|fit| fit.fitted).collect();

    Panel::new("Year", "")
        .title(name)
        .years()
        .log_y()
        .mark(Mark::error_bars(&years, &limit(-1.0), &limit(1.0)).colour(Colour::REFERENCE).size(0.8))
        .mark(Mark::line(&years, &fitted).label("Fitted"))
        .mark(observations(fits.iter().map(|fit| observed_point(&fit.datum.seen))).label("Observed"))
}

/// The log residuals of all series in one panel, after Winker and others (2018). `None` without several series.
fn joint_residuals(fits: &[Fitted]) -> Option<Figure> {
    if by_series(fits).count() < 2 {
        return None;
    }
    let log_residual = |fit: &Fitted| (fit.datum.seen.value / fit.fitted).ln();

    let mut panel = Panel::new("Year", "Log residual")
        .title(format!("RMSE {}%", decimals(ResidualCheck::of(fits).rmse, 1)))
        .years()
        .mark(Mark::horizontal_rule(0.0).solid().size(0.8));
    for (index, (name, fits)) in by_series(fits).enumerate() {
        let points = fits.iter().map(|fit| (plotted_time(&fit.datum.seen), log_residual(fit)));
        let symbol = [Symbol::Circle, Symbol::Triangle, Symbol::Square][index % 3];
        panel = panel.mark(Mark::points_at(points).colour(Colour::series(index)).symbol(symbol).label(name));
    }

    let mut by_year: BTreeMap<i32, Vec<f64>> = BTreeMap::new();
    for fit in fits {
        by_year.entry(fit.datum.seen.year).or_default().push(log_residual(fit));
    }
    let medians = by_year.iter().map(|(&year, residuals)| (f64::from(year), median(residuals)));
    panel = panel.mark(Mark::line_through(medians).colour(Colour::OBSERVED).size(1.4).label("Yearly median"));

    let caption = "Points far apart in one year show series that conflict. A line that stays on one side of zero shows \
                   a trend that the model misses in all of them.";
    Some(Figure::new("joint-residuals", "Residuals of all series together").caption(caption).panel(panel))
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
