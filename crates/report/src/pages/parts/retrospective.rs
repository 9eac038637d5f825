//! Refits with less data: peels, their hindcasts, and each index left out.

use std::ops::RangeInclusive;

use shoal_assess::checks::{ACCEPTED_RHO, Checks, Peel, Refit, by_series};
use shoal_assess::posterior::{Fitted, Trajectory};
use shoal_assess::{Coverage, Quantity, Score};
use shoal_sampler::statistics::Quantiles;

use super::common::{AT_MSY, HEADLINES, grid, observed_point, plotted_time, row};
use super::scores::{BySubject, Statistic, pass_or_fail};
use super::stock::{Level, levels_at_msy};
use crate::chart::{Colour, Figure, Mark, Panel, Point, Symbol};
use crate::figures::{END_RADIUS, Fan, fan, observations};
use crate::format::decimals;
use crate::page::{Cell, Section, Table};
use crate::pages::lists::find_trajectory;
use crate::pages::results::Results;
use crate::pages::span::{Span, median};
use crate::pages::words::capitalised;

/// The years before the shortest peel's end that are shown. Further back, the peels seldom differ.
const LEAD_IN_YEARS: i32 = 12;

const MOHNS_RHO: Statistic = Statistic::new("mohn_rho", "Mohn's rho", 3);
const FORECAST_RHO: Statistic = Statistic::new("forecast_rho", "Forecast rho", 3);

const RETROSPECTIVE_BIAS: BySubject = BySubject {
    caption: "Mohn's rho: the mean relative difference of the peels from the full run in their last year, and one year \
              on for the forecast. From −0.15 to 0.20 is accepted for long-lived species. The acceptance checklist \
              judges only the two ratios, on which advice rests.",
    subjects: "Quantity",
    columns: &[MOHNS_RHO, FORECAST_RHO],
    result: Some(|scores| pass_or_fail(scores.value(MOHNS_RHO), ACCEPTED_RHO)),
};

const RETROSPECTIVE_BIAS_OF_A_FIT: BySubject = BySubject {
    caption: "Mohn's rho: the mean relative difference of the peels from the full fit, over their last year. Peels \
              that did not converge are left out. From −0.15 to 0.20 is accepted for long-lived species. The \
              acceptance checklist judges only the two ratios, on which advice rests.",
    columns: &[MOHNS_RHO],
    ..RETROSPECTIVE_BIAS
};

const MASE: Statistic = Statistic::new("mase", "MASE", 2);

const PREDICTION_SKILL: BySubject = BySubject {
    caption: "Prediction skill. MASE is the mean error of the predictions over that of the naive guess “no change”; \
              below 1 passes. The adjusted form counts the naive error as at least 0.1.",
    subjects: "Series",
    columns: &[
        MASE,
        Statistic::new("mase_adjusted", "Adjusted MASE", 2),
        Statistic::new("prediction_error", "Model error", 3),
        Statistic::new("naive_error", "Naive error", 3),
        Statistic::new("predictions", "Count", 0),
    ],
    result: Some(|scores| pass_or_fail(scores.value(MASE), ..1.0)),
};

/// What the refits are drawn against.
#[derive(Clone, Copy)]
pub struct FullRun<'a> {
    pub trajectories: &'a [Trajectory<Quantiles>],
    /// That of the trajectories' outer quantiles.
    pub coverage: Coverage,
    pub fits: &'a [Fitted],
}

/// Adds the retrospective analysis and the hindcasts, if there are peels.
pub fn add_peels(section: Section, results: &Results, full: FullRun, checks: &Checks) -> Section {
    let Some(earliest_end) = checks.peels.iter().map(|peel| peel.last_year).min() else {
        return section;
    };
    let first_year = earliest_end - LEAD_IN_YEARS;

    let refits = checks.peels.iter().map(|peel| DrawnRefit { refit: &peel.refit, last_year: peel.last_year });
    let overlay = Overlay { results, full, checks, refits: refits.collect(), first_year };
    let peels = overlay.figure("retrospective", "Retrospective analysis").caption(
        "The model refitted with the last years of data removed one by one, over the full run and its intervals. \
         Peels that end on the same side of the full run, year after year, reveal a bias.",
    );

    let hindcasts = grid(
        "hindcast",
        "Hindcast cross-validation",
        "Each triangle is a peel's prediction of the year after its last, joined to the value that was then \
         observed. Shorter lines are better. Series with no data in those years are left out.",
        by_series(full.fits).filter_map(|(name, fits)| hindcast_panel(name, fits, &checks.peels, first_year)),
    );

    let has_forecasts = checks.scores.iter().any(|score| score.name == FORECAST_RHO.name);
    let bias = if has_forecasts { RETROSPECTIVE_BIAS } else { RETROSPECTIVE_BIAS_OF_A_FIT };
    section
        .subheading("Would earlier assessments have agreed?")
        .figure(peels)
        .tables(bias.table_of_variables(results.glossary, &checks.scores))
        .subheading("Can the model predict next year's data?")
        .figures(hindcasts)
        .tables(PREDICTION_SKILL.table(&checks.scores))
}

