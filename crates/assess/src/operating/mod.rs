//! The operating model: one stock with known parameters, which is fished, observed and moved on a year at a time.
//!
//! Projections carry each draw forward with it, and the age-structured simulator makes its data with it. A model joins in
//! by saying which population one of its points amounts to: a pool of biomass, cohorts, or a diffusion.

mod cohorts;
mod diffusing;
mod pool;

use shoal_model::ReferencePoints;

pub(crate) use cohorts::{CohortBiology, Cohorts, RecruitmentNoise};
pub(crate) use diffusing::{Diffusing, DiffusingParameters};
pub(crate) use pool::Pool;

/// Under a discrete step, a year's catch is at most this share of the biomass at its start.
const LARGEST_SHARE: f64 = 0.9;
/// In continuous time the cap is on F. It is this many times Fmsy, so that it never hides overfishing, but no less
/// than the F that takes [`LARGEST_SHARE`] of a stock which does not grow.
const LARGEST_F_FMSY: f64 = 3.0;
/// The cap stays below the F at which the solvers of the catch equation give up.
const HIGHEST_CAP: f64 = 0.9 * shoal_model::continuous::LARGEST_F;

/// A catch that is solved for counts as capped if it falls short by more than this share.
const SHORT_OF_CATCH: f64 = 1e-5;

/// The cap on F in continuous time.
pub(crate) fn largest_f(fmsy: f64) -> f64 {
    let least_cap = -(1.0 - LARGEST_SHARE).ln();
    (LARGEST_F_FMSY * fmsy).max(least_cap).min(HIGHEST_CAP)
}

#[derive(Clone)]
pub(crate) enum Population {
    Pool(Pool),
    Cohorts(Cohorts),
    Diffusing(Diffusing),
}

/// A stock at the start of a year.
#[derive(Clone)]
pub(crate) struct OperatingModel {
    /// The unfished biomass, in the units of the catch.
    pub k: f64,
    pub depletion: f64,
    pub msy: ReferencePoints<f64>,
    /// The harvest rate and the catch that scenarios call current.
    pub recent_rate: f64,
    pub recent_catch: f64,
    population: Population,
}

/// What a year's fishing took.
#[derive(Clone, Copy)]
pub(crate) struct Taken {
    pub catch: f64,
    pub harvest_rate: f64,
    /// Whether the stock could not supply all that was wanted.
    pub capped: bool,
}

impl OperatingModel {
    pub fn new(population: Population, k: f64, depletion: f64, msy: ReferencePoints<f64>) -> Self {
        Self {
            k,
            depletion: depletion.max(pool::LEAST_DEPLETION),
            msy,
            recent_rate: 0.0,
            recent_catch: 0.0,
            population,
        }
    }

    pub fn biomass(&self) -> f64 {
        self.depletion * self.k
    }

    pub fn b_bmsy(&self) -> f64 {
        self.depletion / self.msy.bmsy_k
    }

    /// The catch that a harvest rate would take this year.
    pub fn catch_at(&self, rate: f64) -> f64 {
        match &self.population {
            Population::Pool(pool) => self.k * pool.production.catch_at(self.depletion.ln(), rate),
            Population::Cohorts(cohorts) => {
                let year = cohorts.fish(&[rate]);
                rate * cohorts.observe(0, &year) * self.k / cohorts.biology.unfished_spawning
            }
            Population::Diffusing(stock) => self.k * stock.expected_year(self.depletion).at_f(rate).catch,
        }
    }

    /// The cap on F, in the models whose harvest rate is F.
    fn largest_f(&self) -> Option<f64> {
        if matches!(&self.population, Population::Pool(pool) if !pool.is_continuous()) {
            return None;
        }
        Some(largest_f(self.msy.umsy))
    }

    /// The catch at the cap.
    pub fn largest_catch(&self) -> f64 {
        match self.largest_f() {
            Some(f) => self.catch_at(f),
            None => LARGEST_SHARE * self.depletion * self.k,
        }
    }

