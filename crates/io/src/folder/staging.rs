//! The hidden folder where a run's files wait, and the moves that put them in place.
//!
//! | Entry          | Holds                                                                            |
//! |----------------|----------------------------------------------------------------------------------|
//! | `lock`, `held` | Nothing; they keep other runs out                                                |
//! | `fresh/`       | The new files as they are written                                                |
//! | `moving/`      | The same, while they are moved singly. Its manifest leaves last, ending the move |
//! | `old/`         | The last run's files during such a move, so that it can be undone                |

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::error::{FolderError, io_at, refused};
use super::flush::flush_folder;
use super::lock::Lock;
use super::manifest::{FILE_NAME, Manifest};
use super::paths::{create_parent, subfolders};
use crate::names::file_stem;
use crate::windows::{as_typed, patiently};

const SUFFIX: &str = ".shoal-staging";

/// The sole right to write to a target.
#[derive(Debug)]
pub(super) struct Staging {
    target: PathBuf,
    lock: Lock,
}

impl Staging {
    /// Stages beside the target or, where the parent is read-only or on another disk, within it.
    pub fn claim(target: &Path) -> Result<Self, FolderError> {
        let inside = target.join(SUFFIX);
        let mut root = root_beside(target).unwrap_or_else(|| inside.clone());
        let mut lock = Lock::acquire(&root);
        if lock.as_ref().is_err_and(is_denied) && target.is_dir() {
            root = inside;
            lock = Lock::acquire(&root);
        }
        let lock = lock.map_err(|error| explain_no_lock(target, &root, error))?;

        let staging = Self { target: target.to_owned(), lock };
        staging.reset()?;
        fs::create_dir(staging.fresh()).map_err(io_at(target))?;
        Ok(staging)
    }

    pub fn fresh(&self) -> PathBuf {
        self.lock.root().join("fresh")
    }

    fn moving(&self) -> PathBuf {
        self.lock.root().join("moving")
    }

    fn old(&self) -> PathBuf {
        self.lock.root().join("old")
    }

    /// Puts the files of `new` in the place of those of `old`, which are gone once the new names are on the disk.
    pub fn install(&self, old: &Manifest, new: &Manifest) -> Result<(), FolderError> {
        let parent = self.target.parent().unwrap_or(&self.target);
        if !self.target.exists() {
            rename(self.fresh(), &self.target).map_err(io_at(&self.target))?;
            flush_folder(parent);
            return Ok(());
        }

        // A swap would leave the user's shell in a folder that has been removed.
        let is_in_use = std::env::current_dir().is_ok_and(|current| current.starts_with(&self.target));
        if !is_in_use && old.covers(&self.target) && exchange(&self.fresh(), &self.target).is_ok() {
            flush_folder(parent);
            return Ok(());
        }

        self.move_files(old, new)?;
        shift(&self.moving(), &self.target, FILE_NAME)?;
        self.prune(old);
        flush_folders(&self.target, new);
        Ok(())
    }

    /// Gives the new files a folder of their own, for when they cannot take the place of the old ones.
    pub fn set_aside(&self) -> Result<PathBuf, FolderError> {
        let staged = if self.undo_move()? { self.moving() } else { self.fresh() };

        // The staging folder's neighbours are on its disk, and may be written.
        let name = self.target.file_name().unwrap_or_default().to_string_lossy();
        let mut aside = self.lock.root().with_file_name(format!("{name}-new"));
        let mut number = 1;
        while fs::symlink_metadata(&aside).is_ok() {
            number += 1;
            aside.set_file_name(format!("{name}-new-{number}"));
        }

        rename(staged, &aside).map_err(io_at(&aside))?;
        Ok(aside)
    }

    /// Removes the files of `old` and then their list, so that a removal that was cut short can be repeated.
    pub fn remove(&self, old: &Manifest) -> Result<(), FolderError> {
        for file in self.present_files(old).chain([FILE_NAME]) {
            let path = self.target.join(file);
            patiently(|| fs::remove_file(&path)).map_err(io_at(&path))?;
        }
        self.prune(old);
        Ok(())
    }

    fn move_files(&self, old: &Manifest, new: &Manifest) -> Result<(), FolderError> {
        rename(self.fresh(), self.moving()).map_err(io_at(&self.target))?;
        for file in self.present_files(old) {
            let path = self.target.join(file);
            let parked = self.old().join(file);
            create_parent(&parked).and_then(|()| rename(&path, &parked)).map_err(io_at(&path))?;
        }
        for file in &new.files {
            shift(&self.moving(), &self.target, file)?;
        }
        Ok(())
    }

    /// The listed files that are still in the target, as plain files in plain folders.
    fn present_files<'a>(&'a self, manifest: &'a Manifest) -> impl Iterator<Item = &'a str> {
        let is_present =
            |file: &&str| manifest.obstacle(&self.target, file).is_none() && self.target.join(file).exists();
        manifest.files.iter().map(String::as_str).filter(is_present)
    }

    /// Takes every file of an unfinished move back to where it was, and tells whether there was such a move.
    fn undo_move(&self) -> Result<bool, FolderError> {
        if !self.moving().join(FILE_NAME).exists() {
            return Ok(false);
        }
        let new = Manifest::read(&self.moving())?;
        let old = Manifest::read(&self.target)?;
        shift_back(&new, &self.target, &self.moving())?;
        shift_back(&old, &self.old(), &self.target)?;
        self.prune(&new);
        Ok(true)
    }

    /// Undoes an unfinished move, then empties the staging folder. It is safe to interrupt and to repeat.
    fn reset(&self) -> Result<(), FolderError> {
        if self.undo_move()? {
            let journal = self.moving().join(FILE_NAME);
            fs::remove_file(&journal).map_err(io_at(&journal))?;
        }

        for leftover in [self.fresh(), self.moving(), self.old()] {
            if leftover.exists() {
                patiently(|| fs::remove_dir_all(&leftover)).map_err(io_at(&leftover))?;
            }
        }
        Ok(())
    }

