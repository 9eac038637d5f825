//! How well a model follows an index.

use super::looks::{Band, horizontal_strip, nested_bands, observations};
use crate::chart::{Colour, Corner, Mark, Panel, Point, Symbol};
use crate::format::level;

/// The axis of residuals reaches this many times the largest, each way.
const HEADROOM: f64 = 1.1;
/// Or this many times, to leave room for the verdict of a runs test.
const HEADROOM_FOR_VERDICT: f64 = 1.5;

/// An index and the model's account of it, all by year. Intervals that are not known are left empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct IndexFit<'a> {
    /// When each observation was made. A year need not be whole.
    pub years: &'a [f64],
    /// The observations, with NaN where there is none.
    pub observed: &'a [f64],
    /// What the model expects of each.
    pub fitted: &'a [f64],
    /// The lower and upper limits of the fitted value.
    pub interval: (&'a [f64], &'a [f64]),
    /// The lower and upper limits of a new observation.
    pub predictive: (&'a [f64], &'a [f64]),
}

/// Observations over the fitted line, its interval and the wider predictive interval, both of the given
/// `coverage`, such as 0.95.
pub fn index_fit(name: &str, fit: &IndexFit, coverage: f64) -> Panel {
    let predictive_name = format!("{} predictive interval", level(coverage));
    let interval_name = format!("{} interval of the fit", level(coverage));

    let mut bands = Vec::new();
    for (name, (lower, upper)) in [(&predictive_name, fit.predictive), (&interval_name, fit.interval)] {
        if lower.iter().any(|limit| !limit.is_nan()) {
            bands.push(Band { name, lower, upper });
        }
    }
    let observed = fit.years.iter().copied().zip(fit.observed.iter().copied());

    Panel::new("Year", "Index")
        .title(name)
        .years()
        .from_zero()
        .marks(nested_bands(fit.years, &bands, Colour::POSTERIOR, 0.18))
        .mark(Mark::line(fit.years, fit.fitted).label("Fitted"))
        .mark(observations(observed).label("Observed"))
}

/// The outcome of a runs test on residuals.
#[derive(Clone, Copy, Debug)]
pub struct RunsTest {
    /// Three sigma: the band reaches this far either side of zero.
    pub limit: f64,
    /// Whether the signs look random; `None` if there are too few residuals to tell.
    pub passed: Option<bool>,
}

impl RunsTest {
    fn verdict(self) -> &'static str {
        match self.passed {
            Some(true) => "passed",
            Some(false) => "failed",
            None => "not tested",
        }
    }

    fn band(self) -> Mark {
        let colour = match self.passed {
            Some(true) => Colour::GOOD,
            Some(false) => Colour::BAD,
            None => Colour::REFERENCE,
        };
        let label = format!("±3 sigma, runs test {}", self.verdict());
        horizontal_strip(-self.limit, self.limit).colour(colour).label(label)
    }
}

/// Log residuals by year, about zero. With a runs test, its band and verdict are shown and outliers marked.
pub fn residuals(name: &str, years: &[f64], values: &[f64], test: Option<RunsTest>) -> Panel {
    let with_band = test.filter(|test| test.limit.is_finite());
    let is_outlier = |value: f64| with_band.is_some_and(|test| value.abs() > test.limit);

    let mut stems: Vec<Vec<Point>> = Vec::new();
    let mut ordinary = Vec::new();
    let mut outliers = Vec::new();
    for (&year, &value) in years.iter().zip(values) {
        if value.is_finite() {
            stems.push(vec![(year, 0.0), (year, value)]);
        }
        if is_outlier(value) {
            outliers.push((year, value));
        } else {
            ordinary.push((year, value));
        }
    }

    let mut largest = values.iter().filter(|value| value.is_finite()).map(|value| value.abs()).fold(0.0, f64::max);
    if let Some(test) = with_band {
        largest = largest.max(test.limit);
    }
    let reach = largest * if test.is_some() { HEADROOM_FOR_VERDICT } else { HEADROOM };

    let mut panel = Panel::new("Year", "Log residual")
        .title(name)
        .years()
        .y_range(-reach, reach)
        .marks(with_band.map(RunsTest::band))
        .mark(Mark::horizontal_rule(0.0).solid().size(0.8))
        .mark(Mark::contours(&stems).colour(Colour::REFERENCE).size(0.8))
        .mark(observations(ordinary));
    if !outliers.is_empty() {
        let points = Mark::points_at(outliers).symbol(Symbol::Triangle).colour(Colour::BAD);
        panel = panel.mark(points.label("Beyond 3 sigma"));
    }
    if let Some(test) = test {
        panel = panel.mark(Mark::note(Corner::TopRight, &[format!("Runs test: {}", test.verdict())]));
    }
    panel
}
