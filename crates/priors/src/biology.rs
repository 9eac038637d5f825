//! One age-structured stock, with nothing uncertain, and its equilibria.

use shoal_model::age::{Equilibrium, Recruitment, Stock, Weights};

use crate::failure::Failure;

/// The schedules at age of one draw.
#[derive(Clone, Debug)]
pub struct Biology {
    /// Weights and spawning output.
    pub weights: Weights,
    /// The share that is mature at each age.
    pub maturity: Vec<f64>,
    /// The fleets' selectivities, mixed by their shares.
    pub selectivity: Vec<f64>,
    /// Natural mortality at each age, per year.
    pub natural_mortality: Vec<f64>,
    /// The share of unfished recruitment that a fifth of the unfished spawners give.
    pub steepness: f64,
    /// The stock-recruitment curve.
    pub recruitment: Recruitment,
}

impl Biology {
    /// The view that the age-structured equations take.
    pub fn stock(&self) -> Stock<'_, f64> {
        let Self { weights, natural_mortality, recruitment, steepness, .. } = self;
        Stock { weights, natural_mortality, recruitment: *recruitment, steepness: *steepness }
    }

    /// The equilibrium under a fishing mortality.
    pub fn equilibrium(&self, f: f64) -> Equilibrium<f64> {
        let stock = self.stock();
        stock.equilibrium(f, &self.selectivity, stock.unfished_spawning())
    }

    /// The fishing mortality at MSY.
    pub fn f_msy(&self) -> Result<f64, Failure> {
        let f_msy = self.stock().f_msy(&self.selectivity);
        if f_msy.is_finite() { Ok(f_msy) } else { Err(Failure::NoPeak) }
    }

    /// Whether the stock could sustain itself.
    pub(crate) fn check_viable(&self) -> Result<(), Failure> {
        let (least_steepness, greatest_steepness) = self.recruitment.steepness_range();
        if !(self.steepness > least_steepness && self.steepness <= greatest_steepness) {
            return Err(Failure::Steepness);
        }
        if !self.natural_mortality.iter().all(|&mortality| mortality > 0.0) {
            return Err(Failure::Mortality);
        }
        if !self.weights.spawning.iter().any(|&output| output > 0.0) {
            return Err(Failure::NeverMatures);
        }
        Ok(())
    }

    /// Whether the fishery selects some age that weighs anything.
    pub(crate) fn is_ever_caught(&self) -> bool {
        self.selectivity.iter().zip(&self.weights.mid).any(|(selected, weight)| selected * weight > 0.0)
    }
}
