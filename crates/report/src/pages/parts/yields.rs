//! Equilibrium yield, with the path that the fishery took.

use crate::chart::{Colour, Figure, Mark, Panel, Point, Symbol};
use crate::pages::results::Results;
use crate::smooth::spread_indices;

/// The points that each of many curves keeps.
const CURVE_POINTS: usize = 40;

/// The yield curve against biomass, if there is one.
pub fn against_biomass(results: &Results) -> Option<Figure> {
    let reach = 1.5 * results.value("K").max(results.path("B").iter().copied().fold(0.0, f64::max) / 1.4);
    let panel = panel(results, ("B", "Bmsy"), |(biomass, _)| biomass, reach)?;
    let caption = "The catch that would hold the stock steady at each biomass, and the catches that were taken. In \
                   years above the curve the stock is expected to shrink, and in years below it to grow.";
    Some(Figure::new("production", "Equilibrium yield against biomass").caption(caption).panel(panel))
}

/// The curves and the yearly catches against a trajectory, given with the name of its level at MSY. `across` places
/// a point of a curve on that axis, which goes no further than `reach`.
pub fn panel(results: &Results, (name, at_msy): (&str, &str), across: fn(Point) -> f64, reach: f64) -> Option<Panel> {
    let single = results.yield_curves.len() == 1;
    let place = |curve: &Vec<Point>| {
        let kept = spread_indices(curve.len(), if single { curve.len() } else { CURVE_POINTS }).map(|at| curve[at]);
        kept.chain(curve.last().copied()).map(|point| (across(point), point.1)).collect()
    };
    let curves: Vec<Vec<Point>> = results.yield_curves.iter().map(place).collect();
    let widest = curves.iter().flatten().map(|point| point.0).reduce(f64::max)?;
    let curves = match Mark::contours(&curves) {
        mark if single => mark.label("Equilibrium yield"),
        mark => mark.size(0.8).opacity(0.3).label("Equilibrium yield, some draws"),
    };
    let (path, catch, [msy, _, highest_msy]) = (results.path(name), results.spec.total_catch(), results.span("MSY"));
    let right = path.iter().copied().fold(widest.min(reach), f64::max);
    let top = catch.iter().copied().fold(highest_msy.max(msy).min(2.0 * msy), f64::max);
    let peak = Mark::points(&[results.value(at_msy)], &[msy]).symbol(Symbol::Triangle).size(5.5).colour(Colour::BAD);
    let panel = Panel::new(results.glossary.axis(name), results.glossary.mass("Yield"))
        .x_range(0.0, 1.04 * right)
        .y_range(0.0, 1.12 * top)
        .mark(curves)
        .mark(peak.label(format!("MSY, {}", results.centre)))
        .marks(yearly_path(&results.years(), path, &catch, "Yearly catch"));
    Some(panel)
}

/// Points joined in order of time, with the first and the last year named.
pub fn yearly_path(years: &[f64], x: &[f64], y: &[f64], name: &str) -> Vec<Mark> {
    let mut points = years.iter().zip(x).zip(y);
    let ends = [points.next_back(), points.next()].into_iter().flatten();
    let path = [Mark::line(x, y).size(0.9), Mark::points(x, y).size(2.2)];
    let path = path.into_iter().map(|mark| mark.colour(Colour::OBSERVED).label(name));
    path.chain(ends.map(|((year, &x), &y)| Mark::text(x, y, year.to_string()))).collect()
}
