//! What a run folder holds for programs: `run.json`, and the model and points from which a posterior is rebuilt.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use shoal_assess::posterior::Posterior;
use shoal_assess::projection::Plan;
use shoal_assess::spec::Assessment;
use shoal_sampler::{Draws, Facts};

use crate::config::{InputFile, Record, Setting};
use crate::csv_out::plain_text;
use crate::{Fault, limits};

/// The version of every format that this program saves.
pub const FORMAT_VERSION: u32 = 1;

/// Refuses a file from a later release.
pub(crate) fn check_version(file: &str, version: Option<i64>) -> Result<(), Fault> {
    match version {
        Some(version) if version > i64::from(FORMAT_VERSION) => Err(Fault::new(
            file,
            format!("its format_version is {version}, and this program knows formats up to {FORMAT_VERSION}"),
            "install a newer shoal",
        )),
        _ => Ok(()),
    }
}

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
            inputs: record.inputs.clone(),
            warnings: record.warnings.clone(),
            ..Self::default()
        }
    }
}

/// Dotted keys as nested JSON.
pub fn nested(settings: &[Setting]) -> Json {
    let mut root = json!({});
    for setting in settings {
        let place = setting.key.split('.').fold(&mut root, |node, part| match part.parse::<usize>() {
            Ok(number) => {
                let mut items = node.as_array().cloned().unwrap_or_default();
                items.resize(items.len().max(number), json!({}));
                *node = items.into();
                &mut node[number - 1]
            }
            Err(_) => &mut node[part],
        });
        *place = json!(setting.value);
    }
    root
}

/// `model.json`: the assessment as the engine saw it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredModel {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The data, the model and the priors.
    pub assessment: Assessment,
    /// The projection that was asked for.
    pub projection: Option<Plan>,
    /// The shape of `points.bin`: chains, draws in each, and values in a draw.
    pub points: Option<[usize; 3]>,
    /// The hash of the assessment, which guards against edits by hand.
    pub check: String,
}

impl StoredModel {
    /// With the shape of the given points.
    pub fn new(assessment: &Assessment, projection: Option<&Plan>, points: Option<&Draws>) -> Self {
        let points = points.map(|points| [points.chains(), points.per_chain(), points.width()]);
        let check = fingerprint(&(assessment, projection));
        Self {
            format_version: FORMAT_VERSION,
            assessment: assessment.clone(),
            projection: projection.cloned(),
            points,
            check,
        }
    }
}

/// A value as indented JSON.
pub fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = serde_json::to_vec_pretty(value).unwrap_or_default();
    bytes.push(b'\n');
    bytes
}

/// A hash that changes whenever the value does.
pub fn fingerprint(value: &impl Serialize) -> String {
    crate::sha256(&serde_json::to_vec(value).unwrap_or_default())
}

/// `points.bin`: each draw's parameters and latent values, as little-endian doubles.
pub fn points_file(points: &Draws) -> Cow<'_, [u8]> {
    if cfg!(target_endian = "little") {
        bytemuck::cast_slice(points.values()).into()
    } else {
        points.values().iter().flat_map(|value| value.to_le_bytes()).collect()
    }
}

fn damaged(path: &Path, problem: impl std::fmt::Display) -> Fault {
    Fault::new(path.display().to_string(), format!("this file is damaged: {problem}"), "run the assessment again")
}

/// Reads one of the program's JSON files.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Fault> {
    let json: Json = serde_json::from_slice(&limits::read_bytes(path)?).map_err(|error| damaged(path, error))?;
    check_version(&path.display().to_string(), json["format_version"].as_i64())?;
    serde_json::from_value(json).map_err(|error| damaged(path, error))
}

/// One row of a table that the program wrote, by column.
pub struct Row(HashMap<String, String>);

impl Row {
    /// A cell's text; empty if there is no such column.
    pub fn text(&self, column: &str) -> &str {
        self.0.get(column).map_or("", |text| plain_text(text))
    }

    /// A cell's number; NaN if it has none.
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or(f64::NAN)
    }
}

/// The folder of a finished `run` or `fit`.
pub struct RunFolder<'a> {
    path: &'a Path,
    /// Its `run.json`.
    pub manifest: Manifest,
    /// Its `model.json`.
    pub model: StoredModel,
}

impl<'a> RunFolder<'a> {
    /// Opens a folder.
    pub fn open(path: &'a Path) -> Result<Self, Fault> {
        let refuse = || {
            Fault::new(
                path.display().to_string(),
                "this is not the folder of a finished run or fit",
                "name a folder that `shoal run` or `shoal fit` wrote; one made with --prior-only holds no assessment",
            )
        };
        let manifest: Manifest =
            if path.join("run.json").is_file() { read_json(&path.join("run.json"))? } else { return Err(refuse()) };
        if !["run", "fit"].contains(&manifest.command.as_str()) {
            return Err(refuse());
        }
        let model_path = path.join("model.json");
        let json: Json = read_json(&model_path)?;
        if json["check"] != fingerprint(&(&json["assessment"], &json["projection"])) {
            return Err(damaged(&model_path, "it has been changed since the run"));
        }
        Ok(Self { path, manifest, model: serde_json::from_value(json).map_err(|error| damaged(&model_path, error))? })
    }

    /// The rows of one of its tables.
    pub fn table(&self, name: &str) -> Result<Vec<Row>, Fault> {
        let path = self.path.join(name);
        let bytes = limits::read_bytes(&path)?;
        csv::Reader::from_reader(&bytes[..])
            .deserialize()
            .map(|row| row.map(Row).map_err(|error| damaged(&path, error)))
            .collect()
    }

    /// Its posterior, if it kept its draws.
    pub fn posterior(&self) -> Result<Option<Posterior>, Fault> {
        let Some([chains, per_chain, width]) = self.model.points else { return Ok(None) };
        let path = self.path.join("points.bin");
        let bytes = std::fs::read(&path).map_err(|error| damaged(&path, error))?;
        let values = bytes.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect();
        let (facts, points) =
            (self.manifest.sampler.clone().unwrap_or_default(), Draws::from_rows(chains, per_chain, width, values));
        let posterior = points
            .and_then(|points| Posterior::from_points(&self.model.assessment, points, self.manifest.converged, facts));
        posterior.map(Some).ok_or_else(|| damaged(&path, "its size is not that of the run"))
    }
}