    /// Removes those subfolders of a manifest's files that are empty.
    fn prune(&self, manifest: &Manifest) {
        for subfolder in manifest.files.iter().flat_map(|file| subfolders(file).rev()) {
            _ = fs::remove_dir(self.target.join(subfolder));
        }
    }
}

impl Drop for Staging {
    /// Whatever cannot be cleared is left for the next run.
    fn drop(&mut self) {
        if self.reset().is_ok() {
            self.lock.remove_folder();
        }
    }
}

/// Flushes the names in a folder, and in each subfolder that holds a listed file.
pub(super) fn flush_folders(folder: &Path, manifest: &Manifest) {
    let mut inner: Vec<&str> = manifest.files.iter().flat_map(|file| subfolders(file)).collect();
    inner.dedup();
    for subfolder in inner {
        flush_folder(&folder.join(subfolder));
    }
    flush_folder(folder);
}

/// `None` where a rename could not bring the files from beside the target into it.
fn root_beside(target: &Path) -> Option<PathBuf> {
    let parent = target.parent()?;
    let name = file_stem(&target.file_name()?.to_string_lossy());
    is_same_disk(parent, target).then(|| parent.join(format!(".{name}{SUFFIX}")))
}

fn is_denied(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

fn explain_no_lock(target: &Path, root: &Path, error: io::Error) -> FolderError {
    if is_denied(&error) {
        return refused(target, "this folder cannot be written to", "choose another with `--out`");
    }
    if error.kind() != ErrorKind::WouldBlock {
        return io_at(target)(error);
    }

    let mut remedy = "wait for it, or choose another with `--out`".to_owned();
    let marker = Lock::marker(root);
    if marker.exists() {
        remedy += &format!("; if that run was killed, delete {}", as_typed(&marker));
    }
    refused(target, "another run is writing to this folder", &remedy)
}

fn rename(from: impl AsRef<Path>, to: impl AsRef<Path>) -> io::Result<()> {
    patiently(|| fs::rename(&from, &to))
}

fn shift(from: &Path, to: &Path, file: &str) -> Result<(), FolderError> {
    let destination = to.join(file);
    create_parent(&destination).map_err(io_at(&destination))?;
    rename(from.join(file), &destination).map_err(io_at(&destination))
}

/// Returns each listed file that had left its home.
fn shift_back(manifest: &Manifest, from: &Path, home: &Path) -> Result<(), FolderError> {
    for file in &manifest.files {
        if from.join(file).is_file() && !home.join(file).exists() {
            shift(from, home, file)?;
        }
    }
    Ok(())
}

#[cfg(unix)]
fn is_same_disk(parent: &Path, target: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let device = |path: &Path| fs::metadata(path).ok().map(|metadata| metadata.dev());
    device(target).is_none_or(|target| Some(target) == device(parent))
}

#[cfg(not(unix))]
fn is_same_disk(_parent: &Path, _target: &Path) -> bool {
    true
}

/// Swaps two folders in one step. The target keeps its permissions.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(fresh: &Path, target: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    fs::set_permissions(fresh, fs::metadata(target)?.permissions())?;
    Ok(renameat_with(CWD, fresh, CWD, target, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_fresh: &Path, _target: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::super::checksum::Checksum;
    use super::*;

    fn stage(staging: &Staging, files: &[&str], text: &str) -> Manifest {
        for file in files {
            let path = staging.fresh().join(file);
            create_parent(&path).unwrap();
            fs::write(path, text).unwrap();
        }
        let checksum = Checksum::of_bytes(text.as_bytes());
        let manifest = Manifest::new(files.iter().map(|&file| (file.to_owned(), checksum)).collect());
        manifest.write(&staging.fresh()).unwrap();
        manifest
    }

    #[test]
    fn a_move_that_a_kill_cut_short_is_undone_by_the_next_run() {
        let home = tempfile::tempdir().unwrap();
        let target = home.path().join("run");
        let first = Staging::claim(&target).unwrap();
        let old = stage(&first, &["a.csv"], "old");
        first.install(&Manifest::read(&target).unwrap(), &old).unwrap();
        drop(first);

        // A kill frees the lock, and clears nothing.
        let mut second = Staging::claim(&target).unwrap();
        let new = stage(&second, &["a.csv", "plots/b.svg"], "new");
        second.move_files(&old, &new).unwrap();
        second.lock.remove_folder();
        std::mem::forget(second);

        drop(Staging::claim(&target).unwrap());
        assert_eq!(fs::read(target.join("a.csv")).unwrap(), b"old");
        assert!(!target.join("plots").exists());
        assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_move_that_cannot_be_finished_leaves_both_sets_of_files_whole() {
        let home = tempfile::tempdir().unwrap();
        let target = home.path().join("run");
        let first = Staging::claim(&target).unwrap();
        let old = stage(&first, &["a.csv"], "old");
        first.install(&Manifest::read(&target).unwrap(), &old).unwrap();
        drop(first);

        let second = Staging::claim(&target).unwrap();
        let new = stage(&second, &["a.csv", "plots/b.svg"], "new");
        second.move_files(&old, &new).unwrap();
        let aside = second.set_aside().unwrap();
        drop(second);

        assert_eq!(fs::read(target.join("a.csv")).unwrap(), b"old");
        assert_eq!(Manifest::read(&aside).unwrap().files, new.files);
        assert!(new.files.iter().all(|file| fs::read(aside.join(file)).unwrap() == b"new"));
    }
}
