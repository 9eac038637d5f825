//! What a run folder holds for programs, and the way back from a folder to its results.

mod json;
mod model;
mod points;
mod run_folder;
mod run_json;
mod saved_folder;
mod saved_table;

pub(crate) use json::check_version;
pub use json::{FORMAT_VERSION, fingerprint, read_json, to_json};
pub use model::StoredModel;
pub use points::points_file;
#[allow(deprecated)]
pub use run_folder::{Row, RunFolder};
pub use run_json::{Manifest, nested};
pub use saved_folder::SavedFolder;
pub use saved_table::read_table;
