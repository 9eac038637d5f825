//! The stocks of a batch, and the table of their settings.

use std::collections::HashMap;

use crate::config::keys::{batch, root};
use crate::config::kinds::FilePath;
use crate::config::node::{Node, Origin, Value};
use crate::config::schema::definition;
use crate::config::section::Section;
use crate::config::variation::{Change, Variation, refuse_flag_for};
use crate::fault::quoted;
use crate::table::words::names_remarks;
use crate::{Fault, Faults, Table};

/// Each stock's row of the settings. A row's fault waits until its job is read.
pub(super) type Settings = HashMap<String, Result<Variation, Fault>>;

/// The names in the column `by` of the first catch table, in the order of first appearance.
pub(super) fn names(top: &Section, by: &str) -> Option<Vec<String>> {
    let Some(catch) = top.tables(root::CATCH).into_iter().next() else {
        return top.refuse(root::CATCH, "there are no catches", "add a `[catch]` table");
    };
    let table = catch.open()?;
    let column = top.accept(table.column(by))?;

    let unnamed = (0..table.rows()).filter(|&row| table.text(row, column).is_empty());
    let faults =
        unnamed.map(|row| table.fault_at(row, column, "this row names no stock", "fill in the name on every row"));
    top.accept(Faults::refuse_any(faults))?;
    Some(table.split_by(column).into_iter().map(|(name, _)| name).collect())
}

/// The settings, if `[batch]` has any.
pub(super) fn settings(section: &Section, by: &str, stocks: &[String]) -> Option<Settings> {
    let table = if section.peek(batch::SETTINGS)?.text().is_some() {
        let path = section.get(batch::SETTINGS.taking(FilePath))?;
        let table = section.open_file(batch::SETTINGS.name, path, Default::default())?;
        section.note_input(&table, table.how_read());
        table
    } else {
        section.table(batch::SETTINGS).open()?
    };
    section.accept(table.require_names())?;
    let stock_column = section.accept(table.column(by))?;
    let key_columns = section.accept(key_columns(&table, stock_column))?;
    for &column in &key_columns {
        refuse_flag_for(section, &table.headers()[column]);
    }

    let mut settings = Settings::new();
    let mut repeats = Vec::new();
    for row in 0..table.rows() {
        let stock = table.text(row, stock_column).to_owned();
        if settings.insert(stock, variation_in(&table, row, &key_columns)).is_some() {
            repeats.push(table.fault_at(row, stock_column, "this stock has a row already", "give each stock one row"));
        }
    }
    section.accept(Faults::refuse_any(repeats))?;

    let unused = settings.len() - stocks.iter().filter(|stock| settings.contains_key(*stock)).count();
    if unused > 0 {
        section.warn(format!("rows of {} that name no stock of the catch table: {unused}", table.file()));
    }
    Some(settings)
}

/// The columns of the settings that are keys: all but the stock's, and those of remarks.
fn key_columns(table: &Table, stock_column: usize) -> Result<Vec<usize>, Faults> {
    let headers = table.headers();
    let is_key = |&column: &usize| column != stock_column && !names_remarks(&headers[column]);
    let columns: Vec<usize> = (0..headers.len()).filter(is_key).collect();

    let starts_with_key = |header: &str| definition(header.split('.').next().unwrap_or_default().trim()).is_some();
    let strays = columns.iter().map(|&column| &headers[column]).filter(|header| !starts_with_key(header));
    Faults::refuse_any(strays.map(|header| {
        let remedy = "head it with a dotted key, such as `priors.r`; a column of remarks may be called `notes`";
        Fault::new(table.file(), "this is no key of a config", remedy).at(format!("column {}", quoted(header)))
    }))?;
    Ok(columns)
}

/// The values in one row. An empty cell leaves its key as the config has it.
fn variation_in(table: &Table, row: usize, key_columns: &[usize]) -> Result<Variation, Fault> {
    let source = format!("{}, row {}", table.file(), table.row_number(row));
    let mut changes = Vec::new();
    for &column in key_columns {
        let value = match table.number(row, column, &[]) {
            Ok(None) => continue,
            Ok(Some(number)) => {
                Node { value: Value::Number(number), origin: Origin { source: source.as_str().into(), line: None } }
            }
            // Such as `1.250`, whose decimal mark is in doubt.
            Err(fault) if table.holds_number(row, column) => return Err(fault),
            Err(_) => Node::from_text(table.text(row, column), &source)?,
        };
        changes.push(Change { key: table.headers()[column].clone(), value });
    }
    Ok(Variation { changes })
}
