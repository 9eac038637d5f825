//! The figures, tables and sections that pages are made of.

pub mod aspm;
pub mod checks;
pub mod fits;
pub mod priors;
pub mod procean;
pub mod projection;
pub mod retrospective;
pub mod sampler;
pub mod scores;
pub mod side_by_side;
pub mod status;
pub mod stock;
pub mod variables;
pub mod yields;

use crate::chart::{Figure, Mark, Panel};
use crate::page::Cell;

/// More panels than this would not fit on a printed page.
const MOST_PANELS: usize = 15;

/// Panels as a figure, as several if they are too many for a page, or as none if there are none.
pub fn grid(stem: &str, title: &str, caption: &str, panels: impl IntoIterator<Item = Panel>) -> Vec<Figure> {
    let panels: Vec<Panel> = panels.into_iter().collect();
    let mut panels_left = panels.into_iter();
    let parts = panels_left.len().div_ceil(MOST_PANELS);
    let part = |part: usize| {
        let figure = match part {
            0 => Figure::new(stem, title).caption(caption),
            _ => Figure::new(stem, format!("{title}, continued")),
        };
        figure.panels(panels_left.by_ref().take(MOST_PANELS))
    };
    (0..parts).map(part).collect()
}

/// A line through points.
pub fn curve(points: impl IntoIterator<Item = (f64, f64)>) -> Mark {
    Mark::contours(&[points.into_iter().collect()])
}

/// A row that starts with its name.
pub fn row(name: impl Into<String>, cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    std::iter::once(Cell::Text(name.into())).chain(cells).collect()
}

/// Each item once, in order of first appearance.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
