//! Configs and tables in; run folders out. This crate knows nothing of plots.
//!
//! A file is read as its author meant it, or refused with a [`Fault`] that says where, what and how to fix it.
//! Whatever a reader skips or infers, it reports.

pub mod aspic;
pub mod cmsy;
pub mod config;
pub mod console;
pub mod csv_out;
mod draw_table;
mod fault;
mod folder;
mod frame;
pub mod limits;
mod names;
pub mod output;
pub mod prior_file;
pub mod results;
mod series;
pub mod stored;
mod table;
mod text;
mod windows;

pub use draw_table::DrawTable;
pub use fault::{Fault, Faults};
pub use folder::{Folder, FolderError, InputPaths, Inventory, write_atomically, write_new_files};
pub use frame::{Column, Frame, FrameBuilder, Values};
pub use table::{Cell, Layout, ReadOptions, Series, Table, Yearly};

/// A hash as `sha256sum` prints it.
fn sha256(bytes: &[u8]) -> String {
    use sha2::Digest;
    sha2::Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
