//! Python's values as those of the bridge, and back. `shoal/_values.py` has already made them plain.
//!
//! A data frame crosses as a tuple of `(name, kind, cells)`, one for each column.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyDict, PyList, PyString, PyTuple};
use shoal_bridge::{Column, Frame, Value, Values};

#[pyclass(frozen, module = "shoal._native")]
struct Call(shoal_bridge::Call);

#[pymethods]
impl Call {
    #[new]
    fn start(action: &str, arguments: &Bound<PyAny>) -> PyResult<Self> {
        Ok(Self(shoal_bridge::Call::start(action, from_python(arguments)?)))
    }

    fn wait<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &py.detach(|| self.0.wait()))
    }

    fn stop(&self, py: Python) {
        py.detach(|| self.0.stop());
    }
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Call>()
}

fn from_python(object: &Bound<PyAny>) -> PyResult<Value> {
    if object.is_none() {
        Ok(Value::Null)
    } else if let Ok(switch) = object.cast::<PyBool>() {
        Ok(Value::Switch(switch.is_true()))
    } else if object.is_instance_of::<PyString>() {
        Ok(Value::Text(object.extract()?))
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Ok(Value::Bytes(bytes.as_bytes().to_vec()))
    } else if let Ok(list) = object.cast::<PyList>() {
        list.iter().map(|item| from_python(&item)).collect::<PyResult<_>>().map(Value::List)
    } else if let Ok(dict) = object.cast::<PyDict>() {
        let entries = dict.iter().map(|(key, value)| Ok((key.extract()?, from_python(&value)?)));
        entries.collect::<PyResult<_>>().map(Value::Table)
    } else if let Ok(tuple) = object.cast::<PyTuple>() {
        let columns = tuple.iter().map(|column| column_from_python(&column)).collect::<PyResult<Vec<_>>>()?;
        Frame::new(columns).map(Value::Frame).map_err(|fault| PyValueError::new_err(fault.to_string()))
    } else if let Ok(integer) = object.extract() {
        Ok(Value::Integer(integer))
    } else {
        Ok(Value::Number(object.extract()?))
    }
}

fn column_from_python(column: &Bound<PyAny>) -> PyResult<Column> {
    let (name, kind, cells): (String, String, Bound<PyAny>) = column.extract()?;
    let values = match kind.as_str() {
        "numbers" => Values::Numbers(cells.extract()?),
        "integers" => Values::Integers(cells.extract()?),
        "switches" => Values::Switches(cells.extract()?),
        _ => Values::Texts(cells.extract()?),
    };
    Ok(Column::new(name, values))
}

fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Switch(is_on) => is_on.into_bound_py_any(py),
        Value::Integer(integer) => integer.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => Ok(PyBytes::new(py, bytes).into_any()),
        Value::List(items) => {
            items.iter().map(|item| to_python(py, item)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Table(entries) => {
            let dict = PyDict::new(py);
            for (name, entry) in entries {
                dict.set_item(name, to_python(py, entry)?)?;
            }
            Ok(dict.into_any())
        }
        Value::Frame(frame) => {
            let columns = frame.columns().iter().map(|column| column_to_python(py, column));
            Ok(PyTuple::new(py, columns.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
    }
}

fn column_to_python<'py>(py: Python<'py>, column: &Column) -> PyResult<Bound<'py, PyAny>> {
    let name = column.name();
    match column.values() {
        Values::Numbers(cells) => {
            // Draws are many, so they cross as the bytes of a NumPy array, and not as one object each.
            let bytes: Vec<[u8; 8]> = cells.iter().map(|cell| cell.to_ne_bytes()).collect();
            (name, "numbers", PyByteArray::new(py, bytes.as_flattened())).into_bound_py_any(py)
        }
        Values::Integers(cells) => (name, "integers", cells).into_bound_py_any(py),
        Values::Switches(cells) => (name, "switches", cells).into_bound_py_any(py),
        Values::Texts(cells) => (name, "texts", cells).into_bound_py_any(py),
        _ => Err(PyTypeError::new_err("a column has a type that Python is not told of")),
    }
}
