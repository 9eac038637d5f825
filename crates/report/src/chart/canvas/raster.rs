//! A scene as PNG.
//!
//! Plotters' bitmap backend does not smooth edges, so the scene is drawn at twice the final size and averaged
//! down. Its thick lines spike at sharp turns and its text ignores side bearings, so strokes are built here
//! from polygons and text from glyph outlines.

use std::f64::consts::TAU;

use ab_glyph::{Font as _, OutlinedGlyph};
use plotters::prelude::{BitMapBackend, DrawingBackend};
use plotters_backend::{BackendStyle, DrawingErrorKind};

use super::scene::{Align, Ink, Scene, Shape, Text, snap};
use super::shaping::{Glyph, Line};
use crate::chart::point::{Point, distance, segments};

/// Pixels of the file to a pixel of the scene.
const DENSITY: f64 = 2.0;
/// The same for a picture in a document: 170 to the inch across A4.
const PRINT_DENSITY: f64 = 1.5;
/// A very tall scene is drawn less densely, so that its file has at most this many rows.
const MOST_ROWS: f64 = 5000.0;
/// Half the height of a lower-case letter, in ems: the distance from text's anchor down to its baseline.
const HALF_X_HEIGHT: f64 = 0.273;
/// Red, green and blue, of a byte each.
const CHANNELS: usize = 3;
/// A polygon with so many sides looks round at the size of the largest symbols.
const DISC_SIDES: u8 = 20;
/// A stroke no wider than this leaves no gap at a turn that could be seen.
const WIDEST_UNJOINED_STROKE: f64 = 1.0;

type Drawn<B> = Result<(), DrawingErrorKind<<B as DrawingBackend>::ErrorType>>;

/// A scene without its title, for a document that gives it a caption.
pub(crate) struct Picture {
    pub png: Vec<u8>,
    /// Its height over its width.
    pub aspect: f64,
    /// What it shows, for readers who cannot see it.
    pub description: String,
}

impl Picture {
    pub(in crate::chart) fn new(scene: &Scene) -> Self {
        Self {
            png: png_from(scene, scene.heading_height, PRINT_DENSITY),
            aspect: (scene.height - scene.heading_height) / scene.width,
            description: scene.description.clone(),
        }
    }
}

/// The bytes of a PNG file.
pub(in crate::chart) fn png(scene: &Scene) -> Vec<u8> {
    png_from(scene, 0.0, DENSITY)
}

/// The scene from `top` down. Drawing and encoding in memory have no cause to fail; if they do, there are no bytes.
fn png_from(scene: &Scene, top: f64, density: f64) -> Vec<u8> {
    let density = density.min(MOST_ROWS / scene.height);
    let in_file_pixels = |length: f64| (length * density).round().max(1.0) as u32;
    let width = in_file_pixels(scene.width);
    let height = in_file_pixels(scene.height);
    let hidden_rows = ((top * density) as u32).min(height - 1);

    let Some(doubled) = draw_on_white(scene, 2 * width, 2 * height, 2.0 * density) else {
        return Vec::new();
    };
    let shown = &doubled[4 * CHANNELS * width as usize * hidden_rows as usize..];
    encode(&halve(shown, width as usize), width, height - hidden_rows).unwrap_or_default()
}

fn draw_on_white(scene: &Scene, width: u32, height: u32, zoom: f64) -> Option<Vec<u8>> {
    let mut pixels = vec![u8::MAX; CHANNELS * width as usize * height as usize];

    let mut brush = Brush { backend: BitMapBackend::with_buffer(&mut pixels, (width, height)), zoom };
    for shape in scene.heading.iter().chain(&scene.body) {
        brush.draw(shape).ok()?;
    }
    drop(brush);
    Some(pixels)
}

