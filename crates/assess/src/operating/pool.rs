//! A stock as one pool of biomass.

use shoal_model::{Production, Step};

/// A projected stock does not fall below this share of K, so that its status stays defined.
pub(super) const LEAST_DEPLETION: f64 = 0.001;

#[derive(Clone)]
pub(crate) struct Pool {
    pub(super) production: Production<f64>,
    /// The standard deviation of the error of each year's log biomass.
    process_sd: f64,
    /// The standard deviation of the yearly step of `ln K`.
    k_walk_sd: f64,
}

impl Pool {
    pub fn with_process_error(production: Production<f64>, sd: f64) -> Self {
        Self { production, process_sd: sd, k_walk_sd: 0.0 }
    }

    pub fn with_walking_k(production: Production<f64>, sd: f64) -> Self {
        Self { production, process_sd: 0.0, k_walk_sd: sd }
    }

    pub(super) fn is_continuous(&self) -> bool {
        self.production.step == Step::Continuous
    }

    /// The depletion that follows an expected one. If K walks it is moved, and biomass stays where it is.
    pub(super) fn add_noise(&mut self, expected: f64, k: &mut f64, deviate: f64) -> f64 {
        let k_change = self.k_walk_sd * (deviate - 0.5 * self.k_walk_sd);
        if self.k_walk_sd > 0.0 {
            *k *= k_change.exp();
        }
        (expected * (self.process_sd * deviate - k_change).exp()).max(LEAST_DEPLETION)
    }
}
