//! A headed run of blocks.

use super::blocks::{Banner, Card, Check, KeyValue, Tone};
use super::matrix::Matrix;
use super::prose::Prose;
use super::table::Table;
use crate::chart::Figure;

/// A part of a section. Each is described at the method of [`Section`] that adds it.
#[derive(Clone, Debug)]
pub(super) enum Block {
    Subheading(String),
    Banner(Banner),
    Cards(Vec<Card>),
    Paragraph(String),
    Bullets(Vec<Prose>),
    Figure(Figure),
    Table(Table),
    Matrix(Matrix),
    Checklist(Vec<Check>),
    KeyValues(Vec<KeyValue>),
    Preformatted(String),
}

/// A heading and the blocks beneath it, in the order given. A section with no blocks is left out of its page.
#[derive(Clone, Debug)]
#[must_use]
pub struct Section {
    pub(super) title: String,
    pub(super) blocks: Vec<Block>,
}

impl Section {
    /// An empty section.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), blocks: Vec::new() }
    }

    fn block(mut self, block: Block) -> Self {
        self.blocks.push(block);
        self
    }

    /// Lets `add` extend the section once for each item, such as those of an `Option` or an iterator.
    pub fn each<T>(self, items: impl IntoIterator<Item = T>, add: impl FnMut(Self, T) -> Self) -> Self {
        items.into_iter().fold(self, add)
    }

    /// Adds a lesser heading.
    pub fn subheading(self, text: impl AsRef<str>) -> Self {
        self.block(Block::Subheading(text.as_ref().to_owned()))
    }

    /// Adds a coloured banner: a bold headline, followed by any detail.
    pub fn banner(self, tone: Tone, headline: impl AsRef<str>, detail: impl AsRef<str>) -> Self {
        self.block(Block::Banner(Banner { tone, headline: headline.as_ref().to_owned(), detail: Prose::new(detail) }))
    }

    /// Adds a row of headline numbers.
    pub fn cards(self, cards: impl IntoIterator<Item = Card>) -> Self {
        self.block(Block::Cards(cards.into_iter().collect()))
    }

    /// Adds a paragraph of plain text.
    pub fn paragraph(self, text: impl AsRef<str>) -> Self {
        self.block(Block::Paragraph(text.as_ref().to_owned()))
    }

    /// Adds a bullet list. Words between backticks are set as code.
    pub fn bullets(self, items: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.block(Block::Bullets(items.into_iter().map(Prose::new).collect()))
    }

    /// Adds a figure with a numbered caption.
    pub fn figure(self, figure: Figure) -> Self {
        self.block(Block::Figure(figure))
    }

    /// Adds any number of figures, such as those of an `Option` or an iterator.
    pub fn figures(self, figures: impl IntoIterator<Item = Figure>) -> Self {
        self.each(figures, Self::figure)
    }

    /// Adds a table with a numbered caption.
    pub fn table(self, table: Table) -> Self {
        self.block(Block::Table(table))
    }

    /// Adds any number of tables.
    pub fn tables(self, tables: impl IntoIterator<Item = Table>) -> Self {
        self.each(tables, Self::table)
    }

    /// Adds a shaded matrix of probabilities, numbered among the tables.
    pub fn matrix(self, matrix: Matrix) -> Self {
        self.block(Block::Matrix(matrix))
    }

    /// Adds a checklist, which has no number.
    pub fn checklist(self, checks: impl IntoIterator<Item = Check>) -> Self {
        self.block(Block::Checklist(checks.into_iter().collect()))
    }

    /// Adds a list of names and their values.
    pub fn key_values(self, pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>) -> Self {
        let mut entries = Vec::new();
        for (key, value) in pairs {
            entries.push(KeyValue { key: key.as_ref().to_owned(), value: Prose::new(value) });
        }
        self.block(Block::KeyValues(entries))
    }

    /// Adds text whose lines and spaces are kept, such as a config.
    pub fn preformatted(self, text: impl AsRef<str>) -> Self {
        self.block(Block::Preformatted(text.as_ref().to_owned()))
    }
}
