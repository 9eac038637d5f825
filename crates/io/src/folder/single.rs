//! Files that stand alone, outside any run folder.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{FolderError, io_at, refused};
use super::flush::{flush_file, flush_folder};
use super::paths::check_relative;
use crate::limits::read_bytes;
use crate::windows::{check_not_reserved, is_held_open, long_form, open_file_fault};

/// Writes or replaces a file, so that a reader sees all of the old contents or all of the new.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FolderError> {
    check_not_reserved(path)?;
    if is_held_open(path) {
        return Err(open_file_fault(path).into());
    }

    let Staged { file, destination } = stage(path, bytes).map_err(io_at(path))?;
    file.persist(destination).map_err(|failure| io_at(path)(failure.error))?;
    flush_folder(folder_of(path));
    Ok(())
}

/// Adds files to a folder. If one exists with other contents, nothing is written.
pub fn write_new_files(dir: &Path, files: &[(String, Vec<u8>)]) -> Result<(), FolderError> {
    let mut absent = Vec::new();
    for (relative, bytes) in files {
        check_relative(dir, relative)?;
        let path = dir.join(relative);
        check_not_reserved(&path)?;
        if let Some(file) = path.ancestors().skip(1).find(|folder| folder.is_file()) {
            return Err(refused(file, "this is a file, not a folder", "choose another folder"));
        }
        if fs::symlink_metadata(&path).is_err() {
            absent.push((path, bytes));
        } else if !read_bytes(&path).is_ok_and(|existing| existing == *bytes) {
            let problem = "this already exists, with other contents";
            return Err(refused(&path, problem, "move it, or choose another folder"));
        }
    }

    // No file gets its name until all are written, so that a full disk leaves none.
    let mut staged = Vec::new();
    for (path, bytes) in &absent {
        staged.push((path, stage(path, bytes).map_err(io_at(path))?));
    }
    for (path, Staged { file, destination }) in staged {
        file.persist_noclobber(destination).map_err(|failure| io_at(path)(failure.error))?;
        flush_folder(folder_of(path));
    }
    Ok(())
}

/// A whole file that has yet to get its name.
struct Staged {
    file: NamedTempFile,
    destination: PathBuf,
}

/// Writes a hidden file beside `path`, with the mode of any new file rather than a temporary file's private one.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Staged> {
    fs::create_dir_all(folder_of(path))?;
    let destination = long_form(folder_of(path), path)?;

    let folder = folder_of(&destination);
    let mut file = tempfile::Builder::new().prefix(".shoal-").make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(bytes)?;
    flush_file(file.as_file())?;
    Ok(Staged { file, destination })
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}
