//! The Kobe plot: biomass against fishing pressure, each relative to its level at MSY.

use super::Cloud;
use crate::chart::{Colour, Corner, Figure, Mark, Panel, Symbol};
use crate::percent;
use crate::smooth::Sample;

/// A ratio this close to 1 is on the safe side: fishing at Umsy is not overfishing.
const TIE: f64 = 1e-9;
/// An axis that must reach beyond this turns logarithmic, so that no quadrant becomes a sliver.
const LONGEST_LINEAR: f64 = 5.5;
const CLOUD_POINTS: usize = 700;
/// The first colours of the series' palette, darkened to stand out on all four quadrants.
const PATH_COLOURS: [u32; 6] = [0x004C86, 0x8F3500, 0x005C43, 0x8C2F66, 0x7A5A00, 0x2A7FB0];

/// The probability of each quadrant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct QuadrantShares {
    /// Not overfished, and no overfishing.
    pub green: f64,
    /// Overfished, but no overfishing.
    pub yellow: f64,
    /// Overfishing, but not overfished.
    pub orange: f64,
    /// Overfished, and overfishing.
    pub red: f64,
}

impl QuadrantShares {
    fn count(status: Status) -> Option<Self> {
        let mut counts = [0_usize; 4];
        for (biomass, pressure) in status.points().filter(|(biomass, pressure)| !biomass.is_nan() && !pressure.is_nan())
        {
            counts[usize::from(biomass < 1.0 - TIE) + 2 * usize::from(pressure > 1.0 + TIE)] += 1;
        }
        let total: usize = counts.iter().sum();
        let [green, yellow, orange, red] = counts.map(|count| count as f64 / total as f64);
        (total > 0).then_some(Self { green, yellow, orange, red })
    }
}

/// Paired values of the two ratios.
#[derive(Clone, Copy, Debug, Default)]
struct Status<'a> {
    biomass: &'a [f64],
    pressure: &'a [f64],
}

impl Status<'_> {
    fn points(self) -> impl Iterator<Item = (f64, f64)> {
        self.biomass.iter().copied().zip(self.pressure.iter().copied())
    }
}

#[derive(Clone, Copy, Debug)]
struct Path<'a> {
    name: &'a str,
    years: &'a [f64],
    status: Status<'a>,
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
    paths: Vec<Path<'a>>,
    shares: Option<QuadrantShares>,
}

impl<'a> Kobe<'a> {
    /// The four quadrants, with axes labelled such as `B/Bmsy` across and `U/Umsy` up.
    pub fn new(x_label: &'a str, y_label: &'a str) -> Self {
        let none = Status::default();
        Self { x_label, y_label, draws_name: "", draws: none, stocks: none, paths: Vec::new(), shares: None }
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
        let (across, up) = (self.reach(|status| status.biomass), self.reach(|status| status.pressure));
        let shares =
            self.shares.or_else(|| QuadrantShares::count(self.draws)).or_else(|| QuadrantShares::count(self.stocks));
        let (regions, notes): (Vec<Mark>, Vec<Mark>) = quadrants(shares).into_iter().unzip();
        let cloud = Cloud::new(self.draws_name, self.draws.biomass, self.draws.pressure, Colour::hex(0x17456E));
        let panel = Panel::new(across.label(self.x_label), up.label(self.y_label))
            .x_range(across.low, across.high)
            .y_range(up.low, up.high)
            .marks(regions)
            .marks([Mark::vertical_rule(1.0), Mark::horizontal_rule(1.0)].map(Mark::solid))
            .marks(cloud.point_mark(CLOUD_POINTS).filter(|_| !self.draws.biomass.is_empty()))
            .marks(cloud.contour_marks(across.log, up.log))
            .marks(self.stock_marks(across, up))
            .marks(notes)
            .marks(self.path_marks(across, up));
        let panel = if across.log { panel.log_x() } else { panel };
        if up.log { panel.log_y() } else { panel }
    }

