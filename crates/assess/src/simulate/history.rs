//! The true history of a simulated age-structured stock, in the terms of an assessment.

use shoal_lanes::Number;
use shoal_priors::{Biology, Biomass, Failure};

use super::truth::Truth;
use crate::layout::{Label, Name};
use crate::quantity::Quantity;

/// The stock at the start of one year, for each unfished recruit.
struct PastYear {
    year: i32,
    numbers: Vec<f64>,
    /// The fishing mortality of the most fished age.
    f: f64,
}

/// Collects the years as they are simulated.
pub(super) struct History {
    /// Unfished recruitment.
    r0: f64,
    years: Vec<PastYear>,
    /// The fishing mortality at age of the last fished year, as a share of its greatest.
    pattern: Vec<f64>,
    values: Vec<(Label, f64)>,
}

impl History {
    pub fn new(r0: f64, ages: usize) -> Self {
        Self { r0, years: Vec::new(), pattern: vec![0.0; ages], values: Vec::new() }
    }

    pub fn record_catchability(&mut self, fleet: &str, year: i32, q: f64) {
        self.values.push((Label::Yearly(Name::of_series(Quantity::Catchability, fleet), year), q));
    }

    /// A year with no effort has no catch per effort, and so no catchability of the population.
    pub fn record_effort(&mut self, fleet: &str, year: i32, nominal: f64, effective: f64) {
        let label = |quantity| Label::Yearly(Name::of_series(quantity, fleet), year);
        if nominal > 0.0 {
            self.values.push((label(Quantity::PopulationCatchability), effective / nominal));
            self.values.push((label(Quantity::EffectiveEffort), effective));
        }
    }

    pub fn record_year(&mut self, year: i32, numbers: &[f64], fishing_at_age: &[f64]) {
        let f = fishing_at_age.iter().copied().fold(0.0, f64::max);
        if f > 0.0 {
            self.pattern = fishing_at_age.iter().map(|at_age| at_age / f).collect();
        }
        self.values.push((Label::Yearly(Quantity::Recruits.into(), year), self.r0 * numbers[0]));
        self.years.push(PastYear { year, numbers: numbers.to_vec(), f });
    }

    /// Reference points are those of the last pattern of fishing, in the given measure of biomass. Umsy is Fmsy if
    /// `umsy_is_f`, and otherwise MSY / Bmsy.
    pub fn into_truth(mut self, mut biology: Biology, measure: Biomass, umsy_is_f: bool) -> Result<Truth, Failure> {
        biology.selectivity = self.pattern;
        let f_msy = biology.f_msy()?;
        let at_msy = biology.equilibrium(f_msy);
        let k = self.r0 * measure.of(&biology.equilibrium(0.0));
        let bmsy = self.r0 * measure.of(&at_msy);
        let msy = self.r0 * at_msy.catch;

        let mut variables = vec![
            (Quantity::K, k),
            (Quantity::Msy, msy),
            (Quantity::Bmsy, bmsy),
            (Quantity::Umsy, if umsy_is_f { f_msy } else { msy / bmsy }),
            (Quantity::BmsyOverK, bmsy / k),
            (Quantity::MsyOverK, msy / k),
            (Quantity::Fmsy, f_msy),
        ];
        if let Ok([r, m]) = biology.maunder(f_msy, measure) {
            variables.extend([(Quantity::R, r), (Quantity::M, m)]);
        }

        let per_fish = biomass_per_fish(&biology, measure);
        for (offset, past) in self.years.iter().enumerate() {
            let biomass = self.r0 * f64::dot(&per_fish, &past.numbers);
            let status = [
                (Quantity::Depletion, biomass / k),
                (Quantity::BOverBmsy, biomass / bmsy),
                (Quantity::UOverUmsy, past.f / f_msy),
            ];
            self.values.push((Label::Yearly(Quantity::Biomass.into(), past.year), biomass));
            self.values.extend(status.map(|(quantity, value)| (Label::Yearly(quantity.into(), past.year), value)));
            if offset + 1 == self.years.len() {
                variables.push((Quantity::CurrentBiomass, biomass));
                variables.extend(status);
            }
        }

        self.values.extend(variables.into_iter().map(|(quantity, value)| (Label::Variable(quantity.into()), value)));
        Ok(Truth::new(&self.values))
    }
}

/// What one fish of each age adds to a measure of biomass.
fn biomass_per_fish(biology: &Biology, measure: Biomass) -> Vec<f64> {
    let weights = &biology.weights;
    match measure {
        Biomass::Total => weights.start.clone(),
        Biomass::Spawning => weights.spawning.clone(),
        Biomass::Exploitable => {
            weights.start.iter().zip(&biology.selectivity).map(|(weight, share)| weight * share).collect()
        }
    }
}
