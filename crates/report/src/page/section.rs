//! A headed run of blocks.

use maud::{Markup, html};

use super::{Card, Check, Matrix, Table, Tone, blocks};
use crate::chart::Figure;

/// A part of a section. Those that are numbered wait for the page to give them their markup.
#[derive(Clone, Debug)]
pub(super) enum Block {
    Ready(Markup),
    Figure(Figure),
    Table(Table),
    Matrix(Matrix),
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

    fn markup(self, markup: Markup) -> Self {
        self.block(Block::Ready(markup))
    }

    /// Lets `add` extend the section once for each item, such as those of an `Option` or an iterator.
    pub fn each<T>(self, items: impl IntoIterator<Item = T>, add: impl FnMut(Self, T) -> Self) -> Self {
        items.into_iter().fold(self, add)
    }

    /// Adds a lesser heading.
    pub fn subheading(self, text: impl AsRef<str>) -> Self {
        self.markup(html! { h3 { (text.as_ref()) } })
    }

    /// Adds a coloured banner: a bold headline, followed by any detail.
    pub fn banner(self, tone: Tone, headline: impl AsRef<str>, detail: impl AsRef<str>) -> Self {
        self.markup(blocks::banner(tone, headline.as_ref(), detail.as_ref()))
    }

    /// Adds a row of headline numbers.
    pub fn cards(self, cards: impl IntoIterator<Item = Card>) -> Self {
        self.markup(html! { div.cards { @for card in cards { (card) } } })
    }

    /// Adds a paragraph.
    pub fn paragraph(self, text: impl AsRef<str>) -> Self {
        self.markup(html! { p { (text.as_ref()) } })
    }

    /// Adds a bullet list.
    pub fn bullets(self, items: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.markup(html! { ul { @for item in items { li { (blocks::prose(item.as_ref())) } } } })
    }

    /// Adds a figure with a numbered caption.
    pub fn figure(self, figure: Figure) -> Self {
        self.block(Block::Figure(figure))
    }

    /// Adds any number of figures, such as those of an `Option` or an iterator.
    pub fn figures(self, figures: impl IntoIterator<Item = Figure>) -> Self {
        self.each(figures, Self::figure)
    }

    /// Adds a table.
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

    /// Adds a checklist.
    pub fn checklist(self, checks: impl IntoIterator<Item = Check>) -> Self {
        self.markup(blocks::checklist(checks))
    }

    /// Adds a list of names and their values.
    pub fn key_values(self, pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>) -> Self {
        self.markup(html! {
            dl { @for (key, value) in pairs { div { dt { (key.as_ref()) } dd { (blocks::prose(value.as_ref())) } } } }
        })
    }

    /// Adds text whose lines and spaces are kept, such as a config.
    pub fn preformatted(self, text: impl AsRef<str>) -> Self {
        self.markup(html! { pre { (text.as_ref()) } })
    }
}
