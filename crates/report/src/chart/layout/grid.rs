//! Sets the panels of a figure in rows and columns.

use super::frame::{Frame, Slot};
use super::geometry::{Rect, largest};
use super::legend;
use super::sheet::Sheet;
use crate::chart::axis::Kind;
use crate::chart::canvas::{Align, Font, Scene, single_line};
use crate::chart::colour::Colour;
use crate::chart::figure::Figure;
use crate::chart::panel::Panel;

/// Every figure has this width, so that text has one size throughout a page.
const WIDTH: f64 = 760.0;
const HEADING_HEIGHT: f64 = 30.0;
/// From the top of the figure to the middle of its title.
const TITLE_DROP: f64 = 16.0;
/// The clear space at the figure's left and bottom edges.
const EDGE: f64 = 4.0;
/// The clear space to the right of each panel.
const GUTTER: f64 = 18.0;
/// The tick labels of two panels that share a gutter stay this far from its middle.
const GUTTER_CLEARANCE: f64 = 2.0;
/// A plotting area keeps this width even if the margins leave it none, so that it is never turned inside out.
const LEAST_AREA_WIDTH: f64 = 10.0;

/// The height that each name on a y axis is given.
const CATEGORY_HEIGHT: f64 = 22.0;
/// A panel of names is no lower than this, or it would look like a strip.
const LEAST_CATEGORIES_HEIGHT: f64 = 80.0;
/// And no higher than this, which fills a printed page.
const GREATEST_CATEGORIES_HEIGHT: f64 = 900.0;

/// Lays a figure out. Plotting areas have one width, and line up in rows and columns.
pub(in crate::chart) fn scene(figure: &Figure) -> Scene {
    let placeholder = [Some(Panel::new("", ""))];
    let cells = if figure.cells.is_empty() { &placeholder[..] } else { &figure.cells };
    let columns = figure.columns.unwrap_or_else(|| default_columns(cells.len()));
    let usual_height = figure.panel_height.unwrap_or_else(|| default_height(cells.len(), columns));
    let rows: Vec<Row> = cells.chunks(columns).map(|cells| Row::new(cells, usual_height, columns)).collect();

    let mut body = Sheet::default();
    let end_of_panels = draw_rows(&mut body, &rows, columns);
    let marks = cells.iter().flatten().flat_map(|panel| &panel.marks);
    let end_of_legend = legend::draw(&mut body, marks, end_of_panels, WIDTH);

    let mut heading = Sheet::default();
    let title = Font::TITLE.fit(&figure.title, WIDTH - 2.0 * GUTTER);
    heading.text(title, (WIDTH / 2.0, TITLE_DROP), Align::Centre, Font::TITLE, Colour::OBSERVED);

    Scene {
        width: WIDTH,
        height: (end_of_legend + EDGE).ceil(),
        description: single_line(&figure.title),
        heading: heading.shapes,
        heading_height: HEADING_HEIGHT,
        body: body.shapes,
    }
}

/// Draws the panels beneath the heading, and returns where they end.
fn draw_rows(sheet: &mut Sheet, rows: &[Row], columns: usize) -> f64 {
    let left_margins: Vec<f64> =
        (0..columns).map(|column| largest(rows.iter().map(|row| row.left_margin_of(column)))).collect();
    let beside_margins = WIDTH - EDGE - left_margins.iter().sum::<f64>();
    let area_width = (beside_margins / columns as f64 - GUTTER).max(LEAST_AREA_WIDTH);

    // Where nothing but a gutter parts two panels, their tick labels must share it.
    let gutters_are_shared = left_margins.iter().skip(1).any(|&margin| margin < GUTTER);
    let overhang = if gutters_are_shared { GUTTER / 2.0 - GUTTER_CLEARANCE } else { GUTTER };

    let mut top = HEADING_HEIGHT;
    for row in rows {
        top += largest(row.frames.iter().flatten().map(Frame::top_margin));

        let mut left = EDGE;
        for (frame, &left_margin) in row.frames.iter().zip(&left_margins) {
            left += left_margin;
            if let Some(frame) = frame {
                let area = Rect::new((left, top), area_width, row.height);
                frame.draw(sheet, Slot { area, left_margin, overhang });
            }
            left += area_width + GUTTER;
        }

        top += row.height + largest(row.frames.iter().flatten().map(Frame::bottom_margin));
    }
    top
}

/// One row of the grid.
struct Row<'a> {
    /// `None` is a blank cell.
    frames: Vec<Option<Frame<'a>>>,
    /// That of its plotting areas.
    height: f64,
}

impl<'a> Row<'a> {
    fn new(cells: &'a [Option<Panel>], usual_height: f64, columns: usize) -> Self {
        let wanted_height = |panel: &Panel| match &panel.y.kind {
            Kind::Categories(names) => {
                (CATEGORY_HEIGHT * names.len() as f64).clamp(LEAST_CATEGORIES_HEIGHT, GREATEST_CATEGORIES_HEIGHT)
            }
            _ => usual_height,
        };
        let height = largest(cells.iter().flatten().map(wanted_height));

        let frame = |panel| Frame::new(panel, height, WIDTH / columns as f64);
        Self { frames: cells.iter().map(|cell| cell.as_ref().map(frame)).collect(), height }
    }

    fn left_margin_of(&self, column: usize) -> f64 {
        match self.frames.get(column) {
            Some(Some(frame)) => frame.left_margin(),
            _ => 0.0,
        }
    }
}

/// Four panels make a square, and up to fifteen fill a printed page in three columns.
fn default_columns(panels: usize) -> usize {
    match panels {
        0 | 1 => 1,
        2 | 4 => 2,
        3 | 5..=15 => 3,
        _ => 4,
    }
}

/// Narrower panels are lower, so that all stay wider than they are high.
fn default_height(panels: usize, columns: usize) -> f64 {
    match columns {
        1 if panels <= 1 => 260.0,
        1 => 160.0,
        2 => 180.0,
        3 => 125.0,
        _ => 95.0,
    }
}
