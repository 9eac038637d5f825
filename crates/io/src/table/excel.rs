//! The cells of Excel's workbooks, xlsx and xls.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx, XlsxError};

use super::grid::{Grid, Kind, Separator, UNCALCULATED};
use super::sheets::{Sheet, Tab, choose, damaged, locked};
use crate::Fault;
use crate::limits::CELLS;

/// How a workbook asks to be calculated when it is opened. Programs that write formulas, but cannot work them out, do.
const CALCULATE_ON_OPENING: [&str; 2] = ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""];

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Reads cell by cell, so that one far-off cell does not allocate the whole sheet.
pub(super) fn read_xlsx(file: &str, bytes: &[u8], workbook_xml: &str, wanted: Option<&str>) -> Result<Sheet, Fault> {
    let unreadable = |error: XlsxError| damaged(file, error);
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let awaits_calculation = CALCULATE_ON_OPENING.iter().any(|attribute| workbook_xml.contains(attribute));

    choose(file, &tabs(book.sheets_metadata()), wanted, |name| {
        // Some of those programs leave a formula's result empty, and others put 0 in its place.
        let has_placeholders = awaits_calculation && all_formulas_give_zero(&mut book, name).map_err(unreadable)?;

        let mut grid = Grid::new(file, Separator::Workbook);
        let mut cells = book.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
            let (row, column) = cell.pos;
            let mut value = Data::from(cell.value);
            if cell.formula.is_some() && (has_placeholders || value == Data::Empty) {
                value = Data::String(UNCALCULATED.to_owned());
            }
            push(&mut grid, row as usize, column as usize, &value)?;
        }
        Ok(grid)
    })
}

fn all_formulas_give_zero(book: &mut Book, sheet: &str) -> Result<bool, XlsxError> {
    let mut cells = book.worksheet_cells_reader(sheet)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let is_zero = matches!(Data::from(cell.value), Data::Empty | Data::Int(0) | Data::Float(0.0));
        if cell.formula.is_some() && !is_zero {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn read_xls(file: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, Fault> {
    let unreadable = |error: XlsError| match error {
        XlsError::Password => locked(file),
        other => damaged(file, other),
    };
    let mut options = XlsOptions::default();
    options.max_cells = CELLS;
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(unreadable)?;

    choose(file, &tabs(book.sheets_metadata()), wanted, |name| {
        let mut grid = Grid::new(file, Separator::Workbook);
        let range = book.worksheet_range(name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            push(&mut grid, top as usize + row, left as usize + column, value)?;
        }
        Ok(grid)
    })
}

/// The worksheets, without the charts and macros.
fn tabs(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets
        .map(|sheet| Tab { name: sheet.name.clone(), is_visible: sheet.visible == SheetVisible::Visible })
        .collect()
}

/// Adds a cell, whose `row` counts from 0. A date or a duration becomes text, so that it cannot pass for a number.
fn push(grid: &mut Grid, row: usize, column: usize, value: &Data) -> Result<(), Fault> {
    let text = match value {
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        Data::DateTime(duration) => format!("{} days", duration.as_f64()),
        other => other.to_string(),
    };
    let kind = if matches!(value, Data::Int(_) | Data::Float(_)) { Kind::Number } else { Kind::Text };
    grid.push(row + 1, column, &text, kind)
}
