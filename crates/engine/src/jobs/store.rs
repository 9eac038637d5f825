//! The folder in which jobs keep their results between calls.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use shoal_io::stored::{FORMAT_VERSION, read_json, to_json};
use shoal_io::{Folder, InputPaths, Inventory};

use crate::error::Error;
use crate::results::{JOBS_FOLDER, JobEntry};
use crate::wording;

pub(super) const RESULT_FILE: &str = "result.json";

#[derive(Serialize, Deserialize)]
struct Stamped<T> {
    format_version: u32,
    stamp: String,
    /// The time limit in seconds, if it came before the job had finished.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cut_short_by: Option<f64>,
    result: T,
}

/// The contents of [`RESULT_FILE`].
pub(super) fn result_file(stamp: &str, cut_short_by: Option<Duration>, result: &impl Serialize) -> Vec<u8> {
    let cut_short_by = cut_short_by.map(|limit| limit.as_secs_f64());
    to_json(&Stamped { format_version: FORMAT_VERSION, stamp: stamp.to_owned(), cut_short_by, result })
}

/// A result that an earlier call left.
pub(super) struct Stored<T> {
    pub result: T,
    /// The files beside it that have been edited or damaged since.
    pub changed_files: Vec<PathBuf>,
}

pub(super) struct Store<'a> {
    root: &'a Path,
    /// Whether the tables of the whole, from an earlier call, are known to be gone.
    is_cleared: Mutex<bool>,
}

impl<'a> Store<'a> {
    pub fn new(root: &'a Path) -> Self {
        Self { root, is_cleared: Mutex::new(false) }
    }

    pub fn root(&self) -> &Path {
        self.root
    }

    pub fn folder_of(&self, job: &str) -> PathBuf {
        self.root.join(JOBS_FOLDER).join(job)
    }

    /// A job's result, if its stamp holds, none of its files is lost, and `time_limit` would take it no further.
    pub fn find<T: DeserializeOwned>(&self, job: &str, stamp: &str, time_limit: Option<Duration>) -> Option<Stored<T>> {
        let folder = self.folder_of(job);
        let stamped: Stamped<T> = read_json(&folder.join(RESULT_FILE)).ok()?;
        let seconds_allowed = time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
        if stamped.stamp != stamp || stamped.cut_short_by.is_some_and(|seconds| seconds < seconds_allowed) {
            return None;
        }

        let inventory = Inventory::of(&folder);
        let is_whole = !inventory.is_empty() && inventory.lost().next().is_none();
        if !is_whole || inventory.changed().any(|file| file == RESULT_FILE) {
            return None;
        }
        let changed_files = inventory.changed().map(|file| folder.join(file)).collect();
        Some(Stored { result: stamped.result, changed_files })
    }

    /// Whether the folder holds results of the whole, besides those of the jobs.
    pub fn has_summary(&self) -> bool {
        !Inventory::of(self.root).is_empty()
    }

    /// To ask before a job is done, whose result could not be kept while those of the whole are held open.
    pub fn check_summary_is_closed(&self) -> Result<(), Error> {
        let is_cleared = self.is_cleared.lock().unwrap_or_else(PoisonError::into_inner);
        if *is_cleared { Ok(()) } else { Ok(Folder::check_closed(self.root)?) }
    }

    /// Removes the results of the whole before the first job changes. They would describe jobs that are no longer
    /// there, for as long as the others take, or for good if this call is killed.
    pub fn clear_summary(&self) -> Result<(), Error> {
        let mut is_cleared = self.is_cleared.lock().unwrap_or_else(PoisonError::into_inner);
        if !*is_cleared && self.has_summary() {
            Folder::begin_sparing(self.root, &InputPaths::default())?.clear()?;
        }
        *is_cleared = true;
        Ok(())
    }
}

/// Warns of the folders of earlier jobs that are none of these, and whose tables could be taken for new ones. They are
/// not removed: they may have taken hours, and they serve again if their jobs return.
pub(crate) fn stray_jobs(root: &Path, jobs: &[JobEntry]) -> Option<String> {
    let folder = root.join(JOBS_FOLDER);
    let known: HashSet<&str> = jobs.iter().map(|job| job.name.as_str()).collect();

    // Some file systems ignore letter case, and keep the spelling that a folder first had.
    let real_path = |name: &str| folder.join(name).canonicalize().ok();
    let is_respelt =
        |name: &str| known.iter().any(|job| job.eq_ignore_ascii_case(name) && real_path(job) == real_path(name));

    let mut strays = Vec::new();
    for entry in fs::read_dir(&folder).ok()?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if !known.contains(name.as_str()) && entry.path().join("run.json").exists() && !is_respelt(&name) {
            strays.push(name);
        }
    }
    if strays.is_empty() {
        return None;
    }

    strays.sort();
    Some(format!(
        "{} holds the {} of an earlier batch, which these results leave out; delete what is not wanted",
        folder.display(),
        wording::jobs(&strays)
    ))
}
