//! `model.json`: the assessment as the engine saw it.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use shoal_assess::Limit;
use shoal_assess::projection::Plan;
use shoal_assess::spec::Assessment;
use shoal_sampler::Draws;

use super::json::{FORMAT_VERSION, damaged, fingerprint, read_json};
use crate::Fault;

/// `model.json`: the assessment as the engine saw it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredModel {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The data, the model and the priors.
    pub assessment: Assessment,
    /// The projection that was asked for.
    pub projection: Option<Plan>,
    /// The user's reference points.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<Limit>,
    /// The shape of `points.bin`: chains, draws in each, and values in a draw.
    pub points: Option<[usize; 3]>,
    /// The hash of the assessment and the projection, which guards against edits by hand.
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
            limits: Vec::new(),
            points,
            check,
        }
    }

    /// Refuses a file that has been edited, since the engine trusts an assessment to have been checked.
    pub(super) fn read(path: &Path) -> Result<Self, Fault> {
        let json: Json = read_json(path)?;
        if json["check"] != fingerprint(&(&json["assessment"], &json["projection"])) {
            return Err(damaged(path, "it has been changed since the run"));
        }
        serde_json::from_value(json).map_err(|error| damaged(path, error))
    }
}
