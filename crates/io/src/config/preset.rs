//! `preset = "jabba"`, which changes defaults and nothing else. Each reader asks for it where it has a default.

use shoal_assess::fit::{self, Method};

use super::keys::{ModelType, Preset, catch, index, model, priors, root};
use super::model::ModelChoice;
use super::record::{Record, Setting};
use super::section::Section;

/// The keys whose defaults a preset changes, by their tables.
const CHANGED: [(&str, &[&str]); 5] = [
    (
        root::PRIORS.name,
        &[
            priors::R.name,
            priors::K.name,
            priors::INITIAL_DEPLETION.name,
            priors::M.name,
            priors::PROCESS_VARIANCE.name,
            priors::INDEX_VARIANCE.name,
            priors::Q.name,
            priors::SOFT_BOUNDS.name,
        ],
    ),
    (root::MODEL.name, &[model::CRASH_FLOOR.name]),
    (root::CATCH.name, &[catch::SDLOG.name]),
    (root::INDEX.name, &[index::FIXED_SD.name, index::SE_MISSING.name, index::LAG.name]),
    (root::EFFORT.name, &[index::FIXED_SD.name, index::LAG.name]),
];

/// The preset, if there is one and the model and the estimator can take it. `fit` is `None` for a posterior.
pub(super) fn read(top: &Section, model: ModelChoice, fit: Option<&fit::Options>) -> Option<Preset> {
    let preset = top.get(root::PRESET)?;
    if model.kind() != ModelType::Production {
        let problem = format!("JABBA's defaults are for the production model, and this is {}", model.describe());
        return top.refuse(root::PRESET, problem, "remove it, or change `model.type`");
    }
    if fit.is_some_and(|fit| fit.method != Method::Map) {
        let problem = "JABBA's defaults are priors, and this estimator uses none";
        return top.refuse(root::PRESET, problem, "set `method = \"map\"` under `[fit]`, or use `shoal run`");
    }
    Some(preset)
}

impl Record {
    /// The settings that the config's `preset` gave their values.
    pub fn set_by_preset(&self) -> impl Iterator<Item = &Setting> {
        let has_preset = self.settings.iter().any(|setting| setting.key == root::PRESET.name);
        self.settings.iter().filter(move |setting| has_preset && setting.is_default && is_changed(&setting.key))
    }
}

fn is_changed(dotted_key: &str) -> bool {
    let mut names = dotted_key.split('.').filter(|part| part.parse::<usize>().is_err());
    let (Some(table), Some(key)) = (names.next(), names.next()) else { return false };
    CHANGED.iter().any(|(changed_table, keys)| *changed_table == table && keys.contains(&key))
}
