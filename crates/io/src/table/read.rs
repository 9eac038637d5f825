//! Takes a file through the stages that make it a [`Table`].

use std::path::Path;

use super::cells::{Source, Table};
use super::decimal::{self, Convention};
use super::grid::{Grid, Separator};
use super::header::Header;
use super::number::Mark;
use super::{across, body, columns, delimited, header, memory, separator, workbook};
use crate::fault::quoted;
use crate::text::decode_text;
use crate::{Fault, Frame, limits};

/// How the files start that are often saved under the name of a table.
const DOCUMENT_STARTS: [&str; 5] = ["<!", "<?xml", "<html", "<table", "%PDF"];

/// What a user may say about a file when it cannot be worked out. Each field is a config key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ReadOptions {
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The decimal mark: `.` or `,`.
    pub decimal: Option<char>,
    /// The encoding of a text file without a byte order mark, such as `windows-1252`.
    pub encoding: Option<String>,
}

impl Table {
    /// Reads the table in a file.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self, Fault> {
        Self::from_bytes(&path.display().to_string(), &limits::read_bytes(path)?, options)
    }

    /// Reads the table in a file's contents. `name` serves only in messages.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self, Fault> {
        let mut notes = Vec::new();
        let grid = cut_into_grid(name, bytes, options, &mut notes)?;
        if grid.len() == 0 {
            return Err(Fault::new(name, "the file is empty", "give a table with a row of column names"));
        }
        Self::from_grid(grid, header::find, crate::sha256(bytes), options, notes)
    }

    /// Reads a table in memory by the same rules. Its hash is that of its CSV file.
    pub(crate) fn from_frame(name: &str, frame: &Frame, options: &ReadOptions) -> Result<Self, Fault> {
        Self::from_memory(&format!("data frame {}", quoted(name)), frame, crate::sha256(&frame.to_csv()), options)
    }

    /// Reads simulated data, under the name that their file would have. A study makes thousands, and hashes none.
    pub(crate) fn from_simulated(file: &str, frame: &Frame, options: &ReadOptions) -> Result<Self, Fault> {
        Self::from_memory(file, frame, String::new(), options)
    }

    fn from_memory(name: &str, frame: &Frame, sha256: String, options: &ReadOptions) -> Result<Self, Fault> {
        let grid = memory::cut_into_grid(name, frame)?;
        let first_row = |grid: &Grid| Some(Header { row: 0, key: header::key_named_in(grid.row(0)) });
        Self::from_grid(grid, first_row, sha256, options, vec!["memory".to_owned()])
    }

    /// Finds the table among the cells. The `notes` start with one on where the cells came from.
    fn from_grid(
        mut grid: Grid,
        find_header: fn(&Grid) -> Option<Header>,
        sha256: String,
        options: &ReadOptions,
        mut notes: Vec<String>,
    ) -> Result<Self, Fault> {
        let stated_mark = stated_mark(&grid.file, options)?;

        let data: Vec<usize>;
        let columns;
        let mut origins = Vec::new();
        if let Some(years_row) = across::find_row_of_years(&grid) {
            let rewritten = across::rewrite(&grid, years_row, &mut notes)?;
            grid = rewritten.grid;
            columns = rewritten.columns;
            origins = rewritten.origins;
            data = (0..grid.len()).collect();
        } else {
            let Some(header) = find_header(&grid) else {
                let remedy = "add one above the data, such as `year,catch`";
                return Err(grid.fault_in_row(0, "the table has no row of column names", remedy));
            };
            data = body::find(&grid, header, &mut notes)?;
            columns = columns::name(&grid, header.row, &data, &mut notes)?;
        }

        let conventions = match stated_mark {
            Some(mark) => vec![Convention::sure(mark); columns.positions.len()],
            None => decimal::conventions(&grid, &data, &columns.positions),
        };
        if conventions.iter().any(|convention| convention.mark == Some(Mark::Comma)) {
            // This belongs with the first note, which gives the file's form.
            notes.insert(1, "decimal commas".to_owned());
        }

        let is_mark_stated = stated_mark.is_some();
        Ok(Self::new(Source { grid, sha256, columns, conventions, is_mark_stated, origins, notes }, data))
    }
}

fn stated_mark(file: &str, options: &ReadOptions) -> Result<Option<Mark>, Fault> {
    match options.decimal {
        None => Ok(None),
        Some('.') => Ok(Some(Mark::Point)),
        Some(',') => Ok(Some(Mark::Comma)),
        Some(other) => {
            Err(Fault::new(file, format!("`{other}` is no decimal mark"), "set `decimal` to \".\" or \",\""))
        }
    }
}

/// Reads the cells of a workbook or a text file, and adds a note on the file's form.
fn cut_into_grid(file: &str, bytes: &[u8], options: &ReadOptions, notes: &mut Vec<String>) -> Result<Grid, Fault> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(limits::exceeded(file, limits::FILE_BYTES >> 20, "MiB"));
    }

    if workbook::is_workbook(bytes) {
        if options.encoding.is_some() {
            return Err(Fault::new(file, "a workbook states its own encoding", "remove the `encoding` key"));
        }
        let sheet = workbook::read(file, bytes, options.sheet.as_deref())?;
        notes.push(format!("sheet {} of a workbook", quoted(&sheet.name)));
        return Ok(sheet.grid);
    }

    if options.sheet.is_some() {
        return Err(Fault::new(file, "a text file has no sheets", "remove the `sheet` key"));
    }
    let decoded = decode_text(file, bytes, options.encoding.as_deref())?;
    let text = decoded.text.as_str();
    if DOCUMENT_STARTS.iter().any(|start| text.trim_start().starts_with(start)) {
        return Err(Fault::new(file, "this is HTML, XML or PDF, not a table", "save the table as CSV or xlsx"));
    }

    let (separator, text) = separator::declared(text).unwrap_or_else(|| (separator::detect(file, text), text));
    let mut grid = Grid::new(file, separator);
    delimited::cut_into(&mut grid, text)?;
    notes.push(format!("{} text separated by {}", decoded.encoding, name_of(separator)));
    Ok(grid)
}

fn name_of(separator: Separator) -> String {
    match separator {
        Separator::Byte(b',') => "commas".to_owned(),
        Separator::Byte(b';') => "semicolons".to_owned(),
        Separator::Byte(b'\t') => "tabs".to_owned(),
        Separator::Byte(other) => format!("`{}`", other.escape_ascii()),
        Separator::Blanks | Separator::Workbook => "blanks".to_owned(),
    }
}
