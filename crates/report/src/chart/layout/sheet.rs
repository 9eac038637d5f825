//! A growing list of shapes.

use super::geometry::{Rect, dashes};
use crate::chart::canvas::{Align, Font, Ink, Shape, Text};
use crate::chart::colour::Colour;
use crate::chart::mark::{Mark, Pattern, Symbol};
use crate::chart::point::Point;

/// Text is anchored by the middle of its small letters, so digits and capitals look level with a line when this lower.
pub(super) const TEXT_DROP: f64 = 1.0;

/// Dashes and dots differ enough to be told apart in the short key of a legend.
const DASH_LENGTH: f64 = 8.0;
const DASH_GAP: f64 = 5.0;
const DOT_LENGTH: f64 = 1.8;
const DOT_GAP: f64 = 3.0;

/// The side of a square with about the area of a circle of radius 1.
const SQUARE_SIDE: f64 = 1.8;
/// The corners of a triangle with about that area, around its centre of mass.
const TRIANGLE: [Point; 3] = [(0.0, -1.5), (1.3, 0.8), (-1.3, 0.8)];

pub(super) fn ink_of(mark: &Mark) -> Ink {
    Ink { colour: mark.colour, opacity: mark.opacity }
}

/// Shapes in the order that they are drawn.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    pub shapes: Vec<Shape>,
}

impl Sheet {
    pub fn stroke(&mut self, points: impl Into<Vec<Point>>, width: f64, ink: Ink) {
        self.shapes.push(Shape::Stroke { points: points.into(), width, ink });
    }

    /// One that clipping has left with no area is passed over.
    pub fn polygon(&mut self, points: impl Into<Vec<Point>>, ink: Ink) {
        let points = points.into();
        if points.len() >= 3 {
            self.shapes.push(Shape::Polygon { points, ink });
        }
    }

    pub fn text(&mut self, content: String, anchor: Point, align: Align, font: Font, colour: Colour) {
        if !content.is_empty() {
            self.shapes.push(Shape::Text(Text { content, anchor, align, font, colour }));
        }
    }

    /// A line in the look of `mark`.
    pub fn line(&mut self, points: Vec<Point>, mark: &Mark) {
        let pieces = match mark.pattern {
            Pattern::Solid => vec![points],
            Pattern::Dashed => dashes(&points, DASH_LENGTH, DASH_GAP),
            Pattern::Dotted => dashes(&points, DOT_LENGTH, DOT_GAP),
        };
        for piece in pieces {
            self.stroke(piece, mark.size, ink_of(mark));
        }
    }

    /// A symbol with about the area of a circle of `radius`.
    pub fn symbol(&mut self, symbol: Symbol, centre: Point, radius: f64, ink: Ink) {
        match symbol {
            Symbol::Circle => self.shapes.push(Shape::Disc { centre, radius, ink }),
            Symbol::Square => {
                let side = SQUARE_SIDE * radius;
                self.polygon(Rect::around(centre, side, side).corners(), ink);
            }
            Symbol::Triangle => {
                let (x, y) = centre;
                self.polygon(TRIANGLE.map(|(right, down)| (x + right * radius, y + down * radius)), ink);
            }
        }
    }
}
