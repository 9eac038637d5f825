//! The cells of a file before any meaning is given to them.

use crate::Fault;
use crate::limits::{CELLS, COLUMNS, FILE_BYTES, ROWS, exceeded};

/// What a file says about a cell, beyond its text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Kind {
    /// Characters, which may spell a number in any country's style.
    #[default]
    Text,
    /// A workbook's number, spelled with a decimal point.
    Number,
}

/// What kept the cells of a row apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    Blanks,
    Workbook,
}

/// The text of a formula cell whose result was never saved.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED";

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
struct Extent {
    number: usize,
    start: usize,
    end: usize,
}

/// Trimmed cells in one buffer. Only rows with something in them are kept.
#[derive(Debug)]
pub(super) struct Grid {
    pub file: String,
    pub separator: Separator,
    text: String,
    spans: Vec<Span>,
    rows: Vec<Extent>,
}

impl Grid {
    pub fn new(file: &str, separator: Separator) -> Self {
        Self { file: file.to_owned(), separator, text: String::new(), spans: Vec::new(), rows: Vec::new() }
    }

    /// Adds a cell in reading order. Rows count from 1 and columns from 0.
    pub fn push(&mut self, number: usize, column: usize, text: &str, kind: Kind) -> Result<(), Fault> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        let current = self.rows.last().filter(|row| row.number == number).map(|row| row.start);
        if text.is_empty() && (current.is_none() || self.separator == Separator::Workbook || column >= COLUMNS) {
            return Ok(());
        }
        let start = current.unwrap_or(self.spans.len());
        for (count, limit, what) in [
            (number, ROWS, "rows"),
            (column.saturating_add(1), COLUMNS, "columns"),
            (start.saturating_add(column), CELLS, "cells"),
            (self.text.len() + text.len(), FILE_BYTES, "bytes of text"),
        ] {
            if count > limit {
                return Err(exceeded(&self.file, limit, what).at(format!("row {number}")));
            }
        }
        if start + column < self.spans.len() || self.rows.last().is_some_and(|row| row.number > number) {
            return Err(Fault::new(&self.file, "the sheet's cells are out of order", "open it and save it again"));
        }
        let offset = self.text.len() as u32;
        self.text.push_str(text);
        self.spans.resize(start + column, Span::default());
        self.spans.push(Span { start: offset, end: self.text.len() as u32, kind });
        if current.is_some() {
            self.rows.pop();
        }
        self.rows.push(Extent { number, start, end: self.spans.len() });
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// A row by its position among those kept; past the end, an empty one.
    pub fn row(&self, index: usize) -> Row<'_> {
        let (number, spans) =
            self.rows.get(index).map_or((0, &[][..]), |row| (row.number, &self.spans[row.start..row.end]));
        Row { number, spans, text: &self.text }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// Whether an empty row lies directly above this one.
    pub fn follows_gap(&self, index: usize) -> bool {
        index > 0 && self.row(index).number > self.row(index - 1).number + 1
    }

    pub fn fault_in_row(&self, index: usize, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        Fault::new(&self.file, problem, remedy).at(format!("row {}", self.row(index).number))
    }
}

/// One row of a [`Grid`].
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    /// The row's number in a spreadsheet.
    pub number: usize,
    spans: &'a [Span],
    text: &'a str,
}

impl<'a> Row<'a> {
    /// The number of cells, with empty ones.
    pub fn len(self) -> usize {
        self.spans.len()
    }

    pub fn text(self, column: usize) -> &'a str {
        self.spans.get(column).map_or("", |span| &self.text[span.start as usize..span.end as usize])
    }

    pub fn kind(self, column: usize) -> Kind {
        self.spans.get(column).map_or(Kind::Text, |span| span.kind)
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |column| self.text(column))
    }

    pub fn filled(self) -> impl Iterator<Item = &'a str> {
        self.cells().filter(|text| !text.is_empty())
    }
}

/// A column's letters in a spreadsheet: A for 0, AA for 26.
pub(super) fn column_letters(column: usize) -> String {
    let mut letters = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}
