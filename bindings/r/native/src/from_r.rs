//! Arguments.

use savvy::{ListSexp, NotAvailableValue, Sexp, TypedSexp, savvy_err};
use shoal_bridge::{Column, Frame, Value, Values};

pub fn value(object: Sexp) -> savvy::Result<Value> {
    let is_frame = object.get_class().is_some_and(|classes| classes.contains(&"data.frame"));
    match object.into_typed() {
        TypedSexp::Null(_) => Ok(Value::Null),
        TypedSexp::Raw(bytes) => Ok(Value::Bytes(bytes.to_vec())),
        TypedSexp::List(list) if is_frame => frame(&list).map(Value::Frame),
        TypedSexp::List(list) => table_or_list(&list),
        vector => Ok(one_or_list(cells(vector)?)),
    }
}

/// An empty list is a table, as in `diagnostics = list()`.
fn table_or_list(list: &ListSexp) -> savvy::Result<Value> {
    let items = list.values_iter().map(value).collect::<savvy::Result<Vec<_>>>()?;
    if !items.is_empty() && list.names_iter().all(str::is_empty) {
        return Ok(Value::List(items));
    }
    Ok(Value::Table(list.names_iter().map(str::to_owned).zip(items).collect()))
}

/// `NA` of any type becomes NaN, which a config refuses by name.
fn one_or_list(cells: Values) -> Value {
    let missing = || Value::Number(f64::NAN);
    let mut items: Vec<Value> = match cells {
        Values::Numbers(cells) => cells.into_iter().map(Value::Number).collect(),
        Values::Integers(cells) => cells.into_iter().map(|cell| cell.map_or_else(missing, Value::Integer)).collect(),
        Values::Texts(cells) => cells.into_iter().map(|cell| cell.map_or_else(missing, Value::Text)).collect(),
        Values::Switches(cells) => cells.into_iter().map(|cell| cell.map_or_else(missing, Value::Switch)).collect(),
        _ => vec![missing()],
    };
    if items.len() == 1 { items.remove(0) } else { Value::List(items) }
}

fn frame(list: &ListSexp) -> savvy::Result<Frame> {
    let mut columns = Vec::new();
    for (name, column) in list.iter() {
        columns.push(Column::new(name, cells(column.into_typed())?));
    }
    Ok(Frame::new(columns)?)
}

fn cells(vector: TypedSexp) -> savvy::Result<Values> {
    Ok(match vector {
        TypedSexp::Real(cells) => Values::Numbers(cells.to_vec()),
        TypedSexp::Integer(cells) => {
            Values::Integers(cells.iter().map(|&cell| (!cell.is_na()).then_some(cell.into())).collect())
        }
        TypedSexp::Logical(cells) => {
            Values::Switches(cells.as_slice_raw().iter().map(|&cell| (!cell.is_na()).then_some(cell != 0)).collect())
        }
        TypedSexp::String(cells) => {
            Values::Texts(cells.iter().map(|cell| (!cell.is_na()).then(|| cell.to_owned())).collect())
        }
        _ => return Err(savvy_err!("shoal takes only numbers, text, logicals, lists and data frames")),
    })
}
