//! A folder of results, opened for reading.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;
use shoal_assess::posterior::Posterior;

use super::json::{damaged, read_json};
use super::model::StoredModel;
use super::points;
use super::run_json::Manifest;
use super::saved_table::{self, Trust};
use crate::folder::{Checksum, FileState};
use crate::{Fault, Frame, Inventory};

/// The endings of the files that shoal writes.
const ENDINGS: [&str; 7] = ["csv", "json", "bin", "toml", "html", "svg", "png"];

/// The folder that any command wrote. Its files are read when they are asked for, and held against their checksums.
#[derive(Debug)]
pub struct SavedFolder {
    path: PathBuf,
    run_json: Json,
    manifest: Manifest,
    inventory: Inventory,
    files: Vec<String>,
}

impl SavedFolder {
    /// Reads `run.json`, and looks which of the other files have been changed.
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let run_json_path = path.join("run.json");
        if !run_json_path.is_file() {
            let problem = "this is not the folder of a finished run or fit: it has no run.json";
            return Err(Fault::new(path.display().to_string(), problem, "name a folder that shoal wrote"));
        }
        let run_json: Json = read_json(&run_json_path)?;
        let manifest = serde_json::from_value(run_json.clone()).map_err(|error| damaged(&run_json_path, error))?;

        let inventory = Inventory::of(path);
        let files = if inventory.is_empty() {
            // The list is a hidden file, which archives and mail often drop.
            [likely_files(path, ""), likely_files(path, "plots/")].concat()
        } else {
            let is_there = |file: &&str| inventory.state(file) != Some(FileState::Missing);
            inventory.files().filter(is_there).map(str::to_owned).collect()
        };
        Ok(Self { path: path.to_owned(), run_json, manifest, inventory, files })
    }

    /// The folder, as it was named.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The part of `run.json` that every release writes.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// All of `run.json`.
    pub fn run_json(&self) -> &Json {
        &self.run_json
    }

    /// The files of results that are there, by their paths within the folder.
    pub fn files(&self) -> &[String] {
        &self.files
    }

    /// Whether a file has been edited or damaged since it was written.
    pub fn is_changed(&self, file: &str) -> bool {
        matches!(self.inventory.state(file), Some(FileState::Changed | FileState::Blank))
    }

    /// Whether a file is proven to be as it was written.
    pub fn is_intact(&self, file: &str) -> bool {
        self.inventory.is_intact(file)
    }

    /// A file's bytes. It is refused if it has been replaced since the folder was opened.
    pub fn bytes(&self, file: &str) -> Result<Vec<u8>, Fault> {
        let path = self.path.join(file);
        let name = || path.display().to_string();
        let bytes = fs::read(&path).map_err(|error| {
            Fault::new(name(), format!("this file cannot be read: {error}"), "put it back, or run the assessment again")
        })?;
        if self.is_intact(file) && self.inventory.checksum(file) != Some(Checksum::of_bytes(&bytes)) {
            return Err(Fault::new(name(), "this has changed since its folder was opened", "open the folder again"));
        }
        Ok(bytes)
    }

    /// One of the tables, such as `summary.csv`.
    pub fn table(&self, file: &str) -> Result<Frame, Fault> {
        let trust = if self.is_intact(file) { Trust::AsWritten } else { Trust::Doubtful };
        let stock_column = self.manifest.config["batch"]["by"].as_str();
        saved_table::parse(&self.path.join(file).display().to_string(), &self.bytes(file)?, trust, stock_column)
    }

    /// The model of a run or a fit.
    pub fn model(&self) -> Result<StoredModel, Fault> {
        // Read only to refuse a file that is gone, or has been replaced since the folder was opened.
        self.bytes("model.json")?;
        StoredModel::read(&self.path.join("model.json"))
    }

    /// The posterior of the folder's model, if the run kept its draws.
    pub fn posterior(&self, model: &StoredModel) -> Result<Option<Posterior>, Fault> {
        const FILE: &str = "points.bin";
        let Some(shape) = model.points else { return Ok(None) };
        let path = self.path.join(FILE);
        let wrong_size = || damaged(&path, "its size is not that of the run");

        let points = points::parse(&self.bytes(FILE)?, shape).ok_or_else(wrong_size)?;
        if self.inventory.checksum(FILE).is_none() {
            if points::has_wiped_stretch(&points) {
                return Err(damaged(&path, "some of its draws have been overwritten with zeros"));
            }
        } else if !self.is_intact(FILE) {
            return Err(damaged(&path, "its draws are not those that the run wrote"));
        }

        let facts = self.manifest.sampler.clone().unwrap_or_default();
        let posterior = Posterior::from_points(&model.assessment, points, self.manifest.converged, facts);
        posterior.map(Some).ok_or_else(wrong_size)
    }
}

/// The files in a subfolder that look like shoal's.
fn likely_files(folder: &Path, prefix: &str) -> Vec<String> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder.join(prefix)).into_iter().flatten().flatten() {
        let Ok(name) = entry.file_name().into_string() else { continue };
        let has_known_ending = name.rsplit_once('.').is_some_and(|(_, ending)| ENDINGS.contains(&ending));
        if has_known_ending && !name.starts_with('.') && entry.path().is_file() {
            files.push(format!("{prefix}{name}"));
        }
    }
    files.sort();
    files
}
