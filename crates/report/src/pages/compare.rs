//! The report that sets runs and fits side by side.

use shoal_assess::Quantity;

use super::context::Context;
use super::inputs::{Compared, Pool};
use super::lists::{distinct, find_trajectory, lookup};
use super::parts::common::{AT_MSY, HEADLINES, grid, row};
use super::parts::scores::Statistic;
use super::parts::variables::is_for_management;
use super::parts::{pool, projection, side_by_side, status};
use super::results::Results;
use super::span::Span;
use super::words::{Glossary, MAGNUSSON_SHAPE, describe_data, describe_model};
use crate::chart::{Figure, Panel};
use crate::figures::{Fan, Interval, fan, intervals};
use crate::format::{decimals, level, percent};
use crate::page::{Cell, Page, Section, Table, Tone};

/// The scores that are compared, each with its meaning.
const SCORES: [(Statistic, &str); 6] = [
    (Statistic::new("parameters", "Parameters", 0), "Number estimated"),
    (Statistic::new("nll", "−log L", 2), "Negative log likelihood"),
    (Statistic::new("aic", "AIC", 2), "Lower is better, on the same data"),
    (Statistic::new("sum_of_squares", "Sum of squares", 3), "Weighted squared residuals"),
    (Statistic::new("elpd_loo", "LOO density", 1), "Higher is better, on the same data"),
    (Statistic::new("rmse", "RMSE (%)", 1), "Root mean square residual"),
];

/// The report of `shoal compare`, after Table 2 and Figure 2 of Magnusson (2014), and then any pool of the runs.
pub fn compare(context: &Context, runs: &[Compared], pool: Option<&Pool>) -> Page {
    let shared_model = if measures_differ(runs) { None } else { runs.first().map(|run| &run.spec.model) };
    let glossary = context.glossary(shared_model);

    let summary = || summary(context, glossary, runs, pool);
    let side_by_side =
        || Section::new("Side by side").table(estimates(glossary, runs)).figures(side_by_side::figures(glossary, runs));
    let subtitle = match pool {
        Some(_) => "Stock assessments side by side, and pooled as an ensemble.",
        None => "Stock assessments side by side.",
    };

    let (Some(pool), Some(first_run)) = (pool, runs.iter().find(|run| run.weight.is_some())) else {
        return context.page(subtitle, &[&summary, &side_by_side]);
    };
    let pooled = Results { glossary, ..Results::of_pool(context, &first_run.spec, pool) };
    let ensemble = || pool::section(pool, &pooled);
    let projections = || projection::section(&pooled, pool.projection.as_ref());
    context.page(subtitle, &[&summary, &side_by_side, &ensemble, &projections])
}

/// Whether B or U means one thing in one run, and another in another.
fn measures_differ(runs: &[Compared]) -> bool {
    let measures = distinct(runs.iter().map(|run| Glossary::new("", Some(&run.spec.model)).measures));
    measures.len() > 1
}

fn summary(context: &Context, glossary: Glossary, runs: &[Compared], pool: Option<&Pool>) -> Section {
    let mut section = context.add_warnings(Section::new("The assessments"));
    for run in runs.iter().filter(|run| !run.trusted) {
        let headline = format!("Do not use {} for advice.", run.name);
        section = section.banner(Tone::Bad, headline, "It did not converge, or is not identified.");
    }
    if measures_differ(runs) {
        let detail = "The models measure biomass or fishing differently, so compare their ratios rather than B and U.";
        section = section.banner(Tone::Warning, "B and U differ in meaning.", detail);
    }

    section
        .table(overview(runs))
        .tables(differing_settings(runs))
        .table(headlines(glossary, runs))
        .tables(diagnostics(glossary, runs))
        .figures(status_over_time(glossary, runs))
        .figures(forest_plots(glossary, runs, pool))
        .figure(kobe(glossary, runs))
}

