//! The blocks that state a finding: banners, headline cards and checklists.

use super::prose::Prose;

/// How good a piece of news is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// All is well.
    Good,
    /// Take care.
    Warning,
    /// Something is wrong.
    Bad,
}

impl Tone {
    /// Carries the tone where colour does not.
    pub(super) fn sign(self) -> char {
        match self {
            Self::Good => '✓',
            Self::Warning => '!',
            Self::Bad => '✗',
        }
    }
}

/// News that must not be missed.
#[derive(Clone, Debug)]
pub(super) struct Banner {
    pub tone: Tone,
    pub headline: String,
    pub detail: Prose,
}

/// A headline number.
#[derive(Clone, Debug)]
pub struct Card {
    pub(super) label: String,
    pub(super) value: String,
    pub(super) note: String,
}

impl Card {
    /// A large `value` under its `label`, above a `note` such as its interval.
    pub fn new(label: impl Into<String>, value: impl Into<String>, note: impl Into<String>) -> Self {
        Self { label: label.into(), value: value.into(), note: note.into() }
    }
}

/// What came of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It was made and met.
    Passed,
    /// It was made and not met.
    Failed,
    /// It was not made.
    NotTested,
}

impl Outcome {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Passed => "✓ Passed",
            Self::Failed => "✗ Failed",
            Self::NotTested => "Not tested",
        }
    }
}

/// One item of a checklist.
#[derive(Clone, Debug)]
#[must_use]
pub struct Check {
    pub(super) name: String,
    pub(super) outcome: Outcome,
    pub(super) finding: String,
    pub(super) next_step: Option<String>,
}

impl Check {
    /// The columns of a checklist.
    pub(super) const HEADER: [&str; 3] = ["Check", "Result", "Finding"];

    /// A check, what came of it, and what was found.
    pub fn new(name: impl Into<String>, outcome: Outcome, finding: impl Into<String>) -> Self {
        Self { name: name.into(), outcome, finding: finding.into(), next_step: None }
    }

    /// Says what to try next.
    pub fn next_step(self, advice: impl Into<String>) -> Self {
        Self { next_step: Some(advice.into()), ..self }
    }
}

/// One entry in a list of names and their values.
#[derive(Clone, Debug)]
pub(super) struct KeyValue {
    pub key: String,
    pub value: Prose,
}
