//! Numbers as different countries write them.

use super::grid::{Grid, Kind, Separator};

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

const MISSING: [&str; 10] = ["", "NA", "NaN", ".", "-", "#N/A", "#N/D", "N/A", "\u{2013}", "\u{2014}"];

impl Reading {
    pub fn of(text: &str, kind: Kind) -> Self {
        if kind == Kind::Number {
            return finite(text).map_or(Self::Text, Self::Plain);
        }
        if !text.bytes().any(|byte| byte.is_ascii_digit()) {
            let is_missing = MISSING.iter().any(|code| code.eq_ignore_ascii_case(text));
            return if is_missing { Self::Missing } else { Self::Text };
        }
        let point = finite(text).or_else(|| parse(text, '.', ','));
        if !text.contains(['.', ',']) {
            return point.map_or(Self::Text, Self::Plain);
        }
        match (point, parse(text, ',', '.')) {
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

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Parses a number whose thousands, if grouped at all, are grouped in threes by `grouping`, blanks or apostrophes.
fn parse(text: &str, decimal: char, grouping: char) -> Option<f64> {
    let (sign, unsigned) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (whole, rest) = unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
    let Some(between) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return finite(&[sign, whole, &rest.replacen(decimal, ".", 1)].concat());
    };
    let is_grouping = between == grouping || matches!(between, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’');
    let mut groups = whole.split(between);
    let is_grouped = is_grouping
        && !rest.contains(['e', 'E'])
        && groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    is_grouped.then(|| finite(&[sign, &whole.replace(between, ""), &rest.replacen(decimal, ".", 1)].concat()))?
}

/// What the numbers of a column reveal about their decimal mark.
#[derive(Clone, Copy, Default)]
struct Evidence {
    points: usize,
    commas: usize,
    doubtful: usize,
    has_doubtful_comma: bool,
}

impl Evidence {
    /// Gathers evidence from a column; a column of text gives none.
    fn gather(grid: &Grid, rows: &[usize], column: usize) -> Self {
        let mut evidence = Self::default();
        let (mut numbers, mut words) = (0, 0);
        for row in rows.iter().map(|&row| grid.row(row)) {
            let reading = Reading::of(row.text(column), row.kind(column));
            numbers += usize::from(reading.is_number());
            match reading {
                Reading::Only(Mark::Point, _) => evidence.points += 1,
                Reading::Only(Mark::Comma, _) => evidence.commas += 1,
                Reading::Either { .. } => {
                    evidence.doubtful += 1;
                    evidence.has_doubtful_comma |= row.text(column).contains(',');
                }
                Reading::Text => words += 1,
                Reading::Missing | Reading::Plain(_) => {}
            }
        }
        if numbers >= words { evidence } else { Self::default() }
    }
}

/// How one column's numbers are read.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Convention {
    /// The column's mark. A number that needs the other one is a fault.
    pub mark: Option<Mark>,
    /// Whether the mark is sure enough to settle `1,234`.
    pub is_sure: bool,
}

/// Works out each column's convention from the numbers that can be read in only one way.
pub(super) fn conventions(grid: &Grid, rows: &[usize], columns: &[usize]) -> Vec<Convention> {
    let evidence: Vec<_> = columns.iter().map(|&column| Evidence::gather(grid, rows, column)).collect();
    let has_points = evidence.iter().any(|column| column.points > 0);
    let commas: usize = evidence.iter().map(|column| column.commas).sum();
    let is_comma_separated = grid.separator == Separator::Byte(b',');
    let has_doubtful_comma = evidence.iter().any(|column| column.has_doubtful_comma);
    let sure = |mark| Convention { mark: Some(mark), is_sure: true };
    let decide = |column: &Evidence| match (has_points, commas > 0) {
        (true, false) => sure(Mark::Point),
        // Between commas, one `"1,5"` is likelier a slip than a sign that every `1.234` is in thousands.
        (false, true) => Convention { mark: Some(Mark::Comma), is_sure: !is_comma_separated || commas > 1 },
        (false, false) if is_comma_separated && !has_doubtful_comma => sure(Mark::Point),
        (true, true) if column.points + column.commas > 0 => Convention {
            mark: Some(if column.points >= column.commas { Mark::Point } else { Mark::Comma }),
            is_sure: column.points.min(column.commas) == 0 && column.points.max(column.commas) >= column.doubtful,
        },
        _ => Convention::default(),
    };
    evidence.iter().map(decide).collect()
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
        ] {
            assert_eq!(Reading::of(text, Kind::Text), reading, "{text}");
        }
        for text in ["12 34", "1,23,4", "1.2.3", "1e999", "inf", "5%", "--5", "1 234 t"] {
            assert_eq!(Reading::of(text, Kind::Text), Reading::Text, "{text}");
        }
    }
}
