//! The input of ASPIC or of CMSY as a config and its tables.

use std::path::{Path, PathBuf};

use shoal_io::aspic::{self, Imported};
use shoal_io::cmsy;
use shoal_io::config::Record;

use crate::error::Error;
use crate::results::{Layout, Results};
use crate::task::Task;

pub(crate) fn execute(file: &Path) -> Result<Results, Error> {
    Ok(as_results(aspic::import_file(file)?, Task::Fit))
}

pub(crate) fn execute_cmsy([first, second]: &[PathBuf; 2]) -> Result<Results, Error> {
    Ok(as_results(cmsy::import_files(first, second)?, Task::Batch))
}

fn as_results(imported: Imported, next_task: Task) -> Results {
    let mut results = Results::new("import", &Record::default(), 0);
    results.layout = Layout::NewFiles;
    results.next_task = Some(next_task);
    results.warn(imported.not_carried.iter().map(|what| format!("not carried over: {what}")));
    results.add_bytes(imported.files);
    results
}
