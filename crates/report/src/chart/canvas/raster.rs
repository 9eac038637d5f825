//! A scene as PNG.
//!
//! Plotters' bitmap backend does not smooth edges, so the scene is drawn at twice the final size and averaged
//! down. Its thick lines spike at sharp turns and its text ignores side bearings, so strokes are built here
//! from polygons and text from glyph outlines.

use std::f64::consts::TAU;

use ab_glyph::Font as _;
use plotters::prelude::{BitMapBackend, DrawingBackend};
use plotters_backend::{BackendStyle, DrawingErrorKind};

use super::font::Font;
use super::{Align, Ink, Point, Scene, Shape, Text, snap};

/// Pixels of the file to a pixel of the scene.
const DENSITY: f64 = 2.0;
/// A very tall scene is drawn less densely, so that its file has at most this many rows.
const MOST_ROWS: f64 = 5000.0;
/// Half the height of a lower-case letter, in ems: the distance from text's anchor down to its baseline.
const HALF_X_HEIGHT: f64 = 0.273;
const CHANNELS: usize = 3;

type Drawn<B> = Result<(), DrawingErrorKind<<B as DrawingBackend>::ErrorType>>;

/// The bytes of a PNG file. Drawing and encoding in memory have no cause to fail; if they do, there are none.
pub(in crate::chart) fn png(scene: &Scene) -> Vec<u8> {
    let density = DENSITY.min(MOST_ROWS / scene.height);
    let [width, height] = [scene.width, scene.height].map(|length| (length * density).round().max(1.0) as u32);
    let mut pixels = vec![u8::MAX; 4 * CHANNELS * width as usize * height as usize];
    let backend = BitMapBackend::with_buffer(&mut pixels, (2 * width, 2 * height));
    let mut brush = Brush { backend, zoom: 2.0 * density };
    let drawn = scene.heading.iter().chain(&scene.body).try_for_each(|shape| brush.draw(shape));
    drop(brush);
    drawn.ok().and_then(|()| encode(&halve(&pixels, width as usize), width, height).ok()).unwrap_or_default()
}

/// Averages each block of two by two pixels, to give an image `width` across.
fn halve(pixels: &[u8], width: usize) -> Vec<u8> {
    let row = 2 * CHANNELS * width;
    let mut halved = Vec::with_capacity(pixels.len() / 4);
    for (upper, lower) in pixels.chunks_exact(2 * row).map(|rows| rows.split_at(row)) {
        for (above, below) in upper.chunks_exact(2 * CHANNELS).zip(lower.chunks_exact(2 * CHANNELS)) {
            for channel in 0..CHANNELS {
                let pair = |pixels: &[u8]| u16::from(pixels[channel]) + u16::from(pixels[channel + CHANNELS]);
                halved.push(((pair(above) + pair(below) + 2) / 4) as u8);
            }
        }
    }
    halved
}

fn encode(pixels: &[u8], width: u32, height: u32) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}

struct Brush<B> {
    backend: B,
    zoom: f64,
}

impl<B: DrawingBackend> Brush<B> {
    fn draw(&mut self, shape: &Shape) -> Drawn<B> {
        match shape {
            Shape::Stroke { points, width, ink } => self.stroke(points, *width, *ink),
            Shape::Polygon { points, ink } => self.fill(points.iter().copied(), *ink),
            Shape::Disc { centre, radius, ink } => self.disc(*centre, *radius, *ink),
            Shape::Text(text) => self.write(text),
        }
    }

    fn fill(&mut self, points: impl IntoIterator<Item = Point>, ink: Ink) -> Drawn<B> {
        self.backend.fill_polygon(points.into_iter().map(|point| snap(point, self.zoom)), &ink.style(1.0))
    }

    fn disc(&mut self, (x, y): Point, radius: f64, ink: Ink) -> Drawn<B> {
        const SIDES: u8 = 20;
        let turns = (0..SIDES).map(|side| (TAU * f64::from(side) / f64::from(SIDES)).sin_cos());
        self.fill(turns.map(|(sin, cos)| (x + radius * cos, y + radius * sin)), ink)
    }

    fn stroke(&mut self, points: &[Point], width: f64, ink: Ink) -> Drawn<B> {
        // A filled polygon includes its boundary, which adds one unit to its width.
        let half = (width - 1.0 / self.zoom).max(0.0) / 2.0;
        for (index, ends) in points.windows(2).enumerate() {
            let ((x0, y0), (x1, y1)) = (ends[0], ends[1]);
            let length = (x1 - x0).hypot(y1 - y0).max(f64::EPSILON);
            let (dx, dy) = (half * (y0 - y1) / length, half * (x1 - x0) / length);
            self.fill([(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)], ink)?;
            if index > 0 && width > 1.0 {
                self.disc((x0, y0), half, ink)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, text: &Text) -> Drawn<B> {
        let Some(face) = Font::face() else { return Ok(()) };
        let font = Font(text.font.0 * self.zoom);
        let scale = font.0 as f32 * face.height_unscaled() / face.units_per_em().unwrap_or(1.0);
        let (x, y) = snap(text.anchor, self.zoom);
        let mut pen = match text.align {
            Align::Left => 0.0,
            Align::Centre | Align::Upright => -font.width(&text.content) / 2.0,
            Align::Right => -font.width(&text.content),
        };
        let mut drawn = Ok(());
        for symbol in text.content.chars() {
            let origin = (pen as f32, (HALF_X_HEIGHT * font.0) as f32);
            pen += font.advance(symbol);
            let glyph = face.glyph_id(symbol).with_scale_and_position(scale, origin);
            let Some(outline) = face.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|column, row, coverage| {
                let (along, down) = (corner.x as i32 + column as i32, corner.y as i32 + row as i32);
                let pixel = if text.align == Align::Upright { (x + down, y - along) } else { (x + along, y + down) };
                if coverage > 0.0 && drawn.is_ok() {
                    let ink = Ink(text.colour, f64::from(coverage.min(1.0)));
                    drawn = self.backend.draw_pixel(pixel, ink.style(1.0).color());
                }
            });
        }
        drawn
    }
}
