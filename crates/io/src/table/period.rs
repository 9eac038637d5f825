//! Parts of a year, such as months and quarters: the names of their columns, and the ways to write them.

use super::words::{is_one_of, words};

/// Each month in English, Spanish, French, Portuguese, Italian, German, Dutch and Norwegian. A word matches any name
/// that starts with it, so `januar` and `juni` need no entry.
const MONTH_NAMES: [&[&str]; 12] = [
    &["january", "enero", "janvier", "janeiro", "gennaio", "januari"],
    &["february", "febrero", "fevrier", "fevereiro", "febbraio", "februari"],
    &["march", "marzo", "mars", "marco", "marz", "maart", "mrz", "mrt"],
    &["april", "abril", "avril", "aprile"],
    &["may", "mayo", "mai", "maio", "maggio", "mei", "maj"],
    &["june", "junio", "juin", "junho", "giugno"],
    &["july", "julio", "juillet", "julho", "luglio"],
    &["august", "agosto", "aout", "augustus"],
    &["september", "septiembre", "septembre", "setembro", "settembre", "setiembre"],
    &["october", "octubre", "octobre", "outubro", "ottobre", "oktober"],
    &["november", "noviembre", "novembre", "novembro"],
    &["december", "diciembre", "decembre", "dezembro", "dicembre", "dezember", "desember"],
];

/// A month's name may be cut to this many letters.
const SHORTEST_MONTH_NAME: usize = 3;

const WEEK_WORDS: &[&str] = &["week", "wk", "semana", "semaine", "settimana", "woche", "uke"];
const MONTH_WORDS: &[&str] =
    &["month", "months", "mon", "mo", "mm", "mth", "mes", "mois", "mese", "monat", "maand", "maaned", "месяц", "月"];
const QUARTER_WORDS: &[&str] =
    &["quarter", "quarters", "qtr", "qrt", "q", "trimestre", "trim", "quartal", "kwartaal", "kvartal", "квартал"];
const HALF_WORDS: &[&str] = &["half", "semester", "semestre", "halfyear", "halbjahr"];

/// Names of periods whose length the name does not give.
const SEASON_WORDS: &[&str] = &["season", "seas", "period", "periodo", "periode", "saison", "temporada"];

const ROMAN_NUMERALS: [&str; 12] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"];
const ORDINAL_ENDINGS: &[&str] = &["st", "nd", "rd", "th", "er", "e", "º"];

/// One of the equal parts of a year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Period {
    /// Which part it is, from 1.
    number: u32,
    per_year: u32,
}

impl Period {
    pub(super) fn new(number: u32, per_year: u32) -> Option<Self> {
        (1..=per_year).contains(&number).then_some(Self { number, per_year })
    }

    /// The period that a text names by itself, as `March`, `Q2`, `3rd quarter` and `Jan-Mar` do.
    pub fn named(text: &str) -> Option<Self> {
        Self::from_words(&words(text))
    }

    pub(super) fn from_words(words: &[String]) -> Option<Self> {
        let words: Vec<&str> =
            words.iter().map(String::as_str).filter(|word| !ORDINAL_ENDINGS.contains(word)).collect();
        match words[..] {
            [month] => Self::new(month_number(month)?, 12),
            [first, second] => {
                Self::counted(first, second).or(Self::counted(second, first)).or(Self::spanning(first, second))
            }
            _ => None,
        }
    }

    /// A period such as `Q2`, from its unit and its number.
    fn counted(unit: &str, number: &str) -> Option<Self> {
        // The letters stand for month, trimestre and half, as in `M03`, `T2` and `H1`.
        let per_year = match unit {
            "m" => 12,
            "t" => 4,
            "h" => 2,
            _ => periods_per_year(unit)?,
        };
        Self::new(period_number(number)?, per_year)
    }

    /// A period such as `Apr-Jun`, from its first and last month. It must be one of the equal parts of a year, which
    /// `Feb-Apr` is not.
    fn spanning(first: &str, last: &str) -> Option<Self> {
        let first = month_number(first)?;
        let last = month_number(last)?;
        let months = last.checked_sub(first)? + 1;
        if 12 % months != 0 || last % months != 0 {
            return None;
        }
        Self::new(last / months, 12 / months)
    }

    /// The fraction of the year that has passed at the period's middle.
    pub fn middle(self) -> f64 {
        (f64::from(self.number) - 0.5) / f64::from(self.per_year)
    }

    /// The fraction of the year that has passed at its start.
    pub fn start(self) -> f64 {
        f64::from(self.number - 1) / f64::from(self.per_year)
    }

    /// In years.
    pub fn length(self) -> f64 {
        1.0 / f64::from(self.per_year)
    }

    pub(super) fn per_year(self) -> u32 {
        self.per_year
    }
}

/// The month, from 1, whose name starts with a word. `jui` could be June or July, and gives none.
pub(super) fn month_number(word: &str) -> Option<u32> {
    if word.len() < SHORTEST_MONTH_NAME {
        return None;
    }
    let mut months = (1..).zip(MONTH_NAMES).filter(|(_, names)| names.iter().any(|name| name.starts_with(word)));
    let (number, _) = months.next()?;
    months.next().is_none().then_some(number)
}

/// A whole number in Arabic or Roman numerals.
pub(super) fn period_number(text: &str) -> Option<u32> {
    let roman = (1..).zip(ROMAN_NUMERALS).find(|(_, numeral)| numeral.eq_ignore_ascii_case(text));
    match roman {
        Some((number, _)) => Some(number),
        None => text.strip_suffix(".0").unwrap_or(text).parse().ok(),
    }
}

/// How many periods make a year, by the name of their column. A year counts as 53 equal weeks, so that week 53 is one.
pub(super) fn periods_per_year(header: &str) -> Option<u32> {
    let units = [(WEEK_WORDS, 53), (MONTH_WORDS, 12), (QUARTER_WORDS, 4), (HALF_WORDS, 2)];
    units.into_iter().find(|(names, _)| is_one_of(header, names)).map(|(_, per_year)| per_year)
}

/// Whether a header names periods without saying how long they are.
pub(super) fn names_seasons(header: &str) -> bool {
    is_one_of(header, SEASON_WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_names_its_period() {
        for (text, number, per_year) in
            [("Août", 8, 12), ("dic", 12, 12), ("Q3", 3, 4), ("2nd quarter", 2, 4), ("Oct-Dec", 4, 4), ("H1", 1, 2)]
        {
            assert_eq!(Period::named(text), Some(Period { number, per_year }), "{text}");
        }
        for text in ["jui", "Q5", "Feb-Apr", "trawl", "3"] {
            assert_eq!(Period::named(text), None, "{text}");
        }
    }
}
