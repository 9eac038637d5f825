//! Several named series in one panel.

use super::looks::END_RADIUS;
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
    let mut panel = Panel::new(x_label, y_label);

    for (index, &Series { name, x, y }) in series.iter().enumerate() {
        let colour = Colour::series(index);
        let line = Mark::line(x, y).colour(colour).label(name);
        panel = panel.mark(if index < SOLID_LINES { line } else { line.dashed() });

        if let Some((&last_x, &last_y)) = x.iter().zip(y).rfind(|(x, y)| x.is_finite() && y.is_finite()) {
            panel = panel.mark(Mark::points_at([(last_x, last_y)]).colour(colour).size(END_RADIUS));
        }
    }
    panel
}

/// Yearly catches stacked by fleet, the first at the bottom. A missing catch adds nothing to the stack.
pub fn catch(y_label: &str, years: &[f64], fleets: &[(impl AsRef<str>, impl AsRef<[f64]>)]) -> Panel {
    let mut panel = Panel::new("Year", y_label).years().from_zero();
    let mut tops = vec![0.0; years.len()];

    for (index, (name, catches)) in fleets.iter().enumerate() {
        let bottoms = tops.clone();
        for (top, catch) in tops.iter_mut().zip(catches.as_ref()) {
            if catch.is_finite() {
                *top += catch;
            }
        }

        let label = if fleets.len() > 1 { name.as_ref() } else { "" };
        panel = panel.mark(Mark::stacked_bars(years, &bottoms, &tops).colour(Colour::series(index)).label(label));
    }
    panel
}
