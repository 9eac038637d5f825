//! Several named series in one panel.

use crate::chart::{Colour, Mark, Panel};

/// Past this many lines, colour alone is hard to follow, so the rest are dashed.
const SOLID_LINES: usize = 7;

/// A named line.
#[derive(Clone, Copy, Debug)]
pub struct Series<'a> {
    /// Its name in the legend.
    pub name: &'a str,
    /// Its positions across.
    pub x: &'a [f64],
    /// Its values, with NaN at gaps.
    pub y: &'a [f64],
}

/// Lines over one another, each with a dot at its end: retrospective peels, compared runs or projections.
pub fn overlay(x_label: &str, y_label: &str, series: &[Series]) -> Panel {
    let marks = series.iter().enumerate().flat_map(|(index, series)| {
        let colour = Colour::series(index);
        let line = Mark::line(series.x, series.y).colour(colour).label(series.name);
        let end = series.x.iter().zip(series.y).rfind(|(x, y)| x.is_finite() && y.is_finite());
        let dot = end.map(|(&x, &y)| Mark::points(&[x], &[y]).colour(colour).size(2.6));
        [if index < SOLID_LINES { line } else { line.dashed() }].into_iter().chain(dot)
    });
    Panel::new(x_label, y_label).marks(marks)
}

/// Yearly catches stacked by fleet, the first at the bottom. A missing catch adds nothing to the stack.
pub fn catch(y_label: &str, years: &[f64], fleets: &[(impl AsRef<str>, impl AsRef<[f64]>)]) -> Panel {
    let mut total = vec![0.0; years.len()];
    let layers = fleets.iter().enumerate().map(|(index, (name, catches))| {
        let bottom = total.clone();
        for (total, catch) in total.iter_mut().zip(catches.as_ref()).filter(|(_, catch)| catch.is_finite()) {
            *total += catch;
        }
        let label = if fleets.len() > 1 { name.as_ref() } else { "" };
        Mark::stacked_bars(years, &bottom, &total).colour(Colour::series(index)).label(label)
    });
    Panel::new("Year", y_label).years().from_zero().marks(layers)
}
