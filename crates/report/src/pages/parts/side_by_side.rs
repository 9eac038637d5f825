//! Several assessments in each panel, after Figure 2 of Magnusson (2014).

use super::{curve, distinct, grid};
use crate::chart::{Colour, Figure, Mark, Panel, Point, Symbol};
use crate::pages::Compared;
use crate::pages::words::Glossary;

/// Per capita growth is drawn down to this share of K, since under Fox's curve it has no limit.
const LEAST_DEPLETION: f64 = 0.03;

/// The six panels, then the fits to any further series.
pub fn figures(glossary: Glossary, runs: &[Compared]) -> Vec<Figure> {
    let series = distinct(runs.iter().flat_map(|run| &run.fitted).map(|series| series.0.as_str()));
    let value = |run: &Compared, name: &str| run.span(name)[0];
    let after = |run: &Compared| f64::from(run.spec.last_year() + 2);
    let over_time = |name: &str, at_msy: &str| {
        let lines = lines(runs, |run| curve(std::iter::zip(run.line(name).0, run.line(name).1)));
        let levels = symbols(runs, Symbol::Triangle, |run| (after(run), value(run, at_msy)));
        Panel::new("Year", glossary.axis(name)).years().from_zero().marks(lines).marks(levels)
    };
    let over_biomass = |y_label: String, height: fn(Point) -> f64, least: f64| {
        let lines = lines(runs, |run| {
            let points = run.yield_curve.iter().filter(|point| point.0 >= least * value(run, "K"));
            curve(points.map(|&point| (point.0, height(point))))
        });
        let peaks = symbols(runs, Symbol::Triangle, |run| {
            (value(run, "Bmsy"), height((value(run, "Bmsy"), value(run, "MSY"))))
        });
        Panel::new(glossary.axis("B"), y_label).from_zero().x_from_zero().marks(lines).marks(peaks)
    };
    let catches = distinct(runs.iter().map(|run| (run.spec.first_year, run.spec.total_catch())));
    let catches =
        catches.into_iter().map(|(first, catch)| curve((first..).map(f64::from).zip(catch)).colour(Colour::OBSERVED));
    let catch = Panel::new("Year", glossary.mass("Catch"))
        .years()
        .from_zero()
        .marks(catches)
        .marks(symbols(runs, Symbol::Triangle, |run| (after(run), value(run, "MSY"))))
        .marks(symbols(runs, Symbol::Circle, |run| (after(run), value(run, "catch_at_Umsy"))));
    let panels = series.first().map(|name| (format!("Fit to {name}"), fit(name, runs))).into_iter().chain(
        [
            ("Biomass", over_time("B", "Bmsy")),
            ("Surplus production", over_biomass(glossary.mass("Production"), |point| point.1, 0.0)),
            ("Fishing", over_time("U", "Umsy")),
            (
                "Per capita growth",
                over_biomass("Growth (per year)".to_owned(), |point| point.1 / point.0, LEAST_DEPLETION),
            ),
            ("Catch", catch),
        ]
        .map(|(title, panel)| (title.to_owned(), panel)),
    );
    let six = Figure::new("comparison", "Fits and estimates compared")
        .caption(
            "Triangles mark each assessment's long-term reference points at MSY. Circles in the last panel mark the \
             catch that Umsy would take from the last year's biomass.",
        )
        .columns(2)
        .panels(('A'..).zip(panels).map(|(letter, (title, panel))| panel.title(format!("{letter}. {title}"))));
    let others = series.iter().skip(1).map(|name| fit(name, runs).title(*name));
    [
        vec![six],
        grid("fits", "Fits to the other series", "Each assessment's fitted values, over the observations.", others),
    ]
    .concat()
}

/// A named line for each run, in its colour.
fn lines(runs: &[Compared], line: impl Fn(&Compared) -> Mark) -> Vec<Mark> {
    runs.iter().enumerate().map(|(index, run)| line(run).colour(Colour::series(index)).label(&run.name)).collect()
}

/// A symbol for each run, in its colour.
fn symbols(runs: &[Compared], symbol: Symbol, place: impl Fn(&Compared) -> Point) -> Vec<Mark> {
    let mark =
        |(index, (x, y))| Mark::points(&[x], &[y]).symbol(symbol).size(3.8).opacity(0.85).colour(Colour::series(index));
    runs.iter().map(place).enumerate().map(mark).collect()
}

fn fit(series: &str, runs: &[Compared]) -> Panel {
    let points = |run: &Compared, column: usize| -> Vec<Point> {
        let own = run.fitted.iter().filter(|own| own.0 == series).flat_map(|own| &own.1);
        own.map(|point| (point[0], point[column])).collect()
    };
    let (times, observed): (Vec<f64>, Vec<f64>) =
        distinct(runs.iter().flat_map(|run| points(run, 1))).into_iter().unzip();
    Panel::new("Year", "Observed and fitted")
        .years()
        .from_zero()
        .marks(lines(runs, |run| curve(points(run, 2))))
        .mark(Mark::points(&times, &observed).colour(Colour::OBSERVED).size(2.4).label("Observed"))
}
