//! What a folder still holds of the results that shoal wrote there.

use std::collections::BTreeMap;
use std::path::Path;

use super::checksum::Checksum;
use super::manifest::{FileState, Manifest, Scrutiny};

/// Each file that shoal wrote in a folder, held against its checksum.
#[derive(Debug, Default)]
pub struct Inventory {
    states: BTreeMap<String, FileState>,
    checksums: BTreeMap<String, Checksum>,
}

impl Inventory {
    /// Reads every listed file. It is empty for a folder whose list is lost or damaged.
    pub fn of(folder: &Path) -> Self {
        let Ok(manifest) = Manifest::read(folder) else { return Self::default() };
        let state = |file: &String| (file.clone(), manifest.state(folder, file, Scrutiny::Contents));
        Self { states: manifest.files.iter().map(state).collect(), checksums: manifest.checksums }
    }

    /// Whether shoal has written nothing here.
    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    /// Whether a file is proven to be as it was written.
    pub fn is_intact(&self, file: &str) -> bool {
        self.state(file) == Some(FileState::Intact)
    }

    /// The files that have been edited or damaged.
    pub fn changed(&self) -> impl Iterator<Item = &str> {
        self.files().filter(|file| self.state(file) == Some(FileState::Changed))
    }

    /// The files that have been deleted or emptied.
    pub fn lost(&self) -> impl Iterator<Item = &str> {
        self.files().filter(|file| matches!(self.state(file), Some(FileState::Missing | FileState::Blank)))
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        self.states.keys().map(String::as_str)
    }

    pub(crate) fn state(&self, file: &str) -> Option<FileState> {
        self.states.get(file).copied()
    }

    /// What the file held when it was written.
    pub(crate) fn checksum(&self, file: &str) -> Option<Checksum> {
        self.checksums.get(file).copied()
    }
}
