//! The HTML document around the blocks: its head, its contents and its sections.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::blocks::BlockWriter;
use crate::chart::Svg;
use crate::page::document::Page;

const STYLE: &str = include_str!("style.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/// `drawings` are those of the page's figures, in order.
pub(in crate::page) fn write(page: &Page, drawings: &[Svg]) -> String {
    let document = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (page.title) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                header {
                    h1 { (page.title) }
                    @if let Some(subtitle) = &page.subtitle { p { (subtitle) } }
                }
                @if page.has_contents() { (contents(page)) }
                main { (sections(page, drawings)) }
                @if let Some(footer) = &page.footer { footer { (footer) } }
            }
        }
    };
    document.into_string()
}

fn contents(page: &Page) -> Markup {
    html! {
        nav aria-label="Contents" {
            ol {
                @for (number, section) in (1..).zip(&page.sections) {
                    li { a href={ "#section-" (number) } { (numbered(number, &section.title)) } }
                }
            }
        }
    }
}

fn sections(page: &Page, drawings: &[Svg]) -> Markup {
    let mut writer = BlockWriter::new(drawings);
    html! {
        @for (number, section) in (1..).zip(&page.sections) {
            section id={ "section-" (number) } {
                h2 { (numbered(number, &section.title)) }
                @for block in &section.blocks { (writer.write(block)) }
            }
        }
    }
}

fn numbered(number: usize, title: &str) -> Markup {
    html! { span.ordinal { (number) } " " (title) }
}
