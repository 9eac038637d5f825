//! A stock as numbers at age, for each unfished recruit.
//!
//! A year has three parts: [`fish`](Cohorts::fish) or [`take`](Cohorts::take) gives its mortality,
//! [`observe`](Cohorts::observe) says what each gear sees under that mortality, and [`advance`](Cohorts::advance) ages
//! the survivors and adds the recruits of the year's spawning.

use std::sync::Arc;

use shoal_model::age::{CatchSolver, Gear, Mortality, Recruitment, Stock, Weights};
use shoal_model::likelihood::autoregress;

/// Deviations of log recruitment from the curve, as an AR(1) series.
#[derive(Clone, Copy, Default)]
pub(crate) struct RecruitmentNoise {
    /// The standard deviation of the innovations.
    pub sd: f64,
    pub rho: f64,
    /// Taken off each deviation. With 0 the curve gives median recruitment, and with half the variance the mean.
    pub bias: f64,
}

/// What does not change from year to year.
pub(crate) struct CohortBiology {
    pub weights: Arc<Weights>,
    pub natural_mortality: Vec<f64>,
    pub recruitment: Recruitment,
    pub steepness: f64,
    /// For each unfished recruit.
    pub unfished_spawning: f64,
    pub noise: RecruitmentNoise,
    /// The selectivities of everything that fishes or observes.
    pub gear: Gear,
}

#[derive(Clone)]
pub(crate) struct Cohorts {
    pub biology: Arc<CohortBiology>,
    /// At the start of the year.
    pub numbers: Vec<f64>,
    /// The deviation of the youngest cohort; `None` before the first.
    deviation: Option<f64>,
}

impl Cohorts {
    pub fn new(biology: CohortBiology, numbers: Vec<f64>, deviation: Option<f64>) -> Self {
        Self { biology: Arc::new(biology), numbers, deviation }
    }

    /// The year's mortality at a fishing mortality for each gear. Gears past the end of `f` only observe.
    pub fn fish(&self, f: &[f64]) -> Mortality<f64> {
        let mut year = Mortality::new(self.numbers.len());
        self.biology.gear.fish(&self.biology.natural_mortality, &self.numbers, f, &mut year);
        year
    }

    /// The fishing mortality at which a single gear lands a catch, and the year's mortality then.
    pub fn take(&self, catch: f64) -> (f64, Mortality<f64>) {
        let ages = self.numbers.len();
        let mut year = Mortality::new(ages);
        let mut f = [0.0];
        let CohortBiology { gear, natural_mortality, .. } = &*self.biology;
        CatchSolver::new(ages, 1).take(gear, natural_mortality, &self.numbers, &[catch], &mut f, &mut year);
        (f[0], year)
    }

    /// The biomass that a gear sees, on average through the year. Its catch is that times its fishing mortality.
    pub fn observe(&self, gear: usize, year: &Mortality<f64>) -> f64 {
        self.biology.gear.catch_per_f(gear, year)
    }

    /// Moves on to the start of the next year. `deviate` is the standard normal noise of its recruitment.
    pub fn advance(&mut self, year: &Mortality<f64>, deviate: f64) {
        let recruits = self.stock().recruits(&self.numbers, self.biology.unfished_spawning);
        year.age(&mut self.numbers, recruits);
        self.vary_recruits(deviate);
    }

    /// Gives the youngest cohort its deviation.
    pub fn vary_recruits(&mut self, deviate: f64) {
        let noise = self.biology.noise;
        let deviation = autoregress(self.deviation, noise.rho, noise.sd, deviate);
        self.numbers[0] *= (deviation - noise.bias).exp();
        self.deviation = Some(deviation);
    }

    /// Spawning biomass, as a share of the unfished.
    pub fn depletion(&self) -> f64 {
        self.stock().spawning_biomass(&self.numbers) / self.biology.unfished_spawning
    }

    fn stock(&self) -> Stock<'_, f64> {
        Stock {
            weights: &self.biology.weights,
            natural_mortality: &self.biology.natural_mortality,
            recruitment: self.biology.recruitment,
            steepness: self.biology.steepness,
        }
    }
}
