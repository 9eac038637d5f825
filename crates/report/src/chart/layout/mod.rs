//! Turns a figure into shapes: the grid of panels, their axes and marks, and the legend beneath.

mod frame;
mod geometry;
mod legend;
mod marks;
mod sheet;
mod ticks;

use super::axis::Kind;
use super::canvas::font::{Font, single_line};
use super::canvas::{Align, Scene};
use super::{Colour, Figure, Panel};
use frame::Frame;
use geometry::Rect;
use sheet::Sheet;

/// Every figure has this width, so that text has one size throughout a page.
const WIDTH: f64 = 760.0;
const HEADING_HEIGHT: f64 = 30.0;
/// The clear space at the figure's left edge.
const EDGE: f64 = 4.0;
/// The clear space to the right of each panel.
const GUTTER: f64 = 18.0;
/// The height that each name on a y axis is given.
const CATEGORY_HEIGHT: f64 = 22.0;

/// Lays a figure out. Plotting areas have one width, and line up in rows and columns.
pub(super) fn scene(figure: &Figure) -> Scene {
    let placeholder = [Some(Panel::new("", ""))];
    let cells = if figure.cells.is_empty() { &placeholder[..] } else { &figure.cells };
    let columns = figure.columns.unwrap_or_else(|| default_columns(cells.len()));
    let rows: Vec<Row> = cells.chunks(columns).map(|cells| Row::new(cells, figure, columns)).collect();

    let margins: Vec<f64> = (0..columns)
        .map(|column| largest(rows.iter().filter_map(|row| row.frames.get(column)?.as_ref()).map(Frame::left_margin)))
        .collect();
    let width = ((WIDTH - EDGE - margins.iter().sum::<f64>()) / columns as f64 - GUTTER).max(10.0);
    // Where nothing but a gutter parts two panels, their tick labels must share it.
    let overhang = if margins.iter().skip(1).any(|&margin| margin < GUTTER) { GUTTER / 2.0 - 2.0 } else { GUTTER };

    let mut body = Sheet::default();
    let mut top = HEADING_HEIGHT;
    for row in &rows {
        top += largest(row.frames.iter().flatten().map(Frame::top_margin));
        let mut left = EDGE;
        for (frame, margin) in row.frames.iter().zip(&margins) {
            left += margin;
            if let Some(frame) = frame {
                frame.draw(&mut body, Rect::new((left, top), width, row.height), *margin, overhang);
            }
            left += width + GUTTER;
        }
        top += row.height + largest(row.frames.iter().flatten().map(Frame::bottom_margin));
    }
    let marks = cells.iter().flatten().flat_map(|panel| &panel.marks);
    let bottom = legend::draw(&mut body, marks, top, WIDTH);

    let mut heading = Sheet::default();
    let title = Font::TITLE.fit(&figure.title, WIDTH - 2.0 * GUTTER);
    heading.text(title, (WIDTH / 2.0, 16.0), Align::Centre, Font::TITLE, Colour::OBSERVED);
    Scene {
        width: WIDTH,
        height: (bottom + EDGE).ceil(),
        description: single_line(&figure.title),
        heading: heading.shapes,
        heading_height: HEADING_HEIGHT,
        body: body.shapes,
    }
}

/// One row of the grid, and the height of its plotting areas.
struct Row<'a> {
    frames: Vec<Option<Frame<'a>>>,
    height: f64,
}

impl<'a> Row<'a> {
    fn new(cells: &'a [Option<Panel>], figure: &Figure, columns: usize) -> Self {
        let usual = figure.panel_height.unwrap_or_else(|| default_height(figure.cells.len(), columns));
        let wanted = |panel: &Panel| match &panel.y.kind {
            Kind::Categories(names) => (CATEGORY_HEIGHT * names.len() as f64).clamp(80.0, 900.0),
            _ => usual,
        };
        let height = largest(cells.iter().flatten().map(wanted));
        let frame = |panel| Frame::new(panel, height, WIDTH / columns as f64);
        Self { frames: cells.iter().map(|cell| cell.as_ref().map(frame)).collect(), height }
    }
}

fn default_columns(panels: usize) -> usize {
    match panels {
        0 | 1 => 1,
        2 | 4 => 2,
        3 | 5..=15 => 3,
        _ => 4,
    }
}

fn default_height(panels: usize, columns: usize) -> f64 {
    match columns {
        1 if panels <= 1 => 260.0,
        1 => 160.0,
        2 => 180.0,
        3 => 125.0,
        _ => 95.0,
    }
}

fn largest(lengths: impl Iterator<Item = f64>) -> f64 {
    lengths.fold(0.0, f64::max)
}