    fn reach(&self, ratio: fn(Status<'a>) -> &'a [f64]) -> Reach {
        let paths = self.paths.iter().map(|path| (path.status, 0.0));
        let sets = [(self.draws, 0.01), (self.stocks, 0.0)].into_iter().chain(paths);
        let ranges = sets.filter_map(|(status, tail)| Some(Sample::new(ratio(status))?.central(tail)));
        let (low, high) = ranges.fold((1.0_f64, 1.0_f64), |all, one| (all.0.min(one.0), all.1.max(one.1)));
        if 1.1 * high <= LONGEST_LINEAR {
            Reach { log: false, low: 0.0, high: (1.1 * high).max(2.0) }
        } else {
            Reach { log: true, low: (low / 1.5).clamp(0.01, 0.2), high: (1.5 * high).min(100.0) }
        }
    }

    fn stock_marks(&self, across: Reach, up: Reach) -> Vec<Mark> {
        let known = self.stocks.points().filter(|(x, y)| !x.is_nan() && !y.is_nan());
        let (inside, beyond): (Vec<_>, Vec<_>) = known.partition(|&(x, y)| across.pin(x) == x && up.pin(y) == y);
        [(inside, Symbol::Circle, "One assessment"), (beyond, Symbol::Triangle, "Beyond the axes, drawn at the edge")]
            .into_iter()
            .filter(|(points, ..)| !points.is_empty())
            .map(|(points, symbol, name)| {
                let (x, y): (Vec<f64>, Vec<f64>) = points.iter().map(|&(x, y)| (across.pin(x), up.pin(y))).unzip();
                Mark::points(&x, &y).symbol(symbol).colour(Colour::OBSERVED).opacity(0.6).label(name)
            })
            .collect()
    }

    /// Every path's line, then the ends, then the years of the first path's ends. A year beyond the axes is
    /// drawn at the edge.
    fn path_marks(&self, across: Reach, up: Reach) -> Vec<Mark> {
        let (mut lines, mut ends, mut years) = (Vec::new(), Vec::new(), Vec::new());
        for (index, path) in self.paths.iter().enumerate() {
            let colour =
                Colour::hex(if self.paths.len() == 1 { 0x111111 } else { PATH_COLOURS[index % PATH_COLOURS.len()] });
            let (x, y): (Vec<f64>, Vec<f64>) = path.status.points().map(|(x, y)| (across.pin(x), up.pin(y))).unzip();
            let line = Mark::line(&x, &y).colour(colour).size(1.3).label(path.name);
            lines.push(if index < PATH_COLOURS.len() { line } else { line.dashed() });
            lines.push(Mark::points(&x, &y).colour(colour).size(2.0).label(path.name));

            let mut known = (0..x.len()).filter(|&year| !x[year].is_nan() && !y[year].is_nan());
            let (last, first) = (known.next_back(), known.next());
            for (year, symbol, name) in [(first, Symbol::Square, "First year"), (last, Symbol::Triangle, "Last year")] {
                let Some(year) = year else { continue };
                let point = Mark::points(&[x[year]], &[y[year]]).symbol(symbol);
                ends.extend([
                    point.clone().colour(Colour::WHITE).size(7.0),
                    point.colour(colour).size(5.0).label(name),
                ]);
                let number = path.years.get(year).filter(|_| index == 0);
                years.extend(number.map(|number| Mark::text(x[year], y[year], format!("{number:.0}"))));
            }
        }
        lines.into_iter().chain(ends).chain(years).collect()
    }
}

/// The range of one axis.
#[derive(Clone, Copy, Debug)]
struct Reach {
    log: bool,
    low: f64,
    high: f64,
}

impl Reach {
    fn pin(self, ratio: f64) -> f64 {
        ratio.clamp(self.low, self.high)
    }

    fn label(self, label: &str) -> String {
        if self.log { format!("{label}, log scale") } else { label.to_owned() }
    }
}

/// Each quadrant's shading and words. The conventional hues differ in lightness too, and the green leans to
/// blue, so that they stay apart for colour-blind readers and in grey print.
fn quadrants(shares: Option<QuadrantShares>) -> [(Mark, Mark); 4] {
    let (below, above) = ((f64::NEG_INFINITY, 1.0), (1.0, f64::INFINITY));
    let QuadrantShares { green, yellow, orange, red } = shares.unwrap_or_default();
    [
        (below, above, 0xE8877F, Corner::TopLeft, ["Overfished", "Overfishing"], red),
        (above, above, 0xFAC58A, Corner::TopRight, ["Not overfished", "Overfishing"], orange),
        (below, below, 0xFDF5B0, Corner::BottomLeft, ["Overfished", "No overfishing"], yellow),
        (above, below, 0x93D3BE, Corner::BottomRight, ["Not overfished", "No overfishing"], green),
    ]
    .map(|(x, y, colour, corner, words, share)| {
        let lines: Vec<String> = words.into_iter().map(str::to_owned).chain(shares.map(|_| percent(share))).collect();
        (Mark::region(x, y).colour(Colour::hex(colour)).opacity(1.0), Mark::note(corner, &lines))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_are_safe_and_missing_draws_are_not_counted() {
        let status =
            Status { biomass: &[1.0 - 1e-12, 2.0, 0.5, 0.5, f64::NAN], pressure: &[1.0 + 1e-12, 0.5, 0.5, 2.0, 1.0] };
        assert_eq!(
            QuadrantShares::count(status),
            Some(QuadrantShares { green: 0.5, yellow: 0.25, orange: 0.0, red: 0.25 })
        );
    }
}
