//! The record of which files in a folder shoal wrote.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{FolderError, check_relative, io_at, refused};
use crate::limits::read_bytes;

pub(super) const FILE_NAME: &str = ".shoal-manifest.json";
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Manifest {
    format_version: u32,
    /// Paths within the folder, with `/` between their parts.
    pub files: BTreeSet<String>,
}

impl Manifest {
    pub fn new(files: BTreeSet<String>) -> Self {
        Self { format_version: FORMAT_VERSION, files }
    }

    /// A folder without a manifest has no files of shoal's.
    pub fn read(folder: &Path) -> Result<Self, FolderError> {
        let path = folder.join(FILE_NAME);
        if fs::symlink_metadata(&path).is_err() {
            return Ok(Self::new(BTreeSet::new()));
        }
        let manifest = serde_json::from_slice::<Self>(&read_bytes(&path)?).ok();
        let manifest = manifest.filter(|manifest| manifest.format_version == FORMAT_VERSION).ok_or_else(|| {
            let problem = "the list of this folder's results is damaged, or comes from a newer shoal";
            refused(&path, problem, "remove the old results, or choose another folder with `--out`")
        })?;
        manifest.files.iter().try_for_each(|file| check_relative(&path, file))?;
        Ok(manifest)
    }

    pub fn write(&self, folder: &Path) -> Result<(), FolderError> {
        let path = folder.join(FILE_NAME);
        serde_json::to_vec_pretty(self)
            .map_err(Into::into)
            .and_then(|json| fs::write(&path, json))
            .map_err(io_at(&path))
    }

    /// Whatever is not shoal's, and would be lost or passed through by writing `file` in `folder`.
    pub fn obstacle(&self, folder: &Path, file: &str) -> Option<PathBuf> {
        file.match_indices('/').map(|(end, _)| &file[..end]).chain([file]).find_map(|part| {
            let path = folder.join(part);
            let kind = fs::symlink_metadata(&path).ok()?.file_type();
            let is_clear = if part == file { kind.is_file() && self.files.contains(file) } else { kind.is_dir() };
            (!is_clear).then_some(path)
        })
    }

    /// Whether `folder` holds files of this manifest and nothing else.
    pub fn covers(&self, folder: &Path) -> bool {
        !self.files.is_empty() && self.covers_below(folder, "")
    }

    fn covers_below(&self, folder: &Path, prefix: &str) -> bool {
        let is_listed = |entry: fs::DirEntry| {
            let relative = format!("{prefix}{}", entry.file_name().to_str()?);
            let kind = entry.file_type().ok()?;
            if kind.is_dir() {
                let prefix = relative + "/";
                let next = self.files.range(prefix.clone()..).next()?;
                return Some(next.starts_with(&prefix) && self.covers_below(&entry.path(), &prefix));
            }
            Some(kind.is_file() && (relative == FILE_NAME || self.files.contains(&relative)))
        };
        fs::read_dir(folder).is_ok_and(|mut entries| entries.all(|entry| entry.ok().and_then(is_listed) == Some(true)))
    }
}
