//! The report that sets runs and fits side by side.

use shoal_assess::posterior::Trajectory;
use shoal_assess::spec::Assessment;

use super::parts::variables::FOR_MANAGEMENT;
use super::parts::{distinct, grid, row, side_by_side, status};
use super::results::{Results, Span, UNKNOWN, last_catch, line, lookup, named, span, span_text};
use super::words::{Glossary, describe_data, describe_model};
use super::{Context, Pool, pool};
use crate::chart::Figure;
use crate::figures::{Interval, intervals};
use crate::format::decimals;
use crate::page::{Cell, Page, Section, Table, Tone};
use crate::percent;

/// The variables that are compared with their intervals.
const HEADLINES: [&str; 3] = ["B_Bmsy", "U_Umsy", "MSY"];
/// The scores that are compared: each one's name, label, meaning and decimals.
const SCORES: [(&str, &str, &str, usize); 6] = [
    ("parameters", "Parameters", "Number estimated", 0),
    ("nll", "−log L", "Negative log likelihood", 2),
    ("aic", "AIC", "Lower is better, on the same data", 2),
    ("sum_of_squares", "Sum of squares", "Weighted squared residuals", 3),
    ("elpd_loo", "elpd_loo", "Higher is better, on the same data", 1),
    ("rmse", "RMSE (%)", "Root mean square residual", 1),
];

/// One finished run or fit.
#[derive(Clone, Debug)]
pub struct Compared {
    /// Its name.
    pub name: String,
    /// Its share in the pool.
    pub weight: Option<f64>,
    /// Whether it converged and is identified.
    pub trusted: bool,
    /// What was assessed.
    pub spec: Assessment,
    /// Each variable's estimate or median, and its lower and upper limits, which are NaN if there are none.
    pub variables: Vec<(String, [f64; 3])>,
    /// The same for each year of each trajectory.
    pub trajectories: Vec<Trajectory<[f64; 3]>>,
    /// For each series, the time, the observed value and the fitted value of each observation.
    pub fitted: Vec<(String, Vec<[f64; 3]>)>,
    /// Each score's name, subject and value.
    pub scores: Vec<(String, String, f64)>,
    /// Equilibrium biomass and yield.
    pub yield_curve: Vec<(f64, f64)>,
}

impl Compared {
    /// A variable, or Magnusson's shape `p`.
    pub(super) fn span(&self, name: &str) -> Span {
        match name {
            "p" => self.span("m").map(|m| m - 1.0),
            _ => lookup(&self.variables, name).unwrap_or(UNKNOWN),
        }
    }

    /// The years and central values of a trajectory; none if the model lacks it.
    pub(super) fn line(&self, name: &str) -> (Vec<f64>, Vec<f64>) {
        named(&self.trajectories, name).map(|trajectory| line(trajectory, |span| span[0])).unwrap_or_default()
    }

    fn score(&self, name: &str) -> Option<f64> {
        self.scores.iter().find(|score| score.0 == name && score.1 == "all").map(|score| score.2)
    }
}

/// The report of `shoal compare`, after Table 2 and Figure 2 of Magnusson (2014), and then any pool of the runs.
pub fn compare(context: &Context, runs: &[Compared], pool: Option<&Pool>) -> Page {
    let glossaries = runs.iter().map(|run| Glossary::new(&context.units, Some(&run.spec.model)));
    let measures = distinct(glossaries.map(|glossary| (glossary.biomass, glossary.pressure)));
    let glossary =
        Glossary::new(&context.units, runs.first().filter(|_| measures.len() == 1).map(|run| &run.spec.model));
    let pooled = pool
        .zip(runs.first())
        .map(|(pool, first)| (pool, Results { glossary, ..Results::of_pool(context, &first.spec, pool) }));
    let summary = || {
        context
            .warn(Section::new("The assessments"))
            .each(runs.iter().filter(|run| !run.trusted), |section, run| {
                section.banner(
                    Tone::Bad,
                    format!("Do not use {} for advice.", run.name),
                    "It did not converge, or is not identified.",
                )
            })
            .each(measures.get(1), |section, _| {
                let detail =
                    "The models measure biomass or fishing differently, so compare their ratios rather than B and U.";
                section.banner(Tone::Warning, "B and U differ in meaning.", detail)
            })
            .table(overview(runs))
            .table(headlines(glossary, runs))
            .figures(forest(glossary, runs, pool))
            .figure(kobe(runs))
    };
    let pooled = pooled.as_ref();
    context.page(
        format!("Stock assessments side by side{}.", if pool.is_some() { ", and pooled as an ensemble" } else { "" }),
        &[
            &summary,
            &|| {
                Section::new("Side by side")
                    .table(estimates(glossary, runs))
                    .figures(side_by_side::figures(glossary, runs))
            },
            &|| {
                Section::new("The pool").each(pooled, |section, (pool, results)| pool::describe(section, pool, results))
            },
            &|| pooled.map_or(Section::new(""), |(pool, results)| pool::projections(pool, results)),
        ],
    )
}

