//! Values through time, each with its place in the table.

/// One value of a series, and where it came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// The year as written, with any fraction. A date or a season gives a whole year.
    pub time: f64,
    /// The number, unless it is missing.
    pub value: Option<f64>,
    /// The row, for [`Table::fault_at`](crate::Table::fault_at).
    pub row: usize,
    /// The column, for [`Table::fault_at`](crate::Table::fault_at).
    pub column: usize,
}

/// Values through time.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// The name as the file spells it.
    pub name: String,
    /// One cell for each of the series' rows, in order of time.
    pub cells: Vec<Cell>,
}

impl Series {
    /// The cell at exactly this time, if the series has a row for it.
    pub(crate) fn cell_at(&self, time: f64) -> Option<&Cell> {
        let position = self.cells.binary_search_by(|cell| cell.time.total_cmp(&time)).ok()?;
        Some(&self.cells[position])
    }

    pub(crate) fn value_in(&self, year: i32) -> Option<f64> {
        self.cell_at(f64::from(year))?.value
    }

    /// The cells that have a value, each with that value.
    pub(crate) fn observed(&self) -> impl DoubleEndedIterator<Item = (&Cell, f64)> {
        self.cells.iter().filter_map(|cell| Some((cell, cell.value?)))
    }
}

impl Cell {
    pub(crate) fn year(&self) -> i32 {
        self.time as i32
    }
}
