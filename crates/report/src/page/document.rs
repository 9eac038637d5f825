//! The whole page, and the files that go with it.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use rayon::prelude::*;

use super::section::Block;
use super::{Section, files};
use crate::chart::{Figure, Svg};

const STYLE: &str = include_str!("style.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
/// A page with fewer sections than this needs no table of contents.
const FEWEST_FOR_CONTENTS: usize = 3;

/// A report: a title, a table of contents, numbered sections and a footer.
#[derive(Clone, Debug)]
#[must_use]
pub struct Page {
    title: String,
    subtitle: Option<String>,
    sections: Vec<Section>,
    footer: Option<String>,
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
        Self { footer: Some(text.into()).filter(|text| !text.is_empty()), ..self }
    }

    /// The page alone.
    pub fn html(&self) -> String {
        self.markup(&self.figures().par_iter().map(|figure| figure.vector()).collect::<Vec<_>>()).into_string()
    }

    /// Relative paths and their contents: `report.html`, then `plots/STEM.svg` for each figure, then
    /// `plots/STEM.png` for each if `png` is set. The figures are drawn in parallel.
    pub fn render(&self, png: bool) -> Vec<(String, Vec<u8>)> {
        let figures = self.figures();
        let stems = files::unique_stems(figures.iter().map(|figure| figure.stem.as_str()));
        let drawings: Vec<Svg> = figures.par_iter().map(|figure| figure.vector()).collect();

        let mut files = vec![("report.html".to_owned(), self.markup(&drawings).into_string().into_bytes())];
        files.extend(
            stems.iter().zip(&drawings).map(|(stem, svg)| (format!("plots/{stem}.svg"), svg.file().into_bytes())),
        );
        if png {
            files.par_extend(
                stems.par_iter().zip(&figures).map(|(stem, figure)| (format!("plots/{stem}.png"), figure.png())),
            );
        }
        files
    }

    fn figures(&self) -> Vec<&Figure> {
        let blocks = self.sections.iter().flat_map(|section| &section.blocks);
        blocks.filter_map(|block| if let Block::Figure(figure) = block { Some(figure) } else { None }).collect()
    }

    fn markup(&self, drawings: &[Svg]) -> Markup {
        let mut numbering = Numbering { drawings, figures: 0, tables: 0 };
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    header {
                        h1 { (self.title) }
                        @if let Some(subtitle) = &self.subtitle { p { (subtitle) } }
                    }
                    @if self.sections.len() >= FEWEST_FOR_CONTENTS { (self.contents()) }
                    main {
                        @for (ordinal, section) in (1..).zip(&self.sections) {
                            section id={ "section-" (ordinal) } {
                                h2 { span.ordinal { (ordinal) } " " (section.title) }
                                @for block in &section.blocks { (numbering.markup(block)) }
                            }
                        }
                    }
                    @if let Some(footer) = &self.footer { footer { (footer) } }
                }
            }
        }
    }

    fn contents(&self) -> Markup {
        html! {
            nav aria-label="Contents" { ol {
                @for (ordinal, section) in (1..).zip(&self.sections) {
                    li { a href={ "#section-" (ordinal) } { span.ordinal { (ordinal) } " " (section.title) } }
                }
            } }
        }
    }
}

/// Counts the figures and tables as their markup is made.
struct Numbering<'a> {
    drawings: &'a [Svg],
    figures: usize,
    tables: usize,
}

impl Numbering<'_> {
    fn markup(&mut self, block: &Block) -> Markup {
        match block {
            Block::Ready(markup) => markup.clone(),
            Block::Figure(figure) => self.figure(figure),
            Block::Table(table) => table.markup(self.next_table()),
            Block::Matrix(matrix) => matrix.markup(self.next_table()),
        }
    }

    fn next_table(&mut self) -> usize {
        self.tables += 1;
        self.tables
    }

    fn figure(&mut self, figure: &Figure) -> Markup {
        let drawing = self.drawings.get(self.figures);
        self.figures += 1;
        let stop = if figure.title.is_empty() || figure.title.ends_with(['.', '?', '!']) { "" } else { "." };
        html! {
            figure id={ "figure-" (self.figures) } {
                @if let Some(drawing) = drawing { (drawing.inline()) }
                figcaption { strong { "Figure " (self.figures) ". " (figure.title) (stop) } " " (figure.caption) }
            }
        }
    }
}
