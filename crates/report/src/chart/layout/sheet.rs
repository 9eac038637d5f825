//! A growing list of shapes.

use super::geometry::{Rect, dashes};
use crate::chart::canvas::font::Font;
use crate::chart::canvas::{Align, Ink, Shape, Text};
use crate::chart::{Colour, Mark, Point, Symbol};

/// Shapes in the order that they are drawn.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    pub shapes: Vec<Shape>,
}

impl Sheet {
    pub fn stroke(&mut self, points: impl Into<Vec<Point>>, width: f64, ink: Ink) {
        self.shapes.push(Shape::Stroke { points: points.into(), width, ink });
    }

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
        for piece in if mark.dashed { dashes(&points) } else { vec![points] } {
            self.stroke(piece, mark.size, Ink(mark.colour, mark.opacity));
        }
    }

    /// A symbol with about the area of a circle of `radius`.
    pub fn symbol(&mut self, symbol: Symbol, centre: Point, radius: f64, ink: Ink) {
        match symbol {
            Symbol::Circle => self.shapes.push(Shape::Disc { centre, radius, ink }),
            Symbol::Square => self.polygon(Rect::around(centre, 1.8 * radius, 1.8 * radius).corners(), ink),
            Symbol::Triangle => {
                let corners = [(0.0, -1.5), (1.3, 0.8), (-1.3, 0.8)];
                self.polygon(corners.map(|(x, y)| (centre.0 + x * radius, centre.1 + y * radius)), ink);
            }
        }
    }
}
