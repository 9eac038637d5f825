//! Run folders that appear whole or not at all.
//!
//! Files are written to a locked, hidden staging folder. A new target, or one that holds only shoal's files, takes its
//! place in one atomic step. In any other the files are moved one by one, in a way that can be undone (`staging`).

mod manifest;
mod single;
mod staging;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use self::manifest::Manifest;
pub use self::single::{write_atomically, write_new_files};
use self::staging::Staging;
use crate::Fault;
use crate::fault::Harmless;

/// Why output could not be written.
#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    /// The user must choose another place, or clear this one.
    #[error(transparent)]
    Refused(#[from] Fault),
    /// The system failed, as on a full disk.
    #[error("cannot write {}: {source}", Harmless(&path.to_string_lossy()))]
    Io {
        /// The file or folder concerned.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
}

fn io_at(path: &Path) -> impl FnOnce(io::Error) -> FolderError {
    move |source| FolderError::Io { path: path.to_owned(), source }
}

fn refused(path: &Path, problem: &str, remedy: &str) -> FolderError {
    Fault::new(path.display().to_string(), problem, remedy).into()
}

/// A run folder in the making. Dropping it without [`commit`](Self::commit) leaves the target as it was.
#[derive(Debug)]
pub struct Folder {
    target: PathBuf,
    staging: Staging,
    /// Each file that was asked for, and whether all of them were written.
    written: Mutex<(BTreeSet<String>, bool)>,
}

impl Folder {
    /// Claims `target` for this run, and clears up after any dead one.
    ///
    /// If a live run holds the target, this waits a few seconds for it and then refuses.
    pub fn begin(target: &Path) -> Result<Self, FolderError> {
        let target = resolve(target)?;
        let staging = Staging::claim(&target)?;
        Manifest::read(&target)?;
        Ok(Self { target, staging, written: Mutex::new((BTreeSet::new(), true)) })
    }

    /// Stages a file at a path such as `plots/kobe.svg`.
    pub fn write(&self, relative: &str, bytes: &[u8]) -> Result<(), FolderError> {
        self.write_with(relative, |file| file.write_all(bytes))
    }

    /// The same for a file that is too large to be worth holding in memory.
    pub fn write_with(
        &self,
        relative: &str,
        fill: impl FnOnce(&mut fs::File) -> io::Result<()>,
    ) -> Result<(), FolderError> {
        let result = check_relative(&self.target, relative).and_then(|()| {
            let path = self.staging.fresh().join(relative);
            create_parent(&path)
                .and_then(|()| fill(&mut fs::File::create(&path)?))
                .map_err(io_at(&self.target.join(relative)))
        });
        let (files, is_whole) = &mut *self.written.lock().unwrap_or_else(PoisonError::into_inner);
        files.insert(relative.to_owned());
        *is_whole &= result.is_ok();
        result
    }

    /// Replaces the files of the last run with the staged ones, and keeps every other file.
    pub fn commit(self) -> Result<(), FolderError> {
        let (files, is_whole) = self.written.into_inner().unwrap_or_else(PoisonError::into_inner);
        if !is_whole {
            return Err(io_at(&self.target)(io::Error::other("one of its files could not be written")));
        }
        let (old, new) = (Manifest::read(&self.target)?, Manifest::new(files));
        if let Some(path) = new.files.iter().find_map(|file| old.obstacle(&self.target, file)) {
            let problem = "this is in the way of the results, and shoal did not write it";
            return Err(refused(&path, problem, "move it, or choose another folder with `--out`"));
        }
        new.write(&self.staging.fresh())?;
        self.staging.install(&old, &new)
    }
}

/// The target's real path, with its parent in place, so that every spelling of it shares one lock.
fn resolve(target: &Path) -> Result<PathBuf, FolderError> {
    let unusable = |cause: &dyn std::fmt::Display| {
        refused(target, &format!("this cannot be an output folder: {cause}"), "choose another folder with `--out`")
    };
    let absolute = std::path::absolute(target).map_err(|error| unusable(&error))?;
    create_parent(&absolute).map_err(|error| unusable(&error))?;
    match (fs::symlink_metadata(&absolute), absolute.parent(), absolute.file_name()) {
        (Err(error), Some(parent), Some(name)) if error.kind() == io::ErrorKind::NotFound => {
            parent.canonicalize().map(|parent| parent.join(name))
        }
        (Ok(_), ..) if !absolute.is_dir() => return Err(unusable(&"it is a file or a broken link")),
        _ => absolute.canonicalize(),
    }
    .map_err(|error| unusable(&error))
}

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// Refuses a path that could lead out of `folder`, or to shoal's own records.
fn check_relative(folder: &Path, relative: &str) -> Result<(), FolderError> {
    let is_name = |part: &str| !matches!(part, "" | "." | "..") && !part.contains(['\\', ':']);
    if relative.split('/').all(is_name) && !relative.starts_with(".shoal-") {
        return Ok(());
    }
    Err(refused(folder, &format!("`{relative}` is not a path within this folder"), "choose another name or folder"))
}
