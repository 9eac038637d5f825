//! What surrounds a panel's marks: its grid, axes, labels and heading.

use super::geometry::{Rect, largest};
use super::marks;
use super::plot_area::PlotArea;
use super::sheet::{Sheet, TEXT_DROP};
use super::ticks::{Direction, Ruler, Tick};
use crate::chart::axis::Scales;
use crate::chart::canvas::{Align, Font, Ink};
use crate::chart::colour::Colour;
use crate::chart::panel::Panel;
use crate::chart::point::Point;

const GRID_INK: Ink = Ink::solid(Colour::hex(0xE6E9ED));
const GRID_WIDTH: f64 = 0.7;
const BORDER_INK: Ink = Ink::solid(Colour::hex(0x8A939E));
const BORDER_WIDTH: f64 = 0.8;
const TICK_TEXT: Colour = Colour::hex(0x3E4853);
const TICK_LENGTH: f64 = 4.0;

/// The room taken by a row of tick labels, an axis label or a heading.
const LINE: f64 = 19.0;
/// The clear space above a panel's heading.
const SPACE_ABOVE: f64 = 8.0;
/// The clear space below its x label.
const SPACE_BELOW: f64 = 4.0;
/// Names on a y axis may take this share of their cell's width, which leaves most of it to the marks.
const NAMES_SHARE: f64 = 0.36;

/// From the plotting area down to the middle of the x ticks' labels.
const X_TICKS_OFFSET: f64 = 13.0;
/// From the plotting area left to the end of the y ticks' labels.
const Y_TICKS_OFFSET: f64 = 5.0;
/// From the plotting area up to the middle of the heading.
const HEADING_OFFSET: f64 = 10.0;
/// From the row of x ticks down to the middle of the x label.
const X_LABEL_OFFSET: f64 = 12.0;
/// From the outer edge of the margin in to the middle of the y label.
const Y_LABEL_OFFSET: f64 = 7.0;
/// The y labels of a column line up, unless that would move one this much further from its axis.
const MOST_Y_LABEL_SHIFT: f64 = 1.5 * LINE;

/// A label may be this much longer than its side of the plotting area.
const LABEL_OVERHANG: f64 = 10.0;
/// One that is longer still is set this much smaller, before any of it is cut.
const LABEL_SHRINKAGE: f64 = 1.5;

/// The place that the grid gives a panel.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    /// Where the marks go.
    pub area: Rect,
    /// That of its whole column.
    pub left_margin: f64,
    /// How far tick labels may stick out sideways.
    pub overhang: f64,
}

/// A panel whose height is settled. That fixes its y ticks, and so the margin that it needs.
pub(super) struct Frame<'a> {
    panel: &'a Panel,
    scales: Scales,
    y_ticks: Vec<Tick>,
    has_data: bool,
}

impl<'a> Frame<'a> {
    pub fn new(panel: &'a Panel, height: f64, cell_width: f64) -> Self {
        let scales = panel.scales();
        let has_data = panel.data().next().is_some();

        let direction = Direction::Up { name_width: NAMES_SHARE * cell_width };
        let ruler = Ruler { scale: scales.y, length: height, direction };
        let y_ticks = if has_data && !panel.y.hide_ticks { ruler.ticks(&panel.y.kind) } else { Vec::new() };
        Self { panel, scales, y_ticks, has_data }
    }

    pub fn left_margin(&self) -> f64 {
        let widths = self.y_ticks.iter().map(|tick| Font::SMALL.width(&tick.label) + 2.0 * TICK_LENGTH);
        largest(widths).ceil() + line_for(&self.panel.y.label)
    }

    pub fn top_margin(&self) -> f64 {
        SPACE_ABOVE + line_for(&self.panel.title)
    }

    pub fn bottom_margin(&self) -> f64 {
        self.x_ticks_height() + line_for(&self.panel.x.label) + SPACE_BELOW
    }

    fn x_ticks_height(&self) -> f64 {
        if self.panel.x.hide_ticks { 0.0 } else { LINE }
    }

    /// Draws the panel with its marks.
    pub fn draw(&self, sheet: &mut Sheet, slot: Slot) {
        let area = slot.area;
        if self.has_data {
            self.draw_x_ticks(sheet, slot);
            self.draw_y_ticks(sheet, area);
            marks::draw(sheet, PlotArea { panel: self.panel, scales: self.scales, rect: area });
        } else {
            let notice = Font::LABEL.fit("No values to show", area.width());
            sheet.text(notice, area.centre(), Align::Centre, Font::LABEL, Colour::REFERENCE);
        }

        let [first, second, third, fourth] = area.corners();
        sheet.stroke([first, second, third, fourth, first], BORDER_WIDTH, BORDER_INK);
        self.draw_labels(sheet, slot);
    }

    fn draw_x_ticks(&self, sheet: &mut Sheet, Slot { area, overhang, .. }: Slot) {
        if self.panel.x.hide_ticks {
            return;
        }

        let ruler = Ruler { scale: self.scales.x, length: area.width(), direction: Direction::Across { overhang } };
        for Tick { offset, label } in ruler.ticks(&self.panel.x.kind) {
            let x = area.left + offset;
            sheet.stroke([(x, area.bottom), (x, area.bottom + TICK_LENGTH)], BORDER_WIDTH, BORDER_INK);
            sheet.text(label, (x, area.bottom + X_TICKS_OFFSET), Align::Centre, Font::SMALL, TICK_TEXT);
        }
    }

    /// Each has a grid line in place of a tick mark.
    fn draw_y_ticks(&self, sheet: &mut Sheet, area: Rect) {
        for Tick { offset, label } in self.y_ticks.iter().cloned() {
            let y = area.bottom - offset;
            sheet.stroke([(area.left, y), (area.right, y)], GRID_WIDTH, GRID_INK);
            sheet.text(label, (area.left - Y_TICKS_OFFSET, y + TEXT_DROP), Align::Right, Font::SMALL, TICK_TEXT);
        }
    }

    fn draw_labels(&self, sheet: &mut Sheet, Slot { area, left_margin, .. }: Slot) {
        let (middle_x, middle_y) = area.centre();

        let above = (area.left, area.top - HEADING_OFFSET);
        write_label(sheet, &self.panel.title, above, Align::Left, Font::HEADING, area.width());

        let below = (middle_x, area.bottom + self.x_ticks_height() + X_LABEL_OFFSET);
        write_label(sheet, &self.panel.x.label, below, Align::Centre, Font::LABEL, area.width());

        let margin = left_margin.min(self.left_margin() + MOST_Y_LABEL_SHIFT);
        let beside = (area.left - margin + Y_LABEL_OFFSET, middle_y);
        write_label(sheet, &self.panel.y.label, beside, Align::Upright, Font::LABEL, area.height());
    }
}

/// Writes along a side of the plotting area that is `side` long.
fn write_label(sheet: &mut Sheet, text: &str, anchor: Point, align: Align, mut font: Font, side: f64) {
    let room = side + LABEL_OVERHANG;
    if font.width(text) > room {
        font.size -= LABEL_SHRINKAGE;
    }
    sheet.text(font.fit(text, room), anchor, align, font, Colour::OBSERVED);
}

fn line_for(text: &str) -> f64 {
    if text.is_empty() { 0.0 } else { LINE }
}
