//! Configs that hold data frames. The engine wants the frames apart, each under a name.

use std::path::Path;

use serde_json::{Map, Value as Json};
use shoal_engine::{Fault, Frame};

use crate::value::{Value, bad_argument};

/// Each key that may hold a frame, with the key that names a file in its place.
pub(crate) const DATA_AND_FILE: [(&str, &str); 2] = [("data", "file"), ("se_data", "se_file")];

/// The keys that hold a path, wherever they hold text.
const PATH_KEYS: [&str; 4] = ["file", "se_file", "settings", "life_history"];

/// The frames of a config. Equal frames count as one, as does a file that two tables name.
#[derive(Default)]
pub(crate) struct Frames(Vec<Used>);

struct Used {
    frame: Frame,
    /// The dotted keys that hold it.
    places: Vec<String>,
}

impl Used {
    /// Faults quote this name, so it says which arguments to look at.
    fn name(&self) -> String {
        self.places.join(" and ")
    }
}

impl Frames {
    pub fn within(configs: &[&Value]) -> Self {
        let mut frames = Self::default();
        for config in configs {
            frames.gather(config, "");
        }

        // A frame that the arguments replace has the same place as its replacement.
        for position in 0..frames.0.len() {
            let name = frames.0[position].name();
            if frames.0[position + 1..].iter().any(|later| later.name() == name) {
                frames.0[position].places = vec![format!("{name} (of the config)")];
            }
        }
        frames
    }

    pub fn named(&self) -> impl Iterator<Item = (String, &Frame)> {
        self.0.iter().map(|used| (used.name(), &used.frame))
    }

    /// The values with each frame's name in its place. `place` is their dotted key.
    pub fn to_json(&self, value: &Value, place: &str) -> Result<Json, Fault> {
        Ok(match value {
            Value::Null => Json::Null,
            Value::Switch(is_on) => (*is_on).into(),
            Value::Integer(integer) => (*integer).into(),
            Value::Number(number) if number.is_finite() => (*number).into(),
            Value::Number(_) | Value::Bytes(_) => {
                return Err(bad_argument(place, "this is missing or not finite", "give a value, or leave the key out"));
            }
            Value::Text(text) => text.as_str().into(),
            Value::List(items) => {
                let numbered = (1..).zip(items);
                let items = numbered.map(|(number, item)| self.to_json(item, &below(place, &number.to_string())));
                Json::Array(items.collect::<Result<_, _>>()?)
            }
            Value::Table(entries) => self.table_to_json(entries, place)?,
            Value::Frame(_) => self.table_to_json(&[("data".to_owned(), value.clone())], place)?,
        })
    }

    fn table_to_json(&self, entries: &[(String, Value)], place: &str) -> Result<Json, Fault> {
        let mut table = Map::new();
        for (key, value) in entries {
            let place = below(place, key);
            let json = match value {
                Value::Frame(frame) if holds_data(key) => {
                    self.named().find(|(_, known)| *known == frame).map(|(name, _)| name).into()
                }
                _ => self.to_json(value, &place)?,
            };
            if table.insert(key.clone(), json).is_some() {
                return Err(bad_argument(&place, "this is given twice", "keep one"));
            }
        }

        // Laid over another config, a frame takes the place of its file, and a file that of its frame.
        let is_given = |key: &str| entries.iter().any(|(name, value)| name == key && *value != Value::Null);
        for (data, file) in DATA_AND_FILE {
            if is_given(data) || is_given(file) {
                table.entry(data).or_insert(Json::Null);
                table.entry(file).or_insert(Json::Null);
            }
        }
        Ok(Json::Object(table))
    }

    fn gather(&mut self, value: &Value, place: &str) {
        match value {
            Value::Frame(frame) => {
                let place = place.strip_suffix(".data").unwrap_or(place).to_owned();
                match self.0.iter_mut().find(|used| used.frame == *frame) {
                    Some(used) if used.places.contains(&place) => {}
                    Some(used) => used.places.push(place),
                    None => self.0.push(Used { frame: frame.clone(), places: vec![place] }),
                }
            }
            Value::List(items) => {
                for (number, item) in (1..).zip(items) {
                    self.gather(item, &format!("{place}.{number}"));
                }
            }
            Value::Table(entries) => {
                for (key, entry) in entries {
                    self.gather(entry, &below(place, key));
                }
            }
            _ => {}
        }
    }

    /// A config that runs again from any folder, out of a result's `record` and the keys that were `given`, if those are
    /// known. Its paths start at `folder`.
    pub fn restore(&self, record: &Json, given: Option<&Json>, folder: &Path) -> Value {
        // The jobs of a batch or a study each have defaults of their own.
        let has_jobs = record["command"] == "batch" || record["command"] == "study";
        let mut config = Value::from(given.filter(|_| has_jobs).unwrap_or(&record["config"]));
        let defaults = record["defaults"].as_array().map_or(&[][..], Vec::as_slice);

        // A file may name itself as its life history. In any other config those keys would be refused as unused.
        if let Value::Table(entries) = &mut config
            && !has_jobs
            && record["command"] != "prior"
            && record["config"]["priors"]["r_m"]["life_history"].is_string()
        {
            entries.retain(|(key, _)| key != "life_history" && key != "prior");
        }

        visit_tables(&mut config, "", &mut |entries, place| {
            // A default that no value can spell is recorded as a sentence.
            entries.retain(|(key, value)| {
                let is_sentence = key != "title" && value.as_text().is_some_and(|text| text.contains(' '));
                !(is_sentence && defaults.contains(&below(place, key).into()))
            });
            for (_, value) in entries.iter_mut().filter(|(key, _)| holds_data(key)) {
                if let Some((_, frame)) = self.named().find(|(name, _)| value.as_text() == Some(name)) {
                    *value = Value::Frame(frame.clone());
                }
            }
        });
        anchored(&config, folder)
    }
}

/// The same config, with its relative paths started at a folder.
pub(crate) fn anchored(config: &Value, folder: &Path) -> Value {
    let mut config = config.clone();
    visit_tables(&mut config, "", &mut |entries, _| {
        for (key, value) in entries {
            if PATH_KEYS.contains(&key.as_str())
                && let Value::Text(path) = value
            {
                *path = folder.join(&path).display().to_string();
            }
        }
    });
    config
}

fn visit_tables(value: &mut Value, place: &str, visit: &mut impl FnMut(&mut Vec<(String, Value)>, &str)) {
    match value {
        Value::List(items) => {
            for (number, item) in (1..).zip(items) {
                visit_tables(item, &format!("{place}.{number}"), visit);
            }
        }
        Value::Table(entries) => {
            visit(entries, place);
            for (key, entry) in entries {
                visit_tables(entry, &below(place, key), visit);
            }
        }
        _ => {}
    }
}

fn holds_data(key: &str) -> bool {
    DATA_AND_FILE.iter().any(|&(data, _)| data == key)
}

fn below(place: &str, key: &str) -> String {
    if place.is_empty() { key.to_owned() } else { format!("{place}.{key}") }
}
