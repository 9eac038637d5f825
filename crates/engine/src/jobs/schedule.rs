//! Decides which jobs to do, does them, and gathers their results.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use shoal_io::csv_out::file_stems;
use shoal_io::{Faults, Folder, InputPaths};
use shoal_sampler::Progress;

use super::store::{RESULT_FILE, Store, result_file};
use crate::error::Error;
use crate::results::{JobEntry, JobState, Layout, Report, Results};
use crate::session::Session;
use crate::threads::{each_job, workers};
use crate::timer::Timer;
use crate::wording;

/// The jobs of a batch or of a study.
pub(crate) trait Jobs: Sync {
    /// All that one job needs.
    type Input;
    /// What the tables of the whole need of one job.
    type Summary: Serialize + DeserializeOwned + Send;

    /// Whether each job has a run folder of its own.
    const HAVE_RESULTS: bool;
    /// The file of the main table of the whole.
    const TABLE: &'static str;

    /// In order. No two are alike.
    fn names(&self) -> Vec<String>;

    fn read(&self, number: usize) -> Self::Input;

    /// A text that changes whenever the job's results would.
    fn stamp(&self, input: &Self::Input) -> String;

    /// `at_once` is the number of jobs that share the memory.
    fn work(&self, input: Self::Input, at_once: usize, timer: &Timer) -> Result<Finished<Self::Summary>, Error>;
}

pub(crate) struct Finished<Summary> {
    pub summary: Summary,
    pub results: Option<Results>,
}

/// What became of one job in this call.
enum Visit<Summary> {
    Done {
        summary: Summary,
        state: JobState,
        changed_files: Vec<PathBuf>,
    },
    Waiting,
    /// Its folder holds a file that must not be replaced.
    Refused(Faults),
}

/// Does the jobs that the request chooses, and looks for the results of the others. The jobs, and warnings about their
/// folders, go into the results of the `whole`. Gives each job's summary, or `None` if some are not done.
pub(crate) fn do_jobs<J: Jobs>(
    session: &Session,
    jobs: &J,
    whole: &mut Results,
) -> Result<Option<Vec<J::Summary>>, Error> {
    let names = file_stems(&jobs.names());
    let (chosen, others): (Vec<usize>, Vec<usize>) =
        (0..names.len()).partition(|&number| (session.request.chooses_job)(number));

    // Shards start together, so the folder is only looked at: taking its lock would make them queue.
    whole.inputs.include(&session.document.paths());
    if let Some(folder) = &session.request.folder {
        Folder::check(folder, &whole.inputs)?;
    }
    session.watch.has_read(&whole.taken, &whole.manifest.warnings);

    let store = session.request.folder.as_deref().map(Store::new);
    let schedule =
        Schedule { session, jobs, names: &names, store, inputs: whole.inputs.clone(), at_once: workers(chosen.len()) };
    let visits = schedule.visit_all(&chosen, &others)?;
    schedule.gather(visits, whole)
}

struct Schedule<'a, J> {
    session: &'a Session<'a>,
    jobs: &'a J,
    /// The names of the jobs' folders.
    names: &'a [String],
    store: Option<Store<'a>>,
    inputs: InputPaths,
    at_once: usize,
}

