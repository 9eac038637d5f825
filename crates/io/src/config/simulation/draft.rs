//! Simulated tables, and a config that is being rewritten to name them.

use crate::config::assessment::Config;
use crate::config::document::Document;
use crate::config::keys::{self, catch, file, index, root, yearly};
use crate::config::library::Frames;
use crate::config::node::Node;
use crate::config::section::join;
use crate::{Column, Fault, Frame, limits, prior_file, stored};

pub(super) const CATCH_FILE: &str = "simulated-catch.csv";
pub(super) const EFFORT_FILE: &str = "simulated-effort.csv";
const PRIOR_FILE: &str = "prior.toml";

#[derive(Clone)]
pub(super) struct Draft {
    pub document: Document,
    /// By the names of their files.
    pub tables: Vec<(String, Frame)>,
}

/// A series, by its name in the outputs and the header of its column.
#[derive(Clone)]
pub(super) struct Label {
    pub name: String,
    pub header: String,
}

impl Label {
    /// The header is the name if that is plain. If not, it is a `kind` and a number, so that no text of the user's has
    /// to survive a CSV file. The `position` counts from 0.
    pub fn new(name: &str, kind: &str, position: usize) -> Self {
        let is_plain = name.starts_with(char::is_alphabetic)
            && name.chars().all(|character| character.is_alphanumeric() || "_-.".contains(character))
            && !name.eq_ignore_ascii_case("year");
        let header = if is_plain { name.to_owned() } else { format!("{kind}_{}", position + 1) };
        Self { name: name.to_owned(), header }
    }

    /// The header of a column that goes with the series, such as its effort.
    pub fn beside(&self, ending: &str) -> String {
        format!("{}_{ending}", self.header)
    }
}

impl Draft {
    pub fn new(assessor: &Document) -> Self {
        Self { document: assessor.clone(), tables: Vec::new() }
    }

    /// Sets a key of the table at a dotted `path`.
    pub fn set(&mut self, path: &str, key: impl AsRef<str>, value: impl Into<toml::Value>) -> Result<(), Fault> {
        let node = Node::from_text(&value.into().to_string(), "the simulated config")?;
        self.document.set(&join(path, key.as_ref()), node)
    }

    pub fn remove(&mut self, path: &str, key: impl AsRef<str>) {
        self.document.remove(&join(path, key.as_ref()));
    }

    /// Makes the table at `path` take some series from a file.
    pub fn name_series(&mut self, path: &str, file: &str, series: &[Label]) -> Result<(), Fault> {
        self.set(path, file::FILE, file)?;
        if series.iter().any(|label| label.name != label.header) {
            self.set(path, yearly::NAMES, series.iter().map(|label| label.name.as_str()).collect::<Vec<_>>())?;
        }
        self.set(path, yearly::COLUMNS, series.iter().map(|label| label.header.as_str()).collect::<Vec<_>>())
    }

    /// Adds a table with a first column of years or ages.
    pub fn add_table(&mut self, file: &str, keys: Column, columns: Vec<Column>) -> Result<(), Fault> {
        self.tables.push((file.to_owned(), Frame::new(std::iter::once(keys).chain(columns))?));
        Ok(())
    }

    /// The name and the contents of each table, of a copy of every other file that is named, and of `config.toml`.
    pub fn into_files(mut self, config: &Config, frames: &Frames) -> Result<Vec<(String, Vec<u8>)>, Fault> {
        let mut files: Vec<_> = self.tables.iter().map(|(name, table)| (name.clone(), table.to_csv())).collect();
        if let Some(prior) = &config.joint_prior {
            self.set(root::PRIORS.name, "r_m", toml::toml! { file = PRIOR_FILE })?;
            files.push((PRIOR_FILE.to_owned(), prior_file::to_text(prior).into_bytes()));
        }
        for (path, table) in self.tables_by_age() {
            files.extend(self.copy(&path, &table, frames)?);
        }

        self.set("", root::TITLE, format!("{} (simulated data)", config.record.title))?;
        self.set("", root::FORMAT_VERSION, stored::FORMAT_VERSION)?;
        let text = toml::to_string(&self.document.root.to_toml())
            .map_err(|error| Fault::new(self.document.name(), error.to_string(), "simplify the config"))?;
        let text = format!("# The data are simulated. The true values are in truth.csv.\n{text}");
        files.push(("config.toml".to_owned(), text.into_bytes()));
        Ok(files)
    }

    /// The dotted key and the keys within it, of each table of the config that may name a table by age.
    fn tables_by_age(&self) -> Vec<(String, Node)> {
        let life_history = root::LIFE_HISTORY.name;
        let paths = [
            life_history.to_owned(),
            join(life_history, keys::life_history::CHANGING_WEIGHTS.name),
            join(root::MODEL.name, keys::model::VPA.name),
        ];
        let given = |path: String| Some((path.clone(), self.document.get(&path)?.clone()));
        let mut found: Vec<_> = paths.into_iter().filter_map(given).collect();

        for (series, selectivity) in [(root::CATCH, catch::SELECTIVITY), (root::INDEX, index::SELECTIVITY)] {
            let tables = self.document.get(series.name).map_or(&[][..], Node::items);
            for (number, table) in (1..).zip(tables) {
                let path = format!("{}.{number}.{}", series.name, selectivity.name);
                found.extend(table.get(selectivity.name).map(|node| (path, node.clone())));
            }
        }
        found
    }

    /// A copy of the user's file or frame that a `table` names, if it names one. The config then names the copy.
    fn copy(&mut self, path: &str, table: &Node, frames: &Frames) -> Result<Option<(String, Vec<u8>)>, Fault> {
        let text = |key: &str| table.get(key)?.text();
        let is_users = |name: &String| self.tables.iter().all(|(simulated, _)| simulated != name);
        let stem = path.replace('.', "-");

        let (name, bytes) = if let Some(frame) = text(file::DATA.name).and_then(|name| frames.get(&name)) {
            self.remove(path, file::DATA);
            (format!("{stem}.csv"), frame.to_csv())
        } else if let Some(name) = text(file::FILE.name).filter(is_users) {
            let original = self.document.folder.join(name.replace('\\', "/"));
            let extension = original.extension().unwrap_or_default().to_string_lossy();
            (format!("{stem}.{extension}"), limits::read_bytes(&original)?)
        } else {
            return Ok(None);
        };
        self.set(path, file::FILE, name.as_str())?;
        Ok(Some((name, bytes)))
    }
}
