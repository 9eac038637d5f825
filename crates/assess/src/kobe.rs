//! The quadrants of the Kobe plot.

use serde::{Deserialize, Serialize};

use crate::score::Score;

/// A ratio this near to 1 counts as safe: fishing at Umsy is not overfishing.
const TIE: f64 = 1e-9;

/// The share of the draws in each quadrant.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Quadrants {
    /// Neither overfished nor overfishing.
    pub green: f64,
    /// Overfished, but no overfishing.
    pub yellow: f64,
    /// Overfishing, but not overfished.
    pub orange: f64,
    /// Both.
    pub red: f64,
}

impl Quadrants {
    /// Counts draws of B/Bmsy and U/Umsy, with equal weights or the given ones.
    pub fn count(biomass: &[f64], harvest: &[f64], weights: Option<&[f64]>) -> Self {
        let mut sums = Self::default();
        let mut total = 0.0;
        for (draw, (&b_bmsy, &u_umsy)) in biomass.iter().zip(harvest).enumerate() {
            // An undefined ratio counts as unsafe.
            let is_biomass_safe = b_bmsy >= 1.0 - TIE;
            let is_harvest_safe = u_umsy <= 1.0 + TIE;
            let quadrant = match (is_biomass_safe, is_harvest_safe) {
                (true, true) => &mut sums.green,
                (false, true) => &mut sums.yellow,
                (true, false) => &mut sums.orange,
                (false, false) => &mut sums.red,
            };
            let weight = weights.map_or(1.0, |weights| weights[draw]);
            *quadrant += weight;
            total += weight;
        }
        Self {
            green: sums.green / total,
            yellow: sums.yellow / total,
            orange: sums.orange / total,
            red: sums.red / total,
        }
    }

    /// The four shares, as scores.
    pub fn scores(&self) -> Vec<Score> {
        vec![
            Score::of_all("p_green", self.green),
            Score::of_all("p_yellow", self.yellow),
            Score::of_all("p_orange", self.orange),
            Score::of_all("p_red", self.red),
        ]
    }

    /// The chance that B < Bmsy.
    pub fn overfished(&self) -> f64 {
        self.yellow + self.red
    }

    /// The chance that U > Umsy.
    pub fn overfishing(&self) -> f64 {
        self.orange + self.red
    }
}
