//! What is drawn over the quadrants: draws, paths and stocks.

use super::quadrants::{Quadrant, QuadrantShares};
use crate::chart::{Colour, Figure, Mark, Panel, Point, Symbol};
use crate::figures::clouds::Cloud;
use crate::figures::view::{View, Window};
use crate::smooth::Sample;

/// The view leaves out this share of the draws at each end. It holds all of the paths and the stocks.
const WILD_SHARE: f64 = 0.01;
/// A linear axis ends this many times beyond what it must hold.
const LINEAR_MARGIN: f64 = 1.1;
/// It reaches at least this far, so that the line at 1 is never beyond its middle.
const SHORTEST_LINEAR: f64 = 2.0;
/// An axis that must reach beyond this turns logarithmic, so that no quadrant becomes a sliver.
const LONGEST_LINEAR: f64 = 5.5;
/// A log axis reaches this many times beyond what it must hold, at each end.
const LOG_MARGIN: f64 = 1.5;
/// It starts no higher than this, which leaves the lower quadrants room for their words.
const HIGHEST_LOG_START: f64 = 0.2;
/// It stays within these. A ratio beyond them is drawn at the edge.
const LEAST_RATIO: f64 = 0.01;
const GREATEST_RATIO: f64 = 100.0;

/// A few more than other clouds have, since this panel is larger.
const CLOUD_POINTS: usize = 700;
const CLOUD_COLOUR: Colour = Colour::hex(0x17456E);
const LONE_PATH_COLOUR: Colour = Colour::hex(0x111111);
/// The first colours of the series' palette, darkened to stand out on all four quadrants.
const PATH_COLOURS: [u32; 6] = [0x004C86, 0x8F3500, 0x005C43, 0x8C2F66, 0x7A5A00, 0x2A7FB0];

/// Paired values of the two ratios.
#[derive(Clone, Copy, Debug, Default)]
struct Status<'a> {
    biomass: &'a [f64],
    pressure: &'a [f64],
}

impl Status<'_> {
    fn points(self) -> impl Iterator<Item = Point> {
        self.biomass.iter().copied().zip(self.pressure.iter().copied())
    }

    fn known_points(self) -> Vec<Point> {
        self.points().filter(|&point| is_known(point)).collect()
    }
}

fn is_known((biomass, pressure): Point) -> bool {
    !biomass.is_nan() && !pressure.is_nan()
}

/// The nearest point that is in view.
fn pin(window: Window, (biomass, pressure): Point) -> Point {
    (window.across.pin(biomass), window.up.pin(pressure))
}

#[derive(Clone, Copy, Debug)]
struct Path<'a> {
    name: &'a str,
    years: &'a [f64],
    status: Status<'a>,
}

/// A named stock, with the lower and upper limits of its two ratios. Limits that are not known are NaN.
#[derive(Clone, Copy, Debug)]
pub struct StockLabel<'a> {
    /// What is written beside it.
    pub name: &'a str,
    /// The limits of its biomass.
    pub biomass: [f64; 2],
    /// The limits of its fishing pressure.
    pub pressure: [f64; 2],
}

/// The first or the last year of a path.
struct End {
    /// Its place among the path's years.
    index: usize,
    symbol: Symbol,
    name: &'static str,
}

impl End {
    /// A path of one year has only a last.
    fn both_of(points: &[Point]) -> Vec<Self> {
        let known: Vec<usize> = (0..points.len()).filter(|&index| is_known(points[index])).collect();

        let mut ends = Vec::new();
        if let [first, _, ..] = known[..] {
            ends.push(Self { index: first, symbol: Symbol::Square, name: "First year" });
        }
        if let [.., last] = known[..] {
            ends.push(Self { index: last, symbol: Symbol::Triangle, name: "Last year" });
        }
        ends
    }
}

/// A Kobe plot, built up from any of: draws of the current status, yearly paths, and many stocks.
#[derive(Clone, Debug)]
#[must_use]
pub struct Kobe<'a> {
    x_label: &'a str,
    y_label: &'a str,
    draws_name: &'a str,
    draws: Status<'a>,
    stocks: Status<'a>,
    labels: &'a [StockLabel<'a>],
    limits: Vec<Mark>,
    paths: Vec<Path<'a>>,
    shares: Option<QuadrantShares>,
}

