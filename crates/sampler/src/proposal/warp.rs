//! Makes the margin of one coordinate nearly normal.
//!
//! The logarithm of an error's standard deviation often lies on a plateau between two cliffs. A mixture would need some
//! components for each such coordinate, and their product for several. So each has a rising map of its own, from the
//! straightened value to the coordinate, whose slope runs in straight lines between five knots. The slope at a knot is
//! the distance between two quantiles of the sample, over that between the same quantiles of a normal distribution.

use shoal_lanes::Number;

use crate::statistics::normal_cdf;

const KNOTS: usize = 5;
/// In standard deviations. The outer quantiles are then those of 2.3%, which a thousand points place well enough.
const KNOT_SPACING: f64 = 0.8;
const FIRST_KNOT: f64 = -2.0 * KNOT_SPACING;

/// The outer slopes hold all through the tails, where a small one would make the proposal too narrow.
const LEAST_SLOPE: f64 = 0.5;
/// A larger one marks a gap between two modes, which the components will follow better.
const GREATEST_SLOPE: f64 = 2.5;
/// The logarithm of an outer slope has a standard error of about this over the root of the number of points.
const SLOPE_NOISE: f64 = 3.0;

#[derive(Clone)]
pub(super) struct Warp {
    pub coordinate: usize,
    /// The median, which the map leaves in its place.
    centre: f64,
    /// The unit of the knots.
    spread: f64,
    slopes: [f64; KNOTS],
    /// How far the coordinate lies from the centre at each knot, in spreads.
    heights: [f64; KNOTS],
}

/// A coordinate, and its derivative by the straightened value.
pub(super) struct Warped<N> {
    pub value: N,
    pub slope: N,
}

fn knot(number: usize) -> f64 {
    FIRST_KNOT + KNOT_SPACING * number as f64
}

impl Warp {
    /// `None` if the values are as near to normal as `effective_size` points can tell.
    pub fn fit(coordinate: usize, values: &[f64], weights: &[f64], effective_size: f64) -> Option<Self> {
        let quantiles = quantiles_around_knots(values, weights);
        let spread = (quantiles[KNOTS - 1] - quantiles[1]) / (3.0 * KNOT_SPACING);
        if !spread.is_normal() {
            return None;
        }

        let slope_at = |number: usize| (quantiles[number + 1] - quantiles[number]) / (spread * KNOT_SPACING);
        let slopes: [f64; KNOTS] = std::array::from_fn(|number| slope_at(number).clamp(LEAST_SLOPE, GREATEST_SLOPE));
        let noise = SLOPE_NOISE / effective_size.sqrt();
        if slopes.iter().all(|slope| slope.ln().abs() < noise) {
            return None;
        }

        let middle = KNOTS / 2;
        let mut heights = [0.0; KNOTS];
        for number in 1..KNOTS {
            heights[number] = heights[number - 1] + 0.5 * (slopes[number - 1] + slopes[number]) * KNOT_SPACING;
        }
        let heights = heights.map(|height| height - heights[middle]);
        let centre = 0.5 * (quantiles[middle] + quantiles[middle + 1]);
        Some(Self { coordinate, centre, spread, slopes, heights })
    }

    /// How fast the slope changes between a knot and the next.
    #[inline(always)]
    fn bend(&self, number: usize) -> f64 {
        (self.slopes[number + 1] - self.slopes[number]) / KNOT_SPACING
    }

    #[inline(always)]
    pub fn apply<N: Number>(&self, straightened: N) -> Warped<N> {
        let standardised = (straightened - self.centre) * self.spread.recip();
        let mut height = (standardised - FIRST_KNOT) * self.slopes[0] + self.heights[0];
        let mut slope = N::constant(self.slopes[0]);

        for number in 0..KNOTS - 1 {
            let past_knot = standardised - knot(number);
            let within_piece = past_knot.within(0.0, KNOT_SPACING);
            let added_slope = within_piece * self.bend(number);
            height += added_slope * (past_knot - within_piece * 0.5);
            slope += added_slope;
        }
        Warped { value: height * self.spread + self.centre, slope }
    }

    /// The straightened value that gives a coordinate.
    pub fn invert(&self, value: f64) -> f64 {
        let height = (value - self.centre) / self.spread;
        let knots_passed = self.heights.iter().filter(|&&at_knot| at_knot <= height).count();
        let number = knots_passed.saturating_sub(1);
        let bend = if (1..KNOTS).contains(&knots_passed) { self.bend(number) } else { 0.0 };

        // The root of `slope t + bend t² / 2 = rise`, in the form that also holds with no bend.
        let rise = height - self.heights[number];
        let slope = self.slopes[number];
        let past_knot = 2.0 * rise / (slope + (slope * slope + 2.0 * bend * rise).sqrt());
        (knot(number) + past_knot) * self.spread + self.centre
    }
}

/// The weighted quantiles half a spacing to each side of every knot.
fn quantiles_around_knots(values: &[f64], weights: &[f64]) -> [f64; KNOTS + 1] {
    let mut sorted: Vec<(f64, f64)> = values.iter().copied().zip(weights.iter().copied()).collect();
    sorted.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
    let total_weight: f64 = weights.iter().sum();

    let mut remaining = sorted.into_iter();
    let mut weight_passed = 0.0;
    let mut quantile = f64::NAN;
    std::array::from_fn(|number| {
        let wanted = total_weight * normal_cdf(knot(number) - 0.5 * KNOT_SPACING);
        while weight_passed < wanted
            && let Some((value, weight)) = remaining.next()
        {
            weight_passed += weight;
            quantile = value;
        }
        quantile
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seed::{Seed, normal};
    use crate::statistics::quantiles;

    fn fit(shape: impl Fn(f64) -> f64) -> (Vec<f64>, Option<Warp>) {
        let mut generator = Seed(3).generator();
        let values: Vec<f64> = (0..40_000).map(|_| shape(normal(&mut generator))).collect();
        let warp = Warp::fit(0, &values, &vec![1.0; values.len()], 4000.0);
        (values, warp)
    }

    #[test]
    fn a_normal_margin_is_left_alone() {
        assert!(fit(|deviate| 3.0 + 2.0 * deviate).1.is_none());
    }

    #[test]
    fn a_lognormal_margin_becomes_symmetric() {
        let (values, warp) = fit(|deviate| (0.3 * deviate).exp());
        let warp = warp.unwrap();

        let straightened: Vec<f64> = values.iter().map(|&value| warp.invert(value)).collect();
        let [low, median, high] = quantiles(&straightened, [0.05, 0.5, 0.95]);
        // Before, the upper distance was 1.64 times the lower.
        assert!(((high - median) / (median - low) - 1.0).abs() < 0.04);
    }

    #[test]
    fn the_inverse_and_the_slope_are_those_of_the_map() {
        let warp = fit(|deviate| (0.6 * deviate).exp()).1.unwrap();
        for step in -40..40 {
            let straightened = 0.137 * f64::from(step);
            let Warped { value, slope } = warp.apply(straightened);
            let difference = (warp.apply(straightened + 1e-6).value - warp.apply(straightened - 1e-6).value) / 2e-6;
            assert!((warp.invert(value) - straightened).abs() < 1e-12);
            assert!((slope - difference).abs() < 1e-6);
        }
    }
}
