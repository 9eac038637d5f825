//! The four states of a stock: their shading, their words and their shares.

use crate::chart::{Colour, Corner, Mark, Point};
use crate::format::percent;

/// A ratio this close to 1 is on the safe side: fishing at Umsy is not overfishing.
const TIE: f64 = 1e-9;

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
    /// From pairs of biomass and fishing pressure, none of them NaN. `None` if there are none.
    pub(super) fn count(points: &[Point]) -> Option<Self> {
        if points.is_empty() {
            return None;
        }

        let share = |quadrant: &Quadrant| {
            let inside = points.iter().filter(|&&point| quadrant.holds(point)).count();
            inside as f64 / points.len() as f64
        };
        Some(Self { green: share(&GREEN), yellow: share(&YELLOW), orange: share(&ORANGE), red: share(&RED) })
    }
}

pub(super) struct Quadrant {
    overfished: bool,
    overfishing: bool,
    colour: Colour,
    share: fn(QuadrantShares) -> f64,
}

// The conventional hues differ in lightness too, and the green leans to blue, so that they stay apart for colour-blind
// readers and in grey print.
const RED: Quadrant =
    Quadrant { overfished: true, overfishing: true, colour: Colour::hex(0xE8877F), share: |shares| shares.red };
const ORANGE: Quadrant =
    Quadrant { overfished: false, overfishing: true, colour: Colour::hex(0xFAC58A), share: |shares| shares.orange };
const YELLOW: Quadrant =
    Quadrant { overfished: true, overfishing: false, colour: Colour::hex(0xFDF5B0), share: |shares| shares.yellow };
const GREEN: Quadrant =
    Quadrant { overfished: false, overfishing: false, colour: Colour::hex(0x93D3BE), share: |shares| shares.green };

impl Quadrant {
    pub const ALL: [Self; 4] = [RED, ORANGE, YELLOW, GREEN];

    fn holds(&self, (biomass, pressure): Point) -> bool {
        let overfished = biomass < 1.0 - TIE;
        let overfishing = pressure > 1.0 + TIE;
        overfished == self.overfished && overfishing == self.overfishing
    }

    pub fn shading(&self) -> Mark {
        let below_one = (f64::NEG_INFINITY, 1.0);
        let above_one = (1.0, f64::INFINITY);
        let biomass = if self.overfished { below_one } else { above_one };
        let pressure = if self.overfishing { above_one } else { below_one };
        Mark::region(biomass, pressure).colour(self.colour).opacity(1.0)
    }

    /// Its meaning and any share, in its outer corner.
    pub fn note(&self, shares: Option<QuadrantShares>) -> Mark {
        let biomass = if self.overfished { "Overfished" } else { "Not overfished" };
        let pressure = if self.overfishing { "Overfishing" } else { "No overfishing" };
        let mut lines = vec![biomass.to_owned(), pressure.to_owned()];
        lines.extend(shares.map(self.share).map(percent));

        let corner = match (self.overfished, self.overfishing) {
            (true, true) => Corner::TopLeft,
            (false, true) => Corner::TopRight,
            (true, false) => Corner::BottomLeft,
            (false, false) => Corner::BottomRight,
        };
        Mark::note(corner, &lines)
    }
}

#[test]
fn ties_are_on_the_safe_side() {
    let points = [(1.0 - 1e-12, 1.0 + 1e-12), (2.0, 0.5), (0.5, 0.5), (0.5, 2.0)];
    let expected = QuadrantShares { green: 0.5, yellow: 0.25, orange: 0.0, red: 0.25 };

    assert_eq!(QuadrantShares::count(&points), Some(expected));
    assert_eq!(QuadrantShares::count(&[]), None);
}
