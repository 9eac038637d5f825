//! What every command does around its own work: open the config, time the stages, and write one whole folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use shoal_assess::posterior::Posterior;

use shoal_io::config::{Document, Record};
use shoal_io::stored::{Manifest, points_file, to_json};
use shoal_io::{Faults, Folder};
use shoal_lanes::InstructionSet;
use shoal_report::page::Page;
use shoal_report::pages::{Context, Setting};

use crate::Failure;
use crate::args::{Input, Output};

impl Input {
    /// The config, with the changes that the flags make.
    pub fn open(&self) -> Result<Document, Faults> {
        let mut document = Document::open(&self.config)?;
        let assignments = self.set.iter().cloned().chain(self.seed.map(|seed| format!("sampler.seed={seed}")));
        let faults: Vec<_> = assignments.filter_map(|assignment| document.assign(&assignment).err()).collect();
        if faults.is_empty() { Ok(document) } else { Err(Faults(faults)) }
    }

    pub fn stem(&self) -> String {
        self.config.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

impl Output {
    /// The folder to write. It is tried now, so that a refusal does not come after the work.
    pub fn folder(&self, parent: &str, name: &str) -> Result<PathBuf, Failure> {
        let path = self.out.clone().unwrap_or_else(|| Path::new(parent).join(name));
        Folder::begin(&path)?;
        Ok(path)
    }

    /// Whether there is a report, and if so whether it has PNG plots.
    pub fn report(&self) -> Option<bool> {
        (!self.no_report).then_some(self.png)
    }
}

/// A folder's files, on their way to the disk.
pub struct Results {
    pub manifest: Manifest,
    settings: Vec<Setting>,
    files: Vec<(String, Vec<u8>)>,
    /// The posterior whose points are to be saved. They are many, and are written from where they lie.
    pub points_of: Option<Arc<Posterior>>,
    last_lap: Instant,
}

impl Results {
    pub fn new(command: &str, record: &Record, seed: u64) -> Self {
        let instruction_set = InstructionSet::current().name().to_owned();
        let setting = |setting: &shoal_io::config::Setting| Setting {
            key: setting.key.clone(),
            value: setting.value.to_string(),
            is_default: setting.is_default,
        };
        Self {
            manifest: Manifest { converged: true, instruction_set, ..Manifest::new(command, record, seed) },
            settings: record.settings.iter().map(setting).collect(),
            files: Vec::new(),
            points_of: None,
            last_lap: Instant::now(),
        }
    }

    /// Records the time since the last lap.
    pub fn lap(&mut self, stage: &str) {
        let seconds = std::mem::replace(&mut self.last_lap, Instant::now()).elapsed().as_secs_f64();
        self.manifest.timings.insert(stage.to_owned(), ((seconds * 1e4).round() / 1e4).into());
    }

    pub fn add(&mut self, files: impl IntoIterator<Item = (impl Into<String>, Vec<u8>)>) {
        self.files.extend(files.into_iter().map(|(name, bytes)| (name.into(), bytes)));
    }

    /// Marks the results as not to be used, for these reasons.
    pub fn distrust(&mut self, problems: Vec<String>) {
        (self.manifest.converged, self.manifest.problems) = (problems.is_empty(), problems);
    }

    /// Adds the page and its plots, if a report is wanted.
    pub fn report(&mut self, png: Option<bool>, page: impl FnOnce(&Context) -> Page) {
        let Some(png) = png else { return };
        let manifest = &self.manifest;
        // A report is handed on, so it does not show the analyst's folders.
        let file_name = |path: &str| Path::new(path).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let context = Context {
            title: manifest.title.clone(),
            units: manifest.units.clone(),
            warnings: manifest.warnings.clone(),
            inputs: manifest
                .inputs
                .iter()
                .map(|input| [file_name(&input.file), input.read_as.clone(), input.sha256.clone()])
                .collect(),
            settings: self.settings.clone(),
            footer: format!("Made by shoal {} with seed {}.", manifest.version, manifest.seed),
        };
        self.add(page(&context).render(png));
        self.lap("report");
    }

    /// Writes the folder, and gives a line that says where the results are.
    pub fn write(self, path: &Path) -> Result<String, Failure> {
        let folder = Folder::begin(path)?;
        let points = self.points_of.as_ref().map(|posterior| points_file(&posterior.points));
        let files = self
            .files
            .iter()
            .map(|(name, bytes)| (&name[..], &bytes[..]))
            .chain(points.as_deref().map(|bytes| ("points.bin", bytes)));
        files
            .collect::<Vec<_>>()
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|(name, bytes)| folder.write(name, bytes))?;
        folder.write("run.json", &to_json(&self.manifest))?;
        folder.commit()?;
        let has_report = self.files.iter().any(|file| file.0 == "report.html");
        Ok(if has_report {
            format!("Report: {}", path.join("report.html").display())
        } else {
            format!("Tables: {}", path.display())
        })
    }
}
