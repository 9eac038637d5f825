//! The report of a point estimate.

use shoal_assess::fit::{BOOTSTRAP_CAVEAT, Fit, Method, Options, Profile, Term};
use shoal_assess::projection::Projection;

use super::parts::scores::{self, Shown};
use super::parts::{fits, grid, projection, row, status, stock};
use super::results::Results;
use super::words::{Glossary, capitalised, describe_data, describe_model, symbol};
use super::{Context, Verdict};
use crate::chart::{Figure, Mark, Panel};
use crate::figures::profile;
use crate::format::{count, decimals, level};
use crate::page::{Cell, Page, Section, Table};

const STATISTICS: [Shown; 14] = [
    ("nll", "Negative log likelihood; lower is a closer fit", 3),
    ("aic", "Akaike's information criterion; lower is better among fits to the same data", 2),
    ("negative_log_posterior", "Negative log likelihood with the priors added", 3),
    ("sum_of_squares", "Weighted sum of squared residuals", 4),
    ("sum_of_absolute_values", "Weighted sum of the residuals' sizes", 4),
    ("mean_square_error", "Sum of squares for each degree of freedom", 4),
    ("orthogonal_offset", "Misfit that a further step could remove, against the rest; near 0 at a minimum", 6),
    ("percent_of_squares", "Percentage of the sum of squares from this kind of error", 1),
    ("parameters", "Parameters that were estimated", 0),
    ("degrees_of_freedom", "Observations less parameters", 0),
    ("iterations", "Steps of the best search", 0),
    ("agreeing_starts", "Starting points that led to this minimum", 0),
    ("bootstrap_trials", "Refits to resampled residuals", 0),
    ("bootstrap_failures", "Those that failed or ran to a bound, and were left out", 0),
];

/// The report of `shoal fit`.
pub fn fit(
    context: &Context,
    verdict: &Verdict,
    fit: &Fit,
    options: &Options,
    projection: Option<&Projection>,
) -> Page {
    let (results, spec) = (Results::of_fit(context, fit, options.interval), fit.spec());
    let soundness = format!("The search reached a minimum inside the bounds. {}", source_of_intervals(fit, options));
    let error = |name: &str| Cell::from(fit.variable(name).and_then(|estimate| estimate.se).unwrap_or(f64::NAN));
    let has_errors = fit.variables.iter().any(|variable| variable.1.se.is_some());
    context.page(
        format!("Stock assessment by {}. {}; {}.", estimator(options), describe_model(spec), describe_data(spec)),
        &[
            &|| status::at_a_glance(status::banners(context, verdict, &soundness, &results), &results, None),
            &|| stock::section(&results, has_errors.then_some(("Standard error", &error))),
            &|| projection::section(&results, projection),
            &|| fits::section(&results, &fit.fits, &fit.scores),
            &|| estimation(results.glossary, fit, options),
        ],
    )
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
    match &fit.trials {
        Some(trials) => {
            format!("Intervals are bias-corrected, from {} bootstrap trials. {BOOTSTRAP_CAVEAT}", count(trials.count()))
        }
        None if fit.variables.iter().any(|variable| variable.1.se.is_some()) => {
            "Intervals are approximate, from the curvature at the minimum.".to_owned()
        }
        None if options.method == Method::LeastAbsolute && fit.problems.is_empty() => {
            "There are no intervals: this estimator needs a bootstrap for them.".to_owned()
        }
        None => "There are no standard errors or intervals: they would mean nothing for this fit.".to_owned(),
    }
}

fn estimation(glossary: Glossary, fit: &Fit, options: &Options) -> Section {
    let panel = |Profile { name, points, cut_off, .. }: &Profile| {
        let (values, rise): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
        profile(&glossary.label(name), &values, &rise, *cut_off, options.interval)
    };
    Section::new("Estimation")
        .paragraph(source_of_intervals(fit, options))
        .tables(scores::listed("The fit in numbers.", &fit.scores, &STATISTICS))
        .tables(correlations(&fit.correlations))
        .figures(grid(
            "profiles",
            "Likelihood profiles",
            "How much worse the fit becomes when one parameter is held at each value and the rest are fitted again. \
             The values below the dashed line form the interval; a flat profile means that the data say little.",
            fit.profiles.iter().map(panel),
        ))
        .tables(profile_limits(glossary, &fit.profiles, options.interval))
        .figures(terms(&fit.terms).into_iter().filter(|_| options.process_weight.is_some()))
}

fn correlations(matrix: &[(String, Vec<f64>)]) -> Option<Table> {
    let rows = matrix.iter().enumerate().skip(1).map(|(at, (name, values))| {
        row(symbol(name), values.iter().take(at).map(|&value| Cell::Number(decimals(value, 2))))
    });
    let header = ["Parameter"].into_iter().chain(matrix.iter().take(rows.len()).map(|(name, _)| symbol(name)));
    let caption = "Correlations of the estimates' logarithms. Near −1 or 1, the data cannot tell two parameters apart.";
    (rows.len() > 0).then(|| Table::new(caption, header).rows(rows))
}

fn profile_limits(glossary: Glossary, profiles: &[Profile], coverage: f64) -> Option<Table> {
    let rows = profiles.iter().map(|profile| {
        let limits = <[_; 2]>::from(profile.interval());
        let cell = |(limit, cut_short): (Option<f64>, bool)| match limit {
            Some(limit) => Cell::from(limit),
            None => Cell::Number(if cut_short { "not known" } else { "open" }.to_owned()),
        };
        row(glossary.label(&profile.name), limits.into_iter().zip(profile.cut_short).map(cell))
    });
    let caption = format!(
        "{} intervals from the profiles. A side is “open” if the profile stays below the cut-off there, and \
         “not known” if the other parameters could not be fitted that far.",
        level(coverage)
    );
    (!profiles.is_empty()).then(|| Table::new(caption, ["Parameter", "Lower", "Upper"]).rows(rows))
}

/// Conser's standardised residuals, and each one's share of the sum of squares.
fn terms(terms: &[Term]) -> Vec<Figure> {
    let groups = terms.chunk_by(|a, b| (a.kind, &a.series) == (b.kind, &b.series));
    let panels = groups.flat_map(|terms| {
        let column = |field: fn(&Term) -> f64| terms.iter().map(field).collect::<Vec<_>>();
        let title =
            terms.first().map(|term| format!("{} errors {}", capitalised(term.kind), term.series)).unwrap_or_default();
        let bars = |y_label, heights: Vec<f64>| {
            Panel::new("Year", y_label)
                .title(title.trim_end())
                .years()
                .mark(Mark::bars(&column(|term| term.year.into()), &heights))
        };
        [
            bars("Standardised residual", column(|term| term.standardised))
                .marks([-2.0, 2.0].map(Mark::horizontal_rule)),
            bars("% of the sum of squares", column(|term| term.percent)).from_zero(),
        ]
    });
    let caption = "Left: each weighted residual over the root mean square error; few should pass the dashed lines. \
                   Right: its share of the objective. A year with a large share steers the fit.";
    grid("terms", "Terms of the sum of squares", caption, panels).into_iter().map(|figure| figure.columns(2)).collect()
}
