//! Values as Fortran reads them: those that a line needs, with the rest of it ignored.

use std::ops::RangeInclusive;

use crate::Fault;
use crate::fault::quoted;

const REMEDY: &str = "correct this line, and check that no line above it is missing or extra";

/// The lines of a file that count.
pub(super) struct Lines<'a> {
    file: &'a str,
    rest: std::str::Lines<'a>,
    number: usize,
    /// Whether a line that starts with `#` is a comment, as in version 7.
    pub has_comments: bool,
}

/// What is left to read of one line.
pub(super) struct Line<'a> {
    file: &'a str,
    number: usize,
    rest: &'a str,
}

impl<'a> Lines<'a> {
    pub fn new(file: &'a str, text: &'a str) -> Self {
        Self { file, rest: text.lines(), number: 0, has_comments: true }
    }

    /// The next line, which should hold `what`.
    pub fn next(&mut self, what: &str) -> Result<Line<'a>, Fault> {
        for text in self.rest.by_ref().map(str::trim) {
            self.number += 1;
            let is_skipped = text.is_empty() || self.has_comments && text.starts_with('#');
            if !is_skipped {
                return Ok(Line { file: self.file, number: self.number, rest: text });
            }
        }
        let problem = format!("expected {what}, but the file ends");
        Err(Fault::new(self.file, problem, "check that the file is whole").at(format!("line {}", self.number + 1)))
    }

    /// Reads the first value of the next line with one of [`Line`]'s methods.
    pub fn value<T>(&mut self, what: &str, read: fn(&mut Line<'a>, &str) -> Result<T, Fault>) -> Result<T, Fault> {
        read(&mut self.next(what)?, what)
    }
}

impl<'a> Line<'a> {
    pub fn fault(&self, problem: impl Into<String>, remedy: &str) -> Fault {
        Fault::new(self.file, problem, remedy).at(format!("line {}", self.number))
    }

    /// The next value, unread and without any quotes.
    pub fn peek(&self) -> &'a str {
        let (value, _) = self.split();
        value
    }

    /// The next value, and the rest of the line.
    fn split(&self) -> (&'a str, &'a str) {
        let rest = self.rest.trim_start();
        let in_quotes = |quote: char| rest.strip_prefix(quote)?.split_once(quote);
        let bare = || rest.split_at(rest.find(|c: char| c.is_whitespace() || c == '#').unwrap_or(rest.len()));
        in_quotes('"').or_else(|| in_quotes('\'')).unwrap_or_else(bare)
    }

    fn read<T>(&mut self, what: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, Fault> {
        let (word, rest) = self.split();
        self.rest = rest;
        parse(word).ok_or_else(|| {
            let found = if word.is_empty() { "no more values".to_owned() } else { quoted(word) };
            self.fault(format!("expected {what}, but found {found}"), REMEDY)
        })
    }

    /// Text in quotes, or else the line up to any `##`.
    pub fn title(&mut self, _what: &str) -> Result<String, Fault> {
        let bare = self.rest.split("##").next().unwrap_or_default();
        Ok(if self.rest.starts_with(['"', '\'']) { self.peek() } else { bare }.trim().to_owned())
    }

    pub fn keyword<T: Copy>(&mut self, what: &str, known: &[(&str, T)]) -> Result<T, Fault> {
        let names = known.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        let find = |word: &str| known.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, value)| value);
        self.read(&format!("{what} ({names})"), find)
    }

    /// Reads a word that must be there.
    pub fn label(&mut self, what: &str, label: &str) -> Result<(), Fault> {
        self.keyword(what, &[(label, ())])
    }

    pub fn has_number(&self) -> bool {
        real(self.peek()).is_some()
    }

    pub fn real(&mut self, what: &str) -> Result<f64, Fault> {
        self.read(what, real)
    }

    pub fn positive(&mut self, what: &str) -> Result<f64, Fault> {
        self.read(&format!("{what} (above 0)"), |word| real(word).filter(|&value| value > 0.0))
    }

    pub fn non_negative(&mut self, what: &str) -> Result<f64, Fault> {
        self.read(&format!("{what} (0 or more)"), |word| real(word).filter(|&value| value >= 0.0))
    }

    pub fn percent(&mut self, what: &str) -> Result<f64, Fault> {
        self.read(&format!("{what} (1 to 99)"), |word| real(word).filter(|value| (1.0..100.0).contains(value)))
    }

    /// A value of a data row, where any negative number means none.
    pub fn datum(&mut self, what: &str) -> Result<Option<f64>, Fault> {
        // A written `-0` is 0.
        self.real(what).map(|value| (value >= 0.0).then_some(value.abs()))
    }

    pub fn integer(&mut self, what: &str) -> Result<i64, Fault> {
        self.read(&format!("{what} (a whole number)"), |word| word.parse().ok())
    }

    pub fn within(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64, Fault> {
        let start = range.start();
        let end = range.end();
        let what = if start == end { format!("{what} {start}") } else { format!("{what} ({start} to {end})") };
        self.read(&what, |word| word.parse().ok().filter(|value| range.contains(value)))
    }

    /// Whether a parameter is estimated.
    pub fn flag(&mut self, parameter: &str) -> Result<bool, Fault> {
        self.keyword(&format!("the estimation flag of {parameter}"), &[("0", false), ("1", true)])
    }
}

/// Fortran may write an exponent with `d`, for double precision.
fn real(word: &str) -> Option<f64> {
    word.replace(['d', 'D'], "e").parse().ok().filter(|value: &f64| value.is_finite())
}
