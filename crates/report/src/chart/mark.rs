//! The things that are drawn in a panel.

use super::colour::Colour;
use super::point::Point;

/// The share of its slot that a bar fills.
const BAR_FILL: f64 = 0.82;
/// A thinner line would vanish in print.
const LEAST_SIZE: f64 = 0.3;
/// A larger symbol would reach well beyond its panel.
const GREATEST_SIZE: f64 = 20.0;

/// The outline of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// ●
    Circle,
    /// ▲
    Triangle,
    /// ■
    Square,
}

/// A corner of a panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Corner {
    /// Low x, high y.
    TopLeft,
    /// High x, high y.
    TopRight,
    /// Low x, low y.
    BottomLeft,
    /// High x, low y.
    BottomRight,
}

/// How a line is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    Solid,
    Dashed,
    Dotted,
}

/// Where a mark lies, in the units of the data.
#[derive(Clone, Debug)]
pub(super) enum Geometry {
    Line(Vec<Point>),
    /// The lower and the upper point at each x.
    Band(Vec<[Point; 2]>),
    Points(Vec<Point>),
    /// The two ends of each bar.
    ErrorBars(Vec<[Point; 2]>),
    /// Two opposite corners of each bar.
    Bars(Vec<[Point; 2]>),
    HorizontalRule(f64),
    VerticalRule(f64),
    Region([Point; 2]),
    Text(Point, String),
    Note(Corner, Vec<String>),
}

/// One layer of a panel: a geometry, its look, and perhaps a name in the legend.
///
/// Values that an axis cannot show, such as NaN or zero on a log axis, are left out.
#[derive(Clone, Debug)]
#[must_use]
pub struct Mark {
    pub(super) geometry: Geometry,
    pub(super) colour: Colour,
    pub(super) opacity: f64,
    pub(super) size: f64,
    pub(super) pattern: Pattern,
    pub(super) symbol: Symbol,
    pub(super) label: String,
}

impl Mark {
    fn new(geometry: Geometry) -> Self {
        Self {
            geometry,
            colour: Colour::POSTERIOR,
            opacity: 1.0,
            size: 1.8,
            pattern: Pattern::Solid,
            symbol: Symbol::Circle,
            label: String::new(),
        }
    }

    /// A line, with a gap at each NaN. A value between two gaps is drawn as a dot.
    pub fn line(x: &[f64], y: &[f64]) -> Self {
        Self::line_through(zip(x, y))
    }

    pub(crate) fn line_through(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(Geometry::Line(points.into_iter().collect()))
    }

    /// Separate curves that share one look, such as the rings of a contour.
    pub fn contours(curves: &[Vec<Point>]) -> Self {
        let gap = (f64::NAN, f64::NAN);
        Self::new(Geometry::Line(curves.join(&gap)))
    }

    /// The translucent area between two curves, with a gap wherever either is NaN.
    pub fn band(x: &[f64], lower: &[f64], upper: &[f64]) -> Self {
        Self::new(Geometry::Band(spans(x, lower, upper).collect())).opacity(0.2)
    }

    /// A symbol at each point.
    pub fn points(x: &[f64], y: &[f64]) -> Self {
        Self::points_at(zip(x, y))
    }

    pub(crate) fn points_at(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(Geometry::Points(points.into_iter().collect())).size(3.0)
    }

    /// A vertical error bar at each `x`.
    pub fn error_bars(x: &[f64], lower: &[f64], upper: &[f64]) -> Self {
        Self::new(Geometry::ErrorBars(spans(x, lower, upper).collect())).size(1.2)
    }

    /// A horizontal error bar at each `y`.
    pub fn horizontal_error_bars(y: &[f64], lower: &[f64], upper: &[f64]) -> Self {
        Self::new(Geometry::ErrorBars(spans(y, lower, upper).map(transpose).collect())).size(1.2)
    }

    /// Bars that rise from zero, as wide as the spacing of `x` allows.
    pub fn bars(x: &[f64], heights: &[f64]) -> Self {
        Self::stacked_bars(x, &vec![0.0; x.len()], heights)
    }

    /// One layer of a stack: bars from `bottom` to `top`.
    pub fn stacked_bars(x: &[f64], bottom: &[f64], top: &[f64]) -> Self {
        Self::new(Geometry::Bars(boxes(x, bottom, top).collect()))
    }

    /// Bars that run across from zero, one for each of [`Panel::y_categories`](super::Panel::y_categories).
    pub fn horizontal_bars(lengths: &[f64]) -> Self {
        let rows: Vec<f64> = (0..lengths.len()).map(|row| row as f64).collect();
        Self::new(Geometry::Bars(boxes(&rows, &vec![0.0; rows.len()], lengths).map(transpose).collect()))
    }

