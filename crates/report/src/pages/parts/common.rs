//! What most parts use, so that they look alike.

use shoal_assess::Quantity;
use shoal_assess::spec::{Observation, Timing};

use crate::chart::{Figure, Mark, Panel, Point};
use crate::page::Cell;
use crate::pages::results::Results;

/// What a legend calls the reference line of a trajectory.
pub const AT_MSY: &str = "Level at MSY";
/// The variables by which assessments and refits are set side by side.
pub const HEADLINES: [Quantity; 3] = [Quantity::BOverBmsy, Quantity::UOverUmsy, Quantity::Msy];

/// More panels than this would not fit on a printed page.
const MOST_PANELS: usize = 15;

/// Panels as a figure, as several if they are too many for a page, or as none if there are none.
pub fn grid(stem: &str, title: &str, caption: &str, panels: impl IntoIterator<Item = Panel>) -> Vec<Figure> {
    let mut panels = panels.into_iter().peekable();
    let mut figures = Vec::new();

    while panels.peek().is_some() {
        let figure = if figures.is_empty() {
            Figure::new(stem, title).caption(caption)
        } else {
            Figure::new(stem, format!("{title}, continued"))
        };
        figures.push(figure.panels(panels.by_ref().take(MOST_PANELS)));
    }
    figures
}

pub fn in_two_columns(figures: Vec<Figure>) -> Vec<Figure> {
    figures.into_iter().map(|figure| figure.columns(2)).collect()
}

/// Yearly deviations about zero, if the model has them.
pub fn deviations(results: &Results, quantity: Quantity, title: &str, caption: &str) -> Option<Figure> {
    let panel = results.panel(quantity, None)?.y_label("Log deviation").mark(Mark::horizontal_rule(0.0));
    let stem = quantity.name().replace('_', "-");
    Some(Figure::new(stem, title).caption(caption).panel(panel).panel_height(190))
}

/// A row that starts with its name.
pub fn row(name: impl Into<String>, cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    let mut row = vec![Cell::Text(name.into())];
    row.extend(cells);
    row
}

/// Where an observation is drawn. A year's mean stands at its year, as a reader of the data expects.
pub fn plotted_time(observation: &Observation) -> f64 {
    if observation.timing == Timing::Mean { f64::from(observation.year) } else { observation.time() }
}

pub fn observed_point(observation: &Observation) -> Point {
    (plotted_time(observation), observation.value)
}

#[test]
fn panels_that_overflow_a_page_are_continued_without_the_caption() {
    let figures_of = |panels: usize| grid("fits", "Fits", "How to read it.", vec![Panel::new("x", "y"); panels]);
    assert_eq!([0, 1, 15, 16, 31].map(|panels| figures_of(panels).len()), [0, 1, 1, 2, 3]);

    let figures = figures_of(16);
    assert_eq!([&figures[0].title, &figures[0].caption], ["Fits", "How to read it."]);
    assert_eq!([&figures[1].title, &figures[1].caption], ["Fits, continued", ""]);
}
