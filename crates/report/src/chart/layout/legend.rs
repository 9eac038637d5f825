//! The one legend of a figure, in centred rows beneath its panels.

use std::mem::discriminant;

use super::geometry::Rect;
use super::sheet::{Sheet, TEXT_DROP, ink_of};
use crate::chart::canvas::{Align, Font, Ink};
use crate::chart::colour::Colour;
use crate::chart::mark::{Geometry, Mark};
use crate::chart::point::Point;

/// Two dashes and the gap between them, so that a dashed key is whole.
const KEY_WIDTH: f64 = 21.0;
/// That of the key of an area.
const KEY_HEIGHT: f64 = 12.0;
/// From the left of a key to the left of its text.
const INDENT: f64 = KEY_WIDTH + 6.0;
/// From the end of one entry to the start of the next.
const SPACING: f64 = 18.0;
const ROW_HEIGHT: f64 = 19.0;
/// The rows are moved this far down, away from the x labels.
const SPACE_ABOVE: f64 = 2.0;
/// A longer name is shortened, so that any two entries fit in a row.
const MOST_TEXT_WIDTH: f64 = 300.0;
/// Three rounds of the palette. No reader could match more to their marks.
const MOST_ENTRIES: usize = 45;

// A mark may be faint or tiny because it is one of many. Its key stands alone, and must show its colour.
const LEAST_KEY_LINE_WIDTH: f64 = 1.1;
const LEAST_KEY_RADIUS: f64 = 2.8;
const GREATEST_KEY_RADIUS: f64 = 5.0;
const LEAST_KEY_POINT_OPACITY: f64 = 0.6;

/// A name, and the marks whose looks are layered in its key.
struct Entry<'a> {
    /// As the marks have it.
    name: &'a str,
    /// As it is shown.
    text: String,
    marks: Vec<&'a Mark>,
}

impl<'a> Entry<'a> {
    fn new(name: &'a str) -> Self {
        Self { name, text: Font::LABEL.fit(name, MOST_TEXT_WIDTH), marks: Vec::new() }
    }

    /// Only the first mark of each geometry is kept.
    fn add(&mut self, mark: &'a Mark) {
        let is_known = self.marks.iter().any(|known| discriminant(&known.geometry) == discriminant(&mark.geometry));
        if !is_known {
            self.marks.push(mark);
        }
    }

    /// With the spacing that follows it.
    fn width(&self) -> f64 {
        INDENT + Font::LABEL.width(&self.text) + SPACING
    }
}

/// Draws the legend of `marks` from `top` down, and returns where it ends.
pub(super) fn draw<'a>(sheet: &mut Sheet, marks: impl Iterator<Item = &'a Mark>, top: f64, width: f64) -> f64 {
    let entries = entries(marks);

    let mut bottom = top;
    for row in rows(&entries, width) {
        let y = bottom + ROW_HEIGHT / 2.0 + SPACE_ABOVE;
        let mut left = (width + SPACING - total_width(row)) / 2.0;
        for entry in row {
            for mark in &entry.marks {
                draw_key(sheet, mark, (left + KEY_WIDTH / 2.0, y));
            }
            sheet.text(entry.text.clone(), (left + INDENT, y + TEXT_DROP), Align::Left, Font::LABEL, Colour::OBSERVED);
            left += entry.width();
        }
        bottom += ROW_HEIGHT;
    }
    bottom
}

/// One entry for each name, in order of first use.
fn entries<'a>(marks: impl Iterator<Item = &'a Mark>) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry> = Vec::new();

    for mark in marks.filter(|mark| !mark.label.is_empty()) {
        if let Some(entry) = entries.iter_mut().find(|entry| entry.name == mark.label) {
            entry.add(mark);
        } else if entries.len() < MOST_ENTRIES {
            entries.push(Entry { marks: vec![mark], ..Entry::new(&mark.label) });
        } else {
            entries.push(Entry::new("and more"));
            break;
        }
    }
    entries
}

/// Breaks the entries into rows of nearly equal widths, so that the last is not left with one.
fn rows<'a, 'm>(entries: &'a [Entry<'m>], width: f64) -> Vec<&'a [Entry<'m>]> {
    let total = total_width(entries);
    let even_share = total / (total / width).ceil();

    let mut rows = Vec::new();
    let mut first = 0;
    let mut used = 0.0;
    for (index, entry) in entries.iter().enumerate() {
        let is_full = used >= even_share || used + entry.width() > width;
        if is_full && index > first {
            rows.push(&entries[first..index]);
            first = index;
            used = 0.0;
        }
        used += entry.width();
    }

    if first < entries.len() {
        rows.push(&entries[first..]);
    }
    rows
}

fn total_width(entries: &[Entry]) -> f64 {
    entries.iter().map(Entry::width).sum()
}

fn draw_key(sheet: &mut Sheet, mark: &Mark, (x, y): Point) {
    match mark.geometry {
        Geometry::Line(_) | Geometry::ErrorBars(_) | Geometry::HorizontalRule(_) | Geometry::VerticalRule(_) => {
            let mut look = Mark::line(&[], &[]).colour(mark.colour).size(mark.size.max(LEAST_KEY_LINE_WIDTH));
            look.pattern = mark.pattern;
            sheet.line(vec![(x - KEY_WIDTH / 2.0, y), (x + KEY_WIDTH / 2.0, y)], &look);
        }
        Geometry::Band(_) | Geometry::Bars(_) | Geometry::Region(_) => {
            sheet.polygon(Rect::around((x, y), KEY_WIDTH, KEY_HEIGHT).corners(), ink_of(mark));
        }
        Geometry::Points(_) => {
            let radius = mark.size.clamp(LEAST_KEY_RADIUS, GREATEST_KEY_RADIUS);
            let ink = Ink { colour: mark.colour, opacity: mark.opacity.max(LEAST_KEY_POINT_OPACITY) };
            sheet.symbol(mark.symbol, (x, y), radius, ink);
        }
        Geometry::Text(..) | Geometry::Note(..) => {}
    }
}

#[test]
fn rows_are_balanced() {
    let entries: Vec<Entry> = (0..7).map(|_| Entry::new("Fleet")).collect();
    let room_for_six = 6.5 * entries[0].width();

    let lengths: Vec<usize> = rows(&entries, room_for_six).iter().map(|row| row.len()).collect();
    assert_eq!(lengths, [4, 3]);
}