impl<'a> Kobe<'a> {
    /// The four quadrants, with axes labelled such as `B/Bmsy` across and `U/Umsy` up.
    pub fn new(x_label: &'a str, y_label: &'a str) -> Self {
        let none = Status::default();
        Self {
            x_label,
            y_label,
            draws_name: "",
            draws: none,
            stocks: none,
            labels: &[],
            limits: Vec::new(),
            paths: Vec::new(),
            shares: None,
        }
    }

    /// Shows draws of the current status as a cloud with contours.
    pub fn draws(self, name: &'a str, biomass: &'a [f64], pressure: &'a [f64]) -> Self {
        Self { draws_name: name, draws: Status { biomass, pressure }, ..self }
    }

    /// Adds a path through the years, with its first and last year marked.
    pub fn path(mut self, name: &'a str, years: &'a [f64], biomass: &'a [f64], pressure: &'a [f64]) -> Self {
        self.paths.push(Path { name, years, status: Status { biomass, pressure } });
        self
    }

    /// Shows one point for each of many stocks.
    pub fn stocks(self, biomass: &'a [f64], pressure: &'a [f64]) -> Self {
        Self { stocks: Status { biomass, pressure }, ..self }
    }

    /// Gives the stocks, in their order, names and intervals. A name is left out where there is no room for it.
    pub fn labels(self, labels: &'a [StockLabel<'a>]) -> Self {
        Self { labels, ..self }
    }

    /// Adds rules at further reference points.
    pub fn limits(mut self, rules: impl IntoIterator<Item = Mark>) -> Self {
        self.limits.extend(rules);
        self
    }

    /// Sets the shares written in the quadrants. By default they are counted from the draws, or else the stocks.
    pub fn shares(self, shares: QuadrantShares) -> Self {
        Self { shares: Some(shares), ..self }
    }

    /// The plot as a figure of a good height.
    pub fn figure(&self, stem: &str, title: &str) -> Figure {
        Figure::new(stem, title).panel(self.panel()).panel_height(430)
    }

    /// The plot as a panel, for a grid of up to two columns.
    pub fn panel(&self) -> Panel {
        let window = Window { across: self.view(|status| status.biomass), up: self.view(|status| status.pressure) };
        let shares = self
            .shares
            .or_else(|| QuadrantShares::count(&self.draws.known_points()))
            .or_else(|| QuadrantShares::count(&self.stocks.known_points()));

        window
            .set_axes(Panel::new(window.across.label(self.x_label), window.up.label(self.y_label)))
            .marks(Quadrant::ALL.iter().map(Quadrant::shading))
            .marks([Mark::vertical_rule(1.0).solid(), Mark::horizontal_rule(1.0).solid()])
            .marks(self.limits.iter().cloned())
            .marks(self.draw_marks(window))
            .marks(self.interval_marks(window))
            .marks(self.stock_marks(window))
            .marks(Quadrant::ALL.iter().map(|quadrant| quadrant.note(shares)))
            .marks(self.name_marks(window))
            .marks(self.path_marks(window))
    }

    /// The view of one of the two ratios.
    fn view(&self, ratio: fn(Status<'a>) -> &'a [f64]) -> View {
        let mut low = 1.0_f64;
        let mut high = 1.0_f64;
        let mut hold = |status: Status<'a>, tail: f64| {
            if let Some(sample) = Sample::new(ratio(status)) {
                let central = sample.central(tail);
                low = low.min(central.low);
                high = high.max(central.high);
            }
        };
        hold(self.draws, WILD_SHARE);
        hold(self.stocks, 0.0);
        for path in &self.paths {
            hold(path.status, 0.0);
        }

        let linear_end = LINEAR_MARGIN * high;
        if linear_end <= LONGEST_LINEAR {
            return View { log: false, low: 0.0, high: linear_end.max(SHORTEST_LINEAR) };
        }
        View {
            log: true,
            low: (low / LOG_MARGIN).clamp(LEAST_RATIO, HIGHEST_LOG_START),
            high: (LOG_MARGIN * high).min(GREATEST_RATIO),
        }
    }

    fn draw_marks(&self, window: Window) -> Vec<Mark> {
        if self.draws.biomass.is_empty() {
            return Vec::new();
        }

        let cloud = Cloud::new(self.draws_name, self.draws.biomass, self.draws.pressure, CLOUD_COLOUR);
        let mut marks = vec![cloud.points(CLOUD_POINTS)];
        marks.extend(cloud.contours(window));
        marks
    }

    /// A cross through each labelled stock.
    fn interval_marks(&self, window: Window) -> Option<Mark> {
        let mut arms = Vec::new();
        for ((x, y), label) in self.stocks.points().zip(self.labels) {
            arms.push(label.biomass.map(|limit| pin(window, (limit, y))).to_vec());
            arms.push(label.pressure.map(|limit| pin(window, (x, limit))).to_vec());
        }
        arms.retain(|arm| arm.iter().copied().all(is_known));
        (!arms.is_empty())
            .then(|| Mark::contours(&arms).colour(Colour::OBSERVED).size(0.9).opacity(0.45).label("Intervals"))
    }

    fn name_marks(&self, window: Window) -> Vec<Mark> {
        let name = |(point, label): (Point, &StockLabel)| {
            let (x, y) = pin(window, point);
            Mark::text(x, y, label.name)
        };
        self.stocks.points().zip(self.labels).map(name).collect()
    }

    fn stock_marks(&self, window: Window) -> Vec<Mark> {
        let mut inside = Vec::new();
        let mut at_the_edge = Vec::new();
        for point in self.stocks.known_points() {
            let pinned = pin(window, point);
            if pinned == point {
                inside.push(point);
            } else {
                at_the_edge.push(pinned);
            }
        }

        let mark = |points: Vec<Point>| Mark::points_at(points).colour(Colour::OBSERVED).opacity(0.6);
        let mut marks = Vec::new();
        if !inside.is_empty() {
            marks.push(mark(inside).label("One assessment"));
        }
        if !at_the_edge.is_empty() {
            marks.push(mark(at_the_edge).symbol(Symbol::Triangle).label("Beyond the axes, drawn at the edge"));
        }
        marks
    }

    /// Every path's line, then the ends over them, then the years of the first path's ends.
    fn path_marks(&self, window: Window) -> Vec<Mark> {
        let mut lines = Vec::new();
        let mut ends = Vec::new();
        let mut years = Vec::new();

        for (number, path) in self.paths.iter().enumerate() {
            let colour = self.path_colour(number);
            let points: Vec<Point> = path.status.points().map(|point| pin(window, point)).collect();

            // Dashes tell apart the paths whose colours have been used before.
            let line = Mark::line_through(points.clone()).colour(colour).size(1.3).label(path.name);
            lines.push(if number < PATH_COLOURS.len() { line } else { line.dashed() });
            lines.push(Mark::points_at(points.clone()).colour(colour).size(2.0).label(path.name));

            for end in End::both_of(&points) {
                let (x, y) = points[end.index];
                let symbol = Mark::points_at([(x, y)]).symbol(end.symbol);
                let halo = symbol.clone().colour(Colour::WHITE).size(7.0);
                ends.extend([halo, symbol.colour(colour).size(5.0).label(end.name)]);

                if number == 0
                    && let Some(year) = path.years.get(end.index)
                {
                    years.push(Mark::text(x, y, format!("{year:.0}")));
                }
            }
        }
        [lines, ends, years].concat()
    }

    fn path_colour(&self, number: usize) -> Colour {
        if self.paths.len() == 1 { LONE_PATH_COLOUR } else { Colour::hex(PATH_COLOURS[number % PATH_COLOURS.len()]) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn view_of(biomass: &[f64]) -> View {
        Kobe::new("", "").stocks(biomass, &[]).view(|status| status.biomass)
    }

    #[test]
    fn an_axis_turns_logarithmic_when_a_ratio_is_large() {
        assert_eq!(view_of(&[0.5]), View { log: false, low: 0.0, high: 2.0 });
        assert_eq!(view_of(&[0.5, 4.0]), View { log: false, low: 0.0, high: 4.4 });
        assert_eq!(view_of(&[0.5, 6.0]), View { log: true, low: 0.2, high: 9.0 });
        assert_eq!(view_of(&[1e-5, 1e5]), View { log: true, low: 0.01, high: 100.0 });
    }

    #[test]
    fn missing_draws_are_not_counted() {
        let status = Status { biomass: &[2.0, f64::NAN, 0.5], pressure: &[0.5, 1.0, f64::NAN] };
        assert_eq!(status.known_points(), [(2.0, 0.5)]);
    }
}
