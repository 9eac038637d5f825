//! What every command does around its own work: open the config, time the stages, and write one whole folder.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;
use shoal_assess::posterior::Variable;

use shoal_io::config::{Document, Record};
use shoal_io::stored::{Manifest, to_json};
use shoal_io::{DrawTable, Faults, Folder, output};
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

type Fill = Box<dyn FnOnce(&mut File) -> io::Result<()> + Send>;

/// A folder's files, on their way to the disk.
pub struct Results {
    pub manifest: Manifest,
    settings: Vec<Setting>,
    files: Vec<(String, Vec<u8>)>,
    /// The files of draws, which are written from where the draws lie.
    large_files: Vec<(&'static str, Fill)>,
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
            large_files: Vec::new(),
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

    pub fn add_large(&mut self, name: &'static str, fill: impl FnOnce(&mut File) -> io::Result<()> + Send + 'static) {
        self.large_files.push((name, Box::new(fill)));
    }

    /// Adds the draws of variables that belong to no posterior, and their summary.
    pub fn add_variables(&mut self, variables: &[Variable], per_chain: usize) {
        self.add([("summary.csv", output::summary(variables))]);
        let variables = variables.to_vec();
        self.add_large("draws.csv", move |file| DrawTable::of_variables(&variables, per_chain).write(file));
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
    pub fn write(mut self, path: &Path) -> Result<String, Failure> {
        let folder = Folder::begin(path)?;
        let large = self.large_files.par_drain(..).map(|(name, fill)| folder.write_with(name, fill));
        let small = self.files.par_iter().map(|(name, bytes)| folder.write(name, bytes));
        large.chain(small).with_max_len(1).collect::<Result<(), _>>()?;
        self.lap("writing");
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
