//! Gets files onto the disk before a rename makes them the results.
//!
//! Without this, a power cut can leave a folder whose names are new and whose files are empty, with the last run gone.
//! A flush is all waiting, so each gets a thread of its own. The disk then works while the next file is made, and the
//! file system can serve many flushes with one write of its journal.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

/// A flush makes one system call, and needs next to no stack.
const STACK_BYTES: usize = 64 << 10;

/// The flushes that are under way.
#[derive(Debug, Default)]
pub(super) struct Flushes(Mutex<Vec<JoinHandle<io::Result<()>>>>);

impl Flushes {
    /// Starts to flush a file whose bytes have all been written.
    pub fn start(&self, file: File) -> io::Result<()> {
        let file = Arc::new(file);
        let shared = Arc::clone(&file);
        match thread::Builder::new().stack_size(STACK_BYTES).spawn(move || flush_file(&shared)) {
            Ok(flush) => {
                self.0.lock().unwrap_or_else(PoisonError::into_inner).push(flush);
                Ok(())
            }
            // The system has no thread to spare, so this one waits.
            Err(_) => flush_file(&file),
        }
    }

    /// Waits for every flush. Network file systems report a full disk only here.
    pub fn finish(&self) -> io::Result<()> {
        let flushes = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let mut outcome = Ok(());
        for flush in flushes {
            let flushed = flush.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            outcome = outcome.and(flushed);
        }
        outcome
    }
}

impl Drop for Flushes {
    /// Windows cannot remove an abandoned folder while its files are open.
    fn drop(&mut self) {
        _ = self.finish();
    }
}

/// Waits until a file's bytes are on the disk, where the file system can tell.
pub(super) fn flush_file(file: &File) -> io::Result<()> {
    match fsync(file) {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => Ok(()),
        flushed => flushed,
    }
}

/// Waits until a folder's list of names is on the disk. Windows, and some shared drives, cannot do this; their files
/// are safe all the same, so a failure is passed over.
pub(super) fn flush_folder(path: &Path) {
    if cfg!(unix)
        && let Ok(folder) = File::open(path)
    {
        _ = folder.sync_all();
    }
}

/// On macOS, `sync_all` also empties the drive's whole cache. Once for the folder is enough.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn fsync(file: &File) -> io::Result<()> {
    Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn fsync(file: &File) -> io::Result<()> {
    file.sync_all()
}
