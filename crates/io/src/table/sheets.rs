//! What all formats of workbook share: the choice of a sheet, and the faults of a file that will not open.

use std::fmt::Display;

use super::grid::Grid;
use super::number::is_number;
use crate::Fault;
use crate::fault::{choices, listed, quoted};

/// The most sheets that are searched for the one with data.
const SEARCHED_SHEETS: usize = 16;

/// A sheet's entry in its workbook.
pub(super) struct Tab {
    pub name: String,
    pub is_visible: bool,
}

/// The sheet that was read.
pub(super) struct Sheet {
    pub name: String,
    pub grid: Grid,
}

/// Reads the sheet that is `wanted`, or else the only visible one with numbers in it.
pub(super) fn choose(
    file: &str,
    tabs: &[Tab],
    wanted: Option<&str>,
    mut read_by_name: impl FnMut(&str) -> Result<Grid, Fault>,
) -> Result<Sheet, Fault> {
    let names = || tabs.iter().map(|tab| tab.name.as_str());
    if let Some(wanted) = wanted {
        let loose = |name: &str| name.trim().to_lowercase();
        let exact = names().find(|&name| name == wanted);
        let Some(name) = exact.or_else(|| names().find(|name| loose(name) == loose(wanted))) else {
            let problem = format!("there is no sheet {}", quoted(wanted));
            return Err(Fault::new(file, problem, choices(wanted, "sheets", names())));
        };
        return Ok(Sheet { name: name.to_owned(), grid: read_by_name(name)? });
    }

    let undecided = |problem| Fault::new(file, problem, format!("set `sheet` to one of {}", listed(names())));
    if tabs.len() > SEARCHED_SHEETS {
        return Err(undecided("the workbook has many sheets"));
    }

    let visible: Vec<&Tab> = tabs.iter().filter(|tab| tab.is_visible).collect();
    let mut found = None;
    for tab in &visible {
        let grid = read_by_name(&tab.name)?;
        let has_data = visible.len() == 1 || grid.rows().any(|row| row.cells().any(is_number));
        if !has_data {
            continue;
        }
        if found.is_some() {
            return Err(undecided("several sheets hold numbers"));
        }
        found = Some(Sheet { name: tab.name.clone(), grid });
    }
    found.ok_or_else(|| undecided("no visible sheet holds numbers"))
}

pub(super) fn damaged(file: &str, cause: impl Display) -> Fault {
    let remedy = "open it in a spreadsheet program and save it again as xlsx or CSV";
    Fault::new(file, format!("the workbook cannot be read: {cause}"), remedy)
}

pub(super) fn locked(file: &str) -> Fault {
    let remedy = "open it in a spreadsheet program, and save a copy with no password";
    Fault::new(file, "the workbook is protected by a password", remedy)
}
