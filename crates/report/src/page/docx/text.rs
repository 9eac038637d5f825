//! Runs of text, and the paragraphs that hold them.

use maud::{Markup, html};

use crate::page::prose::{Fragment, Prose};

/// The width between the margins of A4, in twentieths of a point.
pub(super) const TEXT_WIDTH: usize = 9638;

/// The text without the characters that XML forbids, any one of which would make the whole file unreadable.
pub(super) fn legal(text: &str) -> String {
    text.replace(|symbol: char| symbol.is_control() || matches!(symbol, '\u{FFFE}' | '\u{FFFF}'), " ")
}

fn run_with(properties: Markup, text: &str) -> Markup {
    html! {
        w:r {
            (properties)
            @for (number, line) in text.split('\n').enumerate() {
                @if number > 0 { w:br {} }
                w:t xml:space="preserve" { (legal(line)) }
            }
        }
    }
}

pub(super) fn plain(text: &str) -> Markup {
    run_with(html! {}, text)
}

/// In a character style of `styles.xml`.
pub(super) fn styled(style: &str, text: &str) -> Markup {
    run_with(html! { w:rPr { w:rStyle w:val=(style) {} } }, text)
}

pub(super) fn strong(text: &str) -> Markup {
    styled("Strong", text)
}

pub(super) fn prose(prose: &Prose) -> Markup {
    html! {
        @for fragment in prose.fragments() {
            @match fragment {
                Fragment::Plain(text) => (plain(text)),
                Fragment::Code(text) => (styled("Code", text)),
            }
        }
    }
}

/// In a paragraph style of `styles.xml`.
pub(super) fn paragraph(style: &str, runs: Markup) -> Markup {
    html! { w:p { w:pPr { w:pStyle w:val=(style) {} } (runs) } }
}

/// A caption that starts with its kind, `Figure` or `Table`, and a number that Word keeps in order.
pub(super) fn caption(style: &str, kind: &'static str, number: usize, title: &str, rest: &str) -> Markup {
    let runs = html! {
        (strong(&format!("{kind} ")))
        w:fldSimple w:instr=(format!(" SEQ {kind} \\* ARABIC ")) { (strong(&number.to_string())) }
        (strong(title))
        (plain(rest))
    };
    paragraph(style, runs)
}

#[test]
fn text_stays_text() {
    let run = plain("</w:t>&\0\nb").into_string();
    let lines = r#"<w:t xml:space="preserve">&lt;/w:t&gt;&amp; </w:t><w:br></w:br><w:t xml:space="preserve">b</w:t>"#;
    assert_eq!(run, format!("<w:r>{lines}</w:r>"));
}
