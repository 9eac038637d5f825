//! Draws of two quantities against each other.

use super::view::{View, Window};
use crate::chart::{Colour, Figure, Mark, Panel, Point};
use crate::smooth::{Sample, Surface, thin};

/// The points of one cloud. More would hide each other, and swell the file.
const CLOUD_POINTS: usize = 600;
/// The view leaves out this share of the draws at each end, so that a wild one cannot squeeze the rest.
const WILD_SHARE: f64 = 0.003;
/// It is then widened by this share at each end, to hold the outer contour.
const MARGIN: f64 = 0.08;

/// The points in a whole pairs figure, for the sake of the file's size.
const PAIRS_POINTS: usize = 4200;
/// With more variables than this, the panels are too small for their ticks.
const MOST_PAIRED: usize = 8;
/// The height of all rows of a pairs figure, in pixels, at which its panels are nearly square.
const PAIRS_HEIGHT: usize = 570;
/// A lone panel is no higher than this.
const GREATEST_PAIR_HEIGHT: usize = 320;

/// The outline of the densest region that holds a share of the draws.
struct Contour {
    share: f64,
    width: f64,
    pattern: fn(Mark) -> Mark,
}

const CONTOURS: [Contour; 3] = [
    Contour { share: 0.5, width: 2.2, pattern: Mark::solid },
    Contour { share: 0.8, width: 1.6, pattern: Mark::dashed },
    Contour { share: 0.95, width: 1.6, pattern: Mark::dotted },
];

impl Contour {
    fn mark(&self, outlines: &[Vec<Point>]) -> Mark {
        (self.pattern)(Mark::contours(outlines).size(self.width))
    }

    /// Draws nothing, but explains this kind of line in the legend.
    fn key(&self) -> Mark {
        self.mark(&[]).colour(Colour::REFERENCE).label(format!("{:.0}% region", 100.0 * self.share))
    }
}

/// A set of paired draws, shown as points and as contours around the densest 50, 80 and 95% of them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Cloud<'a> {
    name: &'a str,
    x: &'a [f64],
    y: &'a [f64],
    colour: Colour,
    shows_points: bool,
    shows_contours: bool,
}

impl<'a> Cloud<'a> {
    /// Draws that the legend calls `name`.
    pub fn new(name: &'a str, x: &'a [f64], y: &'a [f64], colour: Colour) -> Self {
        Self { name, x, y, colour, shows_points: true, shows_contours: true }
    }

    /// Shows only the contours, as suits draws from a fitted density.
    pub fn contours_only(self) -> Self {
        Self { shows_points: false, shows_contours: true, ..self }
    }

    /// Shows only the points.
    pub fn points_only(self) -> Self {
        Self { shows_points: true, shows_contours: false, ..self }
    }

    /// At most `most` of the draws.
    pub(super) fn points(&self, most: usize) -> Mark {
        let count = self.x.len().min(self.y.len());
        let x = thin(&self.x[..count], most);
        let y = thin(&self.y[..count], most);
        Mark::points(&x, &y).colour(self.colour).size(1.6).opacity(0.28).label(self.name)
    }

    /// The contours of the density as it appears in a window: on a log axis, it is that of the logarithm.
    pub(super) fn contours(&self, window: Window) -> Vec<Mark> {
        let on_log_axes = |function: fn(f64) -> f64, (x, y): Point| {
            let x = if window.across.log { function(x) } else { x };
            let y = if window.up.log { function(y) } else { y };
            (x, y)
        };

        let draws: Vec<Point> = self.x.iter().zip(self.y).map(|(&x, &y)| on_log_axes(f64::ln, (x, y))).collect();
        let Some(surface) = Surface::new(&draws) else {
            return Vec::new();
        };

        let mut marks = Vec::new();
        for contour in &CONTOURS {
            let mut outlines = surface.outlines(contour.share);
            for point in outlines.iter_mut().flatten() {
                *point = on_log_axes(f64::exp, *point);
            }
            marks.push(contour.mark(&outlines).colour(self.colour).label(self.name));
            marks.push(contour.key());
        }
        marks
    }
}

