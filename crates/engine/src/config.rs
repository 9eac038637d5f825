//! A config as the caller gives it.

use std::path::Path;

use serde_json::Value as Json;
use shoal_io::config::Document;

use crate::error::Error;

/// What a config is called in messages, and by default in its title, when it has no file.
const NAMELESS: &str = "config";

/// The keys of an assessment, as `docs/config.md` lists them. They are checked when a request is executed.
#[derive(Clone, Debug)]
pub struct Config {
    pub(crate) document: Document,
}

impl Config {
    /// Reads a TOML file. Its paths start at its own folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self { document: Document::open(path.as_ref())? })
    }

    /// Reads TOML text. Its paths start at the working folder.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Ok(Self { document: Document::parse(NAMELESS, text.as_bytes())? })
    }

    /// Takes nested values, as a list of R or a dict of Python gives them. A null is a key that is not given.
    pub fn from_values(values: &Json) -> Result<Self, Error> {
        Ok(Self { document: Document::from_values(NAMELESS, values)? })
    }

    /// The keys that were given, as nested values. Their paths are as they were typed.
    pub fn to_values(&self) -> Json {
        self.document.to_values()
    }

    /// Changes one dotted key by `KEY=VALUE`, as the program's `--set` does. A value of `none` removes the key.
    pub fn set(&mut self, assignment: &str) -> Result<(), Error> {
        Ok(self.document.assign(assignment)?)
    }

    /// Lays nested values over the config. Tables are merged key by key, a null removes its key, and a distribution
    /// replaces the old one whole.
    pub fn merge(&mut self, values: &Json) -> Result<(), Error> {
        Ok(self.document.merge("the arguments", values)?)
    }
}
