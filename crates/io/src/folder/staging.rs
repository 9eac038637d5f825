//! The hidden folder where a run's files wait, and the moves that put them in place.
//!
//! | Entry     | Holds                                                                             |
//! |-----------|-----------------------------------------------------------------------------------|
//! | `lock`    | Nothing; the live run has it locked                                               |
//! | `fresh/`  | The new files as they are written                                                 |
//! | `moving/` | The same, while they are moved singly. Its manifest leaves last, ending the move  |
//! | `old/`    | The last run's files during such a move, so that it can be undone                 |

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use same_file::Handle;

use super::manifest::{FILE_NAME, Manifest};
use super::{FolderError, create_parent, io_at, refused};
use crate::names::file_stem;

const SUFFIX: &str = ".shoal-staging";
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_millis(10);

/// The sole right to write to a target.
#[derive(Debug)]
pub(super) struct Staging {
    target: PathBuf,
    root: PathBuf,
    _lock: Handle,
}

impl Staging {
    /// Stages beside the target or, where the parent is read-only or on another disk, within it.
    pub fn claim(target: &Path) -> Result<Self, FolderError> {
        let inside = target.join(SUFFIX);
        let beside = target.parent().zip(target.file_name()).filter(|(parent, _)| is_same_disk(parent, target));
        let beside =
            beside.map(|(parent, name)| parent.join(format!(".{}{SUFFIX}", file_stem(&name.to_string_lossy()))));
        let is_denied =
            |error: &io::Error| matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem);
        let claimed = match beside.map(lock) {
            Some(Err(error)) if is_denied(&error) && target.is_dir() => lock(inside),
            Some(result) => result,
            None => lock(inside),
        };
        let (root, lock) = claimed.map_err(|error| match error.kind() {
            ErrorKind::WouldBlock => {
                refused(target, "another run is writing to this folder", "wait for it, or choose another with `--out`")
            }
            _ if is_denied(&error) => {
                refused(target, "this folder cannot be written to", "choose another with `--out`")
            }
            _ => io_at(target)(error),
        })?;
        let staging = Self { target: target.to_owned(), root, _lock: lock };
        staging.reset()?;
        fs::create_dir(staging.fresh()).map_err(io_at(target))?;
        Ok(staging)
    }

    pub fn fresh(&self) -> PathBuf {
        self.root.join("fresh")
    }

    fn moving(&self) -> PathBuf {
        self.root.join("moving")
    }

    fn old(&self) -> PathBuf {
        self.root.join("old")
    }

    /// Puts the files of `new` in the place of those of `old`.
    pub fn install(self, old: &Manifest, new: &Manifest) -> Result<(), FolderError> {
        if !self.target.exists() {
            return fs::rename(self.fresh(), &self.target).map_err(io_at(&self.target));
        }
        let is_in_use = std::env::current_dir().is_ok_and(|current| current.starts_with(&self.target));
        if !is_in_use && old.covers(&self.target) && exchange(&self.fresh(), &self.target).is_ok() {
            return Ok(());
        }
        self.move_files(old, new)?;
        shift(&self.moving(), &self.target, FILE_NAME)?;
        self.prune(old);
        Ok(())
    }

    fn move_files(&self, old: &Manifest, new: &Manifest) -> Result<(), FolderError> {
        fs::rename(self.fresh(), self.moving()).map_err(io_at(&self.target))?;
        let is_present = |file: &&String| old.obstacle(&self.target, file).is_none() && self.target.join(file).exists();
        old.files.iter().filter(is_present).try_for_each(|file| shift(&self.target, &self.old(), file))?;
        new.files.iter().try_for_each(|file| shift(&self.moving(), &self.target, file))
    }

    /// Undoes an unfinished move, then empties the staging folder. It is safe to interrupt and to repeat.
    fn reset(&self) -> Result<(), FolderError> {
        let (moving, old) = (self.moving(), self.old());
        let journal = moving.join(FILE_NAME);
        if journal.exists() {
            let new = Manifest::read(&moving)?;
            for (manifest, from, to) in
                [(&new, &self.target, &moving), (&Manifest::read(&self.target)?, &old, &self.target)]
            {
                let has_moved = |file: &&String| from.join(file).is_file() && !to.join(file).exists();
                manifest.files.iter().filter(has_moved).try_for_each(|file| shift(from, to, file))?;
            }
            self.prune(&new);
            fs::remove_file(&journal).map_err(io_at(&journal))?;
        }
        let leftovers = [self.fresh(), moving, old];
        leftovers.iter().filter(|path| path.exists()).try_for_each(|path| fs::remove_dir_all(path).map_err(io_at(path)))
    }

    /// Removes the subfolders of a manifest's files that are now empty.
    fn prune(&self, manifest: &Manifest) {
        for file in &manifest.files {
            let mut folders = file.rmatch_indices('/').map(|(end, _)| self.target.join(&file[..end]));
            let _ = folders.try_for_each(fs::remove_dir);
        }
    }
}

impl Drop for Staging {
    /// Whatever cannot be cleared now is left for the next run.
    fn drop(&mut self) {
        if self.reset().is_ok() {
            let _ = fs::remove_file(self.root.join("lock")).and_then(|()| fs::remove_dir(&self.root));
        }
    }
}

fn shift(from: &Path, to: &Path, file: &str) -> Result<(), FolderError> {
    let (from, to) = (from.join(file), to.join(file));
    create_parent(&to).and_then(|()| fs::rename(&from, &to)).map_err(io_at(&to))
}

/// Makes and locks a staging folder. Fails with `WouldBlock` if a live run keeps it.
fn lock(root: PathBuf) -> io::Result<(PathBuf, Handle)> {
    let deadline = Instant::now() + PATIENCE;
    while Instant::now() < deadline {
        match try_lock(&root) {
            Ok(Some(lock)) => return Ok((root, lock)),
            Err(error) if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::AlreadyExists) => return Err(error),
            _ => std::thread::sleep(RETRY),
        }
    }
    Err(ErrorKind::WouldBlock.into())
}

fn try_lock(root: &Path) -> io::Result<Option<Handle>> {
    let path = root.join("lock");
    fs::create_dir_all(root)?;
    let file = File::options().read(true).write(true).create(true).truncate(false).open(&path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => return Ok(None),
        // Some cluster file systems have no locks, and must still take results.
        Err(TryLockError::Error(error)) if error.kind() != ErrorKind::Unsupported => return Err(error),
        _ => {}
    }
    // The last holder removes the file as it leaves, and a lock on a removed file keeps nobody out.
    let held = Handle::from_file(file)?;
    Ok((held == Handle::from_path(&path)?).then_some(held))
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
    use super::*;
    use crate::Folder;

    #[test]
    fn a_move_that_a_kill_cut_short_is_undone_by_the_next_run() {
        let home = tempfile::tempdir().unwrap();
        let target = home.path().join("run");
        let first = Folder::begin(&target).unwrap();
        first.write("a.csv", b"old").unwrap();
        first.commit().unwrap();

        let second = Folder::begin(&target).unwrap();
        let new = Manifest::new(["a.csv", "plots/b.svg"].map(str::to_owned).into());
        new.files.iter().for_each(|file| second.write(file, b"new").unwrap());
        new.write(&second.staging.fresh()).unwrap();
        second.staging.move_files(&Manifest::read(&target).unwrap(), &new).unwrap();
        second.staging._lock.as_file().unlock().unwrap();
        std::mem::forget(second);

        drop(Folder::begin(&target).unwrap());
        assert_eq!(fs::read(target.join("a.csv")).unwrap(), b"old");
        assert!(!target.join("plots").exists());
        assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
    }
}
