//! The one legend of a figure, in centred rows beneath its panels.

use std::mem::discriminant;

use super::geometry::Rect;
use super::sheet::Sheet;
use crate::chart::canvas::font::Font;
use crate::chart::canvas::{Align, Ink};
use crate::chart::mark::Geometry;
use crate::chart::{Colour, Mark, Point};

const KEY_WIDTH: f64 = 21.0;
/// From the left of a key to the left of its text.
const INDENT: f64 = KEY_WIDTH + 6.0;
const SPACING: f64 = 18.0;
const ROW_HEIGHT: f64 = 19.0;
const TEXT_WIDTH: f64 = 300.0;
const MOST_ENTRIES: usize = 45;

/// A name, and the marks whose looks are layered in its key.
struct Entry<'a> {
    text: String,
    marks: Vec<&'a Mark>,
}

impl Entry<'_> {
    fn width(&self) -> f64 {
        INDENT + Font::LABEL.width(&self.text) + SPACING
    }
}

/// Draws the legend of `marks` from `top` down, and returns where it ends.
pub(super) fn draw<'a>(sheet: &mut Sheet, marks: impl Iterator<Item = &'a Mark>, top: f64, width: f64) -> f64 {
    let entries = entries(marks);
    let total: f64 = entries.iter().map(Entry::width).sum();
    let even_share = total / (total / width).ceil();
    let mut rest = entries.as_slice();
    let mut bottom = top;
    while !rest.is_empty() {
        let mut used = 0.0;
        let fitting = rest.iter().take_while(|entry| {
            let wanted = used < even_share;
            used += entry.width();
            wanted && used <= width
        });
        let row;
        (row, rest) = rest.split_at(fitting.count().max(1));
        let mut left = (width + SPACING - row.iter().map(Entry::width).sum::<f64>()) / 2.0;
        let y = bottom + ROW_HEIGHT / 2.0 + 2.0;
        for entry in row {
            entry.marks.iter().for_each(|mark| draw_key(sheet, mark, (left + KEY_WIDTH / 2.0, y)));
            sheet.text(entry.text.clone(), (left + INDENT, y + 1.0), Align::Left, Font::LABEL, Colour::OBSERVED);
            left += entry.width();
        }
        bottom += ROW_HEIGHT;
    }
    bottom
}

/// One entry for each name, in order of first use, with the first mark of each kind that bears it.
fn entries<'a>(marks: impl Iterator<Item = &'a Mark>) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry> = Vec::new();
    for mark in marks.filter(|mark| !mark.label.is_empty()) {
        let same_kind = |other: &&Mark| discriminant(&other.geometry) == discriminant(&mark.geometry);
        match entries.iter().position(|entry| entry.marks.iter().any(|other| other.label == mark.label)) {
            Some(index) if entries[index].marks.iter().any(same_kind) => {}
            Some(index) => entries[index].marks.push(mark),
            None if entries.len() < MOST_ENTRIES => {
                entries.push(Entry { text: Font::LABEL.fit(&mark.label, TEXT_WIDTH), marks: vec![mark] });
            }
            None => {
                entries.push(Entry { text: "and more".to_owned(), marks: Vec::new() });
                break;
            }
        }
    }
    entries
}

fn draw_key(sheet: &mut Sheet, mark: &Mark, (x, y): Point) {
    match mark.geometry {
        Geometry::Line(_) | Geometry::ErrorBars(_) | Geometry::HorizontalRule(_) | Geometry::VerticalRule(_) => {
            let look = Mark::line(&[], &[]).colour(mark.colour).size(mark.size.max(1.1));
            let ends = vec![(x - KEY_WIDTH / 2.0, y), (x + KEY_WIDTH / 2.0, y)];
            sheet.line(ends, &if mark.dashed { look.dashed() } else { look });
        }
        Geometry::Band(_) | Geometry::Bars(_) | Geometry::Region(_) => {
            sheet.polygon(Rect::around((x, y), KEY_WIDTH, 12.0).corners(), Ink(mark.colour, mark.opacity));
        }
        Geometry::Points(_) => {
            sheet.symbol(mark.symbol, (x, y), mark.size.clamp(2.8, 5.0), Ink(mark.colour, mark.opacity.max(0.6)));
        }
        Geometry::Text(..) | Geometry::Note(..) => {}
    }
}
