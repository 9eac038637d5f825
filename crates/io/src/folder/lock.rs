//! Keeps two runs from using one staging folder at once.
//!
//! The system's file lock is best, since it ends with its process. Some cluster and network file systems have none, and
//! say so with errors of their own: ENOLCK, ENOSYS, or 524 on Cray's. There a run makes a marker file, which only one
//! can do.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use same_file::Handle;

use crate::windows::patiently;

/// How long a run waits for another. A folder is held only while it is written, which takes less.
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_millis(10);

/// A marker that is older than the longest write was left by a run that was killed.
const MARKER_LIFE: Duration = Duration::from_secs(600);

const LOCK_FILE: &str = "lock";
const MARKER_FILE: &str = "held";

/// Asks the system to lock a file. Tests put a file system without locks in its place.
type SystemLock = fn(&File) -> Result<(), TryLockError>;

/// The sole right to a staging folder.
#[derive(Debug)]
pub(super) struct Lock {
    root: PathBuf,
    /// The locked file, where the system has locks.
    handle: Option<Handle>,
    /// Whether the marker that is there is this run's.
    has_marker: bool,
}

impl Lock {
    /// Makes and locks a staging folder. Fails with `WouldBlock` if a live run keeps it.
    pub fn acquire(root: &Path) -> io::Result<Self> {
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            match patiently(|| Self::attempt(root, File::try_lock)) {
                Ok(Some(lock)) => return Ok(lock),
                Ok(None) => {}
                // The last holder is removing the folder as it leaves.
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::AlreadyExists) => {}
                Err(error) => return Err(error),
            }
            std::thread::sleep(RETRY);
        }
        Err(ErrorKind::WouldBlock.into())
    }

    /// The file that a killed run leaves in the way, on a file system without locks.
    pub fn marker(root: &Path) -> PathBuf {
        root.join(MARKER_FILE)
    }

    /// The staging folder.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Removes the staging folder, which must hold nothing else.
    pub fn remove_folder(&mut self) {
        _ = fs::remove_file(self.root.join(LOCK_FILE));
        // On a shared drive, a removed file keeps its folder from being empty until it is closed.
        self.handle = None;
        self.release_marker();
        _ = fs::remove_dir(&self.root);
    }

    fn attempt(root: &Path, system_lock: SystemLock) -> io::Result<Option<Self>> {
        let path = root.join(LOCK_FILE);
        fs::create_dir_all(root)?;
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path)?;

        match system_lock(&file) {
            Ok(()) => {
                // The last holder removes the file as it leaves, and a lock on a removed file keeps nobody out.
                let handle = Handle::from_file(file)?;
                let is_current = handle == Handle::from_path(&path)?;
                Ok(is_current.then(|| Self { root: root.to_owned(), handle: Some(handle), has_marker: false }))
            }
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) if error.kind() == ErrorKind::Interrupted => Ok(None),
            Err(TryLockError::Error(_)) => Self::attempt_with_marker(root),
        }
    }

    fn attempt_with_marker(root: &Path) -> io::Result<Option<Self>> {
        let marker = Self::marker(root);
        let age = fs::metadata(&marker).and_then(|found| found.modified()).map(|made| made.elapsed());
        if matches!(age, Ok(Ok(age)) if age > MARKER_LIFE) {
            fs::remove_file(&marker)?;
        }

        match File::create_new(&marker) {
            Ok(_) => Ok(Some(Self { root: root.to_owned(), handle: None, has_marker: true })),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn release_marker(&mut self) {
        if self.has_marker {
            _ = fs::remove_file(Self::marker(&self.root));
            self.has_marker = false;
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.release_marker();
    }
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    const NO_LOCKS_AVAILABLE: SystemLock = |_| Err(TryLockError::Error(io::Error::from_raw_os_error(37)));
    const NOT_SUPPORTED_ON_CRAY: SystemLock = |_| Err(TryLockError::Error(io::Error::from_raw_os_error(524)));

    #[test]
    fn a_file_system_without_locks_admits_one_run_at_a_time() {
        for system_lock in [NO_LOCKS_AVAILABLE, NOT_SUPPORTED_ON_CRAY] {
            let home = tempfile::tempdir().unwrap();
            let root = home.path().join("staging");

            let mut first = Lock::attempt(&root, system_lock).unwrap().unwrap();
            assert!(Lock::attempt(&root, system_lock).unwrap().is_none());
            first.remove_folder();
            assert!(!root.exists());

            // The first must not take the second's marker with it.
            let _second = Lock::attempt(&root, system_lock).unwrap().unwrap();
            drop(first);
            assert!(Lock::attempt(&root, system_lock).unwrap().is_none());
        }
    }

    #[test]
    fn the_marker_of_a_killed_run_expires() {
        let home = tempfile::tempdir().unwrap();
        let marker = File::create(Lock::marker(home.path())).unwrap();
        assert!(Lock::attempt(home.path(), NO_LOCKS_AVAILABLE).unwrap().is_none());

        marker.set_modified(SystemTime::now() - 2 * MARKER_LIFE).unwrap();
        drop(marker);
        assert!(Lock::attempt(home.path(), NO_LOCKS_AVAILABLE).unwrap().is_some());
    }
}
