//! Tables in memory: named, typed columns with missing values.

use crate::Fault;
use crate::csv_out::CsvWriter;

/// The cells of one column, from the first row to the last.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values {
    /// NaN is a missing number, as in R and pandas.
    Numbers(Vec<f64>),
    /// Years and counts. `None` is missing, here and below.
    Integers(Vec<Option<i64>>),
    /// Names and sentences.
    Texts(Vec<Option<String>>),
    /// True or false.
    Switches(Vec<Option<bool>>),
}

impl Values {
    /// The number of cells, missing ones included.
    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(cells) => cells.len(),
            Self::Integers(cells) => cells.len(),
            Self::Texts(cells) => cells.len(),
            Self::Switches(cells) => cells.len(),
        }
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Two missing numbers are equal, so that a frame equals its copy.
impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Numbers(own), Self::Numbers(other)) => {
                own.len() == other.len() && own.iter().zip(other).all(|(a, b)| a == b || a.is_nan() && b.is_nan())
            }
            (Self::Integers(own), Self::Integers(other)) => own == other,
            (Self::Texts(own), Self::Texts(other)) => own == other,
            (Self::Switches(own), Self::Switches(other)) => own == other,
            _ => false,
        }
    }
}

/// A name, and cells of one type.
#[derive(Clone, Debug)]
pub struct Column {
    name: String,
    values: Values,
    /// Whether texts that are numbers go into a CSV file as numbers, as in a grid of `-0.5` and `none`.
    is_mixed: bool,
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.values == other.values
    }
}

impl Column {
    /// A column of any type.
    pub fn new(name: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), values, is_mixed: false }
    }

    /// A column of numbers, in which NaN is missing.
    pub fn numbers(name: impl Into<String>, cells: impl IntoIterator<Item = f64>) -> Self {
        Self::new(name, Values::Numbers(cells.into_iter().collect()))
    }

    /// A column of whole numbers, none of them missing.
    pub fn integers(name: impl Into<String>, cells: impl IntoIterator<Item = i64>) -> Self {
        Self::new(name, Values::Integers(cells.into_iter().map(Some).collect()))
    }

    /// A column of texts, in which an empty one is missing.
    pub fn texts(name: impl Into<String>, cells: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let present = |text: String| (!text.is_empty()).then_some(text);
        Self::new(name, Values::Texts(cells.into_iter().map(Into::into).map(present).collect()))
    }

    /// The values of a config's key: a column of numbers if all of them are, and else of texts.
    pub fn settings(name: impl Into<String>, cells: Vec<String>) -> Self {
        let numbers: Option<Vec<f64>> = cells.iter().map(|cell| finite_number(cell)).collect();
        match numbers {
            Some(numbers) => Self::numbers(name, numbers),
            None => Self { is_mixed: true, ..Self::texts(name, cells) },
        }
    }

    /// The name in the table's header.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The cells, by type.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// A row's number. NaN if it is missing, or if the column holds no numbers.
    pub fn number(&self, row: usize) -> f64 {
        match &self.values {
            Values::Numbers(cells) => cells[row],
            Values::Integers(cells) => cells[row].map_or(f64::NAN, |integer| integer as f64),
            Values::Texts(_) | Values::Switches(_) => f64::NAN,
        }
    }

    /// A row's text. Empty if it is missing, or if the column holds no texts.
    pub fn text(&self, row: usize) -> &str {
        match &self.values {
            Values::Texts(cells) => cells[row].as_deref().unwrap_or_default(),
            _ => "",
        }
    }

    fn write_cell(&self, row: usize, csv: &mut CsvWriter) {
        match &self.values {
            Values::Numbers(cells) => csv.number(cells[row]),
            Values::Integers(cells) => match cells[row] {
                Some(integer) => csv.integer(integer),
                None => csv.text(""),
            },
            Values::Texts(_) if self.is_mixed => csv.value(self.text(row)),
            Values::Texts(_) => csv.text(self.text(row)),
            Values::Switches(cells) => match cells[row] {
                Some(true) => csv.text("true"),
                Some(false) => csv.text("false"),
                None => csv.text(""),
            },
        };
    }
}

fn finite_number(text: &str) -> Option<f64> {
    text.parse::<f64>().ok().filter(|number| number.is_finite())
}

/// Columns of equal length. Data may enter as a frame, and every table of results is one.
///
/// ```
/// use shoal_io::{Column, Frame};
///
/// let frame = Frame::new([Column::integers("year", 2001..=2002), Column::numbers("cpue", [1.5, f64::NAN])])?;
/// assert_eq!(frame.to_csv(), b"year,cpue\n2001,1.5\n2002,\n");
/// # Ok::<(), shoal_io::Fault>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    columns: Vec<Column>,
}

