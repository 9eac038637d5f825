//! The results of a task, as it gathers them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use serde_json::{Value as Json, json};
use shoal_assess::executive::Presentation;
use shoal_assess::posterior::{Posterior, Variable};
use shoal_io::config::Record;
use shoal_io::stored::{Manifest, StoredModel};
use shoal_io::{Frame, InputPaths, results};
use shoal_lanes::InstructionSet;
use shoal_report::page::Page;
use shoal_report::pages::{Context, Setting};

use super::content::Content;
use crate::task::Task;

type Composer = Box<dyn Fn(&Context) -> Page + Send + Sync>;

/// What becomes of results on the disk.
pub(crate) enum Layout {
    /// A folder with a `run.json`, which replaces the last one.
    RunFolder,
    /// Files for the user to keep and edit, which replace nothing.
    NewFiles,
    /// Nothing: all is in this description.
    Description(Json),
    /// Nothing yet, since some jobs are not done.
    Incomplete,
}

/// One job of a batch or a study.
pub(crate) struct JobEntry {
    /// The name of its folder.
    pub name: String,
    pub state: JobState,
}

#[derive(Clone)]
pub(crate) enum JobState {
    /// No result is known.
    Waiting,
    /// Its result is all in the tables of the whole.
    Gathered,
    InMemory(Arc<Results>),
    InFolder(PathBuf),
}

pub(crate) struct Results {
    pub manifest: Manifest,
    pub layout: Layout,
    /// See [`Record::taken`].
    pub taken: String,
    /// The main findings, as text.
    pub digest: String,
    /// What to do with the config that was checked or made.
    pub next_task: Option<Task>,
    /// The files that must survive the writing of these results.
    pub inputs: InputPaths,
    pub files: Vec<(String, Content)>,
    pub jobs: Vec<JobEntry>,
    pub model: Option<StoredModel>,
    pub posterior: Option<Arc<Posterior>>,
    /// The terms of the report.
    pub presentation: Presentation,
    settings: Vec<Setting>,
    /// The report costs more than many runs do, so it is composed only on request.
    composer: Option<Composer>,
    last_lap: Instant,
}

impl Results {
    /// Starts with what was read, and starts the stopwatch.
    pub fn new(command: &str, record: &Record, seed: u64) -> Self {
        let mut manifest = Manifest::new(command, record, seed);
        manifest.converged = true;
        manifest.instruction_set = InstructionSet::current().name().to_owned();

        let mut settings = Vec::new();
        for setting in &record.settings {
            let mut value = setting.value.to_string();
            if setting.key == "preset" && !manifest.set_by_preset.is_empty() {
                value += &format!(", which set {}", manifest.set_by_preset.join(", "));
            }
            settings.push(Setting { key: setting.key.clone(), value, is_default: setting.is_default });
        }

        Self {
            manifest,
            layout: Layout::RunFolder,
            taken: record.taken.clone(),
            digest: String::new(),
            next_task: None,
            inputs: files_of(record),
            files: Vec::new(),
            jobs: Vec::new(),
            model: None,
            posterior: None,
            presentation: Presentation::default(),
            settings,
            composer: None,
            last_lap: Instant::now(),
        }
    }

    /// Records the time since the last lap.
    pub fn lap(&mut self, stage: &str) {
        self.manifest.timings.insert(stage.to_owned(), seconds_since(self.last_lap));
        self.last_lap = Instant::now();
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        self.manifest.warnings.extend(warnings);
    }

    /// Marks the results as not to be used, if there are any such problems.
    pub fn distrust(&mut self, problems: impl IntoIterator<Item = String>) {
        self.manifest.problems.extend(problems);
        self.manifest.converged = self.manifest.problems.is_empty();
    }

    pub fn add(&mut self, file: impl Into<String>, content: Content) {
        self.files.push((file.into(), content));
    }

    pub fn add_tables(&mut self, tables: impl IntoIterator<Item = (&'static str, Frame)>) {
        for (file, table) in tables {
            self.add(file, Content::Table(table));
        }
    }

    pub fn add_bytes(&mut self, files: impl IntoIterator<Item = (impl Into<String>, Vec<u8>)>) {
        for (file, bytes) in files {
            self.add(file, Content::Bytes(bytes));
        }
    }

    /// Adds the draws of variables that belong to no posterior, and their summary.
    pub fn add_prior_draws(&mut self, variables: &Arc<[Variable]>, per_chain: usize) {
        self.add_tables([("summary.csv", results::summary(variables))]);
        self.add("draws.csv", Content::PriorDraws { variables: variables.clone(), per_chain });
    }

    /// Adds `model.json`.
    pub fn add_model(&mut self, model: StoredModel) {
        let model = StoredModel { limits: self.presentation.limits.clone(), ..model };
        self.add_bytes([("model.json", shoal_io::stored::to_json(&model))]);
        self.model = Some(model);
    }

    pub fn content(&self, file: &str) -> Option<&Content> {
        self.files.iter().find(|(name, _)| name == file).map(|(_, content)| content)
    }

    /// Says how the report is composed.
    pub fn set_report(&mut self, compose: impl Fn(&Context) -> Page + Send + Sync + 'static) {
        self.composer = Some(Box::new(compose));
    }

    pub fn page(&self) -> Option<Page> {
        let compose = self.composer.as_ref()?;
        let manifest = &self.manifest;

        // A report is handed on, so it does not show the analyst's folders.
        let inputs = manifest.inputs.iter().map(|input| {
            let file_name = Path::new(&input.file).file_name().unwrap_or_default().to_string_lossy().into_owned();
            [file_name, input.read_as.clone(), input.sha256.clone()]
        });
        Some(compose(&Context {
            title: manifest.title.clone(),
            units: manifest.units.clone(),
            presentation: self.presentation.clone(),
            warnings: manifest.warnings.clone(),
            inputs: inputs.collect(),
            settings: self.settings.clone(),
            footer: format!("Made by shoal {} with seed {}.", manifest.version, manifest.seed),
        }))
    }

    /// The contents of `run.json`, but for the times of writing.
    pub fn run_json(&self) -> Json {
        let mut run_json = json!(self.manifest);
        run_json["taken"] = self.taken.as_str().into();
        run_json
    }
}

/// The files that were read for a record.
pub(crate) fn files_of(record: &Record) -> InputPaths {
    let mut files = InputPaths::default();
    for input in &record.inputs {
        files.add(&input.file);
    }
    files
}

/// To a ten-thousandth of a second.
pub(super) fn seconds_since(start: Instant) -> Json {
    ((start.elapsed().as_secs_f64() * 1e4).round() / 1e4).into()
}
