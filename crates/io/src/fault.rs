//! Errors in a user's input: where, what, and how to fix it.

use std::fmt::{self, Display, Formatter, Write};

/// The most items that one message lists.
const SHOWN: usize = 25;

/// The most rows that are named for one kind of fault. The rest are counted.
const SHOWN_ROWS: usize = 10;

/// The most characters of a user's text that a message repeats.
const QUOTED_CHARACTERS: usize = 60;

/// The most characters of two words that are compared, which bounds the time that a comparison takes.
const COMPARED_CHARACTERS: usize = 64;

/// A word is a likely slip for another if at most one character in this many differs.
const CHARACTERS_PER_SLIP: usize = 3;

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

impl Faults {
    /// Refuses a table if any of its rows has a fault of some kind. Ten rows are named, and the rest are counted.
    pub(crate) fn refuse_any(faults: impl IntoIterator<Item = Fault>) -> Result<(), Self> {
        let mut faults = faults.into_iter();
        let mut shown: Vec<Fault> = faults.by_ref().take(SHOWN_ROWS).collect();
        if shown.is_empty() {
            return Ok(());
        }

        if let Some((earlier, last)) = faults.enumerate().last() {
            let problem = match earlier {
                0 => last.problem,
                _ => format!("this is the last of {} more faults like those above: {}", earlier + 1, last.problem),
            };
            shown.push(Fault { problem, ..last });
        }
        Err(Self(shown))
    }
}

/// The values of all the rows, or else the faults among them.
pub(crate) fn gather<T>(rows: impl Iterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Faults> {
    let mut values = Vec::new();
    let faults = rows.filter_map(|row| match row {
        Ok(value) => {
            values.push(value);
            None
        }
        Err(fault) => Some(fault),
    });
    Faults::refuse_any(faults.fuse())?;
    Ok(values)
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl Display for Faults {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (position, fault) in self.0.iter().take(SHOWN).enumerate() {
            if position > 0 {
                writeln!(f)?;
            }
            write!(f, "{fault}")?;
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
        for character in self.0.chars() {
            let reorders_text = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders_text {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        Ok(())
    }
}

/// A user's text in backquotes, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    let mut characters = text.chars();
    let start: String = characters.by_ref().take(QUOTED_CHARACTERS).collect();
    let ellipsis = if characters.next().is_some() { "..." } else { "" };
    format!("`{}{ellipsis}`", Harmless(&start))
}

/// Names in backquotes with commas between them; a long list ends with a count.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    joined(names.into_iter().map(quoted), ", ", SHOWN)
}

/// Years with commas between them; a long list ends with a count.
pub(crate) fn listed_years(years: &[i32]) -> String {
    joined(years.iter().map(i32::to_string), ", ", SHOWN)
}

/// The first items with `between` between them, and a count of those past the `most` that are shown.
pub(crate) fn joined(mut items: impl Iterator<Item = String>, between: &str, most: usize) -> String {
    let start = items.by_ref().take(most).collect::<Vec<_>>().join(between);
    match items.count() {
        0 => start,
        more => format!("{start} and {more} more"),
    }
}

/// The known word that `word` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let comparable =
        |text: &str| text.chars().take(COMPARED_CHARACTERS).flat_map(char::to_lowercase).collect::<String>();
    let word = comparable(word);
    let distance = |candidate: &str| strsim::osa_distance(&word, &comparable(candidate));

    let closest = known.into_iter().min_by_key(|candidate| distance(candidate))?;
    let allowed = word.chars().count().div_ceil(CHARACTERS_PER_SLIP);
    (distance(closest) <= allowed).then_some(closest)
}

/// The remedy for an unknown name: the nearest known one, and all of the `kind` that there are.
pub(crate) fn choices<'a>(word: &str, kind: &str, known: impl IntoIterator<Item = &'a str> + Clone) -> String {
    let all = format!("the {kind} are {}", listed(known.clone()));
    match nearest(word, known) {
        Some(name) => format!("did you mean {}? {all}", quoted(name)),
        None => all,
    }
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
