//! Workbooks: telling the formats apart, choosing the sheet, and reading Excel's cells.

use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::panic::catch_unwind;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};
use zip::ZipArchive;

use super::grid::{Grid, Kind, Separator, UNCALCULATED};
use super::number::is_number;
use super::ods;
use crate::Fault;
use crate::fault::{choices, listed, quoted};
use crate::limits::{CELLS, UNPACKED_BYTES, exceeded};

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The most sheets that are searched for the one with data.
const SEARCHED_SHEETS: usize = 16;

/// A sheet's entry in its workbook.
pub(super) struct Tab {
    pub name: String,
    pub is_visible: bool,
}

/// Goes by the contents, since a file's extension is often wrong.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(XLS_SIGNATURE)
}

/// Reads the cells of one sheet, and says which it was.
pub(super) fn read(file: &str, bytes: &[u8], sheet: Option<&str>) -> Result<(Grid, String), Fault> {
    // The Excel parsers index into what they read, so a damaged file can make them panic.
    catch_unwind(|| {
        if bytes.starts_with(XLS_SIGNATURE) {
            return read_xls(file, bytes, sheet);
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(file, error))?;
        check_unpacked_size(file, &mut archive)?;
        let Ok(content) = archive.by_name("content.xml") else { return read_xlsx(file, bytes, sheet) };
        let xml = io::read_to_string(content).map_err(|error| damaged(file, error))?;
        choose(file, &ods::tabs(file, &xml)?, sheet, |name| ods::read_sheet(file, &xml, name))
    })
    .unwrap_or_else(|_| Err(damaged(file, "it is damaged")))
}

pub(super) fn damaged(file: &str, cause: impl Display) -> Fault {
    let remedy = "open it in a spreadsheet program and save it again as xlsx or CSV, without a password";
    Fault::new(file, format!("the workbook cannot be read: {cause}"), remedy)
}

/// Unpacks every part without keeping it, since the sizes that an archive states may be false.
fn check_unpacked_size(file: &str, archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), Fault> {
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

/// Reads the sheet that was asked for, or else the only visible one with numbers in it.
fn choose(
    file: &str,
    tabs: &[Tab],
    wanted: Option<&str>,
    mut read: impl FnMut(&str) -> Result<Grid, Fault>,
) -> Result<(Grid, String), Fault> {
    let names = || tabs.iter().map(|tab| tab.name.as_str());
    let described = |grid, name| (grid, format!("sheet {} of a workbook", quoted(name)));
    if let Some(wanted) = wanted {
        let loose = |name: &str| name.trim().to_lowercase();
        let name = names().find(|&name| name == wanted).or_else(|| names().find(|name| loose(name) == loose(wanted)));
        let name = name.ok_or_else(|| {
            Fault::new(file, format!("there is no sheet {}", quoted(wanted)), choices(wanted, "sheets", names()))
        })?;
        return Ok(described(read(name)?, name));
    }
    let undecided = |problem| Fault::new(file, problem, format!("set `sheet` to one of {}", listed(names())));
    if tabs.len() > SEARCHED_SHEETS {
        return Err(undecided("the workbook has many sheets"));
    }
    let visible: Vec<_> = tabs.iter().filter(|tab| tab.is_visible).collect();
    let mut found = None;
    for tab in &visible {
        let grid = read(&tab.name)?;
        let has_data = visible.len() == 1 || grid.rows().any(|row| row.cells().any(is_number));
        if has_data && found.replace(described(grid, &tab.name)).is_some() {
            return Err(undecided("several sheets hold numbers"));
        }
    }
    found.ok_or_else(|| undecided("no visible sheet holds numbers"))
}

fn excel_tabs(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets
        .map(|sheet| Tab { name: sheet.name.clone(), is_visible: sheet.visible == SheetVisible::Visible })
        .collect()
}

/// Reads cell by cell, so that one far-off cell does not allocate the whole sheet.
fn read_xlsx(file: &str, bytes: &[u8], sheet: Option<&str>) -> Result<(Grid, String), Fault> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(file, error))?;
    choose(file, &excel_tabs(book.sheets_metadata()), sheet, |name| {
        let mut grid = Grid::new(file, Separator::Workbook);
        let mut cells = book.worksheet_cells_reader(name).map_err(|error| damaged(file, error))?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|error| damaged(file, error))? {
            let value = match Data::from(cell.value) {
                Data::Empty if cell.formula.is_some() => Data::String(UNCALCULATED.to_owned()),
                value => value,
            };
            push(&mut grid, cell.pos.0 as usize, cell.pos.1 as usize, &value)?;
        }
        Ok(grid)
    })
}

fn read_xls(file: &str, bytes: &[u8], sheet: Option<&str>) -> Result<(Grid, String), Fault> {
    let mut options = XlsOptions::default();
    options.max_cells = CELLS;
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| damaged(file, error))?;
    choose(file, &excel_tabs(book.sheets_metadata()), sheet, |name| {
        let mut grid = Grid::new(file, Separator::Workbook);
        let range = book.worksheet_range(name).map_err(|error| damaged(file, error))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            push(&mut grid, top as usize + row, left as usize + column, value)?;
        }
        Ok(grid)
    })
}

fn push(grid: &mut Grid, row: usize, column: usize, value: &Data) -> Result<(), Fault> {
    let (text, kind) = match value {
        Data::Int(_) | Data::Float(_) => (value.to_string(), Kind::Number),
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            (format!("{year:04}-{month:02}-{day:02}"), Kind::Text)
        }
        Data::DateTime(duration) => (format!("{} days", duration.as_f64()), Kind::Text),
        _ => (value.to_string(), Kind::Text),
    };
    grid.push(row + 1, column, &text, kind)
}