impl Frame {
    /// Refuses columns whose lengths differ.
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Result<Self, Fault> {
        let frame = Self { columns: columns.into_iter().collect() };
        let rows = frame.rows();
        if let Some(uneven) = frame.columns.iter().find(|column| column.values.len() != rows) {
            let problem = format!("it has {} values, and the first column has {rows}", uneven.values.len());
            let fault = Fault::new("a data frame", problem, "give every column one value a row, missing or not");
            return Err(fault.at(format!("column `{}`", uneven.name)));
        }
        Ok(frame)
    }

    /// Starts a table that has one row for each item.
    pub fn of<Row>(rows: &[Row]) -> FrameBuilder<'_, Row> {
        FrameBuilder { rows, columns: Vec::new() }
    }

    /// The number of rows below the header.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    /// The columns, from left to right.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The first column of exactly this name.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// The bytes of a tidy CSV file, in which a missing value is an empty cell.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut csv = CsvWriter::new(self.columns.iter().map(Column::name));
        for row in 0..self.rows() {
            for column in &self.columns {
                column.write_cell(row, &mut csv);
            }
            csv.end_row();
        }
        csv.finish()
    }
}

/// Defines a table column by column, so that each name stands beside the rule that fills it.
#[must_use]
pub struct FrameBuilder<'a, Row> {
    rows: &'a [Row],
    columns: Vec<Column>,
}

impl<'a, Row> FrameBuilder<'a, Row> {
    /// Adds a column of texts.
    pub fn text<Text: Into<String>>(self, name: &str, cell: impl Fn(&'a Row) -> Text) -> Self {
        let cells = self.rows.iter().map(cell);
        self.with(Column::texts(name, cells))
    }

    /// Adds a column of numbers. One that is not finite is undefined, and becomes missing.
    pub fn number(self, name: &str, cell: impl Fn(&'a Row) -> f64) -> Self {
        self.optional(name, |row| Some(cell(row)))
    }

    /// Adds a column of numbers that some rows lack.
    pub fn optional(self, name: &str, cell: impl Fn(&'a Row) -> Option<f64>) -> Self {
        let cells = self.rows.iter().map(|row| cell(row).filter(|number| number.is_finite()).unwrap_or(f64::NAN));
        self.with(Column::numbers(name, cells))
    }

    /// Adds one column of numbers for each name.
    pub fn numbers<const N: usize>(mut self, names: [&str; N], cells: impl Fn(&'a Row) -> [f64; N]) -> Self {
        for (position, name) in names.into_iter().enumerate() {
            self = self.number(name, |row| cells(row)[position]);
        }
        self
    }

    /// Adds a column of years or counts.
    pub fn integer<Integer: Into<Option<i64>>>(self, name: &str, cell: impl Fn(&'a Row) -> Integer) -> Self {
        let cells = self.rows.iter().map(|row| cell(row).into()).collect();
        self.with(Column::new(name, Values::Integers(cells)))
    }

    /// Adds a column of true and false.
    pub fn switch(self, name: &str, cell: impl Fn(&'a Row) -> bool) -> Self {
        let cells = self.rows.iter().map(|row| Some(cell(row))).collect();
        self.with(Column::new(name, Values::Switches(cells)))
    }

    /// Adds the values of a config's key: see [`Column::settings`].
    pub fn setting(self, name: &str, cell: impl Fn(&'a Row) -> String) -> Self {
        let cells = self.rows.iter().map(cell).collect();
        self.with(Column::settings(name, cells))
    }

    /// The table.
    pub fn finish(self) -> Frame {
        Frame { columns: self.columns }
    }

    fn with(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_type_is_written_with_its_missing_values() {
        let frame = Frame::of(&[1, 2])
            .text("name", |&row| if row == 1 { "=a" } else { "" })
            .number("ratio", |&row| 1.0 / f64::from(2 - row))
            .integer("year", |&row| (row == 2).then_some(1990))
            .switch("passed", |&row| row == 1)
            .setting("key", |&row| if row == 1 { "-0.5" } else { "none" }.to_owned())
            .finish();

        assert_eq!(frame.to_csv(), b"name,ratio,year,passed,key\n'=a,1,,true,-0.5\n,,1990,false,none\n");
        assert_eq!(frame, frame.clone());
    }

    #[test]
    fn columns_of_unequal_length_are_refused() {
        let fault = Frame::new([Column::integers("year", 1..=3), Column::numbers("catch", [5.0])]).unwrap_err();
        assert_eq!(fault.place.as_deref(), Some("column `catch`"));
    }
}