    /// A dashed grey line across the whole panel.
    pub fn horizontal_rule(y: f64) -> Self {
        Self::new(Geometry::HorizontalRule(y)).colour(Colour::REFERENCE).size(1.1).dashed()
    }

    /// A dashed grey line up the whole panel.
    pub fn vertical_rule(x: f64) -> Self {
        Self::new(Geometry::VerticalRule(x)).colour(Colour::REFERENCE).size(1.1).dashed()
    }

    /// A shaded rectangle. An infinite limit reaches the panel's edge; the finite ones are kept in view.
    pub fn region(x: (f64, f64), y: (f64, f64)) -> Self {
        let (left, right) = x;
        let (bottom, top) = y;
        Self::new(Geometry::Region([(left, bottom), (right, top)])).colour(Colour::REFERENCE).opacity(0.14)
    }

    /// A label beside a point, on a side where it covers no earlier label.
    pub fn text(x: f64, y: f64, text: impl Into<String>) -> Self {
        Self::new(Geometry::Text((x, y), text.into())).colour(Colour::OBSERVED)
    }

    /// Lines of text in a corner of the panel. They may move along an edge to avoid data, but never past a rule.
    pub fn note(corner: Corner, lines: &[impl AsRef<str>]) -> Self {
        let lines = lines.iter().map(|line| line.as_ref().to_owned()).collect();
        Self::new(Geometry::Note(corner, lines)).colour(Colour::OBSERVED)
    }

    /// Sets the colour.
    pub fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// Names the mark in the legend, where marks of one name share an entry. An empty name makes no entry.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Sets the opacity, from 0 (unseen) to 1 (solid).
    pub fn opacity(self, opacity: f64) -> Self {
        if opacity.is_nan() { self } else { Self { opacity: opacity.clamp(0.0, 1.0), ..self } }
    }

    /// Sets a line's width or a point's radius, in pixels.
    pub fn size(self, pixels: f64) -> Self {
        if pixels.is_nan() { self } else { Self { size: pixels.clamp(LEAST_SIZE, GREATEST_SIZE), ..self } }
    }

    /// Draws a line in dashes.
    pub fn dashed(self) -> Self {
        Self { pattern: Pattern::Dashed, ..self }
    }

    /// Draws a line in dots.
    pub fn dotted(self) -> Self {
        Self { pattern: Pattern::Dotted, ..self }
    }

    /// Draws a line unbroken.
    pub fn solid(self) -> Self {
        Self { pattern: Pattern::Solid, ..self }
    }

    /// Sets the outline of points.
    pub fn symbol(self, symbol: Symbol) -> Self {
        Self { symbol, ..self }
    }

    /// The points that are data, as opposed to guides and annotations.
    pub(super) fn data(&self) -> &[Point] {
        match &self.geometry {
            Geometry::Line(points) | Geometry::Points(points) => points,
            Geometry::Band(pairs) | Geometry::ErrorBars(pairs) | Geometry::Bars(pairs) => pairs.as_flattened(),
            _ => &[],
        }
    }

    /// The coordinates that a guide asks to have in view; NaN asks nothing of that axis.
    pub(super) fn guides(&self) -> Vec<Point> {
        match self.geometry {
            Geometry::HorizontalRule(y) => vec![(f64::NAN, y)],
            Geometry::VerticalRule(x) => vec![(x, f64::NAN)],
            Geometry::Region(corners) => corners.to_vec(),
            Geometry::Text(point, _) => vec![point],
            _ => Vec::new(),
        }
    }
}

fn zip(x: &[f64], y: &[f64]) -> impl Iterator<Item = Point> {
    x.iter().copied().zip(y.iter().copied())
}

/// The lower and the upper point at each x.
fn spans(x: &[f64], lower: &[f64], upper: &[f64]) -> impl Iterator<Item = [Point; 2]> {
    zip(x, lower).zip(zip(x, upper)).map(|(lower, upper)| [lower, upper])
}

/// Two opposite corners of each bar. All bars have one width, which the closest two decide.
fn boxes(x: &[f64], bottom: &[f64], top: &[f64]) -> impl Iterator<Item = [Point; 2]> {
    let steps = x.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let slot = steps.filter(|step| step.is_normal()).reduce(f64::min).unwrap_or(1.0);
    let half_width = slot * BAR_FILL / 2.0;

    spans(x, bottom, top).map(move |[(x, bottom), (_, top)]| [(x - half_width, bottom), (x + half_width, top)])
}

fn transpose(pair: [Point; 2]) -> [Point; 2] {
    pair.map(|(x, y)| (y, x))
}
