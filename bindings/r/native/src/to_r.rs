//! Answers.

use savvy::{
    NotAvailableValue, NullSexp, OwnedIntegerSexp, OwnedListSexp, OwnedLogicalSexp, OwnedRawSexp, OwnedRealSexp,
    OwnedStringSexp, Sexp, savvy_err,
};
use shoal_bridge::{Frame, Value, Values};

pub fn value(answer: &Value) -> savvy::Result<Sexp> {
    match answer {
        Value::Null => Ok(NullSexp.into()),
        Value::Switch(is_on) => OwnedLogicalSexp::try_from_scalar(*is_on)?.into(),
        Value::Integer(_) | Value::Number(_) | Value::Text(_) => list(std::slice::from_ref(answer)),
        Value::Bytes(bytes) => OwnedRawSexp::try_from_slice(bytes)?.into(),
        Value::List(items) => list(items),
        Value::Table(entries) => {
            let mut table = OwnedListSexp::new(entries.len(), true)?;
            for (position, (name, entry)) in entries.iter().enumerate() {
                table.set_name(position, &without_nul(name))?;
                table.set_value(position, value(entry)?)?;
            }
            table.into()
        }
        Value::Frame(frame) => data_frame(frame),
    }
}

/// Texts alone, or numbers alone, make a vector.
fn list(items: &[Value]) -> savvy::Result<Sexp> {
    let as_text = |item: &Value| if let Value::Text(text) = item { Some(Some(text.clone())) } else { None };
    if let Some(texts) = items.iter().map(as_text).collect() {
        return vector(&Values::Texts(texts));
    }

    let as_number = |item: &Value| match *item {
        Value::Integer(integer) => Some(integer as f64),
        Value::Number(number) => Some(number),
        _ => None,
    };
    if let Some(numbers) = items.iter().map(as_number).collect() {
        return vector(&Values::Numbers(numbers));
    }

    let mut list = OwnedListSexp::new(items.len(), false)?;
    for (position, item) in items.iter().enumerate() {
        list.set_value(position, value(item)?)?;
    }
    list.into()
}

fn data_frame(frame: &Frame) -> savvy::Result<Sexp> {
    let mut list = OwnedListSexp::new(frame.columns().len(), true)?;
    for (position, column) in frame.columns().iter().enumerate() {
        // The name comes first: setting it may collect garbage, and nothing protects a column until it is in the list.
        list.set_name(position, &without_nul(column.name()))?;
        list.set_value(position, vector(column.values())?)?;
    }

    // This is how R spells the row names 1 to n.
    let row_names = OwnedIntegerSexp::try_from_slice([i32::na(), -i32::try_from(frame.rows())?])?;
    list.set_attrib("row.names", Sexp(row_names.inner()))?;
    list.set_class(["data.frame"])?;
    list.into()
}

fn vector(cells: &Values) -> savvy::Result<Sexp> {
    match cells {
        Values::Numbers(cells) => {
            OwnedRealSexp::try_from_iter(cells.iter().map(|&cell| if cell.is_nan() { f64::na() } else { cell }))?.into()
        }
        Values::Integers(cells) => {
            let narrow = |cell: &Option<i64>| cell.map_or(Some(i32::na()), |integer| i32::try_from(integer).ok());
            match cells.iter().map(narrow).collect::<Option<Vec<i32>>>() {
                Some(integers) => OwnedIntegerSexp::try_from_slice(integers)?.into(),
                None => vector(&Values::Numbers(
                    cells.iter().map(|cell| cell.map_or(f64::NAN, |integer| integer as f64)).collect(),
                )),
            }
        }
        Values::Texts(cells) => {
            let mut texts = OwnedStringSexp::new(cells.len())?;
            for (row, cell) in cells.iter().enumerate() {
                match cell {
                    Some(text) => texts.set_elt(row, &without_nul(text))?,
                    None => texts.set_na(row)?,
                }
            }
            texts.into()
        }
        Values::Switches(cells) => {
            let mut switches = OwnedLogicalSexp::new(cells.len())?;
            for (row, cell) in cells.iter().enumerate() {
                match *cell {
                    Some(is_on) => switches.set_elt(row, is_on)?,
                    None => switches.set_na(row)?,
                }
            }
            switches.into()
        }
        _ => Err(savvy_err!("a column has a type that R is not told of")),
    }
}

/// R's text cannot hold it.
fn without_nul(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}
