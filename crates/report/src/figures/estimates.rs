//! Estimates and how well the data pin them down.

use crate::chart::{Colour, Mark, Panel};
use crate::format::{level, number};

/// A profile is shown up to this rise, so that steep walls cannot hide the cut-off.
const HIGHEST_RISE: f64 = 10.0;
/// And at least up to this many times the cut-off, so that a flat one is seen to stay below it.
const LEAST_RISE_OVER_CUT_OFF: f64 = 1.5;
/// The y axis runs between these multiples of that rise, which keeps the points clear of the frame.
const AXIS_START: f64 = -0.03;
const AXIS_END: f64 = 1.04;

/// A likelihood profile, as the rise of the negative log likelihood above its least value. An interval of
/// that `coverage` ends where the rise passes `cut_off`.
pub fn profile(name: &str, values: &[f64], negative_log_likelihood: &[f64], cut_off: f64, coverage: f64) -> Panel {
    let least = negative_log_likelihood.iter().copied().filter(|value| value.is_finite()).fold(f64::NAN, f64::min);
    let rises: Vec<f64> = negative_log_likelihood.iter().map(|value| value - least).collect();

    let greatest_rise = rises.iter().copied().fold(0.0, f64::max);
    let shown_rise = greatest_rise.min(HIGHEST_RISE).max(LEAST_RISE_OVER_CUT_OFF * cut_off);

    Panel::new(name, "Rise in −log likelihood")
        .y_range(AXIS_START * shown_rise, AXIS_END * shown_rise)
        .mark(Mark::line(values, &rises).label("Profile"))
        .mark(Mark::points(values, &rises).size(2.0).label("Profile"))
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
    let names: Vec<&str> = rows.iter().map(|row| row.name).collect();
    let places: Vec<f64> = (0..rows.len()).map(|row| row as f64).collect();
    let estimates: Vec<f64> = rows.iter().map(|row| row.estimate).collect();
    let lower: Vec<f64> = rows.iter().map(|row| row.lower).collect();
    let upper: Vec<f64> = rows.iter().map(|row| row.upper).collect();

    Panel::new(x_label, "")
        .y_categories(&names)
        .marks(reference.map(|(value, name)| Mark::vertical_rule(value).colour(Colour::REFERENCE).label(name)))
        .mark(Mark::horizontal_error_bars(&places, &lower, &upper).size(1.6))
        .mark(Mark::points(&estimates, &places).size(3.6))
}
