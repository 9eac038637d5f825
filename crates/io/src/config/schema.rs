//! Holds a document against the list of keys, and offers that list to editors.

use serde_json::json;

use super::distribution;
use super::key::{Definition, Form, Group, keys_in};
use super::keys::root;
use super::kinds::{Table, spells};
use super::node::Node;
use super::section::join;
use crate::Fault;
use crate::fault::{listed, nearest};

const TOP: &[Group] = &[root::GROUP];

/// Options of other tools that have no key here, by the names that their users would try, and what holds instead.
const NOT_CARRIED_OVER: [(&[&str], &str); 4] = [
    (&["seasontype"], "remove it: seasons are always SPiCT's type 1, a spline, and there are none of type 2 or 3"),
    (&["effortmodel", "F_model", "mean_reverting_F"], "remove it: F is always a random walk, and never mean-reverting"),
    (&["stabilise", "stabilize"], "remove it: SPiCT's wide fallback priors always hold, as under `stabilise = 1`"),
    (&["proc_dyn"], "remove it: JABBA's `proc.dyn` is not offered; `priors.process_rho` correlates the process errors"),
];

fn find(name: &str, groups: &'static [Group]) -> Option<&'static dyn Definition> {
    keys_in(groups).find(|key| key.name() == name)
}

/// The definition of a dotted key. Numbers in it, which pick one of several tables, are passed over.
pub(super) fn definition(path: &str) -> Option<&'static dyn Definition> {
    let mut names = path.split('.').filter(|part| part.parse::<usize>().is_err());
    let outermost = find(names.next()?, TOP)?;
    names.try_fold(outermost, |table, name| find(name, table.groups()))
}

/// A fault for each key that no command knows.
pub(super) fn unknown_keys(root: &Node) -> Vec<Fault> {
    let mut faults = Vec::new();
    add_unknown_keys(root, "", TOP, &mut faults);
    faults
}

fn add_unknown_keys(table: &Node, path: &str, groups: &'static [Group], faults: &mut Vec<Fault>) {
    for (name, child) in table.entries() {
        let path = join(path, name);
        match find(name, groups) {
            None => faults.push(child.fault(&path, "this key is unknown", suggestion(name, groups))),
            // The keys within a distribution or a grid are checked by its reader.
            Some(key) if key.groups().is_empty() => {}
            Some(key) => {
                for item in child.items() {
                    add_unknown_keys(item, &path, key.groups(), faults);
                }
            }
        }
    }
}

/// The remedy for a `name` that is not among the keys of a table's `groups`.
fn suggestion(name: &str, groups: &'static [Group]) -> String {
    if let Some((_, remedy)) = NOT_CARRIED_OVER.iter().find(|(keys, _)| keys.iter().any(|key| spells(name, key))) {
        return (*remedy).to_owned();
    }

    let names = || keys_in(groups).map(|key| key.name());
    if let Some(known) = names().find(|known| known.eq_ignore_ascii_case(name)) {
        return format!("did you mean `{known}`?");
    }

    let home = keys_in(TOP).find(|table| find(name, table.groups()).is_some());
    match (home, nearest(name, names())) {
        (Some(home), Some(near)) => format!("it belongs under `[{}]`; or did you mean `{near}`?", home.name()),
        (Some(home), None) => format!("it belongs under `[{}]`", home.name()),
        (None, Some(near)) => format!("did you mean `{near}`?"),
        (None, None) if find(name, TOP).is_some() => "move it to the top of the file, above the first table".to_owned(),
        (None, None) => format!("the keys here are {}", listed(names())),
    }
}

/// The JSON schema of configs, with which editors complete and explain keys.
pub fn json_schema() -> String {
    let mut schema = Table(TOP).schema();
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "shoal config".into();
    schema["definitions"] = json!({ "distribution": distribution::schema() });
    format!("{schema:#}\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Adds a table for each group that has none yet, and then for those within its keys.
    fn add_reference(groups: &'static [Group], page: &mut String) {
        for group in groups {
            let heading = format!("## {}\n", group.heading);
            if page.contains(&heading) {
                continue;
            }
            *page += &format!("{heading}\n| Key | Meaning |\n| --- | --- |\n");
            for key in group.keys {
                let schema = key.schema();
                let words: Vec<String> =
                    schema["enum"].as_array().into_iter().flatten().map(|word| format!("`{word}`")).collect();
                let choices = if words.is_empty() { String::new() } else { format!(" One of {}.", words.join(", ")) };
                *page += &format!("| `{}` | {}{choices} |\n", key.name(), key.description());
            }
            *page += "\n";
            group.keys.iter().for_each(|key| add_reference(key.groups(), page));
        }
    }

    #[test]
    fn the_manual_lists_every_key_as_it_is_defined() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/config.md");
        let manual = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let (start, rest) = manual.split_once("## Top level\n").unwrap();
        let (_, end) = rest.split_once("## Limits\n").unwrap();

        let mut reference = String::new();
        add_reference(TOP, &mut reference);
        let expected = format!("{start}{reference}## Limits\n{end}");
        if std::env::var_os("SHOAL_WRITE_DOCS").is_some() {
            std::fs::write(path, &expected).unwrap();
        } else {
            assert!(manual == expected, "docs/config.md is out of date; run this test with SHOAL_WRITE_DOCS=1");
        }
    }

    /// A default is not held against its limit when it is used, so it is here.
    #[test]
    fn every_default_is_a_value_that_its_key_allows() {
        fn check(groups: &'static [Group]) {
            for key in keys_in(groups) {
                let schema = key.schema();
                let default = &schema["default"];
                let holds = |bound: &str, test: fn(f64, f64) -> bool| match (default.as_f64(), schema[bound].as_f64()) {
                    (Some(value), Some(bound)) => test(value, bound),
                    _ => true,
                };
                assert!(holds("minimum", |a, b| a >= b) && holds("exclusiveMinimum", |a, b| a > b), "{}", key.name());
                assert!(holds("maximum", |a, b| a <= b) && holds("exclusiveMaximum", |a, b| a < b), "{}", key.name());
                let is_chosen = |words: &Vec<_>| default.is_null() || words.contains(default);
                assert!(schema["enum"].as_array().is_none_or(is_chosen), "{}", key.name());
                assert_eq!(keys_in(groups).filter(|other| other.name() == key.name()).count(), 1, "{}", key.name());
                check(key.groups());
            }
        }
        check(TOP);
    }
}
