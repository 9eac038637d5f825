//! What every task with a config works with.

use shoal_io::config::{Config, Document, Library, Purpose, Record, Sources};
use shoal_io::{Folder, InputPaths};

use crate::error::Error;
use crate::request::Request;
use crate::results::files_of;
use crate::watch::Watch;

/// One call of a task.
pub(crate) struct Session<'a> {
    pub request: &'a Request,
    pub document: &'a Document,
    pub library: Library,
    pub watch: &'a Watch<'a>,
}

impl<'a> Session<'a> {
    pub fn new(request: &'a Request, document: &'a Document, watch: &'a Watch<'a>) -> Self {
        Self { request, document, library: Library::with_frames(request.frames.iter().cloned()), watch }
    }

    /// Reads the config as one assessment.
    pub fn read(&self, purpose: Purpose) -> Result<Config, Error> {
        let config = Config::read(self.document, purpose, Sources::new(&self.library), self.watch)?;
        self.watch.may_go_on()?;
        Ok(config)
    }

    /// The config, the files that it names, and those that reading it led to.
    pub fn inputs(&self, record: &Record) -> InputPaths {
        let mut inputs = self.document.paths();
        inputs.include(&files_of(record));
        inputs
    }

    /// Ends the reading: tries the folder, so that no refusal comes after the work, and says what was read.
    pub fn start_work(&self, record: &Record) -> Result<(), Error> {
        if let Some(folder) = &self.request.folder {
            Folder::begin_sparing(folder, &self.inputs(record))?;
        }
        self.watch.has_read(&record.taken, &record.warnings);
        self.watch.may_go_on()
    }
}
