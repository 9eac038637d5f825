//! The blocks that state a finding: banners, headline cards and checklists.

use maud::{Markup, Render, html};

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
    fn class(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Warning => "warning",
            Self::Bad => "bad",
        }
    }

    /// Carries the tone where colour does not.
    fn sign(self) -> char {
        match self {
            Self::Good => '✓',
            Self::Warning => '!',
            Self::Bad => '✗',
        }
    }
}

/// Text in which whatever stands between a pair of backticks is set as code.
pub(super) fn prose(text: &str) -> Markup {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    html! {
        @if is_paired {
            @for (place, part) in text.split('`').enumerate() {
                @if place.is_multiple_of(2) { (part) } @else { code { (part) } }
            }
        } @else { (text) }
    }
}

pub(super) fn banner(tone: Tone, headline: &str, detail: &str) -> Markup {
    html! {
        div.banner.(tone.class()) {
            span.sign aria-hidden="true" { (tone.sign()) }
            p { strong { (headline) } " " (prose(detail)) }
        }
    }
}

/// A headline number.
#[derive(Clone, Debug)]
pub struct Card {
    label: String,
    value: String,
    note: String,
}

impl Card {
    /// A large `value` under its `label`, above a `note` such as its interval.
    pub fn new(label: impl Into<String>, value: impl Into<String>, note: impl Into<String>) -> Self {
        Self { label: label.into(), value: value.into(), note: note.into() }
    }
}

impl Render for Card {
    fn render(&self) -> Markup {
        html! { div.card { div.label { (self.label) } div.value { (self.value) } div.note { (self.note) } } }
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

/// One item of a checklist.
#[derive(Clone, Debug)]
#[must_use]
pub struct Check {
    name: String,
    outcome: Outcome,
    finding: String,
    next_step: Option<String>,
}

impl Check {
    /// A check, what came of it, and what was found.
    pub fn new(name: impl Into<String>, outcome: Outcome, finding: impl Into<String>) -> Self {
        Self { name: name.into(), outcome, finding: finding.into(), next_step: None }
    }

    /// Says what to try next.
    pub fn next_step(self, advice: impl Into<String>) -> Self {
        Self { next_step: Some(advice.into()), ..self }
    }
}

impl Render for Check {
    fn render(&self) -> Markup {
        let (class, words) = match self.outcome {
            Outcome::Passed => ("good", "✓ Passed"),
            Outcome::Failed => ("bad", "✗ Failed"),
            Outcome::NotTested => ("neutral", "Not tested"),
        };
        html! {
            tr {
                th scope="row" { (self.name) }
                td { span.badge.(class) { (words) } }
                td {
                    (self.finding)
                    @if let Some(advice) = &self.next_step { div.next { strong { "Try next:" } " " (advice) } }
                }
            }
        }
    }
}

pub(super) fn checklist(checks: impl IntoIterator<Item = Check>) -> Markup {
    html! {
        table.checklist {
            thead { tr { @for heading in ["Check", "Result", "Finding"] { th scope="col" { (heading) } } } }
            tbody { @for check in checks { (check) } }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_paired_backticks_make_code() {
        let html = ["fix `<K>` first", "a ` b"].map(|text| prose(text).into_string());
        assert_eq!(html, ["fix <code>&lt;K&gt;</code> first", "a ` b"]);
    }
}