    /// The catch that a harvest rate takes, within the cap.
    pub fn capped_catch_at(&self, rate: f64) -> f64 {
        match self.largest_f() {
            Some(f) => self.catch_at(rate.min(f)),
            None => self.catch_at(rate).min(self.largest_catch()),
        }
    }

    /// Takes a catch, within the cap, and moves on one year. `deviate` is the year's standard normal noise.
    pub fn advance(&mut self, wanted: f64, deviate: f64) -> Taken {
        if let (Population::Pool(pool), Some(cap)) = (&self.population, self.largest_f()) {
            // NaN means that no F takes so much.
            let f = pool.production.curve.fishing_mortality(self.depletion.ln(), wanted / self.k);
            let taken = if f <= cap {
                Taken { catch: wanted, harvest_rate: f, capped: false }
            } else {
                Taken { catch: self.catch_at(cap), harvest_rate: cap, capped: true }
            };
            self.flow(taken.harvest_rate, deviate);
            return taken;
        }

        if let (Population::Diffusing(stock), Some(cap)) = (&self.population, self.largest_f()) {
            let year = stock.year_ahead(self.depletion, deviate).taking(wanted / self.k, cap);
            let taken = self.diffuse(&year);
            return if taken.catch < wanted * (1.0 - SHORT_OF_CATCH) {
                Taken { capped: true, ..taken }
            } else {
                Taken { catch: wanted, ..taken }
            };
        }

        let catch = wanted.min(self.largest_catch());
        let harvest_rate = match &mut self.population {
            Population::Diffusing(_) => f64::NAN,
            Population::Pool(pool) => {
                let year = pool.production.advance(self.depletion.ln(), catch / self.k);
                self.depletion = pool.add_noise(year.next, &mut self.k, deviate);
                year.harvest_rate
            }
            Population::Cohorts(cohorts) => {
                let (f, year) = cohorts.take(catch * cohorts.biology.unfished_spawning / self.k);
                cohorts.advance(&year, deviate);
                self.depletion = cohorts.depletion();
                f
            }
        };
        Taken { catch, harvest_rate, capped: wanted > catch }
    }

    /// Fishes at a harvest rate, within the cap, and moves on one year.
    pub fn advance_at_rate(&mut self, rate: f64, deviate: f64) -> Taken {
        // In continuous time a pool's catch falls again at very high F, so the catch would not lead back to the rate.
        if let (Population::Pool(_), Some(cap)) = (&self.population, self.largest_f()) {
            let f = rate.min(cap);
            let catch = self.catch_at(f);
            self.flow(f, deviate);
            return Taken { catch, harvest_rate: f, capped: rate > cap };
        }
        if let (Population::Diffusing(stock), Some(cap)) = (&self.population, self.largest_f()) {
            let year = stock.year_ahead(self.depletion, deviate).at_f(rate.min(cap));
            return Taken { capped: rate > cap, ..self.diffuse(&year) };
        }
        self.advance(self.catch_at(rate), deviate)
    }

    /// Moves on one year with no word from managers. F walks on, in a model where it walks; otherwise it stays as of late.
    pub fn advance_unmanaged(&mut self, deviate: f64) -> Taken {
        let Population::Diffusing(stock) = &self.population else {
            return self.advance_at_rate(self.recent_rate, deviate);
        };
        let year = stock.year_ahead(self.depletion, deviate).unmanaged();
        self.diffuse(&year)
    }

    fn diffuse(&mut self, year: &diffusing::FishedYear) -> Taken {
        if let Population::Diffusing(stock) = &mut self.population {
            stock.move_on(year);
            stock.update_points(&mut self.msy);
        }
        self.depletion = year.ln_depletion.exp().max(pool::LEAST_DEPLETION);
        Taken { catch: year.catch * self.k, harvest_rate: year.mean_f, capped: false }
    }

    /// A year of a pool in continuous time, at constant F.
    fn flow(&mut self, f: f64, deviate: f64) {
        if let Population::Pool(pool) = &mut self.population {
            let next = pool.production.curve.flow(self.depletion.ln(), f).ln_end.exp();
            self.depletion = pool.add_noise(next, &mut self.k, deviate);
        }
    }
}
