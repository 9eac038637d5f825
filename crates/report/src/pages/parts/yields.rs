//! Equilibrium yield, with the path that the fishery took.

use shoal_assess::Quantity;

use crate::chart::{Colour, Figure, Mark, Panel, Point, Symbol};
use crate::pages::lists::greatest;
use crate::pages::results::Results;
use crate::smooth::thin;

/// The points that each of many curves keeps, so that the file stays small.
const CURVE_POINTS: usize = 40;
/// Curves are shown up to this many times the central K. A few draws of K lie far beyond, and would squeeze the rest.
const MOST_BIOMASS_OVER_K: f64 = 1.5;
/// A biomass of over this many times K would come near that end, so the end moves out with it.
const CROWDED_BIOMASS_OVER_K: f64 = 1.4;
/// Likewise, the axis of yield follows the upper limit of MSY only up to this many times its central value.
const MOST_YIELD_OVER_MSY: f64 = 2.0;
/// The x axis ends this many times beyond what it shows, which keeps the marks clear of the frame.
const ROOM_ACROSS: f64 = 1.04;
/// The y axis has more room, for the label of a year.
const ROOM_ABOVE: f64 = 1.12;

/// What yield is drawn against.
pub struct Across {
    pub trajectory: Quantity,
    /// The variable that is its level at MSY.
    pub at_msy: Quantity,
    /// Its value at an equilibrium, from the biomass and the yield there.
    pub at_equilibrium: fn(f64, f64) -> f64,
    /// The curves are shown no further than this.
    pub limit: f64,
}

/// The yield curve against biomass, if there is one.
pub fn against_biomass(results: &Results) -> Option<Figure> {
    let greatest_biomass = greatest(results.path(Quantity::Biomass), 0.0);
    let capacity = results.value(Quantity::K).max(greatest_biomass / CROWDED_BIOMASS_OVER_K);
    let biomass = Across {
        trajectory: Quantity::Biomass,
        at_msy: Quantity::Bmsy,
        at_equilibrium: |biomass, _| biomass,
        limit: MOST_BIOMASS_OVER_K * capacity,
    };
    let panel = panel(results, &biomass)?;

    let reading = if results.has_changing_productivity() {
        "Productivity changes, and the curve is that of the end of the data."
    } else {
        "In years above the curve the stock is expected to shrink, and in years below it to grow."
    };
    let caption = format!(
        "The catch that would hold the stock steady at each biomass, and the catches that were taken. {reading}"
    );
    Some(Figure::new("production", "Equilibrium yield against biomass").caption(caption).panel(panel))
}

/// The curves, their peak and the yearly catches; `None` if there are no curves.
pub fn panel(results: &Results, across: &Across) -> Option<Panel> {
    let curves = curves(results, across);
    let path = results.path(across.trajectory);
    let catches = results.spec.total_catch();
    let msy = results.span(Quantity::Msy);

    let end_of_curves = curves.iter().flatten().map(|&(x, _)| x).reduce(f64::max)?;
    let right = greatest(path, end_of_curves.min(across.limit));
    let top_of_curves = msy.upper.max(msy.centre).min(MOST_YIELD_OVER_MSY * msy.centre);
    let top = greatest(&catches, top_of_curves);

    let curves = if curves.len() == 1 {
        Mark::contours(&curves).label("Equilibrium yield")
    } else {
        Mark::contours(&curves).size(0.8).opacity(0.3).label("Equilibrium yield, some draws")
    };
    let peak = Mark::points_at([(results.value(across.at_msy), msy.centre)])
        .symbol(Symbol::Triangle)
        .size(5.5)
        .colour(Colour::BAD)
        .label(format!("MSY, {}", results.centre_name));

    let panel = Panel::new(results.glossary.axis(across.trajectory), results.glossary.mass("Yield"))
        .x_range(0.0, ROOM_ACROSS * right)
        .y_range(0.0, ROOM_ABOVE * top)
        .marks([curves, peak])
        .marks(yearly_path(&results.years(), path, &catches, "Yearly catch"));
    Some(panel)
}

fn curves(results: &Results, across: &Across) -> Vec<Vec<Point>> {
    let is_single = results.yield_curves.len() == 1;

    let mut curves = Vec::new();
    for equilibria in &results.yield_curves {
        let mut kept = if is_single { equilibria.clone() } else { thin(equilibria, CURVE_POINTS) };
        // Thinning stops short of the end.
        kept.extend(equilibria.last());

        let points = kept.into_iter().map(|(biomass, catch)| ((across.at_equilibrium)(biomass, catch), catch));
        curves.push(points.collect());
    }
    curves
}

/// Points joined in order of time, with the first and the last year named.
pub fn yearly_path(years: &[f64], x: &[f64], y: &[f64], name: &str) -> Vec<Mark> {
    let mut marks = vec![
        Mark::line(x, y).size(0.9).colour(Colour::OBSERVED).label(name),
        Mark::points(x, y).size(2.2).colour(Colour::OBSERVED).label(name),
    ];

    // The last year is named first, so that it has the choice of places.
    let count = years.len().min(x.len()).min(y.len());
    let name_year = |index: usize| Mark::text(x[index], y[index], years[index].to_string());
    if count > 0 {
        marks.push(name_year(count - 1));
    }
    if count > 1 {
        marks.push(name_year(0));
    }
    marks
}
