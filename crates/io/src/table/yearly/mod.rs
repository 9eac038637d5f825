//! Finds the years and the series of a table, which is wide (a column a series) or long (a row a value).
//!
//! `whole` takes these steps, in order:
//!
//! 1. Find the column of years, and any that gives the month or quarter (`time_columns`).
//! 2. Give each row its time (`timeline`).
//! 3. If rows share their times, find the column that names their series (`long`).
//! 4. Otherwise look for tables that stand side by side, each with years of its own (`side_by_side`).
//! 5. Refuse a series that has a time twice.

mod layout;
mod long;
mod series;
mod side_by_side;
mod time_columns;
mod timeline;
mod whole;

pub use self::layout::Layout;
pub(crate) use self::layout::Rules;
pub use self::series::{Cell, Series};
pub use self::whole::Yearly;