/// Clouds over one another, the last on top. An axis is logarithmic if the draws have a long right tail.
pub fn cloud(x_label: &str, y_label: &str, clouds: &[Cloud]) -> Panel {
    let across = view_of(clouds.iter().map(|cloud| cloud.x));
    let up = view_of(clouds.iter().map(|cloud| cloud.y));
    let window = Window { across, up };
    let mut panel = window.set_axes(Panel::new(x_label, y_label));

    for cloud in clouds.iter().filter(|cloud| cloud.shows_points) {
        panel = panel.mark(cloud.points(CLOUD_POINTS));
    }
    // An empty line puts the name of each other cloud in the legend ahead of the keys of the contours.
    for cloud in clouds.iter().filter(|cloud| !cloud.shows_points) {
        panel = panel.mark(Mark::contours(&[]).colour(cloud.colour).label(cloud.name));
    }
    for cloud in clouds.iter().filter(|cloud| cloud.shows_contours) {
        panel = panel.marks(cloud.contours(window));
    }
    panel
}

/// One variable of a pairs figure.
struct Paired<'a> {
    name: &'a str,
    draws: &'a [f64],
    view: View,
}

/// A triangle of clouds, one for each pair among the first eight named variables.
pub fn pairs(stem: &str, title: &str, variables: &[(impl AsRef<str>, impl AsRef<[f64]>)]) -> Figure {
    let mut paired = Vec::new();
    for (name, draws) in variables.iter().take(MOST_PAIRED) {
        let draws = draws.as_ref();
        paired.push(Paired { name: name.as_ref(), draws, view: view_of([draws]) });
    }

    // The first variable has no row, and the last has no column.
    let side = paired.len().saturating_sub(1).max(1);
    let panels = side * (side + 1) / 2;
    let points_per_panel = (PAIRS_POINTS / panels).min(CLOUD_POINTS);
    let height = (PAIRS_HEIGHT / side).min(GREATEST_PAIR_HEIGHT);

    let mut figure = Figure::new(stem, title).columns(side).panel_height(height as u16);
    for (row, y) in paired.iter().skip(1).enumerate() {
        for (column, x) in paired.iter().take(side).enumerate() {
            if column > row {
                figure = figure.blank();
                continue;
            }

            // Only the panels on the bottom and the left edge are labelled.
            let mut panel = pair_panel(x, y, points_per_panel);
            panel = if row + 1 == side { panel.x_label(x.name) } else { panel.hide_x_ticks() };
            panel = if column == 0 { panel.y_label(y.name) } else { panel.hide_y_ticks() };
            figure = figure.panel(panel);
        }
    }
    figure
}

fn pair_panel(x: &Paired, y: &Paired, most_points: usize) -> Panel {
    let points = Cloud::new("", x.draws, y.draws, Colour::POSTERIOR).points(most_points).opacity(0.35);
    Window { across: x.view, up: y.view }.set_axes(Panel::new("", "")).mark(points)
}

/// The view that holds all but the wildest draws of every set.
fn view_of<'a>(sets: impl IntoIterator<Item = &'a [f64]>) -> View {
    let samples: Vec<Sample> = sets.into_iter().filter_map(Sample::new).collect();
    let log = samples.iter().all(Sample::is_positive) && samples.iter().any(Sample::has_long_right_tail);

    // With no draws the range stays NaN, and the panel ignores it.
    let mut low = f64::NAN;
    let mut high = f64::NAN;
    for sample in &samples {
        let central = sample.central(WILD_SHARE);
        low = low.min(central.low);
        high = high.max(central.high);
    }

    if log {
        let margin = (high / low).powf(MARGIN);
        return View { log, low: low / margin, high: high * margin };
    }

    // The margin takes no positive quantity below zero.
    let margin = MARGIN * (high - low);
    let low = if low > 0.0 { (low - margin).max(0.0) } else { low - margin };
    View { log, low, high: high + margin }
}

#[test]
fn the_view_leaves_out_a_wild_draw_and_keeps_a_positive_quantity_positive() {
    let mut draws: Vec<f64> = (1..=1000).map(f64::from).collect();
    draws.push(1e9);

    // The central draws run from 4 to 998.
    assert_eq!(view_of([&draws[..]]), View { log: false, low: 0.0, high: 998.0 + 0.08 * 994.0 });
}
