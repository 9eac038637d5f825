//! Tables. One that is too wide for a page is continued below, with its first column.

use crate::format::number;

/// The characters that fit across A4 in a table's type.
const PAGE_CHARACTERS: usize = 106;
/// The padding of a column, in characters.
const PADDING: usize = 3;
/// Headings are in bold, and need so many characters more where the page cannot measure them.
const ROOM_FOR_BOLD: usize = 2;
/// Text wraps, so it claims at most this many characters.
const WRAPPED_TEXT: usize = 20;
/// A table with at most this many lines is kept on one printed page. A longer one would leave too large a gap.
pub(super) const MOST_UNBROKEN_LINES: usize = 20;

/// A cell of a table. Strings convert to text, and `f64` to a number formatted by [`number`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    /// Words, set to the left.
    Text(String),
    /// A number or a range that is already formatted, set to the right and broken only at its own newlines.
    Number(String),
}

impl Cell {
    pub(crate) fn text(&self) -> &str {
        let (Self::Text(text) | Self::Number(text)) = self;
        text
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }

    /// The characters that it claims across.
    fn width(&self) -> usize {
        match self {
            Self::Text(text) => wrapped_width(text),
            Self::Number(text) => text.lines().map(|line| line.chars().count()).max().unwrap_or(0),
        }
    }

    /// The lines that it takes, if no text has to wrap.
    fn height(&self) -> usize {
        match self {
            Self::Text(_) => 1,
            Self::Number(text) => text.lines().count(),
        }
    }
}

fn wrapped_width(text: &str) -> usize {
    text.chars().count().min(WRAPPED_TEXT)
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
    pub(crate) caption: String,
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(caption: impl Into<String>, header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { caption: caption.into(), header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row. A short one is filled with empty cells.
    pub fn row(mut self, cells: impl IntoIterator<Item = Cell>) -> Self {
        self.rows.push(cells.into_iter().collect());
        self
    }

    /// Adds any number of rows.
    pub fn rows(self, rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell>>) -> Self {
        rows.into_iter().fold(self, Self::row)
    }

    /// `None` if it has no rows.
    pub(crate) fn unless_empty(self) -> Option<Self> {
        if self.rows.is_empty() { None } else { Some(self) }
    }

    pub(super) fn heading(&self, column: usize) -> &str {
        self.header.get(column).map_or("", String::as_str)
    }

    /// Whether a column's heading is set to the right, over numbers.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        self.cells_of(column).any(Cell::is_number)
    }

    /// Whether it should be kept on one printed page.
    pub(super) fn is_short(&self) -> bool {
        let lines: usize = self.rows.iter().map(|row| row.iter().map(Cell::height).fold(1, usize::max)).sum();
        lines <= MOST_UNBROKEN_LINES
    }

    /// The columns of each part that fits across the page. Every part starts with the first column.
    pub(super) fn parts(&self) -> Vec<Vec<usize>> {
        let columns = self.rows.iter().map(Vec::len).fold(self.header.len(), usize::max);
        let room = PAGE_CHARACTERS.saturating_sub(self.width_of(0));

        let mut parts = Vec::new();
        let mut part = vec![0];
        let mut used = 0;
        for column in 1..columns {
            let width = self.width_of(column);
            // A column that fits nowhere still needs a part.
            if used + width > room && part.len() > 1 {
                parts.push(part);
                part = vec![0];
                used = 0;
            }
            part.push(column);
            used += width;
        }
        parts.push(part);
        parts
    }

    /// The proportions in which some columns share a page that cannot size them itself. Room that is to spare goes to
    /// the text that would wrap.
    pub(super) fn shares_of_width(&self, columns: &[usize]) -> Vec<usize> {
        let wrapped_away = |column: usize| {
            let texts = self.cells_of(column).filter(|cell| !cell.is_number());
            texts.map(|cell| cell.text().chars().count().saturating_sub(WRAPPED_TEXT)).max().unwrap_or(0)
        };
        let least = |column: usize| self.width_of(column) + ROOM_FOR_BOLD;
        let spare = PAGE_CHARACTERS.saturating_sub(columns.iter().map(|&column| least(column)).sum());
        let wanted: usize = columns.iter().map(|&column| wrapped_away(column)).sum();

        let share = |&column: &usize| least(column) + wrapped_away(column) * spare.min(wanted) / wanted.max(1);
        columns.iter().map(share).collect()
    }

    fn cells_of(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    /// In characters. A heading wraps at every word, if it must.
    fn width_of(&self, column: usize) -> usize {
        let widest_word = self.heading(column).split_whitespace().map(wrapped_width).max().unwrap_or(0);
        self.cells_of(column).map(Cell::width).fold(widest_word, usize::max) + PADDING
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_is_continued_with_its_first_column() {
        // The first column takes 11 of the 106 characters, and each other takes 10.
        let mut row = vec![Cell::from("Biomass")];
        row.extend(vec![Cell::from(123_456.0); 12]);

        let parts = Table::new("Wide", ["Quantity"]).row(row).parts();

        assert_eq!(parts, [vec![0, 1, 2, 3, 4, 5, 6, 7, 8, 9], vec![0, 10, 11, 12]]);
    }

    #[test]
    fn numbers_on_two_lines_count_twice_towards_a_page_break() {
        let table = |rows| Table::new("", ["Span"]).rows(vec![[Cell::Number("1\n(0 to 2)".to_owned())]; rows]);
        assert!(table(10).is_short());
        assert!(!table(11).is_short());
    }
}
