//! Draws of two quantities against each other.

use crate::chart::{Colour, Figure, Mark, Panel, Point};
use crate::smooth::{Sample, Surface, thin};

const CLOUD_POINTS: usize = 600;
/// The points in a whole pairs figure.
const PAIRS_POINTS: usize = 4200;
const MOST_PAIRED: usize = 8;

/// A set of paired draws, shown as points and as contours around the densest 50, 80 and 95% of them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Cloud<'a> {
    name: &'a str,
    x: &'a [f64],
    y: &'a [f64],
    colour: Colour,
    points: bool,
    contours: bool,
}

impl<'a> Cloud<'a> {
    /// Draws that the legend calls `name`.
    pub fn new(name: &'a str, x: &'a [f64], y: &'a [f64], colour: Colour) -> Self {
        Self { name, x, y, colour, points: true, contours: true }
    }

    /// Shows only the contours, as suits draws from a fitted density.
    pub fn contours_only(self) -> Self {
        Self { points: false, contours: true, ..self }
    }

    /// Shows only the points.
    pub fn points_only(self) -> Self {
        Self { points: true, contours: false, ..self }
    }

    pub(super) fn point_mark(&self, most: usize) -> Option<Mark> {
        let count = self.x.len().min(self.y.len());
        let mark = || Mark::points(&thin(&self.x[..count], most), &thin(&self.y[..count], most));
        self.points.then(|| mark().colour(self.colour).size(1.6).opacity(0.28).label(self.name))
    }

    /// The contours of the density as it appears on axes that are logarithmic or not.
    pub(super) fn contour_marks(&self, log_x: bool, log_y: bool) -> Vec<Mark> {
        let convert =
            |(x, y): Point, map: fn(f64) -> f64| (if log_x { map(x) } else { x }, if log_y { map(y) } else { y });
        let draws = || self.x.iter().zip(self.y).map(|(&x, &y)| convert((x, y), f64::ln)).collect::<Vec<_>>();
        let Some(surface) = self.contours.then(|| Surface::new(&draws())).flatten() else { return Vec::new() };
        let marks = [(0.5, 2.2, false), (0.8, 1.2, false), (0.95, 1.2, true)].map(|(share, width, dashed)| {
            let mut outlines = surface.outlines(share);
            outlines.iter_mut().flatten().for_each(|point| *point = convert(*point, f64::exp));
            let look = |mark: Mark| if dashed { mark.size(width).dashed() } else { mark.size(width) };
            let key = Mark::contours(&[]).colour(Colour::REFERENCE).label(format!("{:.0}% region", 100.0 * share));
            [look(Mark::contours(&outlines)).colour(self.colour).label(self.name), look(key)]
        });
        marks.into_iter().flatten().collect()
    }
}

/// Clouds over one another, the last on top. An axis is logarithmic if the draws have a long right tail.
pub fn cloud(x_label: &str, y_label: &str, clouds: &[Cloud]) -> Panel {
    let across = Window::new(clouds.iter().map(|cloud| cloud.x));
    let up = Window::new(clouds.iter().map(|cloud| cloud.y));
    let names = clouds.iter().filter(|cloud| !cloud.points);
    Window::frame(Panel::new(x_label, y_label), across, up)
        .marks(clouds.iter().filter_map(|cloud| cloud.point_mark(CLOUD_POINTS)))
        .marks(names.map(|cloud| Mark::contours(&[]).colour(cloud.colour).label(cloud.name)))
        .marks(clouds.iter().flat_map(|cloud| cloud.contour_marks(across.log, up.log)))
}

/// A triangle of clouds, one for each pair among the first eight named variables.
pub fn pairs(stem: &str, title: &str, variables: &[(impl AsRef<str>, impl AsRef<[f64]>)]) -> Figure {
    let variables: Vec<(&str, &[f64], Window)> = (variables.iter().take(MOST_PAIRED))
        .map(|(name, draws)| (name.as_ref(), draws.as_ref(), Window::new([draws.as_ref()])))
        .collect();
    let side = variables.len().saturating_sub(1).max(1);
    let most = (PAIRS_POINTS / (side * (side + 1) / 2)).min(CLOUD_POINTS);
    let mut figure = Figure::new(stem, title).columns(side).panel_height((570 / side).min(320) as u16);
    for (row, &(y_name, y, up)) in variables.iter().skip(1).enumerate() {
        for (column, &(x_name, x, across)) in variables.iter().take(side).enumerate() {
            if column > row {
                figure = figure.blank();
                continue;
            }
            let points = Cloud::new("", x, y, Colour::POSTERIOR).point_mark(most);
            let panel = Window::frame(Panel::new("", ""), across, up).marks(points.map(|mark| mark.opacity(0.35)));
            let panel = if row + 1 == side { panel.x_label(x_name) } else { panel.hide_x_ticks() };
            figure = figure.panel(if column == 0 { panel.y_label(y_name) } else { panel.hide_y_ticks() });
        }
    }
    figure
}

/// The part of an axis that holds all but the wildest draws.
#[derive(Clone, Copy, Debug)]
struct Window {
    log: bool,
    low: f64,
    high: f64,
}

impl Window {
    fn new<'a>(sets: impl IntoIterator<Item = &'a [f64]>) -> Self {
        let samples: Vec<Sample> = sets.into_iter().filter_map(Sample::new).collect();
        let log = samples.iter().all(Sample::is_positive) && samples.iter().any(Sample::wants_log);
        let ranges = samples.iter().map(|sample| sample.central(0.003));
        let (low, high) = ranges.fold((f64::NAN, f64::NAN), |all, one| (all.0.min(one.0), all.1.max(one.1)));
        if log {
            let margin = (high / low).powf(0.08);
            Self { log, low: low / margin, high: high * margin }
        } else {
            let margin = 0.08 * (high - low);
            Self { log, low: if low > 0.0 { (low - margin).max(0.0) } else { low - margin }, high: high + margin }
        }
    }

    fn frame(panel: Panel, across: Self, up: Self) -> Panel {
        let panel = panel.x_range(across.low, across.high).y_range(up.low, up.high);
        let panel = if across.log { panel.log_x() } else { panel };
        if up.log { panel.log_y() } else { panel }
    }
}
