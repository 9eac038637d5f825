//! A scene as SVG.

use maud::{Markup, PreEscaped, html};
use plotters::prelude::{DrawingBackend, FontTransform, IntoFont, SVGBackend, TextStyle};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::DrawingErrorKind;

use super::scene::{Align, Ink, Scene, Shape, Text, snap};

/// Plotters has whole-number coordinates, so the scene is drawn this much too large and a `viewBox` shrinks it.
const ZOOM: f64 = 10.0;
/// Plotters divides a font's size by this to get its em.
const PLOTTERS_EM: f64 = 1.24;
/// The viewer supplies the face. Verdana has nearly the widths of DejaVu Sans, with which text was measured.
const FAMILY: &str = "DejaVu Sans,Verdana,sans-serif";

type Drawn = Result<(), DrawingErrorKind<std::io::Error>>;

/// A drawn figure, ready to be a file or a part of a page.
#[derive(Debug)]
pub(crate) struct Svg {
    width: f64,
    height: f64,
    description: String,
    heading: String,
    heading_height: f64,
    body: String,
}

impl Svg {
    pub(in crate::chart) fn new(scene: &Scene) -> Self {
        Self {
            width: scene.width,
            height: scene.height,
            description: scene.description.clone(),
            heading: elements(&scene.heading),
            heading_height: scene.heading_height,
            body: elements(&scene.body),
        }
    }

    /// A document of its own, with the title.
    pub fn file(&self) -> String {
        self.root(0.0, &self.heading).into_string()
    }

    /// An element for a page, without the title.
    pub fn inline(&self) -> Markup {
        self.root(self.heading_height, "")
    }

    /// The `svg` element, which shows the picture from `top` down.
    fn root(&self, top: f64, heading: &str) -> Markup {
        let width = self.width;
        let height = self.height - top;
        let view = format!("0 {} {} {}", top * ZOOM, width * ZOOM, height * ZOOM);
        html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox=(view)
                stroke-linejoin="round" role="img" aria-label=(self.description) {
                rect y=(top * ZOOM) width="100%" height="100%" fill="#FFFFFF" {}
                (PreEscaped(heading))
                (PreEscaped(&self.body))
            }
        }
    }
}

/// The elements that plotters writes for `shapes`, with their text escaped.
fn elements(shapes: &[Shape]) -> String {
    // Drawing in memory has no cause to fail.
    let mut document = String::new();
    if draw_all(shapes, &mut document).is_err() {
        return String::new();
    }

    // Plotters spells out two defaults in every element, which only swell the file.
    let elements = inside_root(&document).unwrap_or_default();
    elements.replace(" opacity=\"1\"", "").replace(" stroke=\"none\"", "")
}

fn draw_all(shapes: &[Shape], document: &mut String) -> Drawn {
    let mut backend = SVGBackend::with_string(document, (0, 0));
    for shape in shapes {
        draw(&mut backend, shape)?;
    }
    backend.present()
}

fn inside_root(document: &str) -> Option<&str> {
    let (_, after_start_tag) = document.split_once('>')?;
    let (inside, _) = after_start_tag.rsplit_once("</svg>")?;
    Some(inside)
}

fn draw(backend: &mut SVGBackend, shape: &Shape) -> Drawn {
    let zoomed = |&point| snap(point, ZOOM);
    match shape {
        Shape::Stroke { points, width, ink } => backend.draw_path(points.iter().map(zoomed), &ink.style(width * ZOOM)),
        Shape::Polygon { points, ink } => backend.fill_polygon(points.iter().map(zoomed), &ink.style(0.0)),
        Shape::Disc { centre, radius, ink } => {
            backend.draw_circle(zoomed(centre), (radius * ZOOM).round() as u32, &ink.style(0.0), true)
        }
        Shape::Text(text) => write(backend, text),
    }
}

fn write(backend: &mut SVGBackend, text: &Text) -> Drawn {
    let across = match text.align {
        Align::Left => HPos::Left,
        Align::Centre | Align::Upright => HPos::Center,
        Align::Right => HPos::Right,
    };
    let turn = if text.align == Align::Upright { FontTransform::Rotate270 } else { FontTransform::None };

    let colour = Ink::solid(text.colour).style(0.0).color;
    let font = (FAMILY, text.font.size * ZOOM * PLOTTERS_EM).into_font().transform(turn);
    let style = TextStyle::from(font).color(&colour).pos(Pos::new(across, VPos::Center));
    backend.draw_text(&text.content, &style, snap(text.anchor, ZOOM))
}
