//! One draw of a stock, carried past the data.

use std::sync::Arc;

use shoal_model::age::{CatchSolver, Gear, Mortality, Stock};
use shoal_model::likelihood::autoregress;
use shoal_model::{Curve, ReferencePoints, Step};

use super::{Dynamics, Path};
use crate::spec::AgeStructure;
use crate::system::System;

/// Under a discrete step, a year's catch is at most this share of the biomass at its start.
const LARGEST_SHARE: f64 = 0.9;
/// In continuous time the cap is on F. It is this many times Fmsy, so that it never hides overfishing, but no less
/// than the F that takes [`LARGEST_SHARE`] of a stock which does not grow.
const LARGEST_F_FMSY: f64 = 3.0;
/// The cap stays below the F at which the solvers of the catch equation give up.
const HIGHEST_CAP: f64 = 0.9 * shoal_model::continuous::LARGEST_F;
/// The depletion of a production model does not fall below this.
const LEAST_DEPLETION: f64 = 0.001;

/// What does not change as an age-structured stock is projected.
pub(crate) struct Cohorts<'a> {
    biology: &'a AgeStructure,
    natural: Vec<f64>,
    pattern: Vec<f64>,
    gear: Gear,
    steepness: f64,
    unfished_spawning: f64,
    sd: f64,
    rho: f64,
}

#[derive(Clone)]
enum State<'a> {
    /// A production model, with the standard deviations of its process error and of its walk of K.
    Pool {
        curve: Curve<f64>,
        step: Step,
        process_sd: f64,
        k_walk_sd: f64,
    },
    Ages {
        cohorts: Arc<Cohorts<'a>>,
        numbers: Vec<f64>,
        deviation: f64,
    },
}

/// A stock at the start of a year.
#[derive(Clone)]
pub(crate) struct Future<'a> {
    pub k: f64,
    pub depletion: f64,
    pub msy: ReferencePoints<f64>,
    state: State<'a>,
}

/// What a year's fishing took.
#[derive(Clone, Copy)]
pub(crate) struct Taken {
    pub catch: f64,
    pub harvest_rate: f64,
    pub capped: bool,
}

impl<'a> Future<'a> {
    /// The stock of one point, at the start of the year after the last catch.
    pub fn new(system: &'a System, point: &[f64], path: &mut Path<f64>) -> Self {
        let (values, latents) = point.split_at(system.parameters.len());
        system.evaluate(values, latents, path);
        let pool = |growth: &super::Growth, process: Option<usize>, walk: Option<usize>| {
            let [process_sd, k_walk_sd] = [process, walk].map(|sd| sd.map_or(0.0, |sd| values[sd]));
            State::Pool { curve: growth.resolve(values).0, step: growth.step, process_sd, k_walk_sd }
        };
        let state = match &system.dynamics {
            Dynamics::Production(model) => pool(&model.growth, model.process.map(|process| process.1), None),
            Dynamics::Procean(model) => pool(&model.growth, None, model.k_walk.map(|walk| walk.sd)),
            Dynamics::Aspm(model) => {
                let (ages, biology) = (&path.ages, &model.biology);
                let (sd, rho) = model.deviations.map_or((0.0, 0.0), |(_, sd, rho)| (values[sd], values[rho]));
                let cohorts = Cohorts {
                    biology,
                    natural: ages.natural.clone(),
                    pattern: ages.pattern.clone(),
                    gear: Gear::new(&[&ages.pattern], &biology.weights),
                    steepness: model.stock(values, &ages.natural).steepness,
                    unfished_spawning: ages.unfished_spawning,
                    sd: sd / biology.recruitment_weight.sqrt(),
                    rho,
                };
                State::Ages { cohorts: Arc::new(cohorts), numbers: ages.numbers.clone(), deviation: ages.deviation }
            }
        };
        let depletion = path.ln_depletion[path.harvest.len()].exp().max(LEAST_DEPLETION);
        Self { k: path.ln_k.exp(), depletion, msy: system.reference_points(values, path), state }
    }

