//! Several assessments in each panel, after Figure 2 of Magnusson (2014).

use shoal_assess::Quantity;

use super::common::grid;
use crate::chart::{Colour, Figure, Mark, Panel, Point, Symbol};
use crate::figures::observations;
use crate::pages::inputs::Compared;
use crate::pages::lists::distinct;
use crate::pages::words::Glossary;

/// Per capita growth is drawn down to this share of K, since under Fox's curve it has no limit.
const LEAST_DEPLETION: f64 = 0.03;
/// Reference points stand this long after the last catch, which is clear of the last biomass.
const YEARS_TO_MARGIN: i32 = 2;

/// The six panels, then the fits to any further series.
pub fn figures(glossary: Glossary, runs: &[Compared]) -> Vec<Figure> {
    let all_fits = runs.iter().flat_map(|run| &run.fitted);
    let series = distinct(all_fits.map(|(name, _)| name.as_str()));

    let caption = "Each assessment's fitted values, over the observations.";
    let further_fits = series.iter().skip(1).map(|&name| fit_to(name, runs).title(name));

    let mut figures = vec![six_panels(glossary, runs, series.first().copied())];
    figures.extend(grid("fits", "Fits to the other series", caption, further_fits));
    figures
}

fn six_panels(glossary: Glossary, runs: &[Compared], first_series: Option<&str>) -> Figure {
    let production = over_biomass(glossary, runs, 0.0, |_, production| production);
    let growth = over_biomass(glossary, runs, LEAST_DEPLETION, |biomass, production| production / biomass);

    let mut titled = Vec::new();
    if let Some(name) = first_series {
        titled.push((format!("Fit to {name}"), fit_to(name, runs)));
    }
    titled.extend([
        ("Biomass".to_owned(), over_time(glossary, runs, Quantity::Biomass, Quantity::Bmsy)),
        ("Surplus production".to_owned(), production.y_label(glossary.mass("Production"))),
        ("Fishing".to_owned(), over_time(glossary, runs, Quantity::HarvestRate, Quantity::Umsy)),
        ("Per capita growth".to_owned(), growth.y_label("Growth (per year)")),
        ("Catch".to_owned(), catches(glossary, runs)),
    ]);

    let caption = "Triangles mark each assessment's long-term reference points at MSY. Circles in the last panel mark \
                   the catch that fishing at the level of MSY would take from the last year's biomass.";
    let mut figure = Figure::new("comparison", "Fits and estimates compared").caption(caption).columns(2);
    for (letter, (title, panel)) in ('A'..).zip(titled) {
        figure = figure.panel(panel.title(format!("{letter}. {title}")));
    }
    figure
}

fn fit_to(series: &str, runs: &[Compared]) -> Panel {
    let fitted = lines(runs, |run| fits_of(run, series).map(|[time, _, fitted]| (time, fitted)).collect());

    // Runs mostly share their data, and each observation is drawn once.
    let all_fits = runs.iter().flat_map(|run| fits_of(run, series));
    let observed = distinct(all_fits.map(|[time, observed, _]| (time, observed)));

    Panel::new("Year", "Observed and fitted")
        .years()
        .from_zero()
        .marks(fitted)
        .mark(observations(observed).label("Observed"))
}

/// The time, the observed value and the fitted value of each observation of a series.
fn fits_of(run: &Compared, series: &str) -> impl Iterator<Item = [f64; 3]> {
    let own = run.fitted.iter().filter(move |(name, _)| name == series);
    own.flat_map(|(_, fits)| fits.iter().copied())
}

fn over_time(glossary: Glossary, runs: &[Compared], trajectory: Quantity, at_msy: Quantity) -> Panel {
    Panel::new("Year", glossary.axis(trajectory))
        .years()
        .from_zero()
        .marks(lines(runs, |run| run.path(trajectory)))
        .marks(symbols(runs, Symbol::Triangle, |run| in_margin(run, at_msy)))
}

/// A function of biomass and surplus production along each run's yield curve, from `least_depletion` up.
fn over_biomass(glossary: Glossary, runs: &[Compared], least_depletion: f64, height: fn(f64, f64) -> f64) -> Panel {
    let curves = lines(runs, |run| {
        let least_biomass = least_depletion * run.value(Quantity::K);
        let shown = run.yield_curve.iter().filter(|&&(biomass, _)| biomass >= least_biomass);
        shown.map(|&(biomass, production)| (biomass, height(biomass, production))).collect()
    });
    let at_msy = symbols(runs, Symbol::Triangle, |run| {
        let biomass = run.value(Quantity::Bmsy);
        (biomass, height(biomass, run.value(Quantity::Msy)))
    });

    Panel::new(glossary.axis(Quantity::Biomass), "").from_zero().x_from_zero().marks(curves).marks(at_msy)
}

fn catches(glossary: Glossary, runs: &[Compared]) -> Panel {
    let yearly_catch = |run: &Compared| -> Vec<Point> {
        let years = (run.spec.first_year..).map(f64::from);
        years.zip(run.spec.total_catch()).collect()
    };
    let histories = distinct(runs.iter().map(yearly_catch));

    Panel::new("Year", glossary.mass("Catch"))
        .years()
        .from_zero()
        .marks(histories.into_iter().map(|history| Mark::line_through(history).colour(Colour::OBSERVED)))
        .marks(symbols(runs, Symbol::Triangle, |run| in_margin(run, Quantity::Msy)))
        .marks(symbols(runs, Symbol::Circle, |run| in_margin(run, Quantity::CatchAtUmsy)))
}

/// Where a reference point is marked on an axis of years.
fn in_margin(run: &Compared, quantity: Quantity) -> Point {
    (f64::from(run.spec.last_year() + YEARS_TO_MARGIN), run.value(quantity))
}

/// A named line for each run, in its colour.
fn lines(runs: &[Compared], points: impl Fn(&Compared) -> Vec<Point>) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        marks.push(Mark::line_through(points(run)).colour(Colour::series(index)).label(&run.name));
    }
    marks
}

/// A symbol for each run, in its colour.
fn symbols(runs: &[Compared], symbol: Symbol, place: impl Fn(&Compared) -> Point) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        marks.push(Mark::points_at([place(run)]).symbol(symbol).size(3.8).opacity(0.85).colour(Colour::series(index)));
    }
    marks
}
