//! The record of which files in a folder shoal wrote, and of what they held.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, Metadata};
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::checksum::Checksum;
use super::error::{FolderError, io_at, refused};
use super::paths::{check_relative, subfolders};
use crate::limits::read_bytes;

pub(super) const FILE_NAME: &str = ".shoal-manifest.json";
const FORMAT_VERSION: u32 = 1;

/// How long the copying of a folder may take. A copy dates its files in any order, and that is no edit.
const COPYING_TIME: Duration = Duration::from_secs(5);

/// What has become of a file that shoal wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileState {
    /// It matches its checksum.
    Intact,
    /// It has no checksum, and its date shows no edit.
    Unchecked,
    /// It has been edited or damaged.
    Changed,
    /// It is empty or all zeros, as a power cut or a full disk leaves a file. It holds nobody's work.
    Blank,
    /// It is gone, or something other than a plain file has its name.
    Missing,
}

/// How hard to look for changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scrutiny {
    /// Trusts a file of the right length that is no newer than the manifest.
    Dates,
    /// Reads every file.
    Contents,
}

#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Manifest {
    format_version: u32,
    /// Paths within the folder, with `/` between their parts.
    pub files: BTreeSet<String>,
    /// The folders of the first release have none.
    #[serde(default)]
    pub checksums: BTreeMap<String, Checksum>,
    /// The manifest is written last, so a file that is newer has been touched since.
    #[serde(skip)]
    written: Option<SystemTime>,
}

impl Manifest {
    pub fn new(checksums: BTreeMap<String, Checksum>) -> Self {
        Self { format_version: FORMAT_VERSION, files: checksums.keys().cloned().collect(), checksums, written: None }
    }

    /// A folder without a manifest has no files of shoal's.
    pub fn read(folder: &Path) -> Result<Self, FolderError> {
        let path = folder.join(FILE_NAME);
        let Ok(metadata) = fs::symlink_metadata(&path) else {
            return Ok(Self::new(BTreeMap::new()));
        };

        let manifest = match serde_json::from_slice::<Self>(&read_bytes(&path)?) {
            Ok(manifest) if manifest.format_version == FORMAT_VERSION => manifest,
            _ => {
                let problem = "the list of this folder's results is damaged, or comes from a newer shoal";
                return Err(refused(&path, problem, "remove the old results, or choose another folder with `--out`"));
            }
        };
        for file in &manifest.files {
            check_relative(&path, file)?;
        }
        Ok(Self { written: metadata.modified().ok(), ..manifest })
    }

    /// Gives the file, which has yet to be flushed.
    pub fn write(&self, folder: &Path) -> Result<File, FolderError> {
        let path = folder.join(FILE_NAME);
        let write = || {
            let mut file = File::create(&path)?;
            file.write_all(&serde_json::to_vec_pretty(self)?)?;
            Ok(file)
        };
        write().map_err(io_at(&path))
    }

    /// What has become of one of the listed files.
    pub fn state(&self, folder: &Path, file: &str, scrutiny: Scrutiny) -> FileState {
        let path = folder.join(file);
        let metadata = match fs::symlink_metadata(&path) {
            Ok(metadata) if metadata.is_file() => metadata,
            _ => return FileState::Missing,
        };

        match self.checksums.get(file) {
            Some(checksum) if checksum.bytes == metadata.len() => {
                let is_trusted = scrutiny == Scrutiny::Dates && self.age_gap(&metadata).is_zero();
                if is_trusted || Checksum::of_file(&path).is_ok_and(|found| found == *checksum) {
                    return FileState::Intact;
                }
            }
            None if !self.date_shows_an_edit(&metadata) => return FileState::Unchecked,
            _ => {}
        }
        if is_blank(&path) { FileState::Blank } else { FileState::Changed }
    }

    /// How much newer than the manifest a file is.
    fn age_gap(&self, file: &Metadata) -> Duration {
        match (file.modified(), self.written) {
            (Ok(modified), Some(written)) => modified.duration_since(written).unwrap_or_default(),
            _ => Duration::ZERO,
        }
    }

    /// Dates are all that there is to go by in a folder without checksums.
    fn date_shows_an_edit(&self, file: &Metadata) -> bool {
        let gap = self.age_gap(file);
        let was_there_before = file.created().is_ok_and(|created| Some(created) < self.written);
        gap > COPYING_TIME || !gap.is_zero() && was_there_before
    }

    /// Whatever is not shoal's, and would be lost or passed through by writing `file` in `folder`.
    pub fn obstacle(&self, folder: &Path, file: &str) -> Option<PathBuf> {
        for subfolder in subfolders(file) {
            let path = folder.join(subfolder);
            if fs::symlink_metadata(&path).is_ok_and(|found| !found.is_dir()) {
                return Some(path);
            }
        }
        let path = folder.join(file);
        let found = fs::symlink_metadata(&path).ok()?;
        let is_ours = found.is_file() && self.files.contains(file);
        (!is_ours).then_some(path)
    }

    /// Whether `folder` holds files of this manifest and nothing else.
    pub fn covers(&self, folder: &Path) -> bool {
        !self.files.is_empty() && self.covers_below(folder, "")
    }

    fn covers_below(&self, folder: &Path, prefix: &str) -> bool {
        let Ok(mut entries) = fs::read_dir(folder) else { return false };
        entries.all(|entry| entry.is_ok_and(|entry| self.covers_entry(&entry, prefix)))
    }

    fn covers_entry(&self, entry: &fs::DirEntry, prefix: &str) -> bool {
        let Ok(name) = entry.file_name().into_string() else { return false };
        let Ok(kind) = entry.file_type() else { return false };
        let relative = format!("{prefix}{name}");

        if kind.is_dir() {
            let prefix = relative + "/";
            let is_listed = self.files.iter().any(|file| file.starts_with(&prefix));
            return is_listed && self.covers_below(&entry.path(), &prefix);
        }
        kind.is_file() && (relative == FILE_NAME || self.files.contains(&relative))
    }
}

fn is_blank(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| BufReader::new(file).bytes().all(|byte| matches!(byte, Ok(0))))
}
