//! Tables, and matrices of probabilities. One too wide for a page is continued below, with its first column.

use std::ops::Range;

use maud::{Markup, html};

use crate::{number, percent};

/// The characters that fit across A4 in a table's type.
const PAGE_CHARACTERS: usize = 106;
/// The padding of a column, in characters.
const PADDING: usize = 3;
/// Text wraps, so it claims at most this many characters.
const WRAPPED_TEXT: usize = 20;
/// The columns of a matrix that fit across A4.
const MATRIX_COLUMNS: usize = 15;
/// A table with at most this many lines is kept on one printed page.
const SHORT_TABLE: usize = 20;

/// A cell of a table. Strings convert to text, and `f64` to a number formatted by [`number`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    /// Words, set to the left.
    Text(String),
    /// A number or a range that is already formatted, set to the right and broken only at its own newlines.
    Number(String),
}

impl Cell {
    fn characters(&self) -> usize {
        match self {
            Self::Text(text) => text.chars().count().min(WRAPPED_TEXT),
            Self::Number(text) => text.lines().map(|line| line.chars().count()).max().unwrap_or(0),
        }
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(number(value))
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// A table with a numbered caption.
#[derive(Clone, Debug)]
#[must_use]
pub struct Table {
    caption: String,
    header: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(caption: impl Into<String>, header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { caption: caption.into(), header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row. A short one is filled with empty cells.
    pub fn row(self, cells: impl IntoIterator<Item = Cell>) -> Self {
        self.rows([cells])
    }

    /// Adds rows.
    pub fn rows(mut self, rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell>>) -> Self {
        self.rows.extend(rows.into_iter().map(|cells| cells.into_iter().collect()));
        self
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    fn heading(&self, column: usize) -> &str {
        self.header.get(column).map_or("", String::as_str)
    }

    fn characters(&self, column: usize) -> usize {
        let words = self.heading(column).split_whitespace().map(|word| word.chars().count().min(WRAPPED_TEXT));
        self.column(column).map(Cell::characters).chain(words).max().unwrap_or(0) + PADDING
    }

    /// The columns after the first, in runs that each fit the page beside it.
    fn parts(&self) -> Vec<Range<usize>> {
        let columns = self.rows.iter().map(Vec::len).fold(self.header.len(), usize::max);
        let room = PAGE_CHARACTERS.saturating_sub(self.characters(0));
        let (mut parts, mut start, mut used) = (Vec::new(), 1, 0);
        for column in 1..columns {
            let needed = self.characters(column);
            if used + needed > room && column > start {
                parts.push(start..column);
                (start, used) = (column, 0);
            }
            used += needed;
        }
        parts.push(start..columns);
        parts
    }

    pub(super) fn markup(&self, ordinal: usize) -> Markup {
        let height = |cell: &Cell| if let Cell::Number(text) = cell { text.lines().count() } else { 1 };
        let lines: usize = self.rows.iter().map(|row| row.iter().map(height).fold(1, usize::max)).sum();
        let is_numeric = |column| self.column(column).any(|cell| matches!(cell, Cell::Number(_)));
        html! {
            @for (part, columns) in self.parts().into_iter().enumerate() {
                @let columns = || std::iter::once(0).chain(columns.clone());
                div.scroll.whole[lines <= SHORT_TABLE] { table {
                    (caption(ordinal, part, &self.caption))
                    thead { tr { @for column in columns() {
                        th.number[is_numeric(column)] scope="col" { (self.heading(column)) }
                    } } }
                    tbody { @for row in &self.rows { tr { @for column in columns() {
                        @match row.get(column) {
                            Some(Cell::Text(text)) => td { (text) },
                            Some(Cell::Number(text)) => td.number { (text) },
                            None => td {},
                        }
                    } } } }
                } }
            }
        }
    }
}

/// Probabilities as shaded percentages, such as a Kobe II strategy matrix. Darker is likelier.
#[derive(Clone, Debug)]
#[must_use]
pub struct Matrix {
    caption: String,
    corner: String,
    columns: Vec<String>,
    rows: Vec<(String, Vec<f64>)>,
}

impl Matrix {
    /// A matrix with no rows yet. `corner` heads the rows' names.
    pub fn new(
        caption: impl Into<String>,
        corner: impl Into<String>,
        columns: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        let columns = columns.into_iter().map(|column| column.to_string()).collect();
        Self { caption: caption.into(), corner: corner.into(), columns, rows: Vec::new() }
    }

    /// Adds a named row of shares from 0 to 1.
    pub fn row(mut self, name: impl Into<String>, shares: &[f64]) -> Self {
        self.rows.push((name.into(), shares.to_vec()));
        self
    }

    pub(super) fn markup(&self, ordinal: usize) -> Markup {
        let parts = self.columns.len().div_ceil(MATRIX_COLUMNS).max(1);
        let width = self.columns.len().div_ceil(parts).max(1);
        html! {
            @for (part, headings) in self.columns.chunks(width).enumerate() {
                div.scroll.whole[self.rows.len() <= SHORT_TABLE] { table.matrix {
                    (caption(ordinal, part, &self.caption))
                    thead { tr {
                        th scope="col" { (self.corner) }
                        @for heading in headings { th.number scope="col" { (heading) } }
                    } }
                    tbody { @for (name, shares) in &self.rows { tr {
                        th scope="row" { (name) }
                        @for column in 0..headings.len() {
                            @let share = shares.get(part * width + column).copied().unwrap_or(f64::NAN);
                            td.number.(shade(share)) { (percent(share)) }
                        }
                    } } }
                } }
            }
        }
    }
}

/// The class of a share's shade: none below 50%, then a step every ten points of the percentage shown.
fn shade(share: f64) -> &'static str {
    match (100.0 * share).round_ties_even() as u8 {
        0..50 => "p0",
        50..60 => "p50",
        60..70 => "p60",
        70..80 => "p70",
        80..90 => "p80",
        _ => "p90",
    }
}

fn caption(ordinal: usize, part: usize, text: &str) -> Markup {
    html! {
        caption {
            @if part == 0 { strong { "Table " (ordinal) "." } " " (text) }
            @else { strong { "Table " (ordinal) } ", continued." }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_is_continued_with_its_first_column() {
        let row = std::iter::once("Biomass".into()).chain((0..15).map(|_| 123_456.0.into()));
        let html = Table::new("Wide", ["Quantity"]).row(row).markup(3).into_string();
        assert_eq!(html.matches("123,500").count(), 15);
        assert_eq!(html.matches("Biomass").count(), 2);
        assert!(html.contains("<strong>Table 3</strong>, continued."));
    }

    #[test]
    fn shades_agree_with_the_percentage_shown() {
        assert_eq!([0.494, 0.496, 1.0, f64::NAN].map(shade), ["p0", "p50", "p90", "p0"]);
    }
}
