//! A run folder in the making, and the rule for what it may replace.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::checksum::{Checksum, Summing};
use super::error::{FolderError, io_at, refused};
use super::flush::Flushes;
use super::manifest::{FileState, Manifest, Scrutiny};
use super::paths::{InputPaths, check_relative, create_parent, resolve};
use super::staging::{Staging, flush_folders};
use crate::windows::{IS_OPEN, as_typed, is_held_open, is_in_use, open_file_fault};

/// A run folder in the making. Dropping it without [`commit`](Self::commit) leaves the target as it was.
#[derive(Debug)]
pub struct Folder {
    target: PathBuf,
    // Fields drop in this order, and the files must be closed before their folder is removed.
    flushes: Flushes,
    staging: Staging,
    staged: Mutex<Staged>,
}

#[derive(Debug, Default)]
struct Staged {
    checksums: BTreeMap<String, Checksum>,
    /// Whether any file could not be written, so that the folder is not whole.
    has_failed: bool,
}

impl Folder {
    /// Claims `target` for this run, and clears up after any dead one.
    ///
    /// If a live run holds the target, this waits a few seconds for it and then refuses. It also refuses a target in
    /// which one of the last run's files has been changed.
    pub fn begin(target: &Path) -> Result<Self, FolderError> {
        Self::begin_sparing(target, &InputPaths::default())
    }

    /// The same, but it also refuses a target in which one of the last run's files is among the `inputs`.
    pub fn begin_sparing(target: &Path, inputs: &InputPaths) -> Result<Self, FolderError> {
        let target = resolve(target)?;
        let staging = Staging::claim(&target)?;
        check_replaceable(&target, &Manifest::read(&target)?, inputs, Scrutiny::Dates)?;
        Ok(Self { target, flushes: Flushes::default(), staging, staged: Mutex::default() })
    }

    /// Tells whether the results in `target` could be replaced, without holding up other runs unless they could not.
    pub fn check(target: &Path, inputs: &InputPaths) -> Result<(), FolderError> {
        let real = resolve(target)?;
        let look = Manifest::read(&real).and_then(|old| check_replaceable(&real, &old, inputs, Scrutiny::Dates));
        if look.is_err() {
            // What looked like a change may have been another run, halfway through its move.
            Self::begin_sparing(target, inputs)?;
        }
        Ok(())
    }

    /// Refuses a target in which another program has one of the last run's files open, where that holds it in place.
    pub fn check_closed(target: &Path) -> Result<(), FolderError> {
        // No lock is taken, so another run may be moving the list. One that is damaged is refused by `begin`.
        let Ok(old) = Manifest::read(target) else { return Ok(()) };
        match find_open(target, &old, is_held_open) {
            Some(path) => Err(open_file_fault(&path).into()),
            None => Ok(()),
        }
    }

    /// Stages a file at a path such as `plots/kobe.svg`.
    pub fn write(&self, relative: &str, bytes: &[u8]) -> Result<(), FolderError> {
        self.stream(relative, |file| file.write_all(bytes))
    }

