//! One estimated quantity.

use shoal_sampler::statistics::normal_quantile;

/// A standard error below this share of its estimate is rounding, and means that the quantity is fixed.
const LEAST_RELATIVE_SE: f64 = 1e-12;

/// One estimated quantity. What is fixed, or not identified, has no standard error and no interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// Its value at the minimum.
    pub value: f64,
    /// Its standard error.
    pub se: Option<f64>,
    /// The lower and the upper limit, at the coverage that was asked for.
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    pub(super) fn new(value: f64, se: f64, low: f64, high: f64) -> Self {
        let varies = se.is_finite() && se > LEAST_RELATIVE_SE * value.abs();
        Self { value, se: varies.then_some(se), interval: varies.then_some((low, high)) }
    }

    /// The coefficient of variation: the standard error over the size of the estimate.
    pub fn cv(&self) -> Option<f64> {
        self.se.map(|se| se / self.value.abs()).filter(|cv| cv.is_finite())
    }
}

/// How many standard errors a central normal interval reaches each way: 1.96 for a coverage of 0.95.
pub(super) fn critical_z(coverage: f64) -> f64 {
    normal_quantile(0.5 + 0.5 * coverage)
}