fn overview(runs: &[Compared]) -> Table {
    let is_weighted = runs.iter().any(|run| run.weight.is_some());
    let mut header = vec!["Name", "Model", "Data", "Converged"];
    if is_weighted {
        header.push("Weight");
    }

    let mut table = Table::new("What is compared.", header);
    for run in runs {
        let converged = if run.trusted { "yes" } else { "NO" };
        let mut cells = vec![describe_model(&run.spec).into(), describe_data(&run.spec).into(), converged.into()];
        if is_weighted {
            cells.push(Cell::Number(percent(run.weight.unwrap_or(f64::NAN))));
        }
        table = table.row(row(&run.name, cells));
    }
    table
}

/// A row for each key that is not the same in all. `None` if there is none.
fn differing_settings(runs: &[Compared]) -> Option<Table> {
    let mut header = vec!["Setting"];
    header.extend(runs.iter().map(|run| run.name.as_str()));
    let mut table = Table::new("The settings that differ. A dash marks one that an assessment does not have.", header);

    for key in distinct(runs.iter().flat_map(|run| &run.settings).map(|(key, _)| key)) {
        let value_in = |run: &Compared| {
            run.settings.iter().find(|(own, _)| own == key).map_or("–".to_owned(), |(_, value)| value.clone())
        };
        let values: Vec<String> = runs.iter().map(value_in).collect();
        if values.iter().any(|value| *value != values[0]) {
            table = table.row(row(key, values.into_iter().map(Cell::Text)));
        }
    }
    table.unless_empty()
}

fn headlines(glossary: Glossary, runs: &[Compared]) -> Table {
    let caption = "Status in each assessment's last year, and MSY: the median or estimate, and its interval.";
    let mut header = vec!["Name".to_owned()];
    header.extend(HEADLINES.map(|quantity| glossary.label(quantity)));
    header.push("Coverage".to_owned());

    let mut table = Table::new(caption, header);
    for run in runs {
        let mut texts = HEADLINES.map(|quantity| run.span(quantity).text()).to_vec();
        texts.push(level(run.coverage));
        table = table.row(row(&run.name, texts.into_iter().map(Cell::Number)));
    }
    table
}

/// Each run's Mohn's rho and MASE. `None` if none has peels.
fn diagnostics(glossary: Glossary, runs: &[Compared]) -> Option<Table> {
    let ratios = [Quantity::BOverBmsy, Quantity::UOverUmsy];
    let scores_of = |run: &Compared| {
        let [of_biomass, of_pressure] = ratios.map(|ratio| run.score_of("mohn_rho", ratio.name()));
        [of_biomass, of_pressure, run.score("mase")]
    };
    if runs.iter().flat_map(scores_of).all(|score| score.is_none()) {
        return None;
    }

    let caption = "Retrospective bias and prediction skill. Mohn's rho is accepted from −0.15 to 0.20, and the MASE of \
                   all series together below 1. A dash marks an assessment with no peels.";
    let mut header = vec!["Name".to_owned()];
    header.extend(ratios.map(|ratio| format!("Rho of {}", glossary.symbol(ratio))));
    header.push("MASE".to_owned());

    let cell = |score: Option<f64>| Cell::Number(decimals(score.unwrap_or(f64::NAN), 2));
    Some(Table::new(caption, header).rows(runs.iter().map(|run| row(&run.name, scores_of(run).map(cell)))))
}

fn status_over_time(glossary: Glossary, runs: &[Compared]) -> Vec<Figure> {
    let panel = |ratio: Quantity| {
        let mut fans = Vec::new();
        for run in runs {
            let Some(trajectory) = find_trajectory(&run.trajectories, ratio) else { continue };
            let years: Vec<f64> = trajectory.years.iter().copied().map(f64::from).collect();
            let spans: Vec<Span> = trajectory.values.iter().copied().map(Span::from).collect();
            let centre: Vec<f64> = spans.iter().map(|span| span.centre).collect();
            let lower: Vec<f64> = spans.iter().map(|span| span.lower).collect();
            let upper: Vec<f64> = spans.iter().map(|span| span.upper).collect();
            fans.push(Fan::estimate(&years, &centre, &lower, &upper, "").named(&run.name));
        }
        fan(&glossary.axis(ratio), &fans, Some((1.0, AT_MSY)))
    };
    let caption = "Each assessment's median or estimate, within its interval.";
    grid("status-over-time", "Status through time", caption, [Quantity::BOverBmsy, Quantity::UOverUmsy].map(panel))
}

