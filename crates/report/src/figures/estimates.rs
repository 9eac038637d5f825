//! Estimates and how well the data pin them down.

use crate::chart::{Colour, Mark, Panel};
use crate::format::{level, number};

/// A profile is shown up to this rise, so that steep walls cannot hide the cut-off.
const HIGHEST_RISE: f64 = 10.0;

/// A likelihood profile, as the rise of the negative log likelihood above its least value. An interval of
/// that `coverage` ends where the rise passes `cut_off`.
pub fn profile(name: &str, values: &[f64], negative_log_likelihood: &[f64], cut_off: f64, coverage: f64) -> Panel {
    let least = negative_log_likelihood.iter().copied().filter(|value| value.is_finite()).fold(f64::NAN, f64::min);
    let rise: Vec<f64> = negative_log_likelihood.iter().map(|value| value - least).collect();
    let top = rise.iter().copied().fold(0.0, f64::max).min(HIGHEST_RISE).max(1.5 * cut_off);
    Panel::new(name, "Rise in −log likelihood")
        .y_range(-0.03 * top, 1.04 * top)
        .mark(Mark::line(values, &rise).label("Profile"))
        .mark(Mark::points(values, &rise).size(2.0).label("Profile"))
        .mark(Mark::horizontal_rule(cut_off).label(format!("{} cut-off ({})", level(coverage), number(cut_off))))
}

/// A named estimate between limits, which may be NaN.
#[derive(Clone, Copy, Debug)]
pub struct Interval<'a> {
    /// Its name on the axis.
    pub name: &'a str,
    /// The central value.
    pub estimate: f64,
    /// The lower limit.
    pub lower: f64,
    /// The upper limit.
    pub upper: f64,
}

/// A forest plot: one row for each estimate, from the top, with an optional reference value and its name.
pub fn intervals(x_label: &str, rows: &[Interval], reference: Option<(f64, &str)>) -> Panel {
    let column = |field: fn(&Interval) -> f64| rows.iter().map(field).collect::<Vec<_>>();
    let places: Vec<f64> = (0..rows.len()).map(|row| row as f64).collect();
    Panel::new(x_label, "")
        .y_categories(&rows.iter().map(|row| row.name).collect::<Vec<_>>())
        .marks(reference.map(|(value, name)| Mark::vertical_rule(value).colour(Colour::REFERENCE).label(name)))
        .mark(Mark::horizontal_error_bars(&places, &column(|row| row.lower), &column(|row| row.upper)).size(1.6))
        .mark(Mark::points(&column(|row| row.estimate), &places).size(3.6))
}
