//! The older way to read the folder of a run or a fit.
#![allow(deprecated)]

use std::collections::HashMap;
use std::path::Path;

use shoal_assess::posterior::Posterior;

use super::json::damaged;
use super::model::StoredModel;
use super::run_json::Manifest;
use super::saved_folder::SavedFolder;
use crate::Fault;
use crate::csv_out::plain_text;

/// One row of a table that the program wrote, by column.
#[deprecated = "use `SavedFolder::table`, which gives a `Frame`"]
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
#[deprecated = "use `SavedFolder`"]
pub struct RunFolder<'a> {
    path: &'a Path,
    saved: SavedFolder,
    /// Its `run.json`.
    pub manifest: Manifest,
    /// Its `model.json`.
    pub model: StoredModel,
}

impl<'a> RunFolder<'a> {
    /// Opens a folder.
    pub fn open(path: &'a Path) -> Result<Self, Fault> {
        let saved = SavedFolder::open(path)?;
        if !["run", "fit"].contains(&saved.manifest().command.as_str()) {
            return Err(Fault::new(
                path.display().to_string(),
                "this is not the folder of a finished run or fit",
                "name a folder that `shoal run` or `shoal fit` wrote; one made with --prior-only holds no assessment",
            ));
        }
        Ok(Self { path, manifest: saved.manifest().clone(), model: saved.model()?, saved })
    }

    /// The rows of one of its tables.
    pub fn table(&self, name: &str) -> Result<Vec<Row>, Fault> {
        let csv = self.saved.table(name)?.to_csv();
        let rows: Result<Vec<Row>, _> =
            csv::Reader::from_reader(&csv[..]).deserialize().map(|row| row.map(Row)).collect();
        rows.map_err(|error| damaged(&self.path.join(name), error))
    }

    /// Its posterior, if it kept its draws.
    pub fn posterior(&self) -> Result<Option<Posterior>, Fault> {
        self.saved.posterior(&self.model)
    }
}
