//! The report of a point estimate.

use shoal_assess::Coverage;
use shoal_assess::executive::ExecutiveSummary;
use shoal_assess::fit::{BOOTSTRAP_CAVEAT, Estimate, Fit, Method, Options, Profile, Term};

use super::context::{Context, Verdict};
use super::inputs::Estimates;
use super::parts::common::{grid, in_two_columns, row};
use super::parts::scores::{self, Statistic};
use super::parts::variables::ExtraColumn;
use super::parts::verdict::Front;
use super::parts::{checks, fits, managers, projection, status, stock};
use super::results::Results;
use super::words::{Glossary, capitalised, describe_data, describe_model};
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::figures::profile;
use crate::format::{count, decimals, level};
use crate::page::{Cell, Page, Section, Table};

const STATISTICS: [Statistic; 15] = [
    Statistic::new("objective", "Objective function at the optimum, as SPiCT prints it", 4),
    Statistic::new("nll", "Negative log likelihood; lower is a closer fit", 3),
    Statistic::new("aic", "Akaike's information criterion; lower is better among fits to the same data", 2),
    Statistic::new("negative_log_posterior", "Negative log likelihood with the priors added", 3),
    Statistic::new("sum_of_squares", "Weighted sum of squared residuals", 4),
    Statistic::new("sum_of_absolute_values", "Weighted sum of the residuals' sizes", 4),
    Statistic::new("mean_square_error", "Sum of squares for each degree of freedom", 4),
    Statistic::new(
        "orthogonal_offset",
        "Misfit that a further step could remove, against the rest; near 0 at a minimum",
        6,
    ),
    Statistic::new("percent_of_squares", "Percentage of the sum of squares from this kind of error", 1),
    Statistic::new("parameters", "Parameters that were estimated", 0),
    Statistic::new("degrees_of_freedom", "Observations less parameters", 0),
    Statistic::new("iterations", "Steps of the best search", 0),
    Statistic::new("agreeing_starts", "Starting points that led to this minimum", 0),
    Statistic::new("bootstrap_trials", "Refits to resampled residuals", 0),
    Statistic::new("bootstrap_failures", "Those that failed or ran to a bound, and were left out", 0),
];

/// About one standardised residual in twenty should be larger than this.
const LARGE_RESIDUAL: f64 = 2.0;

/// The report of `shoal fit`.
pub fn fit(context: &Context, verdict: &Verdict, estimates: &Estimates) -> Page {
    let Estimates { fit, options, checklist, checks, projection } = *estimates;
    let spec = fit.spec();
    let results = Results::of_fit(context, fit, options.interval);

    let stock_status = || {
        let soundness =
            format!("The search reached a minimum inside the bounds. {}", source_of_intervals(fit, options));
        let summary = ExecutiveSummary::of_fit(fit, Coverage(options.interval));
        let front = Front { context, verdict, results: &results, checklist, soundness: &soundness };

        let section = front.add_checklist(front.banners().cards(status::cards(&results, None)));
        projection::add_capped_share(section, &results, projection)
            .table(managers::executive_summary(&results, &summary))
            .figure(status::kobe(&results, None))
    };
    let stock_and_fishery = || {
        let cell = |name: &str| standard_error(fit.variable(name));
        let errors = ExtraColumn { heading: "Standard error (c.v.)", cell: &cell };
        stock::section(&results, has_standard_errors(fit).then_some(errors))
    };

    context.page(
        format!("Stock assessment by {}. {}; {}.", estimator(options), describe_model(spec), describe_data(spec)),
        &[
            &stock_status,
            &stock_and_fishery,
            &|| projection::section(&results, projection),
            &|| fits::section(&results, &fit.fits, &fit.scores),
            &|| checks::of_fit(&results, &fit.fits, checks),
            &|| estimation(results.glossary, fit, options),
            &|| managers::all_years(&results),
        ],
    )
}

/// With the coefficient of variation in brackets.
fn standard_error(estimate: Option<Estimate>) -> Cell {
    let se = Cell::from(estimate.and_then(|estimate| estimate.se).unwrap_or(f64::NAN));
    match estimate.and_then(|estimate| estimate.cv()) {
        Some(cv) => Cell::Number(format!("{} ({}%)", se.text(), decimals(100.0 * cv, 1))),
        None => se,
    }
}

fn has_standard_errors(fit: &Fit) -> bool {
    fit.variables.iter().any(|(_, estimate)| estimate.se.is_some())
}

fn estimator(options: &Options) -> &'static str {
    match options.method {
        Method::Ml => "maximum likelihood",
        Method::Map => "the posterior mode",
        Method::LeastSquares if options.process_weight.is_some() => "Conser's weighted least squares",
        Method::LeastSquares => "least squares",
        Method::LeastAbsolute => "least absolute values",
    }
}

