//! The body of the document: its title, its sections and each kind of block.

use maud::{Markup, html};

use super::tables;
use super::text::{TEXT_WIDTH, caption, legal, paragraph, plain, prose, strong};
use crate::chart::{Figure, Picture};
use crate::page::blocks::{Banner, Tone};
use crate::page::document::{Caption, Numbering, Page};
use crate::page::section::Block;

/// Pictures are measured in English metric units, of which so many make a twentieth of a point.
const UNITS_PER_TWENTIETH: f64 = 635.0;
/// 215 mm, which leaves room for a caption on the same page.
const TALLEST_PICTURE: f64 = 7_740_000.0;
const PICTURE_NAMESPACE: &str = "http://schemas.openxmlformats.org/drawingml/2006/picture";

/// `pictures` are those of the page's figures, in order.
pub(super) fn body(page: &Page, pictures: &[Picture]) -> Markup {
    let mut numbering = Numbering::default();
    html! {
        (paragraph("Title", plain(&page.title)))
        @if let Some(subtitle) = &page.subtitle { (paragraph("Subtitle", plain(subtitle))) }
        @for section in &page.sections {
            (paragraph("Heading1", plain(&section.title)))
            @for content in &section.blocks { (block(content, &mut numbering, pictures)) }
        }
        (paragraph("SmallPrint", plain(page.footer.as_deref().unwrap_or_default())))
    }
}

fn block(block: &Block, numbering: &mut Numbering, pictures: &[Picture]) -> Markup {
    match block {
        Block::Subheading(text) => paragraph("Heading2", plain(text)),
        Block::Banner(content) => banner(content),
        Block::Cards(cards) => tables::cards(cards),
        Block::Paragraph(text) => paragraph("BodyText", plain(text)),
        Block::Bullets(items) => html! { @for item in items { (paragraph("ListBullet", prose(item))) } },
        Block::Figure(content) => figure(content, numbering.next_figure(), pictures),
        Block::Table(table) => tables::table(table, numbering.next_table()),
        Block::Matrix(matrix) => tables::matrix(matrix, numbering.next_table()),
        Block::Checklist(checks) => tables::checklist(checks),
        Block::KeyValues(entries) => tables::key_values(entries),
        Block::Preformatted(text) => paragraph("Preformatted", plain(text)),
    }
}

fn banner(Banner { tone, headline, detail }: &Banner) -> Markup {
    let style = match tone {
        Tone::Good => "BannerGood",
        Tone::Warning => "BannerWarning",
        Tone::Bad => "BannerBad",
    };
    paragraph(style, html! { (strong(&format!("{} {headline} ", tone.sign()))) (prose(detail)) })
}

fn figure(figure: &Figure, number: usize, pictures: &[Picture]) -> Markup {
    let Caption { lead, rest } = Caption::of_figure(number, figure);
    let title = lead.strip_prefix(&format!("Figure {number}")).unwrap_or(&lead);
    html! {
        @if let Some(picture) = pictures.get(number - 1) { (paragraph("Picture", drawing(picture, number))) }
        (caption("Caption", "Figure", number, title, &rest))
    }
}

/// The name of a figure's picture among the parts of the file, and of the relationship that leads to it.
pub(super) fn picture_name(number: usize) -> String {
    format!("figure{number}")
}

fn drawing(picture: &Picture, number: usize) -> Markup {
    let width = (TEXT_WIDTH as f64 * UNITS_PER_TWENTIETH).min(TALLEST_PICTURE / picture.aspect);
    let height = (width * picture.aspect) as u64;
    let width = width as u64;
    let name = picture_name(number);

    html! {
        w:r { w:drawing { wp:inline {
            wp:extent cx=(width) cy=(height) {}
            wp:docPr id=(number) name=(name) descr=(legal(&picture.description)) {}
            a:graphic { a:graphicData uri=(PICTURE_NAMESPACE) {
                pic:pic xmlns:pic=(PICTURE_NAMESPACE) {
                    pic:nvPicPr { pic:cNvPr id=(number) name=(name) {} pic:cNvPicPr {} }
                    pic:blipFill { a:blip r:embed=(name) {} a:stretch { a:fillRect {} } }
                    pic:spPr {
                        a:xfrm { a:off x="0" y="0" {} a:ext cx=(width) cy=(height) {} }
                        a:prstGeom prst="rect" { a:avLst {} }
                    }
                }
            } }
        } } }
    }
}
