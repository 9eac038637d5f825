//! Tidy CSV that R and pandas read with no options, and text made safe for where it is going.

pub use crate::names::{file_stem, file_stems, shell_quote};

/// The first characters that make a spreadsheet run a cell as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Builds a CSV file in memory, cell by cell.
///
/// ```
/// let mut csv = shoal_io::csv_out::CsvWriter::new(["year", "catch"]);
/// csv.integer(1990).number(12.0).end_row();
/// assert_eq!(csv.finish(), b"year,catch\n1990,12\n");
/// ```
#[derive(Clone, Debug)]
pub struct CsvWriter {
    /// Each cell of the open row is followed by a comma.
    bytes: Vec<u8>,
    row_start: usize,
}

impl CsvWriter {
    /// Starts a file with its row of column names.
    pub fn new(headers: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut writer = Self { bytes: Vec::new(), row_start: 0 };
        for header in headers {
            writer.text(header.as_ref());
        }
        writer.end_row();
        writer
    }

    /// Starts rows that continue a file, with room for so many bytes.
    pub(crate) fn continuing(room: usize) -> Self {
        Self { bytes: Vec::with_capacity(room), row_start: 0 }
    }

    /// Adds text. An apostrophe goes before what a spreadsheet would run; [`plain_text`] takes it off again.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let guard = if needs_guard(text) { "'" } else { "" };
        if text.contains([',', ';', '"', '\t', '\n', '\r']) {
            self.cell(&format!("\"{guard}{}\"", text.replace('"', "\"\"")))
        } else {
            self.bytes.extend_from_slice(guard.as_bytes());
            self.cell(text)
        }
    }

    /// Adds the shortest digits that read back as this number, or an empty cell if it is not finite.
    #[inline]
    pub fn number(&mut self, value: f64) -> &mut Self {
        if !value.is_finite() {
            return self.cell("");
        }
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(value);
        self.cell(digits.strip_suffix(".0").unwrap_or(digits))
    }

    /// Adds a number, or an empty cell.
    pub fn optional(&mut self, value: Option<f64>) -> &mut Self {
        self.number(value.unwrap_or(f64::NAN))
    }

    /// Adds several numbers.
    pub fn numbers(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        values.into_iter().fold(self, Self::number)
    }

    /// Adds text that may be a number, and then stays one even if it is negative.
    pub fn value(&mut self, text: &str) -> &mut Self {
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() => self.number(number),
            _ => self.text(text),
        }
    }

    /// Adds a whole number.
    pub fn integer(&mut self, value: i64) -> &mut Self {
        self.cell(itoa::Buffer::new().format(value))
    }

    /// Ends the row.
    pub fn end_row(&mut self) -> &mut Self {
        match self.bytes.len() - self.row_start {
            0 => {}
            // Readers pass over an empty line, so a lone empty cell needs quotes.
            1 => drop(self.bytes.splice(self.row_start.., *b"\"\"")),
            _ => self.bytes.truncate(self.bytes.len() - 1),
        }
        self.bytes.push(b'\n');
        self.row_start = self.bytes.len();
        self
    }

    /// The file's bytes, with any open row ended.
    pub fn finish(mut self) -> Vec<u8> {
        if self.bytes.len() > self.row_start {
            self.end_row();
        }
        self.bytes
    }

    #[inline]
    fn cell(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self.bytes.push(b',');
        self
    }
}

/// Text that already starts with a guard gets another, so that removing one is always right.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// The text that was given to [`CsvWriter::text`], from the cell that it wrote.
pub fn plain_text(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_tidy() {
        let mut csv = CsvWriter::new(["a,\"b\""]);
        csv.number(-3.0).number(0.1).number(f64::INFINITY).optional(None).integer(-7).text("=1+1").end_row();
        csv.text("");
        assert_eq!(csv.finish(), b"\"a,\"\"b\"\"\"\n-3,0.1,,,-7,'=1+1\n\"\"\n");
    }

    #[test]
    fn the_guard_comes_off_again() {
        for text in ["=a", "'=a", "''-a", "'a", "a"] {
            let file = String::from_utf8(CsvWriter::new([text]).finish()).unwrap();
            assert_eq!(plain_text(file.trim_end()), text);
        }
    }
}
