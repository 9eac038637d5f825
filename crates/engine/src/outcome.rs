//! The results of a request, fresh or from their folder.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value as Json;
use shoal_assess::checks::{ObservationDraws, pointwise_ln_likelihood, predictive_draws};
use shoal_assess::posterior::Posterior;
use shoal_io::stored::{Manifest, SavedFolder, StoredModel};
use shoal_io::{DrawTable, Fault, Frame, InputPaths};
use shoal_sampler::Seed;

use crate::digest;
use crate::error::Error;
use crate::results::{DOCX_FILE, JOBS_FOLDER, JobState, Layout, Report, Results, copy_folder};
use crate::task::Task;
use crate::threads::on_pool;

/// What a request gave. It is cheap to clone, and displays as the few lines that the program prints.
#[derive(Clone)]
pub struct Outcome {
    source: Source,
    /// For the work that is done on request.
    threads: usize,
}

#[derive(Clone)]
enum Source {
    Fresh(Arc<Results>),
    Saved(Arc<SavedFolder>),
}

impl Outcome {
    /// Opens a folder that shoal wrote, in this release or an earlier one. Its files are read when they are asked for.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self { source: Source::Saved(Arc::new(SavedFolder::open(folder.as_ref())?)), threads: 0 })
    }

    /// The command of the program that gives these results, such as `run` or `compare`.
    pub fn command(&self) -> &str {
        &self.manifest().command
    }

    /// Whether the numbers may be used: converged, identified, and with no job failed.
    pub fn converged(&self) -> bool {
        self.manifest().converged && self.is_complete()
    }

    /// Why they may not be used, and what to try.
    pub fn problems(&self) -> &[String] {
        &self.manifest().problems
    }

    /// What the user should know, even of numbers that may be used.
    pub fn warnings(&self) -> &[String] {
        &self.manifest().warnings
    }

    /// One line on what was taken from the yearly tables; empty if there are none.
    pub fn taken(&self) -> &str {
        match &self.source {
            Source::Fresh(results) => &results.taken,
            Source::Saved(saved) => saved.run_json()["taken"].as_str().unwrap_or_default(),
        }
    }

    /// The contents of `run.json`, or for a check of `check --json`. Both hold the `config` with its defaults.
    pub fn record(&self) -> Json {
        match &self.source {
            Source::Fresh(results) => match &results.layout {
                Layout::Description(description) => description.clone(),
                _ => results.run_json(),
            },
            Source::Saved(saved) => saved.run_json().clone(),
        }
    }

    /// The task for the config that has just been checked, simulated or imported.
    pub fn next_task(&self) -> Option<Task> {
        match &self.source {
            Source::Fresh(results) => results.next_task,
            Source::Saved(_) => None,
        }
    }

    /// The tables that there are, in alphabetical order. Each has the name of its file, without `.csv`.
    pub fn table_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.file_names().iter().filter_map(|file| file.strip_suffix(".csv")).collect();
        if self.command() == Task::Simulate.command() {
            // The others are copies of the user's files, in whatever form those had.
            names.retain(|name| *name == "truth" || name.starts_with("simulated-"));
        }
        names.sort_unstable();
        names
    }

    /// One table, such as `summary`, `draws` or `kobe-matrix`; `None` if these results have no such table.
    pub fn table(&self, name: &str) -> Result<Option<Frame>, Error> {
        if !self.table_names().contains(&name) {
            return Ok(None);
        }
        Ok(Some(self.required_table(&format!("{name}.csv"))?))
    }

    /// The bytes of one file of results, such as `prior.toml` or a simulation's `config.toml`.
    pub fn file(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        match &self.source {
            Source::Fresh(results) => on_pool(self.threads, || results.bytes(name)),
            Source::Saved(saved) if self.file_names().contains(&name) => Ok(Some(saved.bytes(name)?)),
            Source::Saved(_) => Ok(None),
        }
    }

    /// Each observation's log likelihood in each draw, for `loo` and ArviZ; `None` without a posterior's draws.
    ///
    /// The rows are those of `draws`. After its three columns of numbering comes one for each row of `fits`, named as
    /// `longline[1990.5]`.
    pub fn log_likelihood(&self) -> Result<Option<Frame>, Error> {
        self.observation_table(pointwise_ln_likelihood)
    }

    /// A new value of each observation from each draw: the posterior predictive distribution. It is laid out as
    /// [`log_likelihood`](Self::log_likelihood) is.
    pub fn replicates(&self) -> Result<Option<Frame>, Error> {
        let seed = Seed(self.manifest().seed).named("replicated observations");
        self.observation_table(|posterior| predictive_draws(posterior, seed))
    }

    /// The report, as one HTML page that loads nothing. Results from a folder have one only if the folder has.
    pub fn report(&self) -> Result<Option<String>, Error> {
        match &self.source {
            Source::Fresh(results) => on_pool(self.threads, || Ok(results.page().map(|page| page.html()))),
            Source::Saved(_) => Ok(self.file("report.html")?.map(|html| String::from_utf8_lossy(&html).into_owned())),
        }
    }

    /// The report, as the bytes of a Word file. Results from a folder have one only if the folder has.
    pub fn docx(&self) -> Result<Option<Vec<u8>>, Error> {
        match &self.source {
            Source::Fresh(results) => on_pool(self.threads, || Ok(results.page().map(|page| page.docx()))),
            Source::Saved(_) => self.file(DOCX_FILE),
        }
    }

    /// Writes the folder that the program would write. It appears whole or not at all, and is refused if it would
    /// replace a file that was read for these results, or one that shoal did not write or that has been changed since.
    pub fn write(&self, folder: impl AsRef<Path>, report: Report) -> Result<(), Error> {
        let folder = folder.as_ref();
        on_pool(self.threads, || match &self.source {
            Source::Fresh(results) => results.write(folder, report),
            Source::Saved(saved) => {
                copy_folder(saved, folder, report)?;
                for (name, job) in saved_jobs(saved)? {
                    copy_folder(&SavedFolder::open(&job)?, &folder.join(JOBS_FOLDER).join(name), report)?;
                }
                Ok(())
            }
        })
    }

    /// False for a batch or a study of which [only some jobs](crate::Request::only_jobs) are done. It has no tables.
    pub fn is_complete(&self) -> bool {
        match &self.source {
            Source::Fresh(results) => !matches!(results.layout, Layout::Incomplete),
            Source::Saved(_) => true,
        }
    }

    /// The jobs of a batch or a study, in order. Those of a batch are the rows of its table `batch`.
    pub fn jobs(&self) -> Result<Vec<Job>, Error> {
        let job = |name: &str, state| Job { name: name.to_owned(), state, threads: self.threads };
        match &self.source {
            Source::Fresh(results) => {
                Ok(results.jobs.iter().map(|entry| job(&entry.name, entry.state.clone())).collect())
            }
            Source::Saved(saved) => {
                Ok(saved_jobs(saved)?.into_iter().map(|(name, path)| job(&name, JobState::InFolder(path))).collect())
            }
        }
    }

    /// The files of results, each of which [`file`](Self::file) gives.
    pub fn file_names(&self) -> Vec<&str> {
        match &self.source {
            Source::Fresh(results) => results.files.iter().map(|(name, _)| name.as_str()).collect(),
            Source::Saved(saved) => saved.files().iter().map(String::as_str).collect(),
        }
    }

    fn observation_table(
        &self,
        draw: impl FnOnce(&Posterior) -> Vec<ObservationDraws> + Send,
    ) -> Result<Option<Frame>, Error> {
        on_pool(self.threads, || {
            let Some(posterior) = self.posterior()? else { return Ok(None) };
            let columns = draw(&posterior)
                .into_iter()
                .map(|ObservationDraws { datum, draws }| (format!("{}[{}]", datum.series, datum.seen.time()), draws));
            Ok(Some(DrawTable::of_columns(columns, posterior.points.per_chain()).into_frame()?))
        })
    }
}