impl<J: Jobs> Schedule<'_, J> {
    fn visit_all(&self, chosen: &[usize], others: &[usize]) -> Result<Vec<Visit<J::Summary>>, Error> {
        let mut visits: Vec<_> = self.names.iter().map(|_| Visit::Waiting).collect();
        let watch = self.session.watch;

        if chosen.is_empty() {
            return each_job(others, |number| watch.may_go_on().map(|()| self.look_for(number)));
        }

        watch.begin("jobs", chosen.len());
        let done = each_job(chosen, |number| self.find_or_do(number).inspect(|_| watch.advance(1)))?;
        for (&number, visit) in chosen.iter().zip(done) {
            visits[number] = visit;
        }

        // Only the call that finishes last can gather them all. The others learn that soonest from the last jobs.
        for &number in others.iter().rev() {
            visits[number] = self.look_for(number);
            if matches!(visits[number], Visit::Waiting) {
                break;
            }
        }
        Ok(visits)
    }

    fn look_for(&self, number: usize) -> Visit<J::Summary> {
        let has_folder = self.store.as_ref().is_some_and(|store| store.folder_of(&self.names[number]).exists());
        if !has_folder {
            return Visit::Waiting;
        }
        self.find(number, &self.jobs.stamp(&self.jobs.read(number))).unwrap_or(Visit::Waiting)
    }

    fn find(&self, number: usize, stamp: &str) -> Option<Visit<J::Summary>> {
        let store = self.store.as_ref()?;
        let stored = store.find(&self.names[number], stamp, self.session.watch.time_limit())?;
        let state = Self::state_in(store.folder_of(&self.names[number]));
        Some(Visit::Done { summary: stored.result, state, changed_files: stored.changed_files })
    }

    fn find_or_do(&self, number: usize) -> Result<Visit<J::Summary>, Error> {
        self.session.watch.may_go_on()?;
        let input = self.jobs.read(number);
        let stamp = self.jobs.stamp(&input);
        if let Some(found) = self.find(number, &stamp) {
            return Ok(found);
        }

        if let Some(store) = &self.store {
            store.check_summary_is_closed()?;
        }
        let timer = Timer::of_job(self.session.watch, &self.names[number]);
        let Finished { summary, mut results } = self.jobs.work(input, self.at_once, &timer)?;
        // A job that was stopped must not be kept as one that failed.
        self.session.watch.may_go_on()?;

        let cut_short_by = self.session.watch.time_limit().filter(|_| timer.has_run_out());
        let result_file = result_file(&stamp, cut_short_by, &summary);
        if let Some(results) = &mut results {
            results.add_bytes([(RESULT_FILE, result_file.clone())]);
        }

        let Some(store) = &self.store else {
            let state = results.map_or(JobState::Gathered, |results| JobState::InMemory(Arc::new(results)));
            return Ok(Visit::Done { summary, state, changed_files: Vec::new() });
        };
        let folder = store.folder_of(&self.names[number]);
        let inputs = results.as_ref().map(|results| results.inputs.clone()).unwrap_or_default();
        let kept = self.check(&folder, inputs).and_then(|()| {
            store.clear_summary()?;
            match results {
                Some(results) => results.write(&folder, Report::NONE),
                None => write_alone(&folder, &result_file),
            }
        });
        match kept {
            Ok(()) => Ok(Visit::Done { summary, state: Self::state_in(folder), changed_files: Vec::new() }),
            Err(Error::Input(faults)) => Ok(Visit::Refused(faults)),
            Err(error) => Err(error),
        }
    }

    /// Refuses a job's folder if it holds one of the job's own inputs, or one of the whole's.
    fn check(&self, folder: &Path, mut inputs: InputPaths) -> Result<(), Error> {
        if folder.exists() {
            inputs.include(&self.inputs);
            Folder::check(folder, &inputs)?;
        }
        Ok(())
    }

    fn state_in(folder: PathBuf) -> JobState {
        if J::HAVE_RESULTS { JobState::InFolder(folder) } else { JobState::Gathered }
    }

    fn gather(&self, visits: Vec<Visit<J::Summary>>, whole: &mut Results) -> Result<Option<Vec<J::Summary>>, Error> {
        let mut summaries = Vec::new();
        let mut changed = Vec::new();
        let mut refusals = Faults::default();

        for (name, visit) in self.names.iter().zip(visits) {
            let mut entry = JobEntry { name: name.clone(), state: JobState::Waiting };
            match visit {
                Visit::Done { summary, state, changed_files } => {
                    summaries.push(summary);
                    entry.state = state;
                    changed.extend(changed_files.iter().map(|file| file.display().to_string()));
                }
                Visit::Waiting => {}
                Visit::Refused(faults) => refusals.0.extend(faults.0),
            }
            whole.jobs.push(entry);
        }
        if !refusals.0.is_empty() {
            refusals.0.dedup();
            return Err(refusals.into());
        }

        let is_complete = summaries.len() == self.names.len();
        if let Some(store) = &self.store {
            whole.warn(self.folder_warnings(store, &changed, is_complete));
        }
        if !is_complete {
            whole.layout = Layout::Incomplete;
            return Ok(None);
        }
        Ok(Some(summaries))
    }

    /// Names whatever in the folder could be taken for these results, and is not.
    fn folder_warnings(&self, store: &Store, changed: &[String], is_complete: bool) -> Vec<String> {
        let mut warnings = Vec::new();
        if !changed.is_empty() {
            warnings.push(format!(
                "changed since its job wrote it: {}; the results of the whole are not affected, and a job is done \
                 again if such a file is deleted",
                wording::first_few(changed)
            ));
        }

        if !is_complete && store.has_summary() {
            let table = J::TABLE;
            warnings.push(format!(
                "the results in {}, such as {table}, are those of an earlier call until every job is done",
                store.root().display()
            ));
        }
        warnings
    }
}

/// Writes the folder of a job that has only its result.
fn write_alone(path: &Path, result_file: &[u8]) -> Result<(), Error> {
    let folder = Folder::begin(path)?;
    folder.write(RESULT_FILE, result_file)?;
    Ok(folder.commit()?)
}
