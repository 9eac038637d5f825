//! Reads back a table that shoal wrote, also after a spreadsheet has saved it in its own way.

use crate::csv_out::plain_text;
use crate::fault::quoted;
use crate::text::decode_text;
use crate::{Column, Fault, Frame, Values};

/// CSV has no types, so the names of the columns give them. Every other column holds numbers.
const TEXT_COLUMNS: [&str; 19] = [
    "variable",
    "index",
    "score",
    "subject",
    "note",
    "kind",
    "check",
    "result",
    "finding",
    "next_step",
    "refit",
    "scenario",
    "run",
    "job",
    "status",
    "reason",
    "sampler",
    "condition",
    "failure",
];
const INTEGER_COLUMNS: [&str; 9] =
    ["year", ".chain", ".iteration", ".draw", "replicate", "replicates", "failed", "warnings", "rank"];
const SWITCH_COLUMN: &str = "converged";

/// What R, pandas and spreadsheets put in a cell that has no value.
const MISSING: [&str; 4] = ["", "NA", "NaN", "#N/A"];

/// How far a file can be taken to be as shoal wrote it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    /// It is. A column that is not all numbers holds the values of a config's key.
    AsWritten,
    /// It may have been edited or cut short.
    Doubtful,
}

/// The frame of a CSV file as shoal writes it. `file` serves in messages.
pub fn read_table(file: &str, bytes: &[u8]) -> Result<Frame, Fault> {
    parse(file, bytes, Trust::AsWritten, None)
}

/// `stock_column` names a column of texts that the user named.
pub(super) fn parse(file: &str, bytes: &[u8], trust: Trust, stock_column: Option<&str>) -> Result<Frame, Fault> {
    let decoded;
    let mut body = bytes;
    let mut separator = b',';
    if trust == Trust::Doubtful {
        decoded = decode_text(file, bytes, None).map_err(|fault| damaged(file, &fault.problem))?.text;
        // Excel reads a first line such as `sep=;`, and some programs write one.
        let text = match decoded.split_once('\n') {
            Some((first, rest)) if first.starts_with("sep=") => rest,
            _ => &decoded,
        };
        separator = separator_of(text);
        body = text.as_bytes();

        // Some spreadsheets leave the last line open, but those end the others with a carriage return.
        if !bytes.contains(&b'\r') && !text.ends_with('\n') {
            return Err(damaged(file, "it ends in the middle of a row"));
        }
    }

    let mut reader = csv::ReaderBuilder::new().delimiter(separator).from_reader(body);
    let headers = reader.headers().map_err(|error| damaged(file, &error.to_string()))?.clone();
    let mut rows = Vec::new();
    for row in reader.records() {
        let row = row.map_err(|error| damaged(file, &error.to_string()))?;
        if trust == Trust::AsWritten || row.iter().any(|cell| !cell.is_empty()) {
            rows.push(row);
        }
    }

    let sheet = Sheet { file, trust, has_decimal_commas: separator != b',' };
    let mut columns = Vec::new();
    // A column without a name holds the row numbers that R and pandas add.
    for (position, header) in headers.iter().enumerate().filter(|(_, header)| !header.is_empty()) {
        let name = plain_text(header);
        let cells: Vec<&str> = rows.iter().map(|row| plain_text(&row[position])).collect();
        // A table of data starts with its years or ages, and its series may have any name.
        let is_data = matches!(&headers[0], "year" | "age");
        if TEXT_COLUMNS.contains(&name) && !is_data || stock_column == Some(name) {
            columns.push(Column::texts(name, cells));
        } else {
            columns.push(sheet.typed_column(name, &cells)?);
        }
    }
    Frame::new(columns)
}

/// The names of shoal's first columns hold none of the separators, so the first to appear is the file's.
fn separator_of(text: &str) -> u8 {
    text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',')
}

struct Sheet<'a> {
    file: &'a str,
    trust: Trust,
    has_decimal_commas: bool,
}

impl Sheet<'_> {
    fn typed_column(&self, name: &str, cells: &[&str]) -> Result<Column, Fault> {
        if name == SWITCH_COLUMN {
            let switches = cells.iter().map(|cell| cell.to_ascii_lowercase().parse().ok()).collect();
            return Ok(Column::new(name, Values::Switches(switches)));
        }

        let mut numbers = Vec::with_capacity(cells.len());
        for (row, cell) in cells.iter().enumerate() {
            match self.number(cell) {
                Some(number) => numbers.push(number),
                None if self.trust == Trust::AsWritten || is_config_key(name) => {
                    return Ok(Column::settings(name, cells.iter().map(|&cell| cell.to_owned()).collect()));
                }
                None => {
                    // A spreadsheet counts from 1, and the header is its first row.
                    let place = format!("row {}, column {}", row + 2, quoted(name));
                    return Err(damaged(self.file, &format!("{} is not a number", quoted(cell))).at(place));
                }
            }
        }

        if INTEGER_COLUMNS.contains(&name) && numbers.iter().all(|number| number.is_nan() || number.fract() == 0.0) {
            let integers = numbers.iter().map(|&number| (!number.is_nan()).then_some(number as i64)).collect();
            return Ok(Column::new(name, Values::Integers(integers)));
        }
        Ok(Column::numbers(name, numbers))
    }

    /// NaN for a missing value, and `None` for a cell that is no number.
    fn number(&self, cell: &str) -> Option<f64> {
        let cell = cell.trim();
        if MISSING.contains(&cell) {
            return Some(f64::NAN);
        }
        let parsed = if self.has_decimal_commas { cell.replace(',', ".").parse() } else { cell.parse() };
        parsed.ok().filter(|number: &f64| number.is_finite())
    }
}

/// Whether a name is a dotted key such as `model.curve`, and not a quantile such as `q2.5`.
fn is_config_key(name: &str) -> bool {
    name.split_once('.').is_some_and(|(table, _)| table.len() > 1 && !table.contains(|c: char| c.is_ascii_digit()))
}

fn damaged(file: &str, problem: &str) -> Fault {
    super::json::damaged(file.as_ref(), problem)
}
