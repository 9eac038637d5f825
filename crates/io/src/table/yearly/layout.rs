//! What the caller says about the shape of a yearly table.

/// The roles of a table's columns, where they cannot be recognised. Each field is a config key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    /// The column of years.
    pub year_column: Option<String>,
    /// In a long table, the column that names the series.
    pub name_column: Option<String>,
    /// In a long table, the column of values.
    pub value_column: Option<String>,
}

/// How a reader wants the rows' times to be found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    /// Whether a date, a month or a quarter adds its fraction to the year, so that a year may have several rows.
    pub within_year: bool,
    /// Whether a series may take its years from a second column of years.
    pub side_by_side: bool,
}