    /// The catch that a harvest rate would take this year.
    pub fn catch_at(&self, rate: f64) -> f64 {
        match &self.state {
            State::Pool { curve, step, .. } => self.k * step.catch_at(curve, self.depletion.ln(), rate),
            State::Ages { cohorts, numbers, .. } => {
                let mut year = Mortality::new(numbers.len());
                cohorts.gear.fish(&cohorts.natural, numbers, &[rate], &mut year);
                rate * cohorts.gear.catch_per_f(0, &year) * self.k / cohorts.unfished_spawning
            }
        }
    }

    /// The cap on F, in the models whose harvest rate is F.
    fn largest_f(&self) -> Option<f64> {
        if matches!(self.state, State::Pool { step: Step::Discrete | Step::CatchFirst, .. }) {
            return None;
        }
        let least_cap = -(1.0 - LARGEST_SHARE).ln();
        Some((LARGEST_F_FMSY * self.msy.umsy).max(least_cap).min(HIGHEST_CAP))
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

    /// Fishes at a harvest rate, and moves on one year.
    pub fn advance_at_rate(&mut self, rate: f64, deviate: f64) -> Taken {
        if let (State::Pool { .. }, Some(cap)) = (&self.state, self.largest_f()) {
            let f = rate.min(cap);
            let catch = self.catch_at(f);
            self.flow(f, deviate);
            return Taken { catch, harvest_rate: f, capped: rate > cap };
        }
        self.advance(self.catch_at(rate), deviate)
    }

    fn flow(&mut self, f: f64, deviate: f64) {
        if let State::Pool { curve, .. } = &self.state {
            let next = shoal_model::continuous::flow(curve, self.depletion.ln(), f).ln_end.exp();
            self.settle(next, deviate);
        }
    }

    fn settle(&mut self, next: f64, deviate: f64) {
        if let State::Pool { process_sd, k_walk_sd, .. } = self.state {
            let k_change = k_walk_sd * (deviate - 0.5 * k_walk_sd);
            self.depletion = (next * (process_sd * deviate - k_change).exp()).max(LEAST_DEPLETION);
            if k_walk_sd > 0.0 {
                self.k *= k_change.exp();
            }
        }
    }

    /// Takes a catch and moves on one year. `deviate` is the year's standard normal noise.
    pub fn advance(&mut self, wanted: f64, deviate: f64) -> Taken {
        if let (State::Pool { curve, .. }, Some(cap)) = (&self.state, self.largest_f()) {
            let f = shoal_model::continuous::fishing_mortality(curve, self.depletion.ln(), wanted / self.k);
            let taken = if f <= cap {
                Taken { catch: wanted, harvest_rate: f, capped: false }
            } else {
                Taken { catch: self.catch_at(cap), harvest_rate: cap, capped: true }
            };
            self.flow(taken.harvest_rate, deviate);
            return taken;
        }
        let catch = wanted.min(self.largest_catch());
        let harvest_rate = match &mut self.state {
            State::Pool { curve, step, .. } => {
                let year = step.advance(curve, self.depletion.ln(), catch / self.k);
                self.settle(year.next, deviate);
                year.harvest_rate
            }
            State::Ages { cohorts, numbers, deviation } => {
                let Cohorts { biology, natural, gear, steepness, unfished_spawning, sd, rho, pattern } = &**cohorts;
                let stock = Stock {
                    weights: &biology.weights,
                    natural_mortality: natural,
                    recruitment: biology.recruitment,
                    steepness: *steepness,
                };
                let (mut year, mut f) = (Mortality::new(pattern.len()), [0.0]);
                let landed = [catch * unfished_spawning / self.k];
                CatchSolver::new(pattern.len(), 1).take(gear, natural, numbers, &landed, &mut f, &mut year);
                *deviation = autoregress(Some(*deviation), *rho, *sd, deviate);
                let recruits = stock.recruits(numbers, *unfished_spawning) * deviation.exp();
                year.age(numbers, recruits);
                self.depletion = stock.spawning_biomass(numbers) / unfished_spawning;
                f[0]
            }
        };
        Taken { catch, harvest_rate, capped: wanted > catch }
    }
}
