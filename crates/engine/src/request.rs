//! What is to be done.

use std::path::PathBuf;
use std::sync::Arc;

use shoal_io::Frame;

use crate::config::Config;
use crate::outcome::Outcome;
use crate::task::Task;

/// A task and its inputs. An option that a task has no use for is passed over.
#[derive(Clone)]
#[must_use]
pub struct Request {
    pub(crate) work: Work,
    pub(crate) frames: Vec<(String, Frame)>,
    pub(crate) folder: Option<PathBuf>,
    pub(crate) chooses_job: Arc<dyn Fn(usize) -> bool + Send + Sync>,
    pub(crate) saves_states: bool,
    pub(crate) weights: Vec<f64>,
    pub(crate) pool_seed: Option<u64>,
}

#[derive(Clone)]
pub(crate) enum Work {
    Configured(Task, Config),
    Compare(Vec<(String, Outcome)>),
    Import(PathBuf),
    ImportCmsy([PathBuf; 2]),
}

impl Request {
    /// Does a task with a config.
    pub fn new(task: Task, config: Config) -> Self {
        Self::of(Work::Configured(task, config))
    }

    /// Sets named runs and fits side by side, and pools the runs.
    pub fn compare(runs: impl IntoIterator<Item = (impl Into<String>, Outcome)>) -> Self {
        Self::of(Work::Compare(runs.into_iter().map(|(name, outcome)| (name.into(), outcome)).collect()))
    }

    /// Turns an input file of ASPIC 5 or 7 into a config and its tables.
    pub fn import(file: impl Into<PathBuf>) -> Self {
        Self::of(Work::Import(file.into()))
    }

    /// Turns CMSY's catch file and ID file, in either order, into the config of a batch and its tables.
    pub fn import_cmsy(first: impl Into<PathBuf>, second: impl Into<PathBuf>) -> Self {
        Self::of(Work::ImportCmsy([first.into(), second.into()]))
    }

    /// Adds a table in memory, which the config names with `data = "NAME"` in the place of a `file`.
    pub fn frame(mut self, name: impl Into<String>, frame: Frame) -> Self {
        let name = name.into();
        self.frames.retain(|(known, _)| *known != name);
        self.frames.push((name, frame));
        self
    }

    /// Names the folder that the outcome will be [written](Outcome::write) to, so that a refusal of it comes before the
    /// work. A batch or a study keeps each job there as it finishes, and skips those that it finds done.
    pub fn folder(self, path: impl Into<PathBuf>) -> Self {
        Self { folder: Some(path.into()), ..self }
    }

    /// Does only the chosen jobs of a batch or a study, by their numbers from 0. The outcome is
    /// [complete](Outcome::is_complete) if the [folder](Self::folder) holds all the others.
    pub fn only_jobs(self, is_chosen: impl Fn(usize) -> bool + Send + Sync + 'static) -> Self {
        Self { chooses_job: Arc::new(is_chosen), ..self }
    }

    /// Gives a run the table `states`, of every draw's biomass path.
    pub fn save_states(self, saves_states: bool) -> Self {
        Self { saves_states, ..self }
    }

    /// Gives each compared run its weight in the pool. They are equal by default.
    pub fn weights(self, weights: impl Into<Vec<f64>>) -> Self {
        Self { weights: weights.into(), ..self }
    }

    /// Seeds the projection of a pool. By default it takes the seed of the first run.
    pub fn pool_seed(self, seed: u64) -> Self {
        Self { pool_seed: Some(seed), ..self }
    }

    fn of(work: Work) -> Self {
        Self {
            work,
            frames: Vec::new(),
            folder: None,
            chooses_job: Arc::new(|_| true),
            saves_states: false,
            weights: Vec::new(),
            pool_seed: None,
        }
    }
}
