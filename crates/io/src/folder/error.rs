//! The two ways in which writing can fail.

use std::io;
use std::path::{Path, PathBuf};

use crate::Fault;
use crate::fault::Harmless;
use crate::windows::as_typed;

/// Why output could not be written.
#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    /// The user must choose another place, or clear this one.
    #[error(transparent)]
    Refused(#[from] Fault),
    /// The system failed, as on a full disk.
    #[error("cannot write {}: {source}", Harmless(&as_typed(path)))]
    Io {
        /// The file or folder concerned.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
}

/// For `map_err`: the system's error, with the path that it concerns.
pub(super) fn io_at(path: &Path) -> impl FnOnce(io::Error) -> FolderError {
    move |source| FolderError::Io { path: path.to_owned(), source }
}

pub(super) fn refused(path: &Path, problem: &str, remedy: &str) -> FolderError {
    Fault::new(as_typed(path), problem, remedy).into()
}
