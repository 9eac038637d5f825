//! The content of a whole report.

use super::section::{Block, Section};
use crate::chart::Figure;

/// A page with fewer sections than this is taken in at a glance.
const FEWEST_SECTIONS_FOR_CONTENTS: usize = 3;

/// A report: a title, a table of contents, numbered sections and a footer.
#[derive(Clone, Debug)]
#[must_use]
pub struct Page {
    pub(super) title: String,
    pub(super) subtitle: Option<String>,
    pub(super) sections: Vec<Section>,
    pub(super) footer: Option<String>,
}

impl Page {
    /// An empty page.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), subtitle: None, sections: Vec::new(), footer: None }
    }

    /// Sets the line beneath the title.
    pub fn subtitle(self, text: impl Into<String>) -> Self {
        Self { subtitle: Some(text.into()), ..self }
    }

    /// Adds a section, unless it is empty.
    pub fn section(self, section: Section) -> Self {
        self.sections([section])
    }

    /// Adds any number of sections, such as those of an `Option` or an iterator, less the empty ones.
    pub fn sections(mut self, sections: impl IntoIterator<Item = Section>) -> Self {
        self.sections.extend(sections.into_iter().filter(|section| !section.blocks.is_empty()));
        self
    }

    /// Sets the small print at the end, unless it is empty.
    pub fn footer(self, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { footer: if text.is_empty() { None } else { Some(text) }, ..self }
    }

    pub(super) fn has_contents(&self) -> bool {
        self.sections.len() >= FEWEST_SECTIONS_FOR_CONTENTS
    }

    /// In the order of their numbers.
    pub(super) fn figures(&self) -> Vec<&Figure> {
        let mut figures = Vec::new();
        for block in self.sections.iter().flat_map(|section| &section.blocks) {
            if let Block::Figure(figure) = block {
                figures.push(figure);
            }
        }
        figures
    }
}

/// Counts from 1 through the whole page, as a writer meets the blocks. Matrices count among the tables.
#[derive(Default)]
pub(super) struct Numbering {
    figures: usize,
    tables: usize,
}

impl Numbering {
    pub fn next_figure(&mut self) -> usize {
        self.figures += 1;
        self.figures
    }

    pub fn next_table(&mut self) -> usize {
        self.tables += 1;
        self.tables
    }
}

/// A caption: a lead in bold, and the text that follows it with no added space.
#[derive(Debug, PartialEq)]
pub(super) struct Caption {
    pub lead: String,
    pub rest: String,
}

impl Caption {
    pub fn of_figure(number: usize, figure: &Figure) -> Self {
        let Figure { title, caption, .. } = figure;
        let full_stop = if title.is_empty() || title.ends_with(['.', '?', '!']) { "" } else { "." };
        Self { lead: format!("Figure {number}. {title}{full_stop}"), rest: format!(" {caption}") }
    }

    /// `part` counts from 0 the parts of a table that is too wide for the page.
    pub fn of_table(number: usize, part: usize, text: &str) -> Self {
        if part == 0 {
            Self { lead: format!("Table {number}."), rest: format!(" {text}") }
        } else {
            Self { lead: format!("Table {number}"), rest: ", continued.".to_owned() }
        }
    }
}

#[test]
fn the_title_of_a_figure_ends_in_one_stop() {
    let lead = |title| Caption::of_figure(2, &Figure::new("stem", title)).lead;
    assert_eq!(["Catch", "Is it safe?", ""].map(lead), ["Figure 2. Catch.", "Figure 2. Is it safe?", "Figure 2. "]);
}
