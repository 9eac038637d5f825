//! Turns CMSY's pair of tables into a batch (Froese and others 2017).
//!
//! The catch table has a row for each stock and year: `Stock`, `yr`, `ct`, and the abundance `bt`. The ID table has a row
//! of settings for each stock. What is carried over is the model and the stated ranges, and not CMSY's search for r and K.

mod batch;
mod stock;

use std::path::Path;

use crate::aspic::Imported;
use crate::{Fault, Faults, ReadOptions, Table};

/// Imports the two tables, which may come in either order.
pub fn import(first: &Table, second: &Table) -> Result<Imported, Faults> {
    let has_catch = |table: &Table| table.find(stock::CATCH).is_some();
    let (catches, settings) = match (has_catch(first), has_catch(second)) {
        (true, false) => (first, second),
        (false, true) => (second, first),
        _ => {
            let problem = format!("exactly one of this file and {} must have CMSY's column `ct`", second.file());
            return Err(Fault::new(first.file(), problem, "give CMSY's catch file and its ID file").into());
        }
    };

    let mut omissions = stock::Omissions::default();
    let stocks = stock::read_all(catches, settings, &mut omissions)?;
    Ok(batch::convert(&stocks, omissions.in_words())?)
}

/// Imports the two files.
pub fn import_files(first: &Path, second: &Path) -> Result<Imported, Faults> {
    let read = |path| Table::read(path, &ReadOptions::default());
    import(&read(first)?, &read(second)?)
}
