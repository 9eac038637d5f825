//! Refits with less data: peels, their hindcasts, and each index left out.

use shoal_assess::Score;
use shoal_assess::checks::{Checks, Peel, Refit, by_series};
use shoal_assess::posterior::Fitted;

use super::fits::position;
use super::{curve, grid, row, scores, stock};
use crate::chart::{Colour, Corner, Figure, Mark, Panel, Symbol};
use crate::figures::fan;
use crate::format::decimals;
use crate::page::{Cell, Section, Table};
use crate::pages::results::{Course, Results, UNKNOWN, line, named, span, span_text};
use crate::pages::words::capitalised;

/// The years before the shortest peel's end that the plots of peels show.
const LEAD_IN: i32 = 12;

/// Adds the retrospective analysis and the hindcasts, if there are peels.
pub fn peels(section: Section, results: &Results, fits: &[Fitted], checks: &Checks) -> Section {
    let Some(since) = checks.peels.iter().map(|peel| peel.last_year - LEAD_IN).min() else { return section };
    let refits: Vec<_> = checks.peels.iter().map(|peel| (&peel.refit, peel.last_year)).collect();
    let figure = Figure::new("retrospective", "Retrospective analysis").caption(
        "The model refitted with the last years of data removed one by one, over the full run and its intervals. \
         Peels that end on the same side of the full run, year after year, reveal a bias.",
    );
    let hindcasts = by_series(fits).filter_map(|(name, fits)| hindcast(name, fits, &checks.peels, since));
    section
        .subheading("Would earlier assessments have agreed?")
        .figure(overlays(figure, results, checks, &refits, since))
        .tables(scores::by_subject(
            "Mohn's rho: the mean relative difference of the peels from the full run in their last year, and one year \
             on for the forecast. From −0.15 to 0.20 is accepted for long-lived species. The acceptance checklist \
             judges only the two ratios, on which advice rests.",
            "Quantity",
            &checks.scores,
            &[("mohn_rho", "Mohn's rho", 3), ("forecast_rho", "Forecast rho", 3)],
            Some(|values| scores::passed(values, 0, shoal_assess::checks::ACCEPTED_RHO)),
        ))
        .subheading("Can the model predict next year's data?")
        .figures(grid(
            "hindcast",
            "Hindcast cross-validation",
            "Each triangle is a peel's prediction of the year after its last, joined to the value that was then \
             observed. Shorter lines are better. Series with no data in those years are left out.",
            hindcasts,
        ))
        .tables(scores::by_subject(
            "Prediction skill. MASE is the mean error of the predictions over that of the naive guess “no change”; \
             below 1 passes. The adjusted form counts the naive error as at least 0.1.",
            "Series",
            &checks.scores,
            &[
                ("mase", "MASE", 2),
                ("mase_adjusted", "Adjusted MASE", 2),
                ("prediction_error", "Model error", 3),
                ("naive_error", "Naive error", 3),
                ("predictions", "Count", 0),
            ],
            Some(|values| scores::passed(values, 0, ..1.0)),
        ))
}

/// Adds the refits without each index, if there are any.
pub fn without_indices(section: Section, results: &Results, checks: &Checks) -> Section {
    const SHOWN: [&str; 3] = ["B_Bmsy", "U_Umsy", "MSY"];
    if checks.without_index.is_empty() {
        return section;
    }
    let refits: Vec<_> = checks.without_index.iter().map(|refit| (refit, results.spec.last_year())).collect();
    let figure = Figure::new("without-each-index", "Leaving out each index").caption(
        "The median of a refit without each index, over the full run and its intervals. A line that strays shows an \
         index on which the result depends.",
    );
    let rows = [&checks.full].into_iter().chain(&checks.without_index).map(|refit| {
        let spans = SHOWN.map(|name| refit.quantiles(name).as_ref().map_or(UNKNOWN, span));
        row(name(refit), spans.map(|span| Cell::Number(span_text(span))))
    });
    let header = ["Refit".to_owned()].into_iter().chain(SHOWN.map(|name| results.glossary.label(name)));
    section
        .subheading("Does one index decide the result?")
        .figure(overlays(figure, results, checks, &refits, results.spec.first_year))
        .table(Table::new("The last year without each index: medians and 95% intervals.", header).rows(rows))
}

fn name(refit: &Refit) -> String {
    capitalised(&refit.name) + if refit.converged { "" } else { " (not converged)" }
}

/// The median of each refit, from `since` to the year given with it, over the full run.
fn overlays(figure: Figure, results: &Results, checks: &Checks, refits: &[(&Refit, i32)], since: i32) -> Figure {
    let has_peels = refits.iter().any(|refit| refit.1 < results.spec.last_year());
    let panel = |(quantity, level): (&str, f64)| {
        let within = |refit: &Refit, last: i32| {
            let mut trajectory = named(&refit.trajectories, quantity)?.clone();
            let years = trajectory.years.iter().copied().zip(trajectory.values);
            (trajectory.years, trajectory.values) = years.filter(|year| (since..=last).contains(&year.0)).unzip();
            Some(trajectory)
        };
        let full = Course::of_quantiles(&within(&checks.full, results.spec.last_year())?).fan;
        let lines = refits.iter().enumerate().filter_map(|(index, &(refit, last))| {
            let (years, medians) = line(&within(refit, last)?, |quantiles| quantiles[2]);
            let end = Mark::points(&[*years.last()?], &[*medians.last()?]).size(2.6);
            Some(
                [Mark::line(&years, &medians).size(1.4).label(name(refit)), end]
                    .map(|mark| mark.colour(Colour::series(index))),
            )
        });
        let rho = Score::find(&checks.scores, "mohn_rho", quantity).and_then(|score| score.value).filter(|_| has_peels);
        let full = [full.colour(Colour::REFERENCE).named("All data")];
        let panel = fan(&results.glossary.axis(quantity), &full, Some((level, "Level at MSY"))).marks(lines.flatten());
        Some(panel.marks(rho.map(|rho| Mark::note(Corner::BottomLeft, &[format!("Mohn's rho {}", decimals(rho, 2))]))))
    };
    figure.columns(2).panels(stock::levels(results).into_iter().filter_map(panel))
}

fn hindcast(series: &str, fits: &[Fitted], peels: &[Peel], since: i32) -> Option<Panel> {
    let casts = peels.iter().flat_map(|peel| &peel.hindcasts).filter(|cast| cast.datum.series == series);
    let (mut years, mut predicted, mut observed) = (Vec::new(), Vec::new(), Vec::new());
    for cast in casts {
        years.push(position(&cast.datum.seen));
        predicted.push(cast.datum.unscale(cast.predicted));
        observed.push(cast.datum.seen.value);
    }
    let recent = || fits.iter().filter(|fit| fit.datum.seen.year >= since);
    let (x, y): (Vec<f64>, Vec<f64>) = recent().map(|fit| (position(&fit.datum.seen), fit.datum.seen.value)).unzip();
    let panel = Panel::new("Year", "Observed value")
        .title(series)
        .years()
        .mark(curve(recent().map(|fit| (position(&fit.datum.seen), fit.fitted))).label("Fitted to all data"))
        .mark(Mark::error_bars(&years, &predicted, &observed).colour(Colour::BAD))
        .mark(Mark::points(&x, &y).colour(Colour::OBSERVED).size(2.4).label("Observed"))
        .mark(Mark::points(&years, &predicted).colour(Colour::BAD).symbol(Symbol::Triangle).label("Predicted"));
    (!years.is_empty()).then_some(panel)
}
