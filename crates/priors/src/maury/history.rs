//! The noiseless history of rising effort that an age-structured stock is put through.

use shoal_lanes::{Kernel, Number, Real, dispatch};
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
        dispatch(Simulation { biology, f_msy, effort })
    }
}

struct Simulation<'a> {
    biology: &'a Biology,
    f_msy: f64,
    effort: Effort,
}

impl Kernel for Simulation<'_> {
    type Output = History;

    #[inline(always)]
    fn run<R: Real>(self) -> History {
        let Self { biology, f_msy, effort } = self;
        let stock = biology.stock();
        let gear = Gear::new(&[&biology.selectivity], &biology.weights);
        let unfished_spawning = stock.unfished_spawning();
        let f_in_year = |year: usize| FINAL_F_OVER_F_MSY * f_msy * (year as f64 / RISING_YEARS).min(1.0);
        let fishing: Vec<f64> = (1..=YEARS).map(f_in_year).collect();

        let ages = biology.selectivity.len();
        let mut mortality = Mortality::new(ages);
        let mut numbers = vec![0.0; ages];
        stock.survivorship(0.0, &biology.selectivity, &mut numbers);

        // The fate of one fish does not depend on the years before, so it is worked out with a year in each lane.
        let natural_mortality: Vec<R> = biology.natural_mortality.iter().map(|&rate| R::splat(rate)).collect();
        let one_fish = vec![R::splat(1.0); ages];
        let mut per_fish = Mortality::new(ages);

        let mut history = History { efforts: Vec::with_capacity(YEARS), ln_catches: Vec::with_capacity(YEARS) };
        for years in fishing.chunks(R::WIDTH) {
            gear.fish(&natural_mortality, &one_fish, &[R::load_padded(years)], &mut per_fish);

            for (lane, &f) in years.iter().enumerate() {
                for age in 0..ages {
                    mortality.survival[age] = per_fish.survival[age].lanes()[lane];
                    mortality.mean_numbers[age] = numbers[age] * per_fish.mean_numbers[age].lanes()[lane];
                }
                let catch = f * gear.catch_per_f(0, &mortality);

                let recruits = stock.recruits(&numbers, unfished_spawning);
                mortality.age(&mut numbers, recruits);

                history.ln_catches.push(catch.ln());
                history.efforts.push(match effort {
                    Effort::Nominal => f,
                    Effort::Effective => catch / f64::dot(&biology.weights.mid, &mortality.mean_numbers),
                });
            }
        }
        history
    }
}
