//! The `[model]` table: the choice on which the meaning of the other tables depends.

use shoal_assess::fit;
use shoal_assess::spec::{AgeStructure, CurveKind, Model};
use shoal_model::Step;

use super::section::Section;

pub(super) struct Choice {
    kind: String,
    /// `None` in the ASPM.
    pub curve: Option<CurveKind>,
    pub step: Step,
    description: String,
}

impl Choice {
    pub fn read(model: &Section) -> Self {
        let kind = model.word("type");
        let curve = (kind != "aspm").then(|| model.choice("curve"));
        let step = match kind.as_str() {
            "production" => model.choice("step"),
            "procean" if model.has("step") && model.choice::<Step>("step") != Step::Continuous => {
                model.refuse("step", "PROCEAN is continuous", "remove `step`").unwrap_or(Step::Continuous)
            }
            "procean" => Step::Continuous,
            _ => Step::Discrete,
        };
        let description = format!(
            "the {kind} model{}",
            if curve.is_some() { format!(" with the {} curve", model.word("curve")) } else { String::new() }
        );
        Self { kind, curve, step, description }
    }

    pub fn is_production(&self) -> bool {
        self.kind == "production"
    }

    pub fn is_procean(&self) -> bool {
        self.kind == "procean"
    }

    pub fn is_aspm(&self) -> bool {
        self.kind == "aspm"
    }

    pub fn model(&self, ages: Option<AgeStructure>) -> Option<Model> {
        match self.curve {
            Some(curve) if self.is_procean() => Some(Model::Procean(curve)),
            Some(curve) => Some(Model::Production(curve, self.step)),
            None => ages.map(Model::Aspm),
        }
    }
}

/// The model, and for `fit` the estimator.
pub(super) struct Setup<'a> {
    pub choice: Choice,
    pub fit: Option<&'a fit::Options>,
}

impl Setup<'_> {
    /// Whether the estimator knows error variances. Those that sum residuals do not.
    pub fn has_variances(&self) -> bool {
        self.fit.is_none_or(|fit| !fit.method.uses_residuals())
    }

    /// Whether priors are densities, and not only starts and bounds.
    pub fn uses_priors(&self) -> bool {
        self.fit.is_none_or(|fit| fit.method == fit::Method::Map)
    }

    pub fn describe(&self) -> String {
        let method = self.fit.and_then(|fit| toml::Value::try_from(fit.method).ok());
        format!(
            "{}{}",
            self.choice.description,
            method.map(|method| format!(", fitted by {method}")).unwrap_or_default()
        )
    }
}