/// Averages each block of two by two pixels, to give an image `width` across.
fn halve(pixels: &[u8], width: usize) -> Vec<u8> {
    let row_length = 2 * CHANNELS * width;
    let mut halved = Vec::with_capacity(pixels.len() / 4);

    for two_rows in pixels.chunks_exact(2 * row_length) {
        let (upper_row, lower_row) = two_rows.split_at(row_length);
        for (upper, lower) in upper_row.chunks_exact(2 * CHANNELS).zip(lower_row.chunks_exact(2 * CHANNELS)) {
            for channel in 0..CHANNELS {
                let sum_of = |pair: &[u8]| u16::from(pair[channel]) + u16::from(pair[channel + CHANNELS]);
                // Adding half the divisor rounds to the nearest.
                halved.push(((sum_of(upper) + sum_of(lower) + 2) / 4) as u8);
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
    // Most rows of a plot repeat the one above, so trying the other filters costs time and saves little.
    encoder.set_filter(png::Filter::Up);

    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}

struct Brush<B> {
    backend: B,
    /// The backend's pixels to a pixel of the scene.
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
        let corner = |side: u8| {
            let (sine, cosine) = (TAU * f64::from(side) / f64::from(DISC_SIDES)).sin_cos();
            (x + radius * cosine, y + radius * sine)
        };
        self.fill((0..DISC_SIDES).map(corner), ink)
    }

    /// A rectangle along each segment, and a disc at each turn.
    fn stroke(&mut self, points: &[Point], width: f64, ink: Ink) -> Drawn<B> {
        // A filled polygon includes its boundary, which adds one unit to its width.
        let half_width = (width - 1.0 / self.zoom).max(0.0) / 2.0;

        for (index, (from, to)) in segments(points).enumerate() {
            let (x0, y0) = from;
            let (x1, y1) = to;

            // The step from the middle of the stroke to its edge, at right angles to the segment.
            let length = distance(from, to).max(f64::EPSILON);
            let dx = half_width * (y0 - y1) / length;
            let dy = half_width * (x1 - x0) / length;
            self.fill([(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)], ink)?;

            if index > 0 && width > WIDEST_UNJOINED_STROKE {
                self.disc(from, half_width, ink)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, text: &Text) -> Drawn<B> {
        let em = text.font.size * self.zoom;
        let line = Line::new(&text.content);

        // Where the line starts, in ems from the anchor.
        let start = match text.align {
            Align::Left => 0.0,
            Align::Centre | Align::Upright => -line.width / 2.0,
            Align::Right => -line.width,
        };
        for Glyph { face, id, along, above } in line.glyphs {
            // `ab_glyph` takes the height of a line, and not the em.
            let scale = em as f32 * face.height_unscaled() / face.units_per_em().unwrap_or(1.0);
            let position = ((em * (start + along)) as f32, (em * (HALF_X_HEIGHT - above)) as f32);
            if let Some(outline) = face.outline_glyph(id.with_scale_and_position(scale, position)) {
                self.write_glyph(&outline, text)?;
            }
        }
        Ok(())
    }

    /// Inks each pixel by the share of it that the outline covers. The outline is placed relative to the anchor.
    fn write_glyph(&mut self, outline: &OutlinedGlyph, text: &Text) -> Drawn<B> {
        let (x, y) = snap(text.anchor, self.zoom);
        let corner = outline.px_bounds().min;

        let mut drawn = Ok(());
        outline.draw(|column, row, coverage| {
            let along = corner.x as i32 + column as i32;
            let down = corner.y as i32 + row as i32;
            let pixel = if text.align == Align::Upright { (x + down, y - along) } else { (x + along, y + down) };

            if coverage > 0.0 && drawn.is_ok() {
                let ink = Ink { colour: text.colour, opacity: f64::from(coverage.min(1.0)) };
                drawn = self.backend.draw_pixel(pixel, ink.style(1.0).color());
            }
        });
        drawn
    }
}

#[test]
fn halving_takes_the_rounded_mean_of_each_channel() {
    let upper_row = [0, 10, 255, 1, 20, 255];
    let lower_row = [1, 30, 255, 1, 40, 255];
    assert_eq!(halve(&[upper_row, lower_row].concat(), 1), [1, 25, 255]);
}
