//! What one cell's text can mean as a number, as different countries write them.

use super::grid::Kind;

/// The usual codes for no value, in any letter case.
const MISSING: &[&str] = &[
    "", "NA", "NaN", "N/A", "n.a.", "n.d.", "s/d", "NULL", "#N/A", "#N/D", "#NV", ".", "..", "...", "\u{2026}", ":",
    "-", "--", "\u{2013}", "\u{2014}",
];

/// The letters with which FAO and Eurostat flag a value as estimated, provisional, revised and the like. None is a
/// unit or a multiplier, as `t`, `k` and `M` are.
const FLAGS: &str = "FEPRIXepr";

/// Marks that point to a footnote.
const FOOTNOTE_MARKS: &str = "*†‡§¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜ";

/// What may stand between groups of three digits under either decimal mark.
const NEUTRAL_GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The character before the decimals. The other of the two may group thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What a cell's text can mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    Missing,
    /// The same number under either mark, as `12` or `1 200`.
    Plain(f64),
    /// A number under one mark alone, as `1,5` or `1,234.5`.
    Only(Mark, f64),
    /// A different number under each mark, as `1,234`.
    Either {
        point: f64,
        comma: f64,
    },
    Text,
}

impl Reading {
    pub fn of(text: &str, kind: Kind) -> Self {
        if kind == Kind::Number {
            return finite(text).map_or(Self::Text, Self::Plain);
        }
        if !text.bytes().any(|byte| byte.is_ascii_digit()) {
            let is_missing = MISSING.iter().any(|code| code.eq_ignore_ascii_case(text));
            return if is_missing { Self::Missing } else { Self::Text };
        }
        Self::of_digits(without_footnote(text).unwrap_or(text))
    }

    fn of_digits(text: &str) -> Self {
        let with_point = finite(text).or_else(|| parse(text, '.', ','));
        if !text.contains(['.', ',']) {
            return with_point.map_or(Self::Text, Self::Plain);
        }

        let with_comma = parse(text, ',', '.');
        match (with_point, with_comma) {
            (Some(point), Some(comma)) => Self::Either { point, comma },
            (Some(value), None) => Self::Only(Mark::Point, value),
            (None, Some(value)) => Self::Only(Mark::Comma, value),
            (None, None) => Self::Text,
        }
    }

    pub fn is_number(self) -> bool {
        !matches!(self, Self::Missing | Self::Text)
    }
}

/// Whether the text is a number in any style.
pub(super) fn is_number(text: &str) -> bool {
    Reading::of(text, Kind::Text).is_number()
}

/// Whether the text is empty, or a usual code for no value.
pub(super) fn is_missing(text: &str) -> bool {
    Reading::of(text, Kind::Text) == Reading::Missing
}

/// The text before a flag or a footnote's mark, if it ends with one: `27 F`, `27*` or `27 (a)`.
pub(super) fn without_footnote(text: &str) -> Option<&str> {
    let mut backwards = text.chars().rev();
    let last = backwards.next().filter(|last| !last.is_ascii_digit())?;

    let rest = match (backwards.next(), last) {
        (Some(' '), flag) if FLAGS.contains(flag) => &text[..text.len() - 1],
        (Some(label), ')' | ']') if label.is_ascii_alphanumeric() || label == '*' => {
            text[..text.len() - 2].strip_suffix(['(', '['])?
        }
        // In a row of units, `10³` is a power.
        (_, '²' | '³' | '⁶' | '⁹') if text.strip_suffix(last) == Some("10") => return None,
        (_, mark) if FOOTNOTE_MARKS.contains(mark) => text.trim_end_matches(|mark| FOOTNOTE_MARKS.contains(mark)),
        _ => return None,
    };
    Some(rest.trim_end())
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Parses a number whose thousands, if grouped at all, are grouped in threes by `grouping`, blanks or apostrophes.
fn parse(text: &str, decimal: char, grouping: char) -> Option<f64> {
    let (sign, unsigned) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let end_of_whole = unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len());
    let (whole, decimals_and_exponent) = unsigned.split_at(end_of_whole);
    let rest = decimals_and_exponent.replacen(decimal, ".", 1);

    let Some(between_groups) = whole.chars().find(|character| !character.is_ascii_digit()) else {
        return finite(&[sign, whole, &rest].concat());
    };
    let is_grouping = between_groups == grouping || NEUTRAL_GROUPING.contains(&between_groups);
    if !is_grouping || rest.contains(['e', 'E']) || !is_grouped_in_threes(whole, between_groups) {
        return None;
    }
    finite(&[sign, &whole.replace(between_groups, ""), &rest].concat())
}

fn is_grouped_in_threes(whole: &str, between_groups: char) -> bool {
    let mut groups = whole.split(between_groups);
    let leading = groups.next().unwrap_or_default();
    let is_full = |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&leading.len()) && !leading.starts_with('0') && groups.all(is_full)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_its_reading() {
        for (text, reading) in [
            ("1 234 567", Reading::Plain(1_234_567.0)),
            ("-1.00E+00", Reading::Only(Mark::Point, -1.0)),
            ("1,234.5", Reading::Only(Mark::Point, 1234.5)),
            ("1.234.567", Reading::Only(Mark::Comma, 1_234_567.0)),
            ("0,234", Reading::Only(Mark::Comma, 0.234)),
            ("\u{2212}1,5e3", Reading::Only(Mark::Comma, -1500.0)),
            ("1,234", Reading::Either { point: 1234.0, comma: 1.234 }),
            ("1 200 F", Reading::Plain(1200.0)),
            ("2,5 (b)", Reading::Only(Mark::Comma, 2.5)),
            ("31**", Reading::Plain(31.0)),
        ] {
            assert_eq!(Reading::of(text, Kind::Text), reading, "{text}");
        }
        for text in ["12 34", "1,23,4", "1.2.3", "1e999", "inf", "5%", "--5", "1 234 t", "5 k", "10³", "(1)", "<1"] {
            assert_eq!(Reading::of(text, Kind::Text), Reading::Text, "{text}");
        }
    }
}
