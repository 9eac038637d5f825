//! Reads back a table that shoal wrote, also after a spreadsheet has saved it in its own way.

use csv::StringRecord;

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
    let Records { headers, rows } = match trust {
        Trust::AsWritten => records(file, bytes, b',', csv::Trim::None)?,
        Trust::Doubtful => resaved_records(file, bytes)?,
    };
    let has_decimal_commas = trust == Trust::Doubtful && rows.iter().flatten().any(shows_decimal_comma);
    let sheet = Sheet { file, trust, has_decimal_commas };

    // A table of data starts with its years or ages, and its series may have any name.
    let is_data = matches!(headers.get(0), Some("year" | "age"));

    // A column without a name holds the row numbers that R and pandas add.
    let mut columns = Vec::new();
    for (position, header) in headers.iter().enumerate().filter(|(_, header)| !header.is_empty()) {
        let name = plain_text(header);
        let cells: Vec<&str> = rows.iter().map(|row| plain_text(&row[position])).collect();
        if TEXT_COLUMNS.contains(&name) && !is_data || stock_column == Some(name) {
            columns.push(Column::texts(name, cells));
        } else {
            columns.push(sheet.typed_column(name, &cells)?);
        }
    }
    Frame::new(columns)
}

struct Records {
    headers: StringRecord,
    rows: Vec<StringRecord>,
}

fn records(file: &str, bytes: &[u8], separator: u8, trim: csv::Trim) -> Result<Records, Fault> {
    let broken = |error: csv::Error| damaged(file, &error.to_string());
    let mut reader = csv::ReaderBuilder::new().delimiter(separator).trim(trim).from_reader(bytes);
    let headers = reader.headers().map_err(broken)?.clone();
    let rows = reader.records().collect::<Result<Vec<_>, _>>().map_err(broken)?;
    Ok(Records { headers, rows })
}

/// Takes any encoding and separator, and passes over padding and empty rows.
fn resaved_records(file: &str, bytes: &[u8]) -> Result<Records, Fault> {
    let text = decode_text(file, bytes, None).map_err(|fault| damaged(file, &fault.problem))?.text;

    // Some spreadsheets leave the last line open, but those end the others with a carriage return.
    if !bytes.contains(&b'\r') && !text.ends_with('\n') {
        let remedy = "run the assessment again; or, if that row is whole, end it with a line break";
        return Err(Fault::new(file, "this file seems damaged: it ends in the middle of a row", remedy));
    }

    // Excel reads a first line such as `sep=;`, and some programs write one.
    let lines = text.lines().skip_while(|line| line.starts_with("sep=")).filter(|line| !line.trim().is_empty());
    let body = lines.collect::<Vec<_>>().join("\n");

    let Records { headers, mut rows } = records(file, body.as_bytes(), separator_of(&body), csv::Trim::All)?;
    rows.retain(|row| row.iter().any(|cell| !cell.is_empty()));
    Ok(Records { headers, rows })
}

/// Whether a cell is a number whose comma cannot be one between thousands.
fn shows_decimal_comma(cell: &str) -> bool {
    let Some((whole, fraction)) = cell.split_once(',') else { return false };
    let could_be_thousands = fraction.len() == 3 && whole.trim_start_matches('-') != "0";
    !could_be_thousands && format!("{whole}.{fraction}").parse::<f64>().is_ok()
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

        // A column that a user has added for remarks has no cell that starts as a number does.
        let has_numbers = cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit() || c == '-'));
        let may_be_text = self.trust == Trust::AsWritten || is_config_key(name) || !has_numbers;

        let mut numbers = Vec::with_capacity(cells.len());
        for (row, cell) in cells.iter().enumerate() {
            match self.number(cell) {
                Some(number) => numbers.push(number),
                None if may_be_text => {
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
        if self.has_decimal_commas && cell.contains('.') {
            return None;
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

#[cfg(test)]
mod tests {
    use super::*;

    fn resaved(text: &str) -> Result<Frame, Fault> {
        parse("estimates.csv", text.as_bytes(), Trust::Doubtful, None)
    }

    #[test]
    fn the_ways_of_spreadsheets_give_the_same_numbers() {
        let clean = read_table("estimates.csv", b"variable,estimate,se\nr,0.25,\nK,1234.5,2e-5\n").unwrap();
        for text in [
            "variable;estimate;se\r\nr;0,25;\r\nK;1234,5;2,00E-05",
            "variable,estimate,se\nr,\"0,250\",NA\nK,\"1234,500\",2e-5\n",
            "sep=\t\nvariable\testimate\tse\nr\t0.25\t\n\t\t\nK\t1234.5\t2e-5\n",
            "variable, estimate, se\nr, 0.25,\n  \nK , 1234.5, 2e-5\n",
            "\"\",variable,estimate,se\n1,r,0.25,NA\n2,K,1234.5,2e-5\n",
        ] {
            assert_eq!(resaved(text).unwrap(), clean, "{text}");
        }
    }

    #[test]
    fn remarks_are_kept_as_text() {
        let frame = resaved("variable,estimate,mine\nr,0.25,too low\n").unwrap();
        assert_eq!(frame.column("mine").unwrap().text(0), "too low");
    }

    #[test]
    fn marks_between_thousands_are_never_taken_for_decimal_ones() {
        for text in ["variable\testimate\nr\t0.25\nK\t1,234\n", "variable;estimate\nr;0,25\nK;1.234\n"] {
            assert_eq!(resaved(text).unwrap_err().place.as_deref(), Some("row 3, column `estimate`"));
        }
    }
}