fn overview(runs: &[Compared]) -> Table {
    let weighted = runs.iter().any(|run| run.weight.is_some());
    let rows = runs.iter().map(|run| {
        let words =
            [describe_model(&run.spec), describe_data(&run.spec), if run.trusted { "yes" } else { "NO" }.to_owned()];
        let weight = weighted.then(|| Cell::Number(percent(run.weight.unwrap_or(f64::NAN))));
        row(&run.name, words.map(Cell::Text).into_iter().chain(weight))
    });
    let header = ["Name", "Model", "Data", "Converged"].into_iter().chain(weighted.then_some("Weight"));
    Table::new("What is compared.", header).rows(rows)
}

fn headlines(glossary: Glossary, runs: &[Compared]) -> Table {
    let rows = runs.iter().map(|run| row(&run.name, HEADLINES.map(|name| Cell::Number(span_text(run.span(name))))));
    let header = ["Name".to_owned()].into_iter().chain(HEADLINES.map(|name| glossary.label(name)));
    let caption = "Status in each assessment's last year, and MSY: the median or estimate, and its interval. A run's \
                   interval covers 95%; a fit's covers what its fit.interval asked for, which may differ.";
    Table::new(caption, header).rows(rows)
}

fn forest(glossary: Glossary, runs: &[Compared], pool: Option<&Pool>) -> Vec<Figure> {
    let panel = |name: &str| {
        let pooled = pool.and_then(|pool| lookup(&pool.variables, name)).map(|quantiles| ("Pool", span(&quantiles)));
        let spans = runs.iter().map(|run| (&run.name[..], run.span(name))).chain(pooled);
        let rows: Vec<_> =
            spans.map(|(name, [estimate, lower, upper])| Interval { name, estimate, lower, upper }).collect();
        intervals(&glossary.label(name), &rows, Some((1.0, "Level at MSY"))).x_from_zero()
    };
    let caption = "Each assessment's last year, with its interval. Intervals that barely overlap mean that the choice \
                   of model matters more than any one of them admits.";
    grid("status", "Status compared", caption, ["B_Bmsy", "U_Umsy"].map(panel))
}

fn kobe(runs: &[Compared]) -> Figure {
    let paths: Vec<_> = runs.iter().map(|run| (&run.name, run.line("B_Bmsy"), run.line("U_Umsy").1)).collect();
    let plot = paths.iter().fold(status::quadrants(), |plot, (name, (years, biomass), pressure)| {
        plot.path(name, years, biomass, pressure)
    });
    plot.figure("kobe-compared", "Kobe plot of each assessment")
        .panel_height(300)
        .caption("Each path runs from the square to the triangle. Left of 1 is overfished; above 1 is overfishing.")
}

fn estimates(glossary: Glossary, runs: &[Compared]) -> Table {
    let cells = |meaning: String, cell: &dyn Fn(&Compared) -> Cell| {
        [meaning.into()].into_iter().chain(runs.iter().map(cell)).collect::<Vec<_>>()
    };
    let scores = SCORES.into_iter().filter(|score| runs.iter().any(|run| run.score(score.0).is_some()));
    let scores = scores.map(|(name, label, meaning, places)| {
        row(
            label,
            cells(meaning.to_owned(), &|run| Cell::Number(decimals(run.score(name).unwrap_or(f64::NAN), places))),
        )
    });
    let mut names = distinct(runs.iter().flat_map(|run| &run.variables).map(|variable| variable.0.as_str()));
    if let Some(shape) = names.iter().position(|&name| name == "m") {
        names.insert(shape + 1, "p");
    }
    names.sort_by_key(|name| FOR_MANAGEMENT.contains(name));
    let variables = names
        .into_iter()
        .map(|name| row(glossary.label(name), cells(glossary.meaning(name), &|run| run.span(name)[0].into())));
    let catch = |run: &Compared| last_catch(&run.spec).into();
    let caption = "Medians or estimates. A dash marks a quantity that an assessment does not have.";
    Table::new(caption, ["Quantity", "Meaning"].into_iter().chain(runs.iter().map(|run| &run.name[..])))
        .rows(scores)
        .rows(variables)
        .row(row(glossary.mass("Catch"), cells("Catch in the last year".to_owned(), &catch)))
}
