//! Holds a document against the list of keys, and offers that list to editors.

use serde_json::{Value as Json, json};

use super::distribution::FAMILIES;
use super::document::Node;
use super::keys::{Key, Kind, ROOT};
use crate::Fault;
use crate::fault::{listed, nearest};

fn all(groups: &'static [&'static [Key]]) -> impl Iterator<Item = &'static Key> + Clone {
    groups.iter().copied().flatten()
}

pub(super) fn join(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}

/// A fault for each key that no command knows.
pub(super) fn unknown_keys(root: &Node) -> Vec<Fault> {
    fn visit(node: &Node, path: &str, groups: &'static [&'static [Key]], faults: &mut Vec<Fault>) {
        for (key, child) in node.entries() {
            match all(groups).find(|known| known.0 == key).map(|known| known.1) {
                Some(Kind::Table(inner) | Kind::Tables(inner)) => {
                    child.items().iter().for_each(|item| visit(item, &join(path, key), inner, faults))
                }
                Some(_) => {}
                None => faults.push(child.fault(&join(path, key), "this key is unknown", suggestion(key, groups))),
            }
        }
    }
    let mut faults = Vec::new();
    visit(root, "", ROOT, &mut faults);
    faults
}

fn suggestion(key: &str, groups: &'static [&'static [Key]]) -> String {
    let names = all(groups).map(|known| known.0);
    let holds = |table: &&Key| matches!(table.1, Kind::Table(inner) | Kind::Tables(inner) if all(inner).any(|known| known.0 == key));
    match (
        names.clone().find(|name| name.eq_ignore_ascii_case(key)),
        all(ROOT).find(holds),
        nearest(key, names.clone()),
    ) {
        (Some(name), ..) | (None, None, Some(name)) => format!("did you mean `{name}`?"),
        (None, Some(table), near) => format!(
            "it belongs under `[{}]`{}",
            table.0,
            near.map(|name| format!("; or did you mean `{name}`?")).unwrap_or_default()
        ),
        (None, None, None) if all(ROOT).any(|known| known.0 == key) => {
            "move it to the top of the file, above the first table".to_owned()
        }
        (None, None, None) => format!("the keys here are {}", listed(names)),
    }
}

/// The words that a key of the given kind accepts.
pub(super) fn choices(path: &str) -> &'static [&'static str] {
    let mut kind = Kind::Table(ROOT);
    for part in path.split('.').filter(|part| part.parse::<usize>().is_err()) {
        let (Kind::Table(groups) | Kind::Tables(groups)) = kind else { return &[] };
        kind = all(groups).find(|known| known.0 == part).map_or(Kind::Mixed, |known| known.1);
    }
    if let Kind::Choice(words) = kind { words } else { &[] }
}

/// The JSON schema of configs, with which editors complete and explain keys.
pub fn json_schema() -> String {
    fn table(groups: &'static [&'static [Key]]) -> Json {
        let property = |&(name, kind, meaning): &Key| {
            let one_or_many = |one: Json| json!({ "anyOf": [one, { "type": "array", "items": one }] });
            let mut schema = match kind {
                Kind::Text => json!({ "type": "string" }),
                Kind::Texts => one_or_many(json!({ "type": "string" })),
                Kind::Number => json!({ "type": "number" }),
                Kind::Numbers => one_or_many(json!({ "type": "number" })),
                Kind::Whole => json!({ "type": "integer" }),
                Kind::Switch => json!({ "type": "boolean" }),
                Kind::Choice(words) => json!({ "enum": words }),
                Kind::Prior => json!({ "anyOf": [{ "type": "number" }, { "$ref": "#/definitions/distribution" }] }),
                Kind::Mixed => json!({}),
                Kind::Table(inner) => table(inner),
                Kind::Tables(inner) => one_or_many(table(inner)),
            };
            schema["description"] = meaning.into();
            (name.to_owned(), schema)
        };
        json!({ "type": "object", "additionalProperties": false, "properties": all(groups).map(property).collect::<serde_json::Map<_, _>>() })
    }
    let numbers = FAMILIES
        .iter()
        .flat_map(|family| family.1)
        .map(|&key| (key.to_owned(), json!({ "type": if key == "range" { "array" } else { "number" } })));
    let mut properties: serde_json::Map<_, _> = numbers.collect();
    properties.insert("dist".to_owned(), json!({ "enum": FAMILIES.map(|family| family.0) }));
    let mut schema = table(ROOT);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "shoal config".into();
    schema["definitions"] = json!({ "distribution": { "type": "object", "properties": properties } });
    format!("{schema:#}\n")
}
