//! A stock in continuous time, whose biomass has noise at every step of the year (SPiCT's model).

use std::sync::Arc;

use shoal_model::ReferencePoints;
use shoal_model::diffusion::Diffusion;
use shoal_sampler::{Seed, normal};

/// The search for the F that takes a catch ends within this share of it, or after so many years have been tried.
const CATCH_TOLERANCE: f64 = 1e-7;
const MOST_TRIALS: usize = 40;

/// What does not change from year to year.
pub(crate) struct DiffusingParameters {
    pub diffusion: Diffusion<f64>,
    /// The growth rate, before its random change.
    pub r: f64,
    /// The covariate's change from now, at each step for as long as it is known; and the effect of that on `ln r`.
    pub covariate_changes: Arc<[f64]>,
    pub covariate_effect: f64,
    /// What multiplies F in each step of the year, and what it does so on average.
    pub season: Vec<f64>,
    pub mean_season: f64,
    /// The standard deviations of one step of `ln F`, where it walks, and of productivity.
    pub f_step_sd: f64,
    pub productivity_step_sd: f64,
    pub productivity_kept: f64,
    pub has_stochastic_points: bool,
}

impl DiffusingParameters {
    fn has_changing_r(&self) -> bool {
        self.productivity_step_sd > 0.0 || !self.covariate_changes.is_empty()
    }

    /// So many steps from now. The covariate stays at its last value.
    fn r_at(&self, steps: usize, productivity: f64) -> f64 {
        if !self.has_changing_r() {
            return self.r;
        }
        let change = self.covariate_changes.get(steps).or(self.covariate_changes.last()).unwrap_or(&0.0);
        self.r * (self.covariate_effect * change + productivity).exp()
    }
}

/// The standard normal noise of one step: of biomass, of F and of productivity.
type StepNoise = [f64; 3];

#[derive(Clone)]
pub(crate) struct Diffusing {
    parameters: Arc<DiffusingParameters>,
    /// Without its season.
    ln_f: f64,
    productivity: f64,
    /// The noise of the next few steps, where the data reach so far.
    known_noise: Vec<StepNoise>,
    steps_taken: usize,
}

/// A year that is still to be fished. Its noise is drawn, so that any F can be tried on it.
pub(super) struct YearAhead<'a> {
    stock: &'a Diffusing,
    ln_depletion: f64,
    noise: Vec<StepNoise>,
}

/// What became of a year. The catch is a share of K.
#[derive(Clone, Copy)]
pub(super) struct FishedYear {
    pub catch: f64,
    pub mean_f: f64,
    pub ln_depletion: f64,
    ln_f: f64,
    productivity: f64,
}

impl Diffusing {
    pub fn new(
        parameters: Arc<DiffusingParameters>,
        ln_f: f64,
        productivity: f64,
        known_noise: Vec<StepNoise>,
    ) -> Self {
        Self { parameters, ln_f, productivity, known_noise, steps_taken: 0 }
    }

