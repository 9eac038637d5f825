//! How a result, which is plain data, becomes an outcome again.
//!
//! A result carries the files of its run folder, and these serve in any process and any later release. Only the report
//! needs more than a folder holds. It comes from the outcome itself if that is one of the last few of this process, and
//! otherwise from doing the work again, which must give the very same tables.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Mutex;
use std::time::SystemTime;

use shoal_engine::{Error, Fault, Outcome};
use shoal_io::Folder;
use shoal_io::stored::to_json;
use tempfile::TempDir;

use crate::call::lock;
use crate::value::{Value, bad_argument};

/// Enough for the results that someone is working with, and few enough that a loop does not grow the memory.
const REMEMBERED: usize = 4;

const RECORD_FILE: &str = "run.json";

static RECENT: Mutex<VecDeque<(String, Outcome)>> = Mutex::new(VecDeque::new());

/// Keeps a fresh outcome for a while, and gives its id.
pub(crate) fn remember(outcome: &Outcome) -> String {
    let mut recent = lock(&RECENT);
    let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    let id = format!("{}-{time}", std::process::id());

    recent.push_front((id.clone(), outcome.clone()));
    recent.truncate(REMEMBERED);
    id
}

/// The bytes of each file, by its name.
pub(crate) fn files_of(outcome: &Outcome) -> Result<Value, Error> {
    let mut files = vec![(RECORD_FILE.to_owned(), Value::Bytes(to_json(&outcome.record())))];
    for name in outcome.file_names().into_iter().filter(|&name| name != RECORD_FILE) {
        files.extend(outcome.file(name)?.map(|bytes| (name.to_owned(), Value::Bytes(bytes))));
    }
    Ok(Value::Table(files))
}

/// The part of a result that the packages pass back: its `id`, `files`, `jobs`, `request` and `working_folder`.
#[derive(Clone, Copy)]
pub(crate) struct Archive<'a>(&'a Value);

/// An outcome, with the temporary folder that it reads from.
pub(crate) struct Opened {
    pub outcome: Outcome,
    _folder: Option<TempDir>,
}

impl From<Outcome> for Opened {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, _folder: None }
    }
}

impl<'a> Archive<'a> {
    /// `name` is that of the argument.
    pub fn new(value: &'a Value, name: &str) -> Result<Self, Fault> {
        if value.get("files").entries().is_empty() {
            return Err(bad_argument(name, "this is not a result that has files", "give that of a run or a fit, say"));
        }
        Ok(Self(value))
    }

    pub fn recent(self) -> Option<Outcome> {
        let id = self.0.get("id").as_text()?;
        lock(&RECENT).iter().find(|(known, _)| known == id).map(|(_, outcome)| outcome.clone())
    }

    /// The command that gave the result, and its arguments. Jobs and results from a folder have none.
    pub fn request(self) -> Option<(&'a str, &'a Value)> {
        let request = self.0.get("request");
        Some((request.get("action").as_text()?, request.get("arguments")))
    }

    pub fn working_folder(self) -> &'a Path {
        Path::new(self.0.get("working_folder").as_text().unwrap_or_default())
    }

    /// An outcome that has everything, but perhaps no report.
    pub fn open(self) -> Result<Opened, Error> {
        if let Some(outcome) = self.recent() {
            return Ok(outcome.into());
        }
        let temporary = TempDir::new().map_err(|error| Error::System(format!("no temporary folder: {error}")))?;
        let path = temporary.path().join("result");
        self.unpack(&path)?;
        Ok(Opened { outcome: Outcome::read(path)?, _folder: Some(temporary) })
    }

    /// Whether an outcome has the same tables, byte for byte.
    pub fn matches(self, outcome: &Outcome) -> Result<bool, Error> {
        for (name, bytes) in self.files().filter(|(name, _)| name.ends_with(".csv")) {
            if outcome.file(name)?.as_deref() != Some(bytes) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn files(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        self.0.get("files").entries().iter().filter_map(|(name, value)| match value {
            Value::Bytes(bytes) => Some((name.as_str(), bytes.as_slice())),
            _ => None,
        })
    }

    fn unpack(self, path: &Path) -> Result<(), Error> {
        let folder = Folder::begin(path)?;
        for (name, bytes) in self.files() {
            folder.write(name, bytes)?;
        }
        folder.commit()?;

        for (name, job) in self.0.get("jobs").entries() {
            if Path::new(name).file_name() != Some(name.as_ref()) {
                return Err(bad_argument("x", "a job has no folder's name", "run the batch again").into());
            }
            Self::new(job, name)?.unpack(&path.join("jobs").join(name))?;
        }
        Ok(())
    }
}