/// What the engine itself needs of an outcome, above all to compare it.
impl Outcome {
    pub(crate) fn fresh(results: Results, threads: usize) -> Self {
        Self { source: Source::Fresh(Arc::new(results)), threads }
    }

    pub(crate) fn manifest(&self) -> &Manifest {
        match &self.source {
            Source::Fresh(results) => &results.manifest,
            Source::Saved(saved) => saved.manifest(),
        }
    }

    /// The folder that it was read from.
    pub(crate) fn saved(&self) -> Option<&SavedFolder> {
        match &self.source {
            Source::Fresh(_) => None,
            Source::Saved(saved) => Some(saved),
        }
    }

    /// The files that it rests on.
    pub(crate) fn inputs(&self) -> InputPaths {
        match &self.source {
            Source::Fresh(results) => results.inputs.clone(),
            Source::Saved(saved) => {
                let mut inputs = InputPaths::default();
                for file in saved.files() {
                    inputs.add(saved.path().join(file));
                }
                inputs
            }
        }
    }

    pub(crate) fn required_table(&self, file: &str) -> Result<Frame, Fault> {
        match &self.source {
            Source::Fresh(results) => {
                let absent = || Fault::new(file, "the results have no such table", "ask for another");
                results.content(file).ok_or_else(absent)?.to_frame(file)
            }
            Source::Saved(saved) => saved.table(file),
        }
    }

