//! The choice of model.

use serde::{Deserialize, Serialize};
use shoal_model::Step;
use shoal_model::age::{Recruitment, Weights};
use shoal_model::curves::CurveKind;

use super::spict::Spict;

use super::aspm_options::AspmOptions;

/// The dynamics of the stock.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    /// The state-space production model.
    Production(CurveKind, Step),
    /// The continuous production model driven by effort (Maury and Chassot 2001).
    Procean(CurveKind),
    /// The age-structured production model (Nishida and Shono 2005).
    Aspm(AgeStructure),
    /// Production in continuous time, with F as a random walk (Pedersen and Berg 2017).
    Spict(Box<Spict>),
}

/// The fixed biology of the ASPM.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AgeStructure {
    /// The age of recruitment.
    pub first_age: u32,
    /// Weights at age.
    pub weights: Weights,
    /// Natural mortality at age, before it is multiplied by `natural_mortality` or `mortality_scale`.
    pub mortality_at_age: Vec<f64>,
    /// The stock-recruitment curve.
    pub recruitment: Recruitment,
    /// The weight of the recruitment deviations' density (λ₂ of equation 23).
    pub recruitment_weight: f64,
    /// The weight of the prior on the initial state (λ₃).
    pub initial_weight: f64,
    /// The parts that are off unless they are asked for.
    #[serde(default, skip_serializing_if = "AspmOptions::is_default")]
    pub options: AspmOptions,
}

impl AgeStructure {
    /// The weights that hold in a year. Spawning output is the same in all, so that K keeps one meaning.
    pub fn weights_in(&self, year: i32) -> Weights {
        match self.options.weight_blocks.iter().rfind(|block| block.from <= year) {
            Some(block) => {
                Weights { start: block.start.clone(), mid: block.mid.clone(), spawning: self.weights.spawning.clone() }
            }
            None => self.weights.clone(),
        }
    }
}