    /// The same for a file that is too large to be worth holding in memory.
    pub fn stream(
        &self,
        relative: &str,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<(), FolderError> {
        self.stage(relative, |file, _| {
            let mut summed = Summing::new(file);
            fill(&mut summed)?;
            Ok(summed.checksum())
        })
    }

    /// The same for a writer that needs the file itself. The file is read again for its checksum.
    pub fn write_with(
        &self,
        relative: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), FolderError> {
        self.stage(relative, |file, path| {
            fill(file)?;
            Checksum::of_file(path)
        })
    }

    /// Replaces the files of the last run with the staged ones, and keeps every other file.
    ///
    /// On Windows, a file that another program has open cannot be replaced. The last run then stays, the staged files
    /// get a folder beside it, and the refusal names both.
    pub fn commit(self) -> Result<(), FolderError> {
        self.commit_unless(is_held_open)
    }

    fn commit_unless(self, is_open: fn(&Path) -> bool) -> Result<(), FolderError> {
        let staged = std::mem::take(&mut *self.staged.lock().unwrap_or_else(PoisonError::into_inner));
        if staged.has_failed {
            return Err(io_at(&self.target)(io::Error::other("one of its files could not be written")));
        }
        let new = Manifest::new(staged.checksums);
        let manifest_file = new.write(&self.staging.fresh())?;
        self.flushes.start(manifest_file).map_err(io_at(&self.target))?;

        let old = Manifest::read(&self.target)?;
        if let Some(path) = find_open(&self.target, &old, is_open) {
            return self.keep_both(&path);
        }

        // The old files are read while the new ones go to the disk.
        check_replaceable(&self.target, &old, &InputPaths::default(), Scrutiny::Contents)?;
        if let Some(path) = new.files.iter().find_map(|file| old.obstacle(&self.target, file)) {
            let problem = "this is in the way of the results, and shoal did not write it";
            return Err(refused(&path, problem, "move it, or choose another folder with `--out`"));
        }

        flush_folders(&self.staging.fresh(), &new);
        self.flushes.finish().map_err(io_at(&self.target))?;
        match self.staging.install(&old, &new) {
            // It has been opened since the look above.
            Err(FolderError::Io { path, source }) if is_in_use(&source) => self.keep_both(&path),
            installed => installed,
        }
    }

    /// The new results may have taken hours, so an open file must not cost them.
    fn keep_both(&self, open_file: &Path) -> Result<(), FolderError> {
        self.flushes.finish().map_err(io_at(&self.target))?;
        let aside = as_typed(&self.staging.set_aside()?);

        let problem = format!("{IS_OPEN}, so its folder still holds the OLD results; the new ones are in {aside}");
        Err(refused(open_file, &problem, "use that folder, or close the file and run again"))
    }

    /// Removes the files of the last run, and puts none in their place. Every other file is kept.
    pub fn clear(self) -> Result<(), FolderError> {
        let old = Manifest::read(&self.target)?;
        if old.files.is_empty() {
            return Ok(());
        }
        Self::check_closed(&self.target)?;
        check_replaceable(&self.target, &old, &InputPaths::default(), Scrutiny::Contents)?;
        self.staging.remove(&old)
    }

    fn stage(
        &self,
        relative: &str,
        fill: impl FnOnce(&mut File, &Path) -> io::Result<Checksum>,
    ) -> Result<(), FolderError> {
        let path = self.staging.fresh().join(relative);
        let write = || {
            create_parent(&path)?;
            let mut file = fs::File::create(&path)?;
            let checksum = fill(&mut file, &path)?;
            self.flushes.start(file)?;
            Ok(checksum)
        };
        let written =
            check_relative(&self.target, relative).and_then(|()| write().map_err(io_at(&self.target.join(relative))));

        let mut staged = self.staged.lock().unwrap_or_else(PoisonError::into_inner);
        staged.has_failed |= written.is_err();
        staged.checksums.insert(relative.to_owned(), written?);
        Ok(())
    }
}

fn find_open(target: &Path, old: &Manifest, is_open: fn(&Path) -> bool) -> Option<PathBuf> {
    old.files.iter().map(|file| target.join(file)).find(|path| is_open(path))
}

/// The last run's files go together, since some are of no use without the others. So one that must stay keeps them all.
fn check_replaceable(
    target: &Path,
    old: &Manifest,
    inputs: &InputPaths,
    scrutiny: Scrutiny,
) -> Result<(), FolderError> {
    if let Some(file) = old.files.iter().find(|file| inputs.contains(target, file)) {
        let problem = "this is an input of the command, and its results would replace it";
        return Err(refused(&target.join(file), problem, "choose another folder with `--out`"));
    }
    if let Some(file) = old.files.iter().find(|file| old.state(target, file, scrutiny) == FileState::Changed) {
        let problem = "this has been changed since shoal wrote it, and new results would replace it";
        let remedy = "rename it to keep it, or delete it; or choose another folder with `--out`";
        return Err(refused(&target.join(file), problem, remedy));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::folder::inventory::Inventory;

    fn staged(target: &Path, text: &str) -> Folder {
        let folder = Folder::begin(target).unwrap();
        for file in ["fits.csv", "summary.csv", "plots/kobe.svg"] {
            folder.write(file, text.as_bytes()).unwrap();
        }
        folder
    }

    #[test]
    fn an_open_file_is_named_and_every_result_is_kept_whole() {
        let home = tempfile::tempdir().unwrap();
        let target = home.path().join("run");
        staged(&target, "run").commit().unwrap();

        for aside in ["run-new", "run-new-2"] {
            let refusal = staged(&target, aside).commit_unless(|path| path.ends_with("summary.csv")).unwrap_err();
            let FolderError::Refused(fault) = refusal else { panic!("{refusal}") };
            assert!(fault.file.ends_with("summary.csv") && fault.problem.ends_with(aside), "{fault}");
        }

        for name in ["run", "run-new", "run-new-2"] {
            let folder = home.path().join(name);
            let inventory = Inventory::of(&folder);
            assert_eq!(inventory.files().filter(|file| inventory.is_intact(file)).count(), 3);
            assert_eq!(fs::read_to_string(folder.join("plots/kobe.svg")).unwrap(), name);
        }
        assert_eq!(fs::read_dir(home.path()).unwrap().count(), 3);
    }
}
