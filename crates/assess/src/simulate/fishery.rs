//! An age-structured stock under fleets whose effort is given (Maury and Chassot 2001).

use std::sync::Arc;

use shoal_lanes::Number;
use shoal_model::age::Gear;
use shoal_priors::{Biology, Biomass, Failure, LifeHistory, Schedule};
use shoal_sampler::{Generator, Seed, normal};

use super::history::History;
use super::truth::Truth;
use crate::error::Infeasible;
use crate::operating::{CohortBiology, Cohorts, RecruitmentNoise};

/// A fleet of the operating model.
#[derive(Clone, Debug)]
pub struct SimulatedFleet {
    /// Its name.
    pub name: String,
    /// Its selectivity.
    pub selectivity: Schedule,
    /// Its effort in each year.
    pub effort: Vec<f64>,
    /// Its catchability in the first year.
    pub q: f64,
    /// The yearly rise of its catchability, such as 0.02.
    pub q_trend: f64,
    /// The standard deviation of the yearly noise on its log catchability.
    pub q_sd: f64,
    /// The standard deviation of the error of its reported log catch.
    pub catch_sd: f64,
}

/// An index of the biomass that a selectivity sees, on average through the year.
#[derive(Clone, Debug)]
pub struct SimulatedIndex {
    /// Its name.
    pub name: String,
    /// Its selectivity.
    pub selectivity: Schedule,
    /// Its first year.
    pub first_year: i32,
    /// The yearly rise of its catchability.
    pub q_trend: f64,
    /// The standard deviation of its log error.
    pub sd: f64,
}

/// A stock that starts unfished, and the fleets and indices on it.
#[derive(Clone, Debug)]
pub struct Fishery {
    /// The biology. Each simulation draws its uncertain inputs anew.
    pub life: LifeHistory,
    /// The first year.
    pub first_year: i32,
    /// The number of years.
    pub years: usize,
    /// The unfished total biomass.
    pub unfished_biomass: f64,
    /// The standard deviation of the innovations of log recruitment.
    pub recruitment_sd: f64,
    /// Their autocorrelation.
    pub recruitment_rho: f64,
    /// The biomass that the true values refer to.
    pub biomass: Biomass,
    /// Whether the true Umsy is a fishing mortality, as in the ASPM, and not MSY / Bmsy.
    pub umsy_is_f: bool,
    /// Whether the stock-recruitment curve gives the median recruitment, as in an ASPM with deviations, and not the mean.
    pub curve_is_median: bool,
    /// The fleets.
    pub fleets: Vec<SimulatedFleet>,
    /// The indices.
    pub indices: Vec<SimulatedIndex>,
}

/// What one simulation of a [`Fishery`] gives.
#[derive(Clone, Debug)]
pub struct FisheryData {
    /// Each fleet's reported catch in each year.
    pub catches: Vec<Vec<f64>>,
    /// Each index's value in each year; NaN before it starts.
    pub indices: Vec<Vec<f64>>,
    /// The selectivity at age of each fleet, then of each index.
    pub selectivities: Vec<Vec<f64>>,
    /// The truth.
    pub truth: Truth,
}

/// Lognormal noise with a mean of 1.
fn noise(sd: f64, generator: &mut Generator) -> f64 {
    (sd * (normal(generator) - 0.5 * sd)).exp()
}

impl Fishery {
    /// Simulates it once. Reference points are those of the last year's pattern of fishing over the ages.
    pub fn simulate(&self, seed: Seed) -> Result<FisheryData, Infeasible> {
        self.run(&mut seed.generator())
            .map_err(|failure| Infeasible::new(failure.to_string(), "check `[life_history]` and the selectivities"))
    }

    fn run(&self, generator: &mut Generator) -> Result<FisheryData, Failure> {
        let inputs = self.life.draw(generator);
        let biology = self.life.biology(&inputs)?;
        let of_fleets = self.fleets.iter().map(|fleet| &fleet.selectivity);
        let schedules = of_fleets.chain(self.indices.iter().map(|index| &index.selectivity));
        let selectivities: Vec<_> =
            schedules.map(|schedule| self.life.shares(schedule, &inputs)).collect::<Result<_, _>>()?;

        let mut stock = self.unfished_stock(&biology, &selectivities);
        let ages = stock.numbers.len();
        let r0 = self.unfished_biomass / f64::dot(&biology.weights.start, &stock.numbers);
        stock.vary_recruits(normal(generator));

        let mut catches = vec![Vec::new(); self.fleets.len()];
        let mut indices = vec![Vec::new(); self.indices.len()];
        let mut history = History::new(r0, ages);
        for offset in 0..self.years {
            let year = self.first_year + offset as i32;

            let mut f = Vec::new();
            for fleet in &self.fleets {
                let q = fleet.q * (1.0 + fleet.q_trend).powi(offset as i32);
                f.push(q * fleet.effort[offset] * noise(fleet.q_sd, generator));
                history.record_catchability(&fleet.name, year, q);
            }
            let mortality = stock.fish(&f);

            let mean_biomass = f64::dot(&biology.weights.mid, &mortality.mean_numbers);
            for (gear, fleet) in self.fleets.iter().enumerate() {
                let effective_effort = f[gear] * stock.observe(gear, &mortality) / mean_biomass;
                history.record_effort(&fleet.name, year, fleet.effort[offset], effective_effort);

                let catch = r0 * f[gear] * stock.observe(gear, &mortality);
                catches[gear].push(catch * noise(fleet.catch_sd, generator));
            }
            for (number, index) in self.indices.iter().enumerate() {
                let seen = r0 / self.unfished_biomass * stock.observe(self.fleets.len() + number, &mortality);
                // The error is drawn before the index starts too, so that a later start changes no other number.
                let value = seen * (1.0 + index.q_trend).powi(year - index.first_year) * noise(index.sd, generator);
                indices[number].push(if year < index.first_year { f64::NAN } else { value });
            }

            let fishing_at_age: Vec<f64> = (0..ages).map(|age| stock.biology.gear.fishing_at(age, &f)).collect();
            history.record_year(year, &stock.numbers, &fishing_at_age);
            stock.advance(&mortality, normal(generator));
        }

        let truth = history.into_truth(biology, self.biomass, self.umsy_is_f)?;
        Ok(FisheryData { catches, indices, selectivities, truth })
    }

    /// Each selectivity is a gear of the stock: those of the fleets fish, and those of the indices only observe.
    fn unfished_stock(&self, biology: &Biology, selectivities: &[Vec<f64>]) -> Cohorts {
        let stock = biology.stock();
        let mut numbers = vec![0.0; biology.maturity.len()];
        stock.survivorship(0.0, &biology.maturity, &mut numbers);

        let sd = self.recruitment_sd;
        let rho = self.recruitment_rho;
        let bias = if self.curve_is_median { 0.0 } else { 0.5 * sd * sd / (1.0 - rho * rho) };
        let selectivities: Vec<&[f64]> = selectivities.iter().map(Vec::as_slice).collect();
        let cohort_biology = CohortBiology {
            weights: Arc::new(biology.weights.clone()),
            natural_mortality: biology.natural_mortality.clone(),
            recruitment: stock.recruitment,
            steepness: stock.steepness,
            unfished_spawning: stock.unfished_spawning(),
            noise: RecruitmentNoise { sd, rho, bias },
            gear: Gear::new(&selectivities, &biology.weights),
        };
        Cohorts::new(cohort_biology, numbers, None)
    }
}
