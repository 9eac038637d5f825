//! The quadrants of the Kobe plot.

use serde::{Deserialize, Serialize};
use shoal_sampler::statistics::normal_cdf;

use crate::score::Score;

/// A ratio this near to 1 counts as safe: fishing at Umsy is not overfishing.
pub(crate) const TIE: f64 = 1e-9;

/// The steps of the integral that gives the chance of a quadrant under a normal distribution. They leave an error of 1e-6.
const ANGLES: usize = 200;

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

    /// Where `ln B/Bmsy` and `ln U/Umsy` are jointly normal, from their means in standard deviations and their correlation.
    ///
    /// The chance that both are above zero is that under independence, plus Sheppard's integral over the arcsine of the
    /// correlation (Drezner and Wesolowsky 1990).
    pub(crate) fn of_normal(biomass: f64, harvest: f64, correlation: f64) -> Self {
        let step = correlation.clamp(-1.0, 1.0).asin() / ANGLES as f64;
        let at_angle = |i: usize| {
            let (sine, cosine) = ((i as f64 + 0.5) * step).sin_cos();
            (-(biomass * biomass + harvest * harvest - 2.0 * biomass * harvest * sine) / (2.0 * cosine * cosine)).exp()
        };
        let safe_biomass = normal_cdf(biomass);
        let overfishing = normal_cdf(harvest);
        let orange = safe_biomass * overfishing + (0..ANGLES).map(at_angle).sum::<f64>() * step / std::f64::consts::TAU;

        let orange = orange.clamp(0.0, safe_biomass.min(overfishing));
        let red = overfishing - orange;
        Self { green: safe_biomass - orange, yellow: (1.0 - safe_biomass - red).max(0.0), orange, red }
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

#[test]
fn normal_quadrants_follow_sheppards_theorem_and_independence() {
    let centred = Quadrants::of_normal(0.0, 0.0, -0.5);
    assert!((centred.orange - 1.0 / 6.0).abs() < 1e-9 && (centred.green - 1.0 / 3.0).abs() < 1e-9);
    let independent = Quadrants::of_normal(1.0, -0.5, 0.0);
    assert!((independent.green - normal_cdf(1.0) * normal_cdf(0.5)).abs() < 1e-12);
    // Opposite ratios are both above zero only between their two thresholds.
    let opposite = Quadrants::of_normal(1.0, -0.5, -1.0);
    assert!((opposite.orange - (normal_cdf(1.0) - normal_cdf(0.5))).abs() < 1e-6);
}
