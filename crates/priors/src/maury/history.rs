//! The noiseless history of rising effort that an age-structured stock is put through.

use shoal_lanes::Number;
use shoal_model::age::{Gear, Mortality};

use crate::biology::Biology;
use crate::options::Effort;

/// The length of the history.
const YEARS: usize = 100;
/// Fishing mortality rises evenly for so many years, slowly enough for the stock to stay near its equilibrium.
const RISING_YEARS: f64 = 70.0;
/// It then stays at this many times Fmsy, so that the history shows both sides of the peak of yield.
const FINAL_F_OVER_F_MSY: f64 = 1.5;

/// What the age-structured stock gave in each year.
pub(crate) struct History {
    pub efforts: Vec<f64>,
    pub ln_catches: Vec<f64>,
}

impl History {
    pub fn simulate(biology: &Biology, f_msy: f64, effort: Effort) -> Self {
        let stock = biology.stock();
        let gear = Gear::new(&[&biology.selectivity], &biology.weights);
        let unfished_spawning = stock.unfished_spawning();

        let ages = biology.selectivity.len();
        let mut mortality = Mortality::new(ages);
        let mut numbers = vec![0.0; ages];
        stock.survivorship(0.0, &biology.selectivity, &mut numbers);

        let mut history = Self { efforts: Vec::with_capacity(YEARS), ln_catches: Vec::with_capacity(YEARS) };
        for year in 1..=YEARS {
            let f = FINAL_F_OVER_F_MSY * f_msy * (year as f64 / RISING_YEARS).min(1.0);
            gear.fish(&biology.natural_mortality, &numbers, &[f], &mut mortality);
            let catch = f * gear.catch_per_f(0, &mortality);

            let recruits = stock.recruits(&numbers, unfished_spawning);
            mortality.age(&mut numbers, recruits);

            history.ln_catches.push(catch.ln());
            history.efforts.push(match effort {
                Effort::Nominal => f,
                Effort::Effective => catch / f64::dot(&biology.weights.mid, &mortality.mean_numbers),
            });
        }
        history
    }
}
