//! An outcome as plain data.

use std::path::Path;

use serde_json::Value as Json;
use shoal_engine::{Error, Outcome, Task};

use crate::archive::files_of;
use crate::config::Frames;
use crate::value::Value;

/// Where a result came from.
pub(crate) struct Origin<'a> {
    /// Under which its outcome is remembered.
    pub id: Option<String>,
    /// The keys that were given.
    pub given: Option<&'a Json>,
    pub frames: &'a Frames,
    /// Where its config's paths start.
    pub config_folder: &'a Path,
    pub working_folder: &'a Path,
}

pub(crate) fn to_value(outcome: &Outcome, origin: &Origin) -> Result<Value, Error> {
    let mut tables = Vec::new();
    for name in outcome.table_names() {
        tables.extend(outcome.table(name)?.map(|table| (name.replace('-', "_"), Value::Frame(table))));
    }

    let mut jobs = Vec::new();
    for job in outcome.jobs()? {
        if let Some(outcome) = job.outcome()? {
            jobs.push((job.name().to_owned(), to_value(&outcome, &Origin { id: None, given: None, ..*origin })?));
        }
    }

    let is_check = outcome.command() == Task::Check.command();
    let archive = Value::table([
        ("id", origin.id.clone().map_or(Value::Null, Value::Text)),
        ("files", if is_check { Value::Null } else { files_of(outcome)? }),
        ("working_folder", Value::Text(origin.working_folder.display().to_string())),
    ]);

    let record = outcome.record();
    Ok(Value::table([
        ("command", outcome.command().into()),
        ("converged", Value::Switch(outcome.converged())),
        ("problems", Value::texts(outcome.problems())),
        ("warnings", Value::texts(outcome.warnings())),
        ("text", Value::Text(outcome.to_string())),
        ("config", origin.frames.restore(&record, origin.given, origin.config_folder)),
        ("record", Value::from(&record)),
        ("tables", Value::Table(tables)),
        ("jobs", Value::Table(jobs)),
        ("archive", archive),
    ]))
}
