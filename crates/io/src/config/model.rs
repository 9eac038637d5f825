//! The `[model]` table: the choice on which the meaning of the other tables depends.
//!
//! The other readers ask what the model has, and each answer is a full match, so that a new model must give them all.

use shoal_assess::spec::{AgeStructure, Model};
use shoal_model::Step;
use shoal_model::curves::CurveKind;

use super::keys::{ModelType, model};
use super::section::Section;

#[derive(Clone, Copy)]
pub(super) enum ModelChoice {
    Production { curve: CurveKind, step: Step },
    Procean { curve: CurveKind },
    Aspm,
    Spict { curve: CurveKind },
}

impl ModelChoice {
    pub fn read(section: &Section) -> Self {
        match section.get(model::TYPE) {
            ModelType::Production => {
                Self::Production { curve: section.get(model::CURVE), step: section.get(model::STEP) }
            }
            ModelType::Procean => {
                let curve = section.get(model::CURVE);
                if section.has(model::STEP) && section.get(model::STEP) != Step::Continuous {
                    section.fail(model::STEP, "PROCEAN is continuous", "remove `step`");
                }
                Self::Procean { curve }
            }
            ModelType::Aspm => Self::Aspm,
            ModelType::Spict => {
                Self::Spict { curve: section.get_preset(model::CURVE, Some(CurveKind::PellaTomlinson)) }
            }
        }
    }

    /// A yearly model itself. One that [has ages](Self::has_ages) needs their structure.
    pub fn with_ages(self, structure: Option<AgeStructure>) -> Option<Model> {
        match self {
            Self::Production { curve, step } => Some(Model::Production(curve, step)),
            Self::Procean { curve } => Some(Model::Procean(curve)),
            Self::Aspm => structure.map(Model::Aspm),
            Self::Spict { .. } => None,
        }
    }

    pub fn kind(self) -> ModelType {
        match self {
            Self::Production { .. } => ModelType::Production,
            Self::Procean { .. } => ModelType::Procean,
            Self::Aspm => ModelType::Aspm,
            Self::Spict { .. } => ModelType::Spict,
        }
    }

    pub fn curve(self) -> Option<CurveKind> {
        match self {
            Self::Production { curve, .. } | Self::Procean { curve } | Self::Spict { curve } => Some(curve),
            Self::Aspm => None,
        }
    }

    /// Whether it is SPiCT's, whose data come by interval and not by year.
    pub fn is_spict(self) -> bool {
        self.kind() == ModelType::Spict
    }

    /// How growth and catch share a year. SPiCT's small steps are discrete ones.
    pub fn step(self) -> Step {
        match self {
            Self::Production { step, .. } => step,
            Self::Procean { .. } => Step::Continuous,
            Self::Aspm | Self::Spict { .. } => Step::Discrete,
        }
    }

    /// Whether it needs a life history, and a selectivity for each series.
    pub fn has_ages(self) -> bool {
        match self {
            Self::Aspm => true,
            Self::Production { .. } | Self::Procean { .. } | Self::Spict { .. } => false,
        }
    }

    /// Whether effort may drive a fleet, whose catches are then fitted.
    pub fn takes_effort(self) -> bool {
        match self {
            Self::Procean { .. } => true,
            Self::Production { .. } | Self::Aspm | Self::Spict { .. } => false,
        }
    }

    /// Whether the biomass and the catch may each have a yearly error, which Conser's estimator needs too.
    pub fn has_state_errors(self) -> bool {
        match self {
            Self::Production { .. } => true,
            Self::Procean { .. } | Self::Aspm | Self::Spict { .. } => false,
        }
    }

    /// Such as "the production model with the fox curve".
    pub fn describe(self) -> String {
        let name = model::TYPE.kind.word(self.kind());
        match self.curve() {
            Some(curve) => format!("the {name} model with the {} curve", curve.word()),
            None => format!("the {name} model"),
        }
    }
}
