//! The markup of each kind of block.

use maud::{Markup, Render, html};

use super::tables;
use crate::chart::{Figure, Svg};
use crate::page::blocks::{Banner, Card, Check, KeyValue, Outcome, Tone};
use crate::page::document::{Caption, Numbering};
use crate::page::prose::{Fragment, Prose};
use crate::page::section::Block;

/// Writes the blocks of one page, which must come in order.
pub(super) struct BlockWriter<'a> {
    drawings: &'a [Svg],
    numbering: Numbering,
}

impl<'a> BlockWriter<'a> {
    pub fn new(drawings: &'a [Svg]) -> Self {
        Self { drawings, numbering: Numbering::default() }
    }

    pub fn write(&mut self, block: &Block) -> Markup {
        match block {
            Block::Subheading(text) => html! { h3 { (text) } },
            Block::Banner(banner) => banner.render(),
            Block::Cards(cards) => html! { div.cards { @for card in cards { (card) } } },
            Block::Paragraph(text) => html! { p { (text) } },
            Block::Bullets(items) => html! { ul { @for item in items { li { (item) } } } },
            Block::Figure(figure) => self.figure(figure),
            Block::Table(table) => tables::table(table, self.numbering.next_table()),
            Block::Matrix(matrix) => tables::matrix(matrix, self.numbering.next_table()),
            Block::Checklist(checks) => checklist(checks),
            Block::KeyValues(entries) => html! { dl { @for entry in entries { (entry) } } },
            Block::Preformatted(text) => html! { pre { (text) } },
        }
    }

    fn figure(&mut self, figure: &Figure) -> Markup {
        let number = self.numbering.next_figure();
        html! {
            figure id={ "figure-" (number) } {
                @if let Some(drawing) = self.drawings.get(number - 1) { div.drawing { (drawing.inline()) } }
                figcaption { (Caption::of_figure(number, figure)) }
            }
        }
    }
}

fn checklist(checks: &[Check]) -> Markup {
    html! {
        table.checklist {
            thead { tr { @for heading in Check::HEADER { th scope="col" { (heading) } } } }
            tbody { @for check in checks { (check) } }
        }
    }
}

impl Render for Check {
    fn render(&self) -> Markup {
        let class = match self.outcome {
            Outcome::Passed => "good",
            Outcome::Failed => "bad",
            Outcome::NotTested => "neutral",
        };
        html! {
            tr {
                th scope="row" { (self.name) }
                td { span.badge.(class) { (self.outcome.words()) } }
                td {
                    (self.finding)
                    @if let Some(advice) = &self.next_step { div.next { strong { "Try next:" } " " (advice) } }
                }
            }
        }
    }
}

impl Render for Banner {
    fn render(&self) -> Markup {
        let class = match self.tone {
            Tone::Good => "good",
            Tone::Warning => "warning",
            Tone::Bad => "bad",
        };
        html! {
            div.banner.(class) {
                span.sign aria-hidden="true" { (self.tone.sign()) }
                p { strong { (self.headline) } " " (self.detail) }
            }
        }
    }
}

impl Render for Card {
    fn render(&self) -> Markup {
        html! {
            div.card {
                div.label { (self.label) }
                div.value { (self.value) }
                div.note { (self.note) }
            }
        }
    }
}

impl Render for KeyValue {
    fn render(&self) -> Markup {
        html! { div { dt { (self.key) } dd { (self.value) } } }
    }
}

impl Render for Caption {
    fn render(&self) -> Markup {
        html! { strong { (self.lead) } (self.rest) }
    }
}

impl Render for Prose {
    fn render(&self) -> Markup {
        html! {
            @for fragment in self.fragments() {
                @match fragment {
                    Fragment::Plain(text) => (text),
                    Fragment::Code(text) => code { (text) },
                }
            }
        }
    }
}

#[test]
fn code_is_escaped() {
    assert_eq!(Prose::new("fix `<K>` first").render().into_string(), "fix <code>&lt;K&gt;</code> first");
}
