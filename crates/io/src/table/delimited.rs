//! Text files: finding the separator, and cutting lines into cells.

use super::frame;
use super::grid::{Grid, Kind, Separator};
use super::number::is_number;
use crate::Fault;
use crate::limits::{CELLS, exceeded};
use crate::text::decode_text;

/// How much of a file is tried with each separator.
const SAMPLE_LINES: usize = 120;
const SAMPLE_CHARACTERS: usize = 1 << 18;

/// Reads the cells of a text file, and says in what form they were.
pub(super) fn read(file: &str, bytes: &[u8], encoding: Option<&str>) -> Result<(Grid, String), Fault> {
    let decoded = decode_text(file, bytes, encoding)?;
    let text = decoded.text.as_str();
    if ["<!", "<?xml", "<html", "<table", "%PDF"].iter().any(|start| text.trim_start().starts_with(start)) {
        return Err(Fault::new(file, "this is HTML, XML or PDF, not a table", "save the table as CSV or xlsx"));
    }
    let grid = match declared_separator(text) {
        Some((byte, rest)) => cut(file, rest, Separator::Byte(byte))?,
        None => cut(file, text, detect(file, text))?,
    };
    let separator = match grid.separator {
        Separator::Byte(b',') => "commas".to_owned(),
        Separator::Byte(b';') => "semicolons".to_owned(),
        Separator::Byte(b'\t') => "tabs".to_owned(),
        Separator::Byte(other) => format!("`{}`", other.escape_ascii()),
        Separator::Blanks | Separator::Workbook => "blanks".to_owned(),
    };
    Ok((grid, format!("{} text separated by {separator}", decoded.encoding)))
}

/// The separator in Excel's `sep=` line, and the text below. Excel does not count that line as a row.
fn declared_separator(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_once('\n')?;
    let (key, value) = line.trim_start_matches('"').split_once('=')?;
    let byte = value.bytes().next().filter(|&byte| byte == b'\t' || byte.is_ascii_punctuation() && byte != b'"')?;
    key.eq_ignore_ascii_case("sep").then_some((byte, rest))
}

/// Picks the separator that yields a header with the most numbers below it.
///
/// Blanks come last, since they also occur within names and numbers.
fn detect(file: &str, text: &str) -> Separator {
    let lines = text.split_inclusive('\n').take(SAMPLE_LINES);
    let sample: String = lines.flat_map(str::chars).take(SAMPLE_CHARACTERS).collect();
    let score = |separator| {
        let mut grid = Grid::new(file, separator);
        // The rows before a fault are evidence enough; cutting the whole file reports it.
        let _ = fill(&mut grid, &sample);
        let header = frame::find_header(&grid).filter(|header| grid.row(header.row).len() > 1)?;
        let below = || grid.rows().skip(header.row + 1).filter(|row| row.len() > 1);
        let numbers = below().flat_map(|row| row.cells()).filter(|text| is_number(text)).count();
        Some((header.key.is_some(), numbers, below().count()))
    };
    let candidates = [b'|', b',', b';', b'\t'].map(Separator::Byte);
    let best = candidates.into_iter().filter_map(|separator| Some((score(separator)?, separator)));
    match (best.max_by_key(|&(score, _)| score), score(Separator::Blanks)) {
        (Some(((false, ..), _)), Some((true, ..))) | (None, Some((_, 1.., _))) => Separator::Blanks,
        (Some((_, separator)), _) => separator,
        (None, _) => Separator::Byte(b','),
    }
}

fn cut(file: &str, text: &str, separator: Separator) -> Result<Grid, Fault> {
    let mut grid = Grid::new(file, separator);
    fill(&mut grid, text)?;
    Ok(grid)
}

fn fill(grid: &mut Grid, text: &str) -> Result<(), Fault> {
    match grid.separator {
        Separator::Byte(byte) => fill_separated(grid, text, byte),
        Separator::Blanks | Separator::Workbook => fill_aligned(grid, text),
    }
}

fn fill_separated(grid: &mut Grid, text: &str, separator: u8) -> Result<(), Fault> {
    if text.bytes().filter(|&byte| byte == separator).count() > CELLS {
        return Err(exceeded(&grid.file, CELLS, "cells"));
    }
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut number = 0;
    loop {
        // The reader passes over empty lines, which a spreadsheet counts.
        let unread = text.as_bytes().get(reader.position().byte() as usize..).unwrap_or_default();
        number += 1 + unread.iter().take_while(|&&byte| byte == b'\n').count();
        let fault = |problem: &str| {
            Fault::new(&grid.file, problem, "close or remove the quotation mark").at(format!("row {number}"))
        };
        if !reader.read_record(&mut record).map_err(|error| fault(&error.to_string()))? {
            return Ok(());
        }
        if record.as_slice().contains('\n') {
            let is_last = reader.position().byte() as usize == text.len();
            let is_open = is_last && unread.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if is_open || swallows_rows(&record, separator) {
                return Err(fault("a quotation mark opens here and takes in the rows below"));
            }
        }
        for (column, cell) in record.iter().enumerate() {
            grid.push(number, column, unquoted(cell), Kind::Text)?;
        }
    }
}

/// Whether a cell of several lines holds what look like rows of data, as it does between two ditto marks.
fn swallows_rows(record: &csv::StringRecord, separator: u8) -> bool {
    record.iter().flat_map(|cell| cell.lines().skip(1)).any(|line| {
        let cells = || line.split(char::from(separator));
        cells().count() > 1 && cells().any(|cell| is_number(cell.trim()))
    })
}

/// Removes the quotes that the reader leaves when a blank comes before them.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"')).unwrap_or(cell)
}

fn fill_aligned(grid: &mut Grid, text: &str) -> Result<(), Fault> {
    for (index, line) in text.lines().enumerate() {
        let mut rest = line.trim_ascii_start();
        let mut column = 0;
        while !rest.is_empty() {
            let in_quotes = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
            let (cell, after) = in_quotes.or_else(|| rest.split_once([' ', '\t'])).unwrap_or((rest, ""));
            grid.push(index + 1, column, cell, Kind::Text)?;
            rest = after.trim_ascii_start();
            column += 1;
        }
    }
    Ok(())
}
