//!
//! A file is read as its author meant it, or refused with a [`Fault`] that says where, what and how to fix it.
//! Whatever a reader skips or infers, it reports.

pub mod csv_out;
mod fault;
pub mod limits;
mod names;
mod table;
mod text;

pub use fault::{Fault, Faults};
pub use table::{Cell, Layout, ReadOptions, Series, Table, Yearly};
