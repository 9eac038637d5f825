//! The JSON of saved files, and the version of their formats.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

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

pub(super) fn damaged(path: &Path, problem: impl std::fmt::Display) -> Fault {
    Fault::new(path.display().to_string(), format!("this file is damaged: {problem}"), "run the assessment again")
}

/// Reads one of the program's JSON files.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Fault> {
    let json: Json = serde_json::from_slice(&limits::read_bytes(path)?).map_err(|error| damaged(path, error))?;
    check_version(&path.display().to_string(), json["format_version"].as_i64())?;
    serde_json::from_value(json).map_err(|error| damaged(path, error))
}
