//! A stock as one pool of biomass.

use shoal_model::{Production, Step};

/// A projected stock does not fall below this share of K, so that its status stays defined.
pub(super) const LEAST_DEPLETION: f64 = 0.001;

#[derive(Clone)]
pub(crate) struct Pool {
    pub(super) production: Production<f64>,
    /// The standard deviation of the error of each year's log biomass.
    process_sd: f64,
    /// Its correlation from one year to the next, and its value in the last year.
    process_rho: f64,
    deviation: f64,
    /// The standard deviation of the yearly step of `ln K`.
    k_walk_sd: f64,
    /// The least depletion that a step gives, before process error.
    pub crash_floor: Option<f64>,
}

impl Pool {
    pub fn with_process_error(production: Production<f64>, sd: f64) -> Self {
        Self { production, process_sd: sd, process_rho: 0.0, deviation: 0.0, k_walk_sd: 0.0, crash_floor: None }
    }

    pub fn with_walking_k(production: Production<f64>, sd: f64) -> Self {
        Self { k_walk_sd: sd, ..Self::with_process_error(production, 0.0) }
    }

    /// Makes the process error an AR(1) series that goes on from its last value.
    pub fn correlate(&mut self, rho: f64, last_deviation: f64) {
        self.process_rho = rho;
        self.deviation = last_deviation;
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

        let rho = self.process_rho;
        self.deviation = rho * self.deviation + self.process_sd * (1.0 - rho * rho).sqrt() * deviate;
        let expected = self.crash_floor.map_or(expected, |floor| expected.max(floor));
        (expected * (self.deviation - k_change).exp()).max(LEAST_DEPLETION)
    }
}