    /// Whether it is a run or a fit.
    pub(crate) fn has_model(&self) -> bool {
        [Task::Run, Task::Fit].iter().any(|task| task.command() == self.command())
    }

    /// The model of a run or a fit.
    pub(crate) fn model(&self) -> Result<Option<StoredModel>, Fault> {
        match &self.source {
            Source::Fresh(results) => Ok(results.model.clone()),
            Source::Saved(saved) if self.has_model() => saved.model().map(Some),
            Source::Saved(_) => Ok(None),
        }
    }

    /// From a folder, it is rebuilt on the threads of the current pool.
    pub(crate) fn posterior(&self) -> Result<Option<Arc<Posterior>>, Fault> {
        match &self.source {
            Source::Fresh(results) => Ok(results.posterior.clone()),
            Source::Saved(saved) => match self.model()? {
                Some(model) => Ok(saved.posterior(&model)?.map(Arc::new)),
                None => Ok(None),
            },
        }
    }
}

/// The name and the folder of each job of a saved batch.
fn saved_jobs(saved: &SavedFolder) -> Result<Vec<(String, PathBuf)>, Fault> {
    if saved.manifest().command != Task::Batch.command() {
        return Ok(Vec::new());
    }
    let table = saved.table("batch.csv")?;

    let mut jobs = Vec::new();
    for row in 0..table.rows() {
        let name = table.column("job").map_or("", |column| column.text(row));
        if Path::new(name).file_name() != Some(name.as_ref()) {
            let file = saved.path().join("batch.csv").display().to_string();
            return Err(Fault::new(file, "a row names no job's folder", "run the batch again"));
        }
        jobs.push((name.to_owned(), saved.path().join(JOBS_FOLDER).join(name)));
    }
    Ok(jobs)
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Source::Fresh(results) => formatter.write_str(&results.digest),
            Source::Saved(saved) => formatter.write_str(&digest::of_saved(saved)),
        }
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Outcome")
            .field("command", &self.command())
            .field("converged", &self.converged())
            .field("tables", &self.table_names())
            .finish_non_exhaustive()
    }
}

/// One job of a batch or a study.
#[derive(Clone)]
pub struct Job {
    name: String,
    state: JobState,
    threads: usize,
}

impl Job {
    /// The name of its folder, which for a batch is also in the column `job`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is known to have a result. A call that does some jobs stops looking at the others once one has none.
    pub fn is_done(&self) -> bool {
        !matches!(self.state, JobState::Waiting)
    }

    /// The run or the fit of a batch's job that is done. The jobs of a study have no results of their own.
    pub fn outcome(&self) -> Result<Option<Outcome>, Error> {
        let source = match &self.state {
            JobState::Waiting | JobState::Gathered => return Ok(None),
            JobState::InMemory(results) => Source::Fresh(results.clone()),
            JobState::InFolder(path) => Source::Saved(Arc::new(SavedFolder::open(path)?)),
        };
        Ok(Some(Outcome { source, threads: self.threads }))
    }
}
