//! The one table reader. It reads a file as its author meant it, or stops and names the row and the remedy.
//!
//! `read` takes a file's bytes through these stages, in order:
//!
//! 1. **Cut the file into a grid** of cells, all kept as text (`grid`). A text file is decoded, its `separator` is
//!    found, and its lines are cut (`delimited`). Of a `workbook`, one of the `sheets` is read (`excel`, `ods`).
//!    A frame in memory has its cells already (`memory`).
//! 2. **If the years run along a row**, rewrite the grid with one row for each value (`across`), and go to stage 6.
//! 3. **Find the row of column names** below any title (`header`).
//! 4. **Find the rows of data** among the units, comments, notes and totals (`body`).
//! 5. **Match the names to the columns**, and pass over row names and columns with no name (`columns`).
//! 6. **Decide each column's decimal mark**, from the numbers that can be read in only one way (`decimal`).
//!
//! The result is a [`Table`] (`cells`). Each stage leaves a note of what it skipped, for [`Table::how_read`]. A cell
//! stays text until it is asked for as a `number` or a `time`, so a column that nobody uses cannot fail.
//!
//! A table of catches or indices takes one more stage:
//!
//! 7. **Find the years and the series** (`yearly`), which gives a [`Yearly`]. Numbers that were read by the rules but
//!    may have been meant otherwise draw `cautions`.
//!
//! The stages know a column's name by its `words`, in several languages.
//!
//! | Word | Meaning |
//! | --- | --- |
//! | fault | An error for the user, with a place, a problem and a remedy. It stops the reading |
//! | caution | A warning about a value that was read all the same |
//! | note | A line of [`Table::how_read`]; in `body`, also a remark that the author wrote below the data |
//! | key | The column that tells the rows apart: the year or the age. A *config key* is a setting |
//! | frame | A table in memory, such as a data frame from R |
//! | row names | The column of labels or row numbers that R and pandas write before the data |
//! | season | In `time`, a fishing year such as `1990/91`, which counts as 1990. In `period`, a part of a year |

mod across;
mod body;
mod cautions;
mod cells;
mod columns;
mod decimal;
mod delimited;
mod excel;
mod grid;
mod header;
mod memory;
mod number;
mod ods;
mod period;
mod read;
mod separator;
mod sheets;
mod time;
pub(crate) mod words;
mod workbook;
mod yearly;

pub(crate) use self::cautions::{cautions, text_among_numbers};
pub use self::cells::Table;
pub use self::read::ReadOptions;
pub(crate) use self::time::CALENDAR_YEARS;
pub(crate) use self::yearly::Rules;
pub use self::yearly::{Cell, Layout, Series, Yearly};
