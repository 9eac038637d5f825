//! A picture as a list of shapes, which knows no axes and no data.

use plotters::style::{RGBAColor, ShapeStyle};

use super::font::Font;
use crate::chart::colour::Colour;
use crate::chart::point::Point;

/// A finished picture. The origin is at the top left.
#[derive(Debug)]
pub(in crate::chart) struct Scene {
    pub width: f64,
    pub height: f64,
    /// What the picture shows, for readers who cannot see it.
    pub description: String,
    /// The title strip, which a page leaves out in favour of its own caption.
    pub heading: Vec<Shape>,
    pub heading_height: f64,
    pub body: Vec<Shape>,
}

/// Something to draw.
#[derive(Clone, Debug)]
pub(in crate::chart) enum Shape {
    Stroke { points: Vec<Point>, width: f64, ink: Ink },
    Polygon { points: Vec<Point>, ink: Ink },
    Disc { centre: Point, radius: f64, ink: Ink },
    Text(Text),
}

/// One line of text, whose middle height is at `anchor`.
#[derive(Clone, Debug)]
pub(in crate::chart) struct Text {
    pub content: String,
    pub anchor: Point,
    pub align: Align,
    pub font: Font,
    pub colour: Colour,
}

/// How text lies about its anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::chart) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from the bottom up.
    Upright,
}

/// What a shape is drawn with.
#[derive(Clone, Copy, Debug)]
pub(in crate::chart) struct Ink {
    pub colour: Colour,
    /// From 0 (unseen) to 1 (solid).
    pub opacity: f64,
}

impl Ink {
    pub const fn solid(colour: Colour) -> Self {
        Self { colour, opacity: 1.0 }
    }

    pub(super) fn style(self, stroke_width: f64) -> ShapeStyle {
        let Colour(red, green, blue) = self.colour;
        let stroke_width = stroke_width.round() as u32;
        ShapeStyle { color: RGBAColor(red, green, blue, self.opacity), filled: true, stroke_width }
    }
}

/// A point on a backend's grid, which has `zoom` whole units to the pixel.
pub(super) fn snap((x, y): Point, zoom: f64) -> (i32, i32) {
    ((x * zoom).round() as i32, (y * zoom).round() as i32)
}
