//! Shapes measured in pixels, and the plotters backends that turn them into files.

pub(super) mod font;
mod raster;
mod vector;

pub(super) use raster::png;
pub(crate) use vector::Svg;

use plotters::style::{RGBAColor, ShapeStyle};

use super::{Colour, Point};
use font::Font;

/// A finished picture. The origin is at the top left.
#[derive(Debug)]
pub(super) struct Scene {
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
pub(super) enum Shape {
    Stroke { points: Vec<Point>, width: f64, ink: Ink },
    Polygon { points: Vec<Point>, ink: Ink },
    Disc { centre: Point, radius: f64, ink: Ink },
    Text(Text),
}

/// One line of text, whose middle height is at `anchor`.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub content: String,
    pub anchor: Point,
    pub align: Align,
    pub font: Font,
    pub colour: Colour,
}

/// How text lies about its anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from the bottom up.
    Upright,
}

/// A colour and its opacity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ink(pub Colour, pub f64);

impl Ink {
    fn style(self, stroke_width: f64) -> ShapeStyle {
        let Self(Colour(red, green, blue), opacity) = self;
        let stroke_width = stroke_width.round() as u32;
        ShapeStyle { color: RGBAColor(red, green, blue, opacity), filled: true, stroke_width }
    }
}

/// A point on a backend's grid, which has `zoom` whole units to the pixel.
fn snap((x, y): Point, zoom: f64) -> (i32, i32) {
    ((x * zoom).round() as i32, (y * zoom).round() as i32)
}
