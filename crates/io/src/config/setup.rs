//! The model and the estimator together, which decide what the other tables may hold.

use shoal_assess::fit::{self, Method};

use super::keys::{self, Preset, root};
use super::model::ModelChoice;
use super::purpose::Purpose;
use super::section::Section;
use super::{estimation, preset};

pub(super) struct Setup {
    pub model: ModelChoice,
    /// `None` for a posterior.
    pub fit: Option<fit::Options>,
    preset: Option<Preset>,
}

impl Setup {
    pub fn read(top: &Section, purpose: Purpose) -> Self {
        let model = ModelChoice::read(&top.table(root::MODEL));
        let fit = match purpose {
            Purpose::Run => None,
            Purpose::Fit => Some(estimation::fit(top, model)),
        };
        let preset = preset::read(top, model, fit.as_ref());
        Self { model, fit, preset }
    }

    /// Whether JABBA's defaults take the place of shoal's own.
    pub fn follows_jabba(&self) -> bool {
        self.preset == Some(Preset::Jabba)
    }

    /// JABBA's default, if the config follows it.
    pub fn jabbas<T>(&self, default: T) -> Option<T> {
        self.follows_jabba().then_some(default)
    }

    pub fn is_fit(&self) -> bool {
        self.fit.is_some()
    }

    /// Whether the estimator is Conser's, which finds the first biomass and the process errors from the index.
    pub fn is_consers(&self) -> bool {
        self.fit.as_ref().is_some_and(|fit| fit.process_weight.is_some())
    }

    /// Whether the estimator knows error variances. Those that sum residuals do not.
    pub fn has_variances(&self) -> bool {
        self.fit.as_ref().is_none_or(|fit| !fit.method.uses_residuals())
    }

    /// Whether priors are densities, and not only starts and bounds.
    pub fn uses_priors(&self) -> bool {
        self.fit.as_ref().is_none_or(|fit| fit.method == Method::Map)
    }

    pub fn describe(&self) -> String {
        let model = self.model.describe();
        match &self.fit {
            Some(fit) => format!("{model}, fitted by \"{}\"", keys::fit::METHOD.kind.word(fit.method)),
            None => model,
        }
    }
}