/// Adds the refits without each index, if there are any.
pub fn add_refits_without_indices(section: Section, results: &Results, full: FullRun, checks: &Checks) -> Section {
    if checks.without_index.is_empty() {
        return section;
    }

    let refits = checks.without_index.iter().map(|refit| DrawnRefit { refit, last_year: results.spec.last_year() });
    let overlay = Overlay { results, full, checks, refits: refits.collect(), first_year: results.spec.first_year };
    let figure = overlay.figure("without-each-index", "Leaving out each index").caption(
        "The median of a refit without each index, over the full run and its intervals. A line that strays shows an \
         index on which the result depends.",
    );

    let mut header = vec!["Refit".to_owned()];
    header.extend(HEADLINES.map(|quantity| results.glossary.label(quantity)));
    let mut table =
        Table::new(format!("The last year without each index: the median and {}.", results.interval_name()), header);
    for refit in std::iter::once(&checks.full).chain(&checks.without_index) {
        let span = |quantity| {
            refit
                .headline(quantity)
                .map_or(Span::UNKNOWN, |variable| Span::of_draws(variable, Coverage(results.coverage)))
        };
        table = table.row(row(name(refit), HEADLINES.map(|quantity| Cell::Number(span(quantity).text()))));
    }

    section.subheading("Does one index decide the result?").figure(figure).table(table)
}

fn name(refit: &Refit) -> String {
    let name = capitalised(&refit.name);
    if refit.converged { name } else { format!("{name} (not converged)") }
}

struct DrawnRefit<'a> {
    refit: &'a Refit,
    /// The last year of its data. It has values beyond that, but they are forecasts.
    last_year: i32,
}

/// The median of each refit, over the full run and its intervals.
struct Overlay<'a> {
    results: &'a Results<'a>,
    full: FullRun<'a>,
    checks: &'a Checks,
    refits: Vec<DrawnRefit<'a>>,
    first_year: i32,
}

impl Overlay<'_> {
    fn figure(&self, stem: &str, title: &str) -> Figure {
        let panels = levels_at_msy(self.results).into_iter().filter_map(|level| self.panel(level));
        Figure::new(stem, title).columns(2).panels(panels)
    }

    fn panel(&self, Level { trajectory, at_msy }: Level) -> Option<Panel> {
        let last_year = self.results.spec.last_year();
        let full = Excerpt::of(self.full.trajectories, trajectory, self.first_year..=last_year)?;
        let full =
            Fan::covering(&full.years, &full.quantiles, self.full.coverage).colour(Colour::REFERENCE).named("All data");
        let mut panel = fan(&self.results.glossary.axis(trajectory), &[full], at_msy.map(|at| (at, AT_MSY)));

        for (index, drawn) in self.refits.iter().enumerate() {
            let excerpt = Excerpt::of(&drawn.refit.trajectories, trajectory, self.first_year..=drawn.last_year);
            let medians = excerpt.map(Excerpt::medians).unwrap_or_default();
            if let Some(&end) = medians.last() {
                let colour = Colour::series(index);
                panel = panel
                    .mark(Mark::line_through(medians).colour(colour).size(1.4).label(name(drawn.refit)))
                    .mark(Mark::points_at([end]).colour(colour).size(END_RADIUS));
            }
        }

        let shows_peels = self.refits.iter().any(|drawn| drawn.last_year < last_year);
        if shows_peels
            && let Some(score) = Score::find(&self.checks.scores, MOHNS_RHO.name, trajectory)
            && let Some(rho) = score.value
        {
            panel = panel.title(format!("Mohn's rho {}", decimals(rho, 2)));
        }
        Some(panel)
    }
}

/// Some years of a refit's trajectory.
#[derive(Default)]
struct Excerpt {
    years: Vec<f64>,
    quantiles: Vec<Quantiles>,
}

impl Excerpt {
    fn of(trajectories: &[Trajectory<Quantiles>], quantity: Quantity, wanted: RangeInclusive<i32>) -> Option<Self> {
        let trajectory = find_trajectory(trajectories, quantity)?;

        let mut excerpt = Self::default();
        for (&year, &quantiles) in trajectory.years.iter().zip(&trajectory.values) {
            if wanted.contains(&year) {
                excerpt.years.push(f64::from(year));
                excerpt.quantiles.push(quantiles);
            }
        }
        Some(excerpt)
    }

    fn medians(self) -> Vec<Point> {
        self.years.into_iter().zip(self.quantiles.iter().map(median)).collect()
    }
}

/// `None` if no peel predicted an observation of this series.
fn hindcast_panel(series: &str, fits: &[Fitted], peels: &[Peel], first_year: i32) -> Option<Panel> {
    let mut years = Vec::new();
    let mut predicted = Vec::new();
    let mut observed = Vec::new();
    for hindcast in peels.iter().flat_map(|peel| &peel.hindcasts) {
        if hindcast.datum.series == series {
            years.push(plotted_time(&hindcast.datum.seen));
            predicted.push(hindcast.datum.unscale(hindcast.predicted));
            observed.push(hindcast.datum.seen.value);
        }
    }
    if years.is_empty() {
        return None;
    }

    let recent: Vec<&Fitted> = fits.iter().filter(|fit| fit.datum.seen.year >= first_year).collect();
    let fitted = Mark::line_through(recent.iter().map(|fit| (plotted_time(&fit.datum.seen), fit.fitted)));
    let data = observations(recent.iter().map(|fit| observed_point(&fit.datum.seen)));

    let panel = Panel::new("Year", "Observed value")
        .title(series)
        .years()
        .mark(fitted.label("Fitted to all data"))
        .mark(Mark::error_bars(&years, &predicted, &observed).colour(Colour::BAD))
        .mark(data.label("Observed"))
        .mark(Mark::points(&years, &predicted).colour(Colour::BAD).symbol(Symbol::Triangle).label("Predicted"));
    Some(panel)
}
