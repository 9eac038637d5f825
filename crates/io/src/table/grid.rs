//! The cells of a file before any meaning is given to them.

use crate::Fault;
use crate::fault::quoted;
use crate::limits::{CELLS, COLUMNS, FILE_BYTES, ROWS, exceeded};

/// What a file says about a cell, beyond its text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Kind {
    /// Characters, which may spell a number in any country's style.
    #[default]
    Text,
    /// A number of a workbook or a frame, spelled with a decimal point.
    Number,
}

/// What kept the cells of a row apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    /// Any run of blanks and tabs.
    Blanks,
    /// Nothing: each cell came with its own address, from a workbook or from a frame in memory.
    Workbook,
}

/// The text of a formula cell whose result was never saved.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED";

/// The number of the row of names in a frame, which lies above its first row.
pub(super) const NAMES_OF_A_FRAME: usize = 0;

/// Where one cell's text lies in the grid's buffer.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
    kind: Kind,
}

/// Which of the grid's spans make up one row.
#[derive(Clone, Copy, Debug)]
struct Extent {
    /// The row's number in a spreadsheet.
    number: usize,
    start: usize,
    end: usize,
}

/// Trimmed cells in one buffer.
///
/// Only rows with something in them are kept. So a row has a *position* among those kept, from 0, by which the code
/// knows it, and a *number* in the spreadsheet, from 1, by which the user knows it.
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

    /// Adds a cell to the row of this `number`. Cells must come in reading order; columns count from 0.
    pub fn push(&mut self, number: usize, column: usize, text: &str, kind: Kind) -> Result<(), Fault> {
        let text = text.trim_matches(is_invisible);
        let open_row = self.rows.last().filter(|row| row.number == number).copied();

        // An empty cell is kept only to give a row of a text file its length, which is held against the header's.
        let adds_length = open_row.is_some() && self.separator != Separator::Workbook && column < COLUMNS;
        if text.is_empty() && !adds_length {
            return Ok(());
        }

        let row_start = open_row.map_or(self.spans.len(), |row| row.start);
        let slot = row_start.saturating_add(column);
        self.check_limits(number, column, slot, text)?;
        if slot < self.spans.len() || self.rows.last().is_some_and(|row| row.number > number) {
            return Err(Fault::new(&self.file, "the sheet's cells are out of order", "open it and save it again"));
        }

        let start = self.text.len() as u32;
        if text.is_ascii() {
            self.text.push_str(text);
        } else {
            // A no-break space looks like a blank, so it must not make a name differ.
            self.text.push_str(&text.replace(['\u{a0}', '\u{202f}'], " "));
        }
        self.spans.resize(slot, Span::default());
        self.spans.push(Span { start, end: self.text.len() as u32, kind });

        if open_row.is_some() {
            self.rows.pop();
        }
        self.rows.push(Extent { number, start: row_start, end: self.spans.len() });
        Ok(())
    }

    fn check_limits(&self, number: usize, column: usize, slot: usize, text: &str) -> Result<(), Fault> {
        let check = |count: usize, limit: usize, what: &str| {
            if count > limit { Err(exceeded(&self.file, limit, what).at(format!("row {number}"))) } else { Ok(()) }
        };
        check(number, ROWS, "rows")?;
        check(column.saturating_add(1), COLUMNS, "columns")?;
        check(slot, CELLS, "cells")?;
        check(self.text.len() + text.len(), FILE_BYTES, "bytes of text")
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The row at a position; past the end, an empty one.
    pub fn row(&self, position: usize) -> Row<'_> {
        match self.rows.get(position) {
            Some(row) => Row { number: row.number, spans: &self.spans[row.start..row.end], text: &self.text },
            None => Row { number: 0, spans: &[], text: "" },
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|position| self.row(position))
    }

    /// Whether an empty row lies directly above this one.
    pub fn follows_gap(&self, position: usize) -> bool {
        position > 0 && self.row(position).number > self.row(position - 1).number + 1
    }

    /// The note that says that the rows at some positions were skipped, if there are any.
    pub fn skip_note(&self, positions: &[usize], what: &str) -> Option<String> {
        let first = self.row(*positions.first()?);
        let last = self.row(*positions.last()?);
        let start = quoted(first.first_filled());

        let is_one_stretch = positions.windows(2).all(|pair| pair[1] == pair[0] + 1);
        Some(match positions.len() {
            1 => format!("skipped row {} {what} ({start})", first.number),
            _ if is_one_stretch => format!("skipped rows {}-{} {what} ({start})", first.number, last.number),
            count => format!("skipped {count} rows {what}, from row {} ({start})", first.number),
        })
    }

    pub fn fault_in_row(&self, position: usize, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        let fault = Fault::new(&self.file, problem, remedy);
        match self.row(position).number {
            NAMES_OF_A_FRAME => fault,
            number => fault.at(format!("row {number}")),
        }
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

    pub fn first_filled(self) -> &'a str {
        self.filled().next().unwrap_or_default()
    }
}

/// Whether a character leaves no mark on the page.
pub(super) fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

/// A column's letters in a spreadsheet: A for 0, AA for 26.
pub(super) fn column_letters(column: usize) -> String {
    let mut letters = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}
