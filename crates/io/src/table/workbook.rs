//! Tells the formats of workbook apart by their contents, since a file's extension is often wrong.

use std::io::{self, Cursor, Read};
use std::panic::catch_unwind;

use zip::ZipArchive;

use super::sheets::{Sheet, choose, damaged, locked};
use super::{excel, ods};
use crate::Fault;
use crate::limits::{UNPACKED_BYTES, exceeded};

/// How xlsx, xlsb and ods files start.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// How Microsoft's compound files start: an xls workbook, or an xlsx one that is encrypted.
const COMPOUND_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_SIGNATURE)
}

/// Reads the sheet that is `wanted`, or else the only one with data.
pub(super) fn read(file: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, Fault> {
    let read_any_format = || {
        if bytes.starts_with(ZIP_SIGNATURE) {
            read_archive(file, bytes, wanted)
        } else if holds_encrypted_package(bytes) {
            Err(locked(file))
        } else {
            excel::read_xls(file, bytes, wanted)
        }
    };
    // The Excel parsers index into what they read, so a damaged file can make them panic.
    catch_unwind(read_any_format).unwrap_or_else(|_| Err(damaged(file, "it is damaged")))
}

/// Whether a compound file has the stream in which Excel keeps an encrypted workbook. Streams are named in UTF-16.
fn holds_encrypted_package(bytes: &[u8]) -> bool {
    let name: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    bytes.windows(name.len()).any(|window| window == name)
}

fn read_archive(file: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(file, error))?;
    check_unpacked_size(file, &mut archive)?;
    let has_part = |name: &str| archive.index_for_name(name).is_some();

    if has_part("xl/workbook.bin") {
        let remedy = "open it in a spreadsheet program and save it as xlsx or CSV";
        return Err(Fault::new(file, "this is a binary workbook (xlsb), which cannot be read", remedy));
    }
    if has_part("encrypted-package") {
        return Err(locked(file));
    }

    if has_part("content.xml") {
        if text_of(file, &mut archive, "META-INF/manifest.xml")?.contains("encryption-data") {
            return Err(locked(file));
        }
        let xml = text_of(file, &mut archive, "content.xml")?;
        return choose(file, &ods::tabs(file, &xml)?, wanted, |name| ods::read_sheet(file, &xml, name));
    }

    if has_part("word/document.xml") || !has_part("_rels/.rels") && !has_part("xl/workbook.xml") {
        let remedy = "if it holds the table, unpack it; otherwise save the table as xlsx or CSV";
        return Err(Fault::new(file, "this is a zip archive or a document, not a workbook", remedy));
    }
    let workbook_xml = text_of(file, &mut archive, "xl/workbook.xml").unwrap_or_default();
    excel::read_xlsx(file, bytes, &workbook_xml, wanted)
}

/// The text of one part of an archive, which is empty if there is no such part.
fn text_of(file: &str, archive: &mut Archive, part: &str) -> Result<String, Fault> {
    match archive.by_name(part) {
        Ok(contents) => io::read_to_string(contents).map_err(|error| damaged(file, error)),
        Err(_) => Ok(String::new()),
    }
}

/// Unpacks every part without keeping it, since the sizes that an archive states may be false.
fn check_unpacked_size(file: &str, archive: &mut Archive) -> Result<(), Fault> {
    let too_large = || exceeded(file, UNPACKED_BYTES >> 20, "MiB when unpacked");
    let mut room = UNPACKED_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| damaged(file, error))?;
        if part.size() > room {
            return Err(too_large());
        }
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(|error| damaged(file, error))?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}
