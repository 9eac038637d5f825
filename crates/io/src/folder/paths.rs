//! Where a folder really is, and which paths lie within it.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::error::{FolderError, refused};
use crate::windows::{check_not_reserved, real_path};

/// The files that a command has read, and so must neither replace nor remove.
#[derive(Clone, Debug, Default)]
pub struct InputPaths(HashSet<PathBuf>);

impl InputPaths {
    /// Adds a file by its real path, so that no link or other spelling hides it. A name that is no file is passed over.
    pub fn add(&mut self, path: impl AsRef<Path>) {
        if let Ok(real) = real_path(path.as_ref()) {
            self.0.insert(real);
        }
    }

    /// Adds all the files of another set.
    pub fn include(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }

    pub(super) fn contains(&self, real_folder: &Path, relative: &str) -> bool {
        let mut path = real_folder.to_owned();
        path.extend(relative.split('/'));
        self.0.contains(&path)
    }
}

/// The target's real path, with its parent in place, so that every spelling of it shares one lock.
pub(super) fn resolve(target: &Path) -> Result<PathBuf, FolderError> {
    check_not_reserved(target)?;
    let unusable = |cause: &dyn Display| {
        refused(target, &format!("this cannot be an output folder: {cause}"), "choose another folder with `--out`")
    };
    let absolute = std::path::absolute(target).map_err(|error| unusable(&error))?;
    create_parent(&absolute).map_err(|error| unusable(&error))?;

    let real = match (fs::symlink_metadata(&absolute), absolute.parent(), absolute.file_name()) {
        (Err(error), Some(parent), Some(name)) if error.kind() == io::ErrorKind::NotFound => {
            real_path(parent).map(|parent| parent.join(name))
        }
        (Ok(_), ..) if !absolute.is_dir() => return Err(unusable(&"it is a file or a broken link")),
        _ => real_path(&absolute),
    };
    real.map_err(|error| unusable(&error))
}

pub(super) fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// The subfolders on the way to a file, outermost first: `a` and `a/b` for `a/b/c.csv`.
pub(super) fn subfolders(relative: &str) -> impl DoubleEndedIterator<Item = &str> {
    relative.match_indices('/').map(|(end, _)| &relative[..end])
}

/// Refuses a path that could lead out of `folder`, or to shoal's own records.
pub(super) fn check_relative(folder: &Path, relative: &str) -> Result<(), FolderError> {
    let is_name = |part: &str| !matches!(part, "" | "." | "..") && !part.contains(['\\', ':']);
    if relative.split('/').all(is_name) && !relative.starts_with(".shoal-") {
        return Ok(());
    }
    Err(refused(folder, &format!("`{relative}` is not a path within this folder"), "choose another name or folder"))
}
