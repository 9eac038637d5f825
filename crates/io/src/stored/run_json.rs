//! `run.json`: what was asked for, what was read, and whether the result may be used.

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use shoal_sampler::Facts;

use super::json::FORMAT_VERSION;
use crate::config::{InputFile, Record, Setting};

/// `run.json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The version of the program.
    pub version: String,
    /// The command that made the folder.
    pub command: String,
    /// Whether the result may be used: converged, identified, and with no job failed.
    pub converged: bool,
    /// Why not, with what to try.
    pub problems: Vec<String>,
    /// The title.
    pub title: String,
    /// The units of catch and biomass.
    pub units: String,
    /// The seed.
    pub seed: u64,
    /// The config, with every default filled in.
    pub config: Json,
    /// The keys whose values are defaults.
    pub defaults: Vec<String>,
    /// Those of them that the config's `preset` set.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub set_by_preset: Vec<String>,
    /// The files that were read.
    pub inputs: Vec<InputFile>,
    /// What the sampler did.
    pub sampler: Option<Facts>,
    /// The vector instructions that were used.
    pub instruction_set: String,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// Seconds spent on each stage.
    pub timings: serde_json::Map<String, Json>,
}

impl Manifest {
    /// The part that a config gives.
    pub fn new(command: &str, record: &Record, seed: u64) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            command: command.to_owned(),
            title: record.title.clone(),
            units: record.units.clone(),
            seed,
            config: nested(&record.settings),
            defaults: record
                .settings
                .iter()
                .filter(|setting| setting.is_default)
                .map(|setting| setting.key.clone())
                .collect(),
            set_by_preset: record.set_by_preset().map(|setting| setting.key.clone()).collect(),
            inputs: record.inputs.clone(),
            warnings: record.warnings.clone(),
            ..Self::default()
        }
    }
}

/// Dotted keys as nested JSON. A number in a key counts the tables of a list from 1.
pub fn nested(settings: &[Setting]) -> Json {
    let mut root = json!({});
    for setting in settings {
        let mut place = &mut root;
        for part in setting.key.split('.') {
            place = match part.parse::<usize>() {
                Ok(number) => {
                    // The list grows until it has a table of this number.
                    let mut items = place.as_array().cloned().unwrap_or_default();
                    items.resize(items.len().max(number), json!({}));
                    *place = items.into();
                    &mut place[number - 1]
                }
                Err(_) => &mut place[part],
            };
        }
        *place = json!(setting.value);
    }
    root
}
