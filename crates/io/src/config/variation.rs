//! Values for some dotted keys, by which the jobs of a batch and the conditions of a study differ.

use super::document::Document;
use super::key::Key;
use super::kinds::Mixed;
use super::node::{Node, Value};
use super::section::{Section, join};
use crate::{Fault, limits};

/// The key by which a table in a grid gives itself a short name.
const LABEL: &str = "label";

/// One point of a grid: a value for each of some dotted keys.
#[derive(Clone, Debug, Default)]
pub struct Variation {
    pub(super) changes: Vec<Change>,
}

#[derive(Clone, Debug)]
pub(super) struct Change {
    pub key: String,
    pub value: Node,
}

impl Variation {
    /// Each key, and its value as text. A table may give its own `label`.
    pub fn values(&self) -> impl Iterator<Item = (&str, String)> {
        self.changes.iter().map(|Change { key, value }| {
            let shown = value.get(LABEL).unwrap_or(value).text();
            (key.as_str(), shown.unwrap_or_else(|| value.to_toml().to_string()))
        })
    }

    /// The keys and values on one line.
    pub fn name(&self) -> String {
        self.values().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(", ")
    }

    /// The same, with only the last part of each key where those differ.
    pub fn short_name(&self) -> String {
        fn last_part(key: &str) -> &str {
            key.rsplit('.').next().unwrap_or_default()
        }

        let each = self.values().map(|(key, value)| {
            let namesakes = self.changes.iter().filter(|other| last_part(&other.key) == last_part(key)).count();
            format!("{}={value}", if namesakes > 1 { key } else { last_part(key) })
        });
        each.collect::<Vec<_>>().join(", ")
    }

    /// A document with these values. A value of `"none"` removes its key.
    pub(super) fn apply(&self, base: &Document) -> Result<Document, Fault> {
        let mut document = base.clone();
        for Change { key, value } in &self.changes {
            document.change(key, value.clone())?;
            document.remove(&join(key, LABEL));
        }
        Ok(document)
    }

    /// Every combination of the lists under a key, with the first list's values changing slowest. With no grid, there
    /// is one variation, which changes nothing.
    pub(super) fn grid(section: &Section, grid: Key<Mixed>) -> Vec<Self> {
        let mut axes = Vec::new();
        if let Some(node) = section.take(grid) {
            add_axes(node, "", &mut axes);
        }

        let mut points = vec![Self::default()];
        for Change { key, value: list } in axes {
            refuse_flag_for(section, &key);
            if key.is_empty() || !is_list_of_different_values(&list) {
                let remedy = "write the grid as `\"model.curve\" = [\"schaefer\", \"fox\"]`";
                section.report(list.fault(&key, "this must be a list of different values", remedy));
                continue;
            }
            if points.len().saturating_mul(list.items().len()) > limits::JOBS {
                let problem = format!("the grid has more than {} points", limits::JOBS);
                section.fail(grid, problem, "make it smaller, or split it");
                return Vec::new();
            }

            let mut extended = Vec::new();
            for point in &points {
                for value in list.items() {
                    let mut point = point.clone();
                    point.changes.push(Change { key: key.clone(), value: value.clone() });
                    extended.push(point);
                }
            }
            points = extended;
        }
        points
    }
}

/// Adds each list within a grid under its dotted key. TOML nests a dotted key that is not in quotes.
fn add_axes(node: &Node, path: &str, axes: &mut Vec<Change>) {
    if let Value::Table(entries) = &node.value {
        for (key, child) in entries {
            add_axes(child, &join(path, key), axes);
        }
    } else {
        axes.push(Change { key: path.to_owned(), value: node.clone() });
    }
}

fn is_list_of_different_values(node: &Node) -> bool {
    let Value::List(items) = &node.value else { return false };
    let mut shown: Vec<String> =
        items.iter().map(|item| item.get(LABEL).unwrap_or(item).to_toml().to_string()).collect();
    shown.sort_unstable();
    shown.dedup();
    !items.is_empty() && shown.len() == items.len()
}

/// Refuses a flag that sets a key which each job then sets again.
pub(super) fn refuse_flag_for(section: &Section, key: &str) {
    let Some(flagged) = section.reader.document.get(key).and_then(Node::part_from_flag) else { return };

    // A flag that gives a whole table is only the base from which jobs vary.
    if flagged.origin.source.trim_start_matches("--set ").starts_with(key) {
        let problem = "the grid or the settings give this for each job";
        section.report(flagged.fault(key, problem, "leave out the flag, or change them"));
    }
}
