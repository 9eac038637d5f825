//! The cells of a frame in memory.

use super::grid::{Grid, Kind, NAMES_OF_A_FRAME, Separator};
use crate::{Fault, Frame, Values};

/// A grid whose first row holds the frame's names. Its other rows are numbered as the frame's are in R, from 1.
pub(super) fn cut_into_grid(file: &str, frame: &Frame) -> Result<Grid, Fault> {
    let mut grid = Grid::new(file, Separator::Workbook);
    for (position, column) in frame.columns().iter().enumerate() {
        grid.push(NAMES_OF_A_FRAME, position, column.name(), Kind::Text)?;
    }
    if grid.len() == 0 {
        return Err(Fault::new(file, "it has no named columns", "give it columns such as `year` and `catch`"));
    }

    for row in 0..frame.rows() {
        for (position, column) in frame.columns().iter().enumerate() {
            // A number is spelled with all the digits that it takes to read it back unchanged.
            let (text, kind) = match column.values() {
                Values::Numbers(cells) if cells[row].is_nan() => (None, Kind::Number),
                Values::Numbers(cells) => (Some(cells[row].to_string()), Kind::Number),
                Values::Integers(cells) => (cells[row].map(|integer| integer.to_string()), Kind::Number),
                Values::Texts(cells) => (cells[row].clone(), Kind::Text),
                Values::Switches(cells) => (cells[row].map(|on| on.to_string()), Kind::Text),
            };
            grid.push(row + 1, position, &text.unwrap_or_default(), kind)?;
        }
    }
    Ok(grid)
}
