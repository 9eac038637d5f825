//! What a task leaves in memory, and its way to the disk.

mod content;
mod disk;
mod making;

pub(crate) use content::Content;
pub use disk::Report;
pub(crate) use disk::{DOCX_FILE, JOBS_FOLDER, copy_folder};
pub(crate) use making::{JobEntry, JobState, Layout, Results, files_of};
