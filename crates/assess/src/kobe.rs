//! The quadrants of the Kobe plot.

use serde::{Deserialize, Serialize};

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
        let (mut sums, mut total) = ([0.0; 4], 0.0);
        for (draw, (&b, &u)) in biomass.iter().zip(harvest).enumerate() {
            let weight = weights.map_or(1.0, |weights| weights[draw]);
            sums[usize::from(!(b >= 1.0 - TIE)) + 2 * usize::from(!(u <= 1.0 + TIE))] += weight;
            total += weight;
        }
        let [green, yellow, orange, red] = sums.map(|sum| sum / total);
        Self { green, yellow, orange, red }
    }

    /// The four shares, as scores.
    pub fn scores(&self) -> Vec<crate::Score> {
        let shares =
            [("p_green", self.green), ("p_yellow", self.yellow), ("p_orange", self.orange), ("p_red", self.red)];
        shares.map(|(name, share)| crate::Score::new(name, "all", Ok(share))).to_vec()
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
