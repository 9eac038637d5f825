//! Finds places for the text inside a panel, where it hides little.

use super::geometry::{Rect, largest};
use super::plot_area::PlotArea;
use super::sheet::{Sheet, TEXT_DROP};
use crate::chart::canvas::{Align, Font, Ink};
use crate::chart::colour::Colour;
use crate::chart::mark::{Corner, Geometry, Pattern};
use crate::chart::point::Point;

const LINE_HEIGHT: f64 = 14.0;
/// The clear space around a note.
const NOTE_INSET: f64 = 6.0;

/// A label may take this share of the panel's width, so that it fits on one side of its point or the other.
const LABEL_SHARE: f64 = 0.45;
/// The pale plate behind a label is this much wider than its text.
const PLATE_PADDING: f64 = 4.0;
/// It lets a little of the data show through.
const PLATE_INK: Ink = Ink { colour: Colour::WHITE, opacity: 0.8 };
/// From a point across to the near end of its plate, which clears the largest symbols.
const PLATE_GAP: f64 = 5.0;
/// From a point up or down to the middle of its plate.
const PLATE_RISE: f64 = 12.0;
/// The sides of a point, as steps right and down, from the best: above it, below it, and level with it.
const SIDES: [Point; 6] = [(1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (1.0, 0.0), (-1.0, 0.0)];

/// Writes the labels and notes of one panel.
pub(super) struct Annotator<'a> {
    area: PlotArea<'a>,
    /// The places that already hold text.
    taken: Vec<Rect>,
}

impl<'a> Annotator<'a> {
    pub fn new(area: PlotArea<'a>) -> Self {
        Self { area, taken: Vec::new() }
    }

    /// Writes on a pale plate at the first free side of a point. With no side free, the label is left out.
    pub fn label(&mut self, sheet: &mut Sheet, point: Point, text: &str, colour: Colour) {
        let Some((x, y)) = self.area.visible_pixel(point) else {
            return;
        };
        let text = Font::SMALL.fit(text, LABEL_SHARE * self.area.rect.width());
        let width = Font::SMALL.width(&text) + PLATE_PADDING;

        let plate_at = |(right, down): Point| {
            let centre = (x + right * (width / 2.0 + PLATE_GAP), y + down * PLATE_RISE);
            Rect::around(centre, width, LINE_HEIGHT)
        };
        let Some(plate) = SIDES.into_iter().map(plate_at).find(|plate| self.is_free(plate)) else {
            return;
        };

        let (middle_x, middle_y) = plate.centre();
        sheet.polygon(plate.corners(), PLATE_INK);
        sheet.text(text, (middle_x, middle_y + TEXT_DROP), Align::Centre, Font::SMALL, colour);
        self.taken.push(plate);
    }

    fn is_free(&self, place: &Rect) -> bool {
        let is_inside = place.corners().into_iter().all(|corner| self.area.rect.contains(corner));
        is_inside && !self.taken.iter().any(|taken| taken.overlaps(place))
    }

    /// Writes in a corner, or in a neighbouring corner of its compartment if that hides fewer data.
    pub fn note(&mut self, sheet: &mut Sheet, corner: Corner, lines: &[String], colour: Colour) {
        let most_lines = ((self.area.rect.height() - NOTE_INSET) / LINE_HEIGHT) as usize;
        let most_width = self.area.rect.width() - 2.0 * NOTE_INSET;
        let lines: Vec<String> = lines.iter().take(most_lines).map(|line| Font::SMALL.fit(line, most_width)).collect();
        let width = largest(lines.iter().map(|line| Font::SMALL.width(line))) + 2.0 * NOTE_INSET;
        let height = LINE_HEIGHT * lines.len() as f64 + 2.0 * NOTE_INSET;

        let wanted = Sides::of(corner);
        let room = self.compartment(wanted);
        let mut choices = vec![wanted];
        if width <= room.width() && height <= room.height() {
            choices.extend(wanted.neighbours());
        }

        // Of those that hide equally few, the first is taken.
        let hidden_data = |sides: &Sides| self.data_within(sides.place_in(room, width, height));
        let sides = choices.into_iter().min_by_key(hidden_data).unwrap_or(wanted);
        let place = sides.place_in(room, width, height);

        let x = if sides.right { place.right - NOTE_INSET } else { place.left + NOTE_INSET };
        let align = if sides.right { Align::Right } else { Align::Left };
        for (row, line) in lines.into_iter().enumerate() {
            let y = place.top + NOTE_INSET + LINE_HEIGHT * (row as f64 + 0.5);
            sheet.text(line, (x, y), align, Font::SMALL, colour);
        }
        self.taken.push(place);
    }

    fn data_within(&self, place: Rect) -> usize {
        self.area.panel.data().filter(|&point| place.contains(self.area.pixel(point))).count()
    }

    /// The part of the panel between a corner and the nearest rules. The words of a Kobe quadrant must stay in it.
    fn compartment(&self, sides: Sides) -> Rect {
        let mut room = self.area.rect;
        // A dotted rule is a further level within a compartment.
        for mark in self.area.panel.marks.iter().filter(|mark| mark.pattern != Pattern::Dotted) {
            match mark.geometry {
                Geometry::VerticalRule(x) => room = sides.cut_at_x(room, self.area.pixel_x(x)),
                Geometry::HorizontalRule(y) => room = sides.cut_at_y(room, self.area.pixel_y(y)),
                _ => {}
            }
        }
        room
    }
}

/// A corner, as the two sides that meet there.
#[derive(Clone, Copy)]
struct Sides {
    right: bool,
    bottom: bool,
}

impl Sides {
    fn of(corner: Corner) -> Self {
        Self {
            right: matches!(corner, Corner::TopRight | Corner::BottomRight),
            bottom: matches!(corner, Corner::BottomLeft | Corner::BottomRight),
        }
    }

    fn neighbours(self) -> [Self; 2] {
        [Self { right: !self.right, ..self }, Self { bottom: !self.bottom, ..self }]
    }

    fn place_in(self, room: Rect, width: f64, height: f64) -> Rect {
        let left = if self.right { room.right - width } else { room.left };
        let top = if self.bottom { room.bottom - height } else { room.top };
        Rect::new((left, top), width, height)
    }

    /// The part of `room` on this corner's side of a vertical line.
    fn cut_at_x(self, room: Rect, x: f64) -> Rect {
        if !(room.left < x && x < room.right) {
            return room;
        }
        if self.right { Rect { left: x, ..room } } else { Rect { right: x, ..room } }
    }

    /// The same for a horizontal line.
    fn cut_at_y(self, room: Rect, y: f64) -> Rect {
        if !(room.top < y && y < room.bottom) {
            return room;
        }
        if self.bottom { Rect { top: y, ..room } } else { Rect { bottom: y, ..room } }
    }
}
