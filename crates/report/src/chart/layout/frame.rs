//! What surrounds a panel's marks: its grid, axes, labels and heading.

use super::geometry::Rect;
use super::marks::Plotter;
use super::sheet::Sheet;
use super::ticks::{Direction, Ruler, Tick};
use crate::chart::axis::Scale;
use crate::chart::canvas::font::Font;
use crate::chart::canvas::{Align, Ink};
use crate::chart::{Colour, Panel};

const GRID: Ink = Ink(Colour::hex(0xE6E9ED), 1.0);
const BORDER: Ink = Ink(Colour::hex(0x8A939E), 1.0);
const TICK_TEXT: Colour = Colour::hex(0x3E4853);
const TICK_LENGTH: f64 = 4.0;
/// The room taken by a row of tick labels, an axis label or a heading.
const LINE: f64 = 19.0;

/// A panel whose height is settled. That fixes its y ticks, and so the margin that it needs.
pub(super) struct Frame<'a> {
    panel: &'a Panel,
    scales: (Scale, Scale),
    y_ticks: Vec<Tick>,
    has_data: bool,
}

impl<'a> Frame<'a> {
    pub fn new(panel: &'a Panel, height: f64, cell_width: f64) -> Self {
        let scales = panel.scales();
        let has_data = panel.data().next().is_some();
        let ruler =
            Ruler { scale: scales.1, length: height, direction: Direction::Up { name_width: 0.36 * cell_width } };
        let y_ticks = if has_data && !panel.y.hide_ticks { ruler.ticks(&panel.y.kind) } else { Vec::new() };
        Self { panel, scales, y_ticks, has_data }
    }

    pub fn left_margin(&self) -> f64 {
        let widths = self.y_ticks.iter().map(|tick| Font::SMALL.width(&tick.label) + 2.0 * TICK_LENGTH);
        super::largest(widths).ceil() + line_for(&self.panel.y.label)
    }

    pub fn top_margin(&self) -> f64 {
        8.0 + line_for(&self.panel.title)
    }

    pub fn bottom_margin(&self) -> f64 {
        self.x_ticks_height() + line_for(&self.panel.x.label) + 4.0
    }

    fn x_ticks_height(&self) -> f64 {
        if self.panel.x.hide_ticks { 0.0 } else { LINE }
    }

    /// Draws the panel with its marks in `area`. Its column has a left margin of `margin`, and tick labels may
    /// stick out sideways by `overhang`.
    pub fn draw(&self, sheet: &mut Sheet, area: Rect, margin: f64, overhang: f64) {
        if self.has_data {
            self.draw_ticks(sheet, area, overhang);
            let mut plotter = Plotter::new(sheet, self.panel, self.scales, area);
            self.panel.marks.iter().for_each(|mark| plotter.draw(mark));
        } else {
            let notice = Font::LABEL.fit("No values to show", area.width());
            sheet.text(notice, area.centre(), Align::Centre, Font::LABEL, Colour::REFERENCE);
        }
        let [first, second, third, fourth] = area.corners();
        sheet.stroke([first, second, third, fourth, first], 0.8, BORDER);
        self.draw_labels(sheet, area, margin);
    }

    fn draw_ticks(&self, sheet: &mut Sheet, area: Rect, overhang: f64) {
        let ruler = Ruler { scale: self.scales.0, length: area.width(), direction: Direction::Across { overhang } };
        let x_ticks = if self.panel.x.hide_ticks { Vec::new() } else { ruler.ticks(&self.panel.x.kind) };
        for Tick { offset, label } in x_ticks {
            let x = area.left + offset;
            sheet.stroke([(x, area.bottom), (x, area.bottom + TICK_LENGTH)], 0.8, BORDER);
            sheet.text(label, (x, area.bottom + 13.0), Align::Centre, Font::SMALL, TICK_TEXT);
        }
        for Tick { offset, label } in self.y_ticks.iter().cloned() {
            let y = area.bottom - offset;
            sheet.stroke([(area.left, y), (area.right, y)], 0.7, GRID);
            sheet.text(label, (area.left - 5.0, y + 1.0), Align::Right, Font::SMALL, TICK_TEXT);
        }
    }

    fn draw_labels(&self, sheet: &mut Sheet, area: Rect, margin: f64) {
        let (x, y) = area.centre();
        // The y labels of a column line up, unless that would strand one far from its axis.
        let margin = margin.min(self.left_margin() + 1.5 * LINE);
        let below = area.bottom + self.x_ticks_height() + 12.0;
        let Panel { title, x: across, y: up, .. } = self.panel;
        for (text, anchor, align, font, room) in [
            (title, (area.left, area.top - 10.0), Align::Left, Font::HEADING, area.width() + 10.0),
            (&across.label, (x, below), Align::Centre, Font::LABEL, area.width() + 10.0),
            (&up.label, (area.left - margin + 7.0, y), Align::Upright, Font::LABEL, area.height() + 10.0),
        ] {
            let font = if font.width(text) > room { Font(font.0 - 1.5) } else { font };
            sheet.text(font.fit(text, room), anchor, align, font, Colour::OBSERVED);
        }
    }
}

fn line_for(text: &str) -> f64 {
    if text.is_empty() { 0.0 } else { LINE }
}