fn source_of_intervals(fit: &Fit, options: &Options) -> String {
    if let Some(trials) = &fit.trials {
        format!("Intervals are bias-corrected, from {} bootstrap trials. {BOOTSTRAP_CAVEAT}", count(trials.count()))
    } else if has_standard_errors(fit) {
        "Intervals are approximate, from the curvature at the minimum.".to_owned()
    } else if options.method == Method::LeastAbsolute && fit.problems.is_empty() {
        "There are no intervals: this estimator needs a bootstrap for them.".to_owned()
    } else {
        "There are no standard errors or intervals: they would mean nothing for this fit.".to_owned()
    }
}

fn estimation(glossary: Glossary, fit: &Fit, options: &Options) -> Section {
    let section = Section::new("Estimation")
        .paragraph(source_of_intervals(fit, options))
        .tables(scores::listed("The fit in numbers.", &fit.scores, &STATISTICS))
        .tables(correlations(glossary, &fit.correlations))
        .figures(profiles(glossary, &fit.profiles, options.interval))
        .tables(profile_limits(glossary, &fit.profiles, options.interval));

    let is_consers_method = options.process_weight.is_some();
    if is_consers_method { section.figures(terms(&fit.terms)) } else { section }
}

/// The triangle below the diagonal, which has no row for the first parameter and no column for the last.
fn correlations(glossary: Glossary, matrix: &[(String, Vec<f64>)]) -> Option<Table> {
    let (_, all_but_last) = matrix.split_last()?;
    let mut header = vec!["Parameter".to_owned()];
    header.extend(all_but_last.iter().map(|(name, _)| glossary.symbol(name)));

    let caption = "Correlations of the estimates' logarithms. Near −1 or 1, the data cannot tell two parameters apart.";
    let mut table = Table::new(caption, header);
    for (index, (name, correlations)) in matrix.iter().enumerate().skip(1) {
        let cells = correlations.iter().take(index).map(|&correlation| Cell::Number(decimals(correlation, 2)));
        table = table.row(row(glossary.symbol(name), cells));
    }
    table.unless_empty()
}

fn profiles(glossary: Glossary, profiles: &[Profile], coverage: f64) -> Vec<Figure> {
    let mut panels = Vec::new();
    for Profile { name, points, by_series, cut_off, .. } in profiles {
        let (values, rises): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
        let mut panel = profile(&glossary.label(name), &values, &rises, *cut_off, coverage);
        // The first colour is the whole profile's.
        for (index, (series, own)) in (1..).zip(by_series) {
            panel = panel.mark(Mark::line(&values, own).colour(Colour::series(index)).size(1.1).label(series));
        }
        panels.push(panel);
    }

    let caption = "How much worse the fit becomes when one parameter is held at each value and the rest are fitted \
                   again. The values below the dashed line form the interval; a flat profile means that the data say \
                   little. With several series, a thin line is the part of each: where their lowest points lie apart, \
                   they disagree.";
    grid("profiles", "Likelihood profiles", caption, panels)
}

fn profile_limits(glossary: Glossary, profiles: &[Profile], coverage: f64) -> Option<Table> {
    let caption = format!(
        "{} intervals from the profiles. A side is “open” if the profile stays below the cut-off there, and \
         “not known” if the other parameters could not be fitted that far.",
        level(coverage)
    );
    let cell = |limit: Option<f64>, cut_short: bool| match limit {
        Some(limit) => Cell::from(limit),
        None if cut_short => Cell::Number("not known".to_owned()),
        None => Cell::Number("open".to_owned()),
    };

    let mut table = Table::new(caption, ["Parameter", "Lower", "Upper"]);
    for profile in profiles {
        let (lower, upper) = profile.interval();
        let [lower_cut_short, upper_cut_short] = profile.cut_short;
        let cells = [cell(lower, lower_cut_short), cell(upper, upper_cut_short)];
        table = table.row(row(glossary.label(&profile.name), cells));
    }
    table.unless_empty()
}

/// Conser's standardised residuals, and each one's share of the sum of squares.
fn terms(terms: &[Term]) -> Vec<Figure> {
    let mut panels = Vec::new();
    for group in terms.chunk_by(|a, b| a.kind == b.kind && a.series == b.series) {
        let title = format!("{} errors {}", capitalised(group[0].kind), group[0].series);
        let years: Vec<f64> = group.iter().map(|term| f64::from(term.year)).collect();
        let bars = |y_label: &str, height: fn(&Term) -> f64| {
            let heights: Vec<f64> = group.iter().map(height).collect();
            Panel::new("Year", y_label).title(title.trim_end()).years().mark(Mark::bars(&years, &heights))
        };

        let limits = [-LARGE_RESIDUAL, LARGE_RESIDUAL].map(Mark::horizontal_rule);
        panels.push(bars("Standardised residual", |term| term.standardised).marks(limits));
        panels.push(bars("% of the sum of squares", |term| term.percent).from_zero());
    }

    let caption = "Left: each weighted residual over the root mean square error; few should pass the dashed lines. \
                   Right: its share of the objective. A year with a large share steers the fit.";
    in_two_columns(grid("terms", "Terms of the sum of squares", caption, panels))
}