fn forest_plots(glossary: Glossary, runs: &[Compared], pool: Option<&Pool>) -> Vec<Figure> {
    let caption = "Each assessment's last year, with its interval. Intervals that barely overlap mean that the choice \
                   of model matters more than any one of them admits.";
    let panels = [Quantity::BOverBmsy, Quantity::UOverUmsy].map(|ratio| forest_plot(glossary, ratio, runs, pool));
    grid("status", "Status compared", caption, panels)
}

fn forest_plot(glossary: Glossary, ratio: Quantity, runs: &[Compared], pool: Option<&Pool>) -> Panel {
    let interval = |name, span: Span| Interval { name, estimate: span.centre, lower: span.lower, upper: span.upper };

    let mut rows: Vec<Interval> = runs.iter().map(|run| interval(run.name.as_str(), run.span(ratio))).collect();
    if let Some(pool) = pool
        && let Some(quantiles) = lookup(&pool.variables, ratio)
    {
        rows.push(interval("Pool", Span::of_quantiles(&quantiles)));
    }
    intervals(&glossary.label(ratio), &rows, Some((1.0, AT_MSY))).x_from_zero()
}

fn kobe(glossary: Glossary, runs: &[Compared]) -> Figure {
    struct Path {
        years: Vec<f64>,
        biomass: Vec<f64>,
        pressure: Vec<f64>,
    }

    let mut paths = Vec::new();
    for run in runs {
        let (years, biomass) = run.path(Quantity::BOverBmsy).into_iter().unzip();
        let pressure = run.path(Quantity::UOverUmsy).into_iter().map(|(_, ratio)| ratio).collect();
        paths.push(Path { years, biomass, pressure });
    }

    let mut plot = status::empty_kobe(glossary);
    for (run, path) in runs.iter().zip(&paths) {
        plot = plot.path(&run.name, &path.years, &path.biomass, &path.pressure);
    }
    plot.figure("kobe-compared", "Kobe plot of each assessment")
        .panel_height(300)
        .caption("Each path runs from the square to the triangle. Left of 1 is overfished; above 1 is overfishing.")
}

/// A column for each run, and a row for each score, for each variable and for the last catch.
fn estimates(glossary: Glossary, runs: &[Compared]) -> Table {
    let caption = "Medians or estimates. A dash marks a quantity that an assessment does not have.";
    let mut header = vec!["Quantity", "Meaning"];
    header.extend(runs.iter().map(|run| run.name.as_str()));
    let mut table = Table::new(caption, header);

    let across_runs = |label: &str, meaning: &str, cell: &dyn Fn(&Compared) -> Cell| {
        let mut cells = vec![Cell::from(label), Cell::from(meaning)];
        cells.extend(runs.iter().map(cell));
        cells
    };

    for (score, meaning) in SCORES {
        if runs.iter().any(|run| run.score(score.name).is_some()) {
            let cell =
                |run: &Compared| Cell::Number(decimals(run.score(score.name).unwrap_or(f64::NAN), score.decimals));
            table = table.row(across_runs(score.words, meaning, &cell));
        }
    }

    for name in variable_names(runs) {
        let cell = |run: &Compared| Cell::from(run.span(name).centre);
        table = table.row(across_runs(&glossary.label(name), &glossary.meaning(name), &cell));
    }

    let catch = |run: &Compared| Cell::from(run.spec.recent_catch(1));
    table.row(across_runs(&glossary.mass("Catch"), "Catch in the last year", &catch))
}

/// Every variable of any run: the parameters, with Magnusson's shape beside `m`, and then those for management.
fn variable_names(runs: &[Compared]) -> Vec<&str> {
    let variables = runs.iter().flat_map(|run| &run.variables);
    let mut names = distinct(variables.map(|(name, _)| name.as_str()));

    if let Some(shape) = names.iter().position(|&name| name == Quantity::M.name()) {
        names.insert(shape + 1, MAGNUSSON_SHAPE);
    }
    names.sort_by_key(|name| is_for_management(name));
    names
}
