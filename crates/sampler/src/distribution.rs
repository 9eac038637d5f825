//! Distributions of one value, each of which may be truncated.

use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

use crate::family::{Family, Moments};
use crate::seed::{Generator, uniform};
use crate::statistics::normal_cdf;

/// A value that was mapped onto a bound may miss it by rounding, so this share beyond a bound still counts as inside.
const BOUND_SLACK: f64 = 4.0 * f64::EPSILON;
/// After so many draws of the family that all fall outside the truncation, the slower quantile function takes over.
const MOST_REJECTIONS: usize = 20;
/// The distance between the nodes of the quadrature, in normal scores.
const NODE_SPACING: f64 = 0.25;
/// The nodes reach 7 standard deviations each way, which leaves out one part in 10¹¹ of the mass.
const NODES_EACH_SIDE: i32 = 28;

/// A [`Family`], perhaps truncated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Distribution {
    family: Family,
    /// Only values above this are kept.
    above: Option<f64>,
    /// Only values below this are kept.
    below: Option<f64>,
}

impl From<Family> for Distribution {
    fn from(family: Family) -> Self {
        Self { family, above: None, below: None }
    }
}

impl Distribution {
    /// The part of it between two bounds, either of which may be infinite.
    #[must_use]
    pub fn truncated(self, min: f64, max: f64) -> Self {
        let (low, high) = self.support();
        Self {
            family: self.family,
            above: if min > low { Some(min) } else { self.above },
            below: if max < high { Some(max) } else { self.below },
        }
    }

    /// What it is without its truncation.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The lower and the upper bound, where they cut into the family's own support.
    pub fn truncation(&self) -> (Option<f64>, Option<f64>) {
        (self.above, self.below)
    }

    /// Its least and greatest value.
    pub fn support(&self) -> (f64, f64) {
        let (low, high) = self.family.support();
        (self.above.unwrap_or(low), self.below.unwrap_or(high))
    }

    /// The share of the family's mass that the truncation keeps.
    pub fn kept_mass(&self) -> f64 {
        let (low, high) = self.support();
        (self.family.cdf(high) - self.family.cdf(low)).max(0.0)
    }

    /// The log density at `x`, up to a constant. The caller has `ln x` at hand; it is used only by families that
    /// live on the positive numbers.
    #[inline(always)]
    pub fn ln_kernel<N: Number>(&self, x: N, ln_x: N) -> N {
        let inside = self.family.ln_kernel(x, ln_x);

        let (low, high) = self.support();
        let is_outside = x.below(low - BOUND_SLACK * low.abs()) | x.above(high + BOUND_SLACK * high.abs());
        N::select(is_outside, N::constant(f64::NEG_INFINITY), inside)
    }

    /// The value below which a share `p` of the mass lies.
    pub fn quantile(&self, p: f64) -> f64 {
        let (low, high) = self.support();
        let share_of_family = self.family.cdf(low) + p * self.kept_mass();
        self.family.quantile(share_of_family).max(low).min(high)
    }

    /// One random value.
    pub fn draw(&self, generator: &mut Generator) -> f64 {
        let (low, high) = self.support();
        for _ in 0..MOST_REJECTIONS {
            let value = self.family.draw(generator);
            if (low..=high).contains(&value) {
                return value;
            }
        }
        self.quantile(uniform(generator))
    }

    /// The mean and the variance, each `None` where it is infinite.
    pub fn moments(&self) -> (Option<f64>, Option<f64>) {
        let is_truncated = self.above.is_some() || self.below.is_some();
        let moments = if is_truncated { self.moments_by_quadrature() } else { self.family.moments() };

        let if_finite = |order: f64, moment: f64| {
            let exists = order < self.family.tail_index() || self.below.is_some();
            (exists && moment.is_finite()).then_some(moment)
        };
        (if_finite(1.0, moments.mean), if_finite(2.0, moments.variance))
    }

    /// The trapezoid rule for `E f(x) = ∫ f(quantile(Φ(z))) φ(z) dz`, whose integrand is smooth and dies away fast.
    fn moments_by_quadrature(&self) -> Moments {
        struct Node {
            weight: f64,
            value: f64,
        }

        let mut nodes = Vec::new();
        for place in -NODES_EACH_SIDE..=NODES_EACH_SIDE {
            let score = f64::from(place) * NODE_SPACING;
            nodes.push(Node { weight: (-0.5 * score * score).exp(), value: self.quantile(normal_cdf(score)) });
        }

        let total_weight: f64 = nodes.iter().map(|node| node.weight).sum();
        let mean = nodes.iter().map(|node| node.weight * node.value).sum::<f64>() / total_weight;
        let variance = nodes.iter().map(|node| node.weight * (node.value - mean).powi(2)).sum::<f64>() / total_weight;
        Moments { mean, variance }
    }
}
