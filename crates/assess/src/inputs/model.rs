//! The choice of model.

use serde::{Deserialize, Serialize};
use shoal_model::Step;
use shoal_model::age::{Recruitment, Weights};
use shoal_model::curves::CurveKind;

use super::spict::Spict;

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
}
