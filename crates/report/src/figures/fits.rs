//! How well a model follows an index.

use super::{EVERYWHERE, nested_bands};
use crate::chart::{Colour, Corner, Mark, Panel, Symbol};
use crate::format::level;

/// An index and the model's account of it, all by year. Intervals that are not known are left empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct IndexFit<'a> {
    /// The years.
    pub years: &'a [f64],
    /// The observations, with NaN where there is none.
    pub observed: &'a [f64],
    /// The fitted values.
    pub fitted: &'a [f64],
    /// The lower and upper limits of the fitted value.
    pub interval: (&'a [f64], &'a [f64]),
    /// The lower and upper limits of a new observation.
    pub predictive: (&'a [f64], &'a [f64]),
}

/// Observations over the fitted line, its interval and the wider predictive interval, both of the given
/// `coverage`, such as 0.95.
pub fn index_fit(name: &str, fit: &IndexFit, coverage: f64) -> Panel {
    let names = ["predictive interval", "interval of the fit"].map(|name| format!("{} {name}", level(coverage)));
    let bands = [(fit.predictive, names[0].as_str()), (fit.interval, names[1].as_str())];
    let known = bands.into_iter().filter(|((lower, _), _)| lower.iter().any(|limit| !limit.is_nan()));
    Panel::new("Year", "Index")
        .title(name)
        .years()
        .from_zero()
        .marks(nested_bands(fit.years, known, Colour::POSTERIOR, 0.18))
        .mark(Mark::line(fit.years, fit.fitted).label("Fitted"))
        .mark(Mark::points(fit.years, fit.observed).colour(Colour::OBSERVED).size(2.4).label("Observed"))
}

/// The outcome of a runs test on residuals.
#[derive(Clone, Copy, Debug)]
pub struct RunsTest {
    /// Three sigma: the band reaches this far either side of zero.
    pub limit: f64,
    /// Whether the signs look random; `None` if there are too few residuals to tell.
    pub passed: Option<bool>,
}

/// Log residuals by year, about zero. With a runs test, its band and verdict are shown and outliers marked.
pub fn residuals(name: &str, years: &[f64], values: &[f64], test: Option<RunsTest>) -> Panel {
    let limit = test.map(|test| test.limit).filter(|limit| limit.is_finite());
    let is_outlier = |value: f64| limit.is_some_and(|limit| value.abs() > limit);
    let only = |outliers: bool| -> Vec<f64> {
        values.iter().map(|&value| if is_outlier(value) == outliers { value } else { f64::NAN }).collect()
    };
    let (colour, verdict) = match test.and_then(|test| test.passed) {
        Some(true) => (Colour::GOOD, "passed"),
        Some(false) => (Colour::BAD, "failed"),
        None => (Colour::REFERENCE, "not tested"),
    };
    let band = limit.map(|limit| {
        Mark::region(EVERYWHERE, (-limit, limit)).colour(colour).label(format!("±3 sigma, runs test {verdict}"))
    });
    let outliers = values
        .iter()
        .any(|&value| is_outlier(value))
        .then(|| Mark::points(years, &only(true)).symbol(Symbol::Triangle).colour(Colour::BAD).label("Beyond 3 sigma"));
    let stems: Vec<_> = (years.iter().zip(values).filter(|(_, value)| value.is_finite()))
        .map(|(&year, &value)| vec![(year, 0.0), (year, value)])
        .collect();
    let largest =
        values.iter().map(|value| value.abs()).filter(|size| size.is_finite()).chain(limit).fold(0.0, f64::max);
    let reach = largest * if test.is_some() { 1.5 } else { 1.1 };
    Panel::new("Year", "Log residual")
        .title(name)
        .years()
        .y_range(-reach, reach)
        .marks(band)
        .mark(Mark::horizontal_rule(0.0).solid().size(0.8))
        .mark(Mark::contours(&stems).colour(Colour::REFERENCE).size(0.8))
        .mark(Mark::points(years, &only(false)).colour(Colour::OBSERVED).size(2.4))
        .marks(outliers)
        .marks(test.map(|_| Mark::note(Corner::TopRight, &[format!("Runs test: {verdict}")])))
}
