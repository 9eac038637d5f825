//! A config as a TOML file with its tables, which the program runs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;
use shoal_engine::{Error, Fault};
use shoal_io::write_new_files;

use crate::config::{DATA_AND_FILE, Frames, anchored};
use crate::value::{Value, bad_argument};

pub(crate) const CONFIG_FILE: &str = "config.toml";

/// The contents of each file, by its name.
type Files = Vec<(String, Vec<u8>)>;

/// Writes nothing if that would replace a file with other contents.
pub(crate) fn write_config(config: &Value, dir: &Path, working_folder: &Path) -> Result<PathBuf, Error> {
    if config.entries().is_empty() {
        return Err(bad_argument("config", "this is not a config", "give each value its key, or give a result").into());
    }
    let frames = Frames::within(&[config]);
    let mut json = frames.to_json(&anchored(config, working_folder), "")?;

    let mut tables = Tables { frames: &frames, files: Vec::new(), names: BTreeMap::new() };
    tables.take_from(&mut json)?;

    let text = toml::to_string(&json)
        .map_err(|error| bad_argument("config", error.to_string(), "take the empty entries out of its lists"))?;
    let mut files = tables.files;
    files.push((CONFIG_FILE.to_owned(), text.into_bytes()));
    write_new_files(dir, &files)?;
    Ok(dir.join(CONFIG_FILE))
}

struct Tables<'a> {
    frames: &'a Frames,
    files: Files,
    /// The new file of each frame's name or old path, so that tables which shared a source still do.
    names: BTreeMap<String, String>,
}

impl Tables<'_> {
    /// Makes a file of every frame and a copy of every file, and names those in the config.
    fn take_from(&mut self, json: &mut Json) -> Result<(), Fault> {
        match json {
            Json::Array(items) => items.iter_mut().try_for_each(|item| self.take_from(item)),
            Json::Object(table) => {
                table.retain(|_, value| !value.is_null());
                table.values_mut().try_for_each(|value| self.take_from(value))?;

                for (data, file) in DATA_AND_FILE {
                    if let Some(Json::String(path)) = table.get(file) {
                        let name = self.copy(path)?;
                        table.insert(file.to_owned(), name.into());
                    } else if let Some(Json::String(frame)) = table.get(data) {
                        let name = self.save(frame)?;
                        table.shift_remove(data);
                        table.insert(file.to_owned(), name.into());
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn copy(&mut self, path: &str) -> Result<String, Fault> {
        let bytes = std::fs::read(path)
            .map_err(|error| Fault::new(path, format!("this file cannot be read: {error}"), "check its name"))?;
        let name = Path::new(path).file_name().unwrap_or_default().to_string_lossy();
        Ok(self.add(path, name.into_owned(), bytes))
    }

    fn save(&mut self, name: &str) -> Result<String, Fault> {
        let Some((_, frame)) = self.frames.named().find(|(known, _)| known == name) else {
            return Err(bad_argument(name, "this names a data frame, but holds none", "put the data frame there"));
        };
        let stem = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
        Ok(self.add(name, format!("{stem}.csv"), frame.to_csv()))
    }

    fn add(&mut self, source: &str, mut name: String, bytes: Vec<u8>) -> String {
        if let Some(known) = self.names.get(source) {
            return known.clone();
        }
        // Windows and macOS take names that differ only in case for one.
        let is_alike = |one: &str, other: &str| one.to_lowercase() == other.to_lowercase();
        while is_alike(&name, CONFIG_FILE) || self.files.iter().any(|(taken, _)| is_alike(taken, &name)) {
            name = format!("{}-{name}", self.files.len() + 1);
        }
        self.names.insert(source.to_owned(), name.clone());
        self.files.push((name.clone(), bytes));
        name
    }
}
