//! An input file of ASPIC as a config and its tables.

use std::path::Path;

use shoal_io::aspic;
use shoal_io::config::Record;

use crate::error::Error;
use crate::results::{Layout, Results};
use crate::task::Task;

pub(crate) fn execute(file: &Path) -> Result<Results, Error> {
    let imported = aspic::import_file(file)?;

    let mut results = Results::new("import", &Record::default(), 0);
    results.layout = Layout::NewFiles;
    results.next_task = Some(Task::Fit);
    results.warn(imported.not_carried.iter().map(|what| format!("not carried over: {what}")));
    results.add_bytes(imported.files);
    Ok(results)
}
