//! The simulated fishery of Maury's method, for a reader to see.

use crate::biology::Biology;
use crate::failure::Failure;
use crate::maury;
use crate::options::Effort;

/// Each year of the history to which Maury's method fits a production model. Catches are shares of the unfished
/// biomass of all ages.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EffortHistory {
    /// The fishing mortality of a fully selected age.
    pub nominal: Vec<f64>,
    /// The catch over the year's mean biomass of all ages.
    pub effective: Vec<f64>,
    /// What the age-structured stock gave.
    pub catch: Vec<f64>,
    fitted_to_nominal: Option<Vec<f64>>,
    fitted_to_effective: Option<Vec<f64>>,
}

impl EffortHistory {
    /// Simulates the history, and fits it with each kind of effort.
    pub fn new(biology: &Biology) -> Result<Self, Failure> {
        let f_msy = biology.f_msy()?;
        let unfished = biology.equilibrium(0.0).total;
        let history = |effort| maury::History::simulate(biology, f_msy, effort);
        let fitted = |effort| {
            let fit = maury::fit(biology, f_msy, effort).ok()?;
            Some(fit.catches.iter().map(|catch| catch / unfished).collect())
        };

        let nominal = history(Effort::Nominal);
        Ok(Self {
            nominal: nominal.efforts,
            effective: history(Effort::Effective).efforts,
            catch: nominal.ln_catches.iter().map(|ln_catch| ln_catch.exp() / unfished).collect(),
            fitted_to_nominal: fitted(Effort::Nominal),
            fitted_to_effective: fitted(Effort::Effective),
        })
    }

    /// The catches of the production model that is driven by one kind of effort; `None` if no such model fits.
    pub fn fitted_catch(&self, effort: Effort) -> Option<&[f64]> {
        match effort {
            Effort::Nominal => self.fitted_to_nominal.as_deref(),
            Effort::Effective => self.fitted_to_effective.as_deref(),
        }
    }
}
