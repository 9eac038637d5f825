//! Errors in a user's input: where, what, and how to fix it.

use std::fmt::{self, Display, Formatter, Write};

/// The most items that one message lists.
const SHOWN: usize = 25;

/// Something in an input that the user must change.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// The file, as the user named it.
    pub file: String,
    /// Where in the file, such as "row 14, column `longline`".
    pub place: Option<String>,
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub remedy: String,
}

impl Fault {
    /// A fault in a file as a whole.
    pub fn new(file: impl Into<String>, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: file.into(), place: None, problem: problem.into(), remedy: remedy.into() }
    }

    /// The same fault, at a place within its file.
    #[must_use]
    pub fn at(self, place: impl Into<String>) -> Self {
        Self { place: Some(place.into()), ..self }
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Harmless(&self.file))?;
        if let Some(place) = &self.place {
            write!(f, ", {}", Harmless(place))?;
        }
        write!(f, ": {}\n  help: {}", Harmless(&self.problem), Harmless(&self.remedy))
    }
}

impl std::error::Error for Fault {}

/// Every fault that one pass over the input found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Faults(pub Vec<Fault>);

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl Display for Faults {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (position, fault) in self.0.iter().take(SHOWN).enumerate() {
            write!(f, "{}{fault}", if position == 0 { "" } else { "\n" })?;
        }
        match self.0.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, "\n... and {more} more"),
        }
    }
}

impl std::error::Error for Faults {}

/// Displays text on one line, with the characters that steer a terminal escaped.
pub(crate) struct Harmless<'a>(pub &'a str);

impl Display for Harmless<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if c.is_control() || reorders { write!(f, "{}", c.escape_default()) } else { f.write_char(c) }
        })
    }
}

/// A user's text in backquotes, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    let mut characters = text.chars();
    let start: String = characters.by_ref().take(60).collect();
    format!("`{}{}`", Harmless(&start), if characters.next().is_some() { "..." } else { "" })
}

/// Names in backquotes with commas between them; a long list ends with a count.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let start = names.by_ref().take(SHOWN).map(quoted).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => start,
        more => format!("{start} and {more} more"),
    }
}

/// The known word that `word` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let comparable = |text: &str| text.chars().take(64).flat_map(char::to_lowercase).collect::<String>();
    let word = comparable(word);
    let allowed = word.chars().count().div_ceil(3);
    known
        .into_iter()
        .map(|candidate| (strsim::osa_distance(&word, &comparable(candidate)), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The remedy for an unknown name: the nearest known one, and all of the `kind` that there are.
pub(crate) fn choices<'a>(word: &str, kind: &str, known: impl IntoIterator<Item = &'a str> + Clone) -> String {
    let suggestion = nearest(word, known.clone()).map(|name| format!("did you mean {}? ", quoted(name)));
    format!("{}the {kind} are {}", suggestion.unwrap_or_default(), listed(known))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_says_where_what_and_how_without_steering_the_terminal() {
        let fault = Fault::new("cpue.csv", "bad \u{1b}[2J", "fix it").at("row 14");
        assert_eq!(fault.to_string(), "cpue.csv, row 14: bad \\u{1b}[2J\n  help: fix it");
        assert!(Faults(vec![fault; 30]).to_string().ends_with("and 5 more"));
    }

    #[test]
    fn only_close_words_are_suggested() {
        assert_eq!(nearest("CPEU", ["catch", "cpue"]), Some("cpue"));
        assert_eq!(nearest("effort", ["catch", "cpue"]), None);
    }
}
