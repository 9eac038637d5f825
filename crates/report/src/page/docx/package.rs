//! The parts of a Word file, and the zip archive that holds them.

use std::io::{Cursor, Write};

use maud::{Markup, html};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::blocks::{body, picture_name};
use super::text::{paragraph, plain};
use crate::chart::Picture;
use crate::page::document::Page;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const WORD: &str = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// The parts beside the document that it refers to. Each name is also its kind.
const SUPPORTING_PARTS: [&str; 4] = ["styles", "numbering", "settings", "footer"];

/// `pictures` are those of the page's figures, in order. Writing to memory has no cause to fail; if it does, there are
/// no bytes.
pub(in crate::page) fn write(page: &Page, pictures: &[Picture]) -> Vec<u8> {
    archive(page, pictures).unwrap_or_default()
}

fn archive(page: &Page, pictures: &[Picture]) -> ZipResult<Vec<u8>> {
    let parts = [
        ("[Content_Types].xml", content_types().into_string()),
        ("_rels/.rels", relationships(relationship("document", "officeDocument", "word/document.xml"))),
        ("word/_rels/document.xml.rels", relationships_of_document(pictures.len())),
        ("word/document.xml", document(page, pictures).into_string()),
        ("word/styles.xml", include_str!("styles.xml").to_owned()),
        ("word/numbering.xml", include_str!("numbering.xml").to_owned()),
        ("word/settings.xml", settings().into_string()),
        ("word/footer.xml", footer().into_string()),
    ];

    // Every part has the format's earliest date, so that the same results give the same bytes.
    let options = SimpleFileOptions::DEFAULT;
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        archive.start_file(name, options.compression_method(CompressionMethod::Deflated))?;
        archive.write_all(DECLARATION.as_bytes())?;
        archive.write_all(xml.as_bytes())?;
    }
    for (number, picture) in (1..).zip(pictures) {
        let name = format!("word/media/{}.png", picture_name(number));
        archive.start_file(name, options.compression_method(CompressionMethod::Stored))?;
        archive.write_all(&picture.png)?;
    }
    Ok(archive.finish()?.into_inner())
}

fn content_types() -> Markup {
    let type_of = |kind: &str| format!("application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml");
    html! {
        Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types" {
            Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml" {}
            Default Extension="xml" ContentType="application/xml" {}
            Default Extension="png" ContentType="image/png" {}
            Override PartName="/word/document.xml" ContentType=(type_of("document.main")) {}
            @for part in SUPPORTING_PARTS {
                Override PartName=(format!("/word/{part}.xml")) ContentType=(type_of(part)) {}
            }
        }
    }
}

fn relationship(id: &str, kind: &str, target: &str) -> Markup {
    html! { Relationship Id=(id) Type=(format!("{RELATIONSHIPS}/{kind}")) Target=(target) {} }
}

fn relationships(list: Markup) -> String {
    html! { Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships" { (list) } }
        .into_string()
}

fn relationships_of_document(pictures: usize) -> String {
    relationships(html! {
        @for part in SUPPORTING_PARTS { (relationship(part, part, &format!("{part}.xml"))) }
        @for name in (1..=pictures).map(picture_name) { (relationship(&name, "image", &format!("media/{name}.png"))) }
    })
}

fn document(page: &Page, pictures: &[Picture]) -> Markup {
    html! {
        w:document xmlns:w=(WORD) xmlns:r=(RELATIONSHIPS)
            xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"
            xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" {
            w:body {
                (body(page, pictures))
                // A4 with margins of 2 cm, in twentieths of a point.
                w:sectPr {
                    w:footerReference w:type="default" r:id="footer" {}
                    w:pgSz w:w="11906" w:h="16838" {}
                    w:pgMar w:top="1134" w:right="1134" w:bottom="1134" w:left="1134" w:header="567" w:footer="567"
                        w:gutter="0" {}
                }
            }
        }
    }
}

/// Without this, Word opens the file in its mode for old documents.
fn settings() -> Markup {
    html! {
        w:settings xmlns:w=(WORD) {
            w:compat {
                w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15" {}
            }
        }
    }
}

fn footer() -> Markup {
    let page_number = html! { w:fldSimple w:instr=" PAGE " { (plain("1")) } };
    html! { w:ftr xmlns:w=(WORD) { (paragraph("Footer", page_number)) } }
}