    /// The year's one deviate seeds the noise of all its steps, so scenarios that share the one share the others.
    pub(super) fn year_ahead(&self, depletion: f64, deviate: f64) -> YearAhead<'_> {
        let mut generator = Seed(deviate.to_bits()).generator();
        let mut noise: Vec<StepNoise> =
            self.parameters.season.iter().map(|_| [(); 3].map(|()| normal(&mut generator))).collect();
        for (step, known) in noise.iter_mut().zip(&self.known_noise) {
            *step = *known;
        }
        YearAhead { stock: self, ln_depletion: depletion.ln(), noise }
    }

    /// The year as it is expected: biomass has just the noise that keeps its mean.
    pub(super) fn expected_year(&self, depletion: f64) -> YearAhead<'_> {
        let diffusion = &self.parameters.diffusion;
        let keeps_mean = 0.5 * diffusion.process_sd * diffusion.step.sqrt();
        YearAhead {
            stock: self,
            ln_depletion: depletion.ln(),
            noise: vec![[keeps_mean, 0.0, 0.0]; self.parameters.season.len()],
        }
    }

    pub(super) fn move_on(&mut self, year: &FishedYear) {
        self.ln_f = year.ln_f;
        self.productivity = year.productivity;
        self.steps_taken += self.parameters.season.len();
        self.known_noise.drain(..self.parameters.season.len().min(self.known_noise.len()));
    }

    /// Fmsy and MSY follow the productivity of the moment, and Bmsy stays.
    pub(super) fn update_points(&self, points: &mut ReferencePoints<f64>) {
        let parameters = &self.parameters;
        if parameters.has_changing_r() {
            let r = parameters.r_at(self.steps_taken, self.productivity);
            let now = if parameters.has_stochastic_points {
                parameters.diffusion.stochastic_points(r)
            } else {
                parameters.diffusion.deterministic_points(r)
            };
            *points = ReferencePoints { bmsy_k: points.bmsy_k, ..now };
        }
    }
}

impl YearAhead<'_> {
    /// With F held at a yearly mean, apart from its season.
    pub fn at_f(&self, f: f64) -> FishedYear {
        self.run(f / self.stock.parameters.mean_season, 0.0)
    }

    /// With F walking on from where it is.
    pub fn unmanaged(&self) -> FishedYear {
        self.run(self.stock.ln_f.exp(), self.stock.parameters.f_step_sd)
    }

    /// With the F that takes a catch, given as a share of K; or with the cap on F, if that takes less.
    ///
    /// Catch is concave in F, so secant steps from zero climb to the root and do not pass it.
    pub fn taking(&self, catch: f64, largest_f: f64) -> FishedYear {
        let mut last_f = 0.0;
        let mut last_catch = 0.0;
        let mut year = self.at_f((catch / self.ln_depletion.exp()).min(largest_f));
        for _ in 0..MOST_TRIALS {
            let shortfall = catch - year.catch;
            let is_at_cap = year.mean_f >= largest_f * (1.0 - CATCH_TOLERANCE) && shortfall > 0.0;
            if shortfall.abs() <= CATCH_TOLERANCE * year.catch || is_at_cap {
                break;
            }
            let slope = (year.catch - last_catch) / (year.mean_f - last_f);
            let next_f = if slope > 0.0 { (year.mean_f + shortfall / slope).min(largest_f) } else { largest_f };
            last_f = year.mean_f;
            last_catch = year.catch;
            year = self.at_f(if next_f > 0.0 { next_f } else { 0.5 * last_f });
        }
        year
    }

    fn run(&self, mut unseasonal_f: f64, f_step_sd: f64) -> FishedYear {
        let parameters = &*self.stock.parameters;
        let diffusion = &parameters.diffusion;
        let biomass_step_sd = diffusion.process_sd * diffusion.step.sqrt();

        let mut ln_depletion = self.ln_depletion;
        let mut productivity = self.stock.productivity;
        let mut catch = 0.0;
        let mut mean_f = 0.0;
        for (step, (&season, &[of_biomass, of_f, of_productivity])) in
            parameters.season.iter().zip(&self.noise).enumerate()
        {
            let f = unseasonal_f * season;
            catch += f * ln_depletion.exp() * diffusion.step;
            mean_f += unseasonal_f * parameters.mean_season * diffusion.step;

            let r = parameters.r_at(self.stock.steps_taken + step, productivity);
            ln_depletion =
                diffusion.expected(ln_depletion, diffusion.growth(r, ln_depletion), f) + biomass_step_sd * of_biomass;
            productivity =
                parameters.productivity_kept * productivity + parameters.productivity_step_sd * of_productivity;
            if f_step_sd > 0.0 {
                unseasonal_f *= (f_step_sd * of_f).exp();
            }
        }
        FishedYear { catch, mean_f, ln_depletion, ln_f: unseasonal_f.ln(), productivity }
    }
}
