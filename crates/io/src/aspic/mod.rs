//! Turns an input file of ASPIC 5 or 7 into a config and tables.
//!
//! The layout of version 5 follows its manual. That of version 7 follows the programs that write it, and whatever they
//! leave unclear is refused or named.

mod config;
mod input;
mod lines;
mod series;
mod settings;
mod tables;

use std::path::Path;

use crate::Fault;
use crate::limits::read_bytes;
use crate::text::decode_text;

/// An ASPIC file in shoal's terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Imported {
    /// The name and contents of `config.toml` and of each table that it reads.
    pub files: Vec<(String, Vec<u8>)>,
    /// Each setting that has no counterpart. The config repeats them as comments.
    pub not_carried: Vec<String>,
}

/// Imports the contents of a file. `name` serves in messages and in the config's first comment.
pub fn import(name: &str, bytes: &[u8]) -> Result<Imported, Fault> {
    let input = settings::parse(name, &decode_text(name, bytes, None)?.text)?;
    Ok(config::convert(name, &input))
}

/// Imports a file.
pub fn import_file(path: &Path) -> Result<Imported, Fault> {
    import(&path.display().to_string(), &read_bytes(path)?)
}
