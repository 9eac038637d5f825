//! Keys that belong to another command.
//!
//! A key that has no effect in a table that a command reads is refused. But one config may serve several commands, so
//! the tables of the others are allowed. They get a warning where they look as if they might act: `fit.interval` does
//! not set the intervals of `run`, nor `sampler.draws` the draws of `prior`.

use super::document::Document;
use super::kinds::spells;
use super::node::Node;
use super::purpose::Purpose;
use crate::fault::listed;

/// The command that reads a config. Each job of a batch is a run or a fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// `shoal run`
    Run,
    /// `shoal fit`
    Fit,
    /// `shoal prior`
    Prior,
    /// `shoal run --prior-only`, besides what any run ignores.
    PriorOnly,
    /// `shoal simulate`, besides what the run or the fit of its data ignores.
    Simulate,
    /// `shoal study`, besides what its runs or fits ignore.
    Study,
}

impl From<Purpose> for Reading {
    fn from(purpose: Purpose) -> Self {
        match purpose {
            Purpose::Run => Self::Run,
            Purpose::Fit => Self::Fit,
        }
    }
}

/// The tables that describe an assessment, and mean nothing to `prior`.
const ASSESSMENT_TABLES: [&str; 13] = [
    "catch",
    "effort",
    "index",
    "model",
    "priors",
    "fit",
    "diagnostics",
    "projection",
    "limit",
    "report",
    "batch",
    "simulate",
    "study",
];

/// A warning for each table with keys that the command passes over.
pub fn ignored_keys(document: &Document, reading: Reading) -> Vec<String> {
    let mut ignored = Ignored { document, warnings: Vec::new() };
    match reading {
        Reading::Run => {
            ignored.table(
                "fit",
                "`run`",
                "`[fit]` is for `shoal fit`, and a run's intervals are set by `report.interval`",
            );
        }
        Reading::Fit => {
            ignored.table("sampler", "`fit`", "a fit has no chains; `fit.method` and `fit.bootstrap` are its own keys");
            let model = document.get("model.type").and_then(Node::text);
            if document.has("diagnostics") && !model.is_some_and(|name| spells(&name, "spict")) {
                let warning = "`[diagnostics]` is not used by `fit`; its peels and checks need `shoal run`";
                ignored.warnings.push(warning.to_owned());
            }
        }
        Reading::Prior => {
            // A config that has catches holds these tables for `run`. A flag can be meant only for this command.
            let is_meant = |node: &Node| !document.has("catch") || is_from_flag(node);
            ignored.keys("sampler", is_meant, "`prior`", "`prior.draws` and `prior.method` are its own keys");
            for table in ASSESSMENT_TABLES {
                ignored.keys(table, is_meant, "`prior`", "it reads only `[life_history]` and `[prior]`");
            }
        }
        Reading::PriorOnly => {
            for table in ["diagnostics", "projection", "limit", "report"] {
                ignored.keys(table, is_from_flag, "`run --prior-only`", "it only draws from the priors");
            }
        }
        Reading::Simulate => {
            ignored.keys("study", is_from_flag, "`simulate`", "it makes one data set; `shoal study` makes many");
        }
        Reading::Study => {
            for table in ["diagnostics", "projection", "limit"] {
                if document.has(table) {
                    let warning = format!("`[{table}]` is not used by `study`, which only refits each replicate");
                    ignored.warnings.push(warning);
                }
            }
            if document.has("fit.profile") {
                let warning = "`fit.profile` is not used by `study`, whose intervals never come from profiles";
                ignored.warnings.push(warning.to_owned());
            }
        }
    }

    // `[prior]` acts on an assessment only where the config names itself as the life history of `r_m`.
    let is_own_life_history = document.has("life_history") && document.has("priors.r_m.life_history");
    if matches!(reading, Reading::Run | Reading::Fit) && !is_own_life_history {
        ignored.table("prior", "this command", "`[prior]` is for `shoal prior`; an assessment's priors are `[priors]`");
    }
    ignored.warnings
}

struct Ignored<'a> {
    document: &'a Document,
    warnings: Vec<String>,
}

impl Ignored<'_> {
    fn table(&mut self, table: &str, command: &str, explanation: &str) {
        self.keys(table, |_| true, command, explanation);
    }

    /// Warns of those keys of a table that the user may have meant for the command.
    fn keys(&mut self, table: &str, is_meant: impl Fn(&Node) -> bool, command: &str, explanation: &str) {
        let Some(node) = self.document.get(table) else { return };
        let mut keys = Vec::new();
        for (name, value) in node.items().iter().flat_map(Node::entries) {
            let key = format!("{table}.{name}");
            // Every command takes its seed from `[sampler]`.
            if key != "sampler.seed" && is_meant(value) && !keys.contains(&key) {
                keys.push(key);
            }
        }

        if !keys.is_empty() {
            let verb = if keys.len() == 1 { "is" } else { "are" };
            let keys = listed(keys.iter().map(String::as_str));
            self.warnings.push(format!("{keys} {verb} not used by {command}: {explanation}"));
        }
    }
}

fn is_from_flag(node: &Node) -> bool {
    node.part_from_flag().is_some()
}
