//! What was understood of a config, for the user to check and for the run folder to keep.

use serde::{Deserialize, Serialize};

/// One key of a config, with the value that was used.
#[derive(Clone, Debug)]
pub struct Setting {
    /// The dotted key. A number in it counts tables from 1.
    pub key: String,
    /// The value, as a config would give it. A default that no value spells is described in words.
    pub value: toml::Value,
    /// Whether the config left the key out.
    pub is_default: bool,
}

/// A file or a data frame that was read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputFile {
    /// Its name, as messages give it.
    pub file: String,
    /// Its form, and what was skipped.
    pub read_as: String,
    /// Its SHA-256 hash.
    pub sha256: String,
}

/// What was understood of a config.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// The config's name.
    pub file: String,
    /// The title of the report.
    pub title: String,
    /// The units of catch and biomass; empty if none are given.
    pub units: String,
    /// Every setting, with the defaults filled in.
    pub settings: Vec<Setting>,
    /// Every file that was read.
    pub inputs: Vec<InputFile>,
    /// One line on what was taken from the tables: the columns summed as catch, the indices and the years. It is empty
    /// if the config has no yearly tables.
    pub taken: String,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// A table of the config, and the indices that it gave.
#[derive(Clone, Debug)]
pub(super) struct SeriesTable {
    /// Its dotted key.
    pub path: String,
    /// Their places among all the indices.
    pub positions: std::ops::Range<usize>,
}
