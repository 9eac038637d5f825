//! Priors on status, as normal observations of a state. A status is one year's `B / K`, `B / Bmsy` or `U / Umsy`.

use shoal_lanes::Number;
use shoal_sampler::Family;

use super::smoother::Problem;
use crate::inputs::{Status, StatusPrior};
use crate::layout::Layout;

/// The quantiles at one standard deviation each side of the centre of a normal distribution.
const ONE_SD: [f64; 2] = [0.1587, 0.8413];
/// A prior that is not lognormal may have longer tails than its stand-in. A proposal must not be the narrower, so the
/// stand-in is widened by this factor.
const WIDENING: f64 = 1.3;
/// Floors that keep the logarithm and the precision finite.
const LEAST_RATIO: f64 = 1e-6;
const LEAST_SD: f64 = 1e-4;

/// A normal distribution that stands in for a prior on the logarithm of a ratio.
pub(super) struct StatusStandIn {
    /// Counted from 0.
    pub year: usize,
    pub precision: f64,
    mean: f64,
    status: Status,
}

impl StatusStandIn {
    pub fn all(layout: &Layout) -> Vec<Self> {
        layout.spec.status.iter().map(|prior| Self::new(prior, layout.grid.offset(prior.year))).collect()
    }

    fn new(prior: &StatusPrior, year: usize) -> Self {
        let [low, high] = ONE_SD.map(|p| prior.distribution.quantile(p).max(LEAST_RATIO).ln());
        let widening = if matches!(prior.distribution.family(), Family::Lognormal { .. }) { 1.0 } else { WIDENING };
        let sd = (0.5 * (high - low) * widening).max(LEAST_SD);
        Self { year, precision: sd.powi(-2), mean: 0.5 * (low + high), status: prior.status }
    }

    /// The log depletion that the middle of the prior implies. A harvest rate is taken as `C / (K P)`.
    #[inline(always)]
    pub fn implied_state<N: Number>(&self, problem: &Problem<N>) -> N {
        let production = &problem.stock.production;
        match self.status {
            Status::Depletion => N::constant(self.mean),
            Status::Biomass => production.reference_points().bmsy_k.ln() + self.mean,
            Status::Harvest => {
                -(problem.ln_k + production.reference_points().umsy.ln())
                    + (problem.model.catch[self.year].ln() - self.mean)
            }
        }
    }
}
