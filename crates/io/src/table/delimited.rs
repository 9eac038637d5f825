//! Cuts the lines of a text file into cells, once the separator is known.

use super::grid::{Grid, Kind, Separator};
use super::number::is_number;
use crate::Fault;
use crate::limits::{CELLS, exceeded};

/// Adds the cells of `text` to an empty grid, by the grid's separator. On a fault, the rows above it stay.
pub(super) fn cut_into(grid: &mut Grid, text: &str) -> Result<(), Fault> {
    match grid.separator {
        Separator::Byte(byte) => cut_at_byte(grid, text, byte),
        Separator::Blanks | Separator::Workbook => cut_at_blanks(grid, text),
    }
}

fn cut_at_byte(grid: &mut Grid, text: &str, separator: u8) -> Result<(), Fault> {
    if text.bytes().filter(|&byte| byte == separator).count() > CELLS {
        return Err(exceeded(&grid.file, CELLS, "cells"));
    }

    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut row_number = 0;
    loop {
        // The reader passes over empty lines, which a spreadsheet counts.
        let unread = text.as_bytes().get(reader.position().byte() as usize..).unwrap_or_default();
        row_number += 1 + unread.iter().take_while(|&&byte| byte == b'\n').count();
        let fault = |problem: &str| {
            Fault::new(&grid.file, problem, "close or remove the quotation mark").at(format!("row {row_number}"))
        };

        let has_record = reader.read_record(&mut record).map_err(|error| fault(&error.to_string()))?;
        if !has_record {
            return Ok(());
        }

        // A cell of several lines is either a long remark or the work of a stray quotation mark.
        if record.as_slice().contains('\n') {
            let reaches_end = reader.position().byte() as usize == text.len();
            let is_never_closed = reaches_end && unread.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if is_never_closed || swallows_rows(&record, separator) {
                return Err(fault("a quotation mark opens here and takes in the rows below"));
            }
        }

        for (column, cell) in record.iter().enumerate() {
            grid.push(row_number, column, unquoted(cell), Kind::Text)?;
        }
    }
}

/// Whether a cell of several lines holds what look like rows of data, as it does between two ditto marks.
fn swallows_rows(record: &csv::StringRecord, separator: u8) -> bool {
    let separator = char::from(separator);
    let is_row_of_data =
        |line: &str| line.contains(separator) && line.split(separator).any(|cell| is_number(cell.trim()));
    record.iter().any(|cell| cell.lines().skip(1).any(is_row_of_data))
}

/// Removes the quotes that the reader leaves when a blank comes before them.
fn unquoted(cell: &str) -> &str {
    if !cell.starts_with(' ') {
        return cell;
    }
    let inside = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.unwrap_or(cell)
}

fn cut_at_blanks(grid: &mut Grid, text: &str) -> Result<(), Fault> {
    for (row_number, line) in (1..).zip(text.lines()) {
        let mut rest = line.trim_ascii_start();
        let mut column = 0;
        while !rest.is_empty() {
            let in_quotes = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
            let (cell, after) = in_quotes.or_else(|| rest.split_once([' ', '\t'])).unwrap_or((rest, ""));
            grid.push(row_number, column, cell, Kind::Text)?;
            rest = after.trim_ascii_start();
            column += 1;
        }
    }
    Ok(())
}
