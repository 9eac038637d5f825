//! Run folders that appear whole or not at all, and never at the cost of a user's file.
//!
//! Files are written to a locked, hidden staging folder, and flushed to the disk. A new target, or one that holds only
//! shoal's files, takes its place in one atomic step. In any other the files are moved one by one, in a way that can be
//! undone (`staging`).
//!
//! A folder's `manifest` lists the files that shoal wrote, each with a `checksum`. Only those may be replaced, and only
//! while they are as they were written.

mod checksum;
mod error;
mod flush;
mod inventory;
mod lock;
mod manifest;
mod paths;
mod single;
mod staging;
mod writer;

pub(crate) use self::checksum::Checksum;
pub use self::error::FolderError;
pub use self::inventory::Inventory;
pub(crate) use self::manifest::FileState;
pub use self::paths::InputPaths;
pub use self::single::{write_atomically, write_new_files};
pub use self::writer::Folder;
