//! Changes to a config from the command line.

use toml::de::DeValue;

use super::document::{Document, NO_VALUE};
use super::keys::{priors, spict_priors};
use super::kinds::spells;
use super::node::Node;
use super::schema::definition;
use crate::Fault;

impl Document {
    /// Applies `KEY=VALUE`, as `--set` takes it. A value of `none` removes the key.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Fault> {
        let source = format!("--set {assignment}");
        let Some((key, value)) = assignment.split_once('=') else {
            let remedy = "write `--set KEY=VALUE`, such as `--set sampler.draws=5000`";
            return Err(Fault::new(&source, "there is no `=`", remedy));
        };
        let key = key.trim();
        let node = Node::from_text(value, &source).or_else(|fault| {
            with_quotes_restored(value).and_then(|value| Node::from_text(&value, &source).ok()).ok_or(fault)
        })?;
        self.change(key, node)
    }

    /// Sets a dotted key, or removes it if its value is `none`.
    pub(super) fn change(&mut self, key: &str, node: Node) -> Result<(), Fault> {
        if node.text().as_deref() != Some(NO_VALUE) || self.can_switch_off(key) {
            return self.set(key, node);
        }

        // A key that is absent anyway does no harm, but a mistyped one would leave the real one in force.
        let was_there = self.root.remove(key);
        if was_there || definition(key).is_some() {
            Ok(())
        } else {
            Err(node.fault(key, "there is no such key to remove", "check its spelling, and its capitals"))
        }
    }

    /// Whether the key is a prior of SPiCT's that `none` switches off. To remove it would bring its default back.
    fn can_switch_off(&self, key: &str) -> bool {
        let is_spict = self.get("model.type").and_then(Node::text).is_some_and(|name| spells(&name, "spict"));
        match key.strip_prefix("priors.") {
            Some(name) if name == priors::M.name => is_spict,
            Some(name) => [spict_priors::INDEX_SD_RATIO.name, spict_priors::CATCH_SD_RATIO.name].contains(&name),
            None => false,
        }
    }
}

/// Puts quotes around the bare words of a list or a table, since `cmd` and PowerShell before 7.3 strip them.
///
/// `None` where that would be a guess. If some quotes arrived, none were stripped; and words with a space between them
/// may be one text, or two that lack a comma.
fn with_quotes_restored(text: &str) -> Option<String> {
    const PUNCTUATION: [char; 6] = ['{', '}', '[', ']', ',', '='];
    if text.contains(['"', '\'']) {
        return None;
    }

    let mut restored = String::new();
    for piece in text.split_inclusive(PUNCTUATION) {
        let word = piece.trim_end_matches(PUNCTUATION).trim();
        let is_key = piece.ends_with('=');
        if is_key || word.is_empty() || DeValue::parse(word).is_ok() {
            restored += piece;
        } else if word.contains(char::is_whitespace) {
            return None;
        } else {
            // Within single quotes, the backslashes of a path are no escapes.
            restored += &piece.replacen(word, &format!("'{word}'"), 1);
        }
    }
    Some(restored)
}

#[cfg(test)]
mod tests {
    use serde_json::{Value as Json, json};

    use super::*;

    fn assigned(value: &str) -> Option<Json> {
        let mut document = Document::parse("config.toml", b"").unwrap();
        document.assign(&format!("key={value}")).ok()?;
        Some(document.to_values()["key"].clone())
    }

    #[test]
    fn bare_words_in_lists_and_tables_are_text() {
        assert_eq!(assigned("[fox,pella-tomlinson, 2, true]"), Some(json!(["fox", "pella-tomlinson", 2, true])));
        assert_eq!(
            assigned(r"{ r_m = { file = C:\new\2024-prior.toml }, rules = [ices], min = 1e-3 }"),
            Some(json!({ "r_m": { "file": r"C:\new\2024-prior.toml" }, "rules": ["ices"], "min": 0.001 }))
        );
    }

    #[test]
    fn what_could_be_another_slip_is_refused() {
        for value in ["[1 2]", "[north sea]", "[\"fox\", schaefer]", "{ median = 0,5 }", "{ a = b = c }", "[fox"] {
            assert_eq!(assigned(value), None, "{value}");
        }
    }
}
