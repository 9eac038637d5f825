//! One self-contained HTML page, for the screen and for A4.
//!
//! A [`Page`] is a list of [`Section`]s, and a section is a list of blocks. All text is escaped. The page holds
//! no script and fetches nothing, and its content security policy forbids both.

mod blocks;
mod document;
mod files;
mod section;
mod table;

pub use blocks::{Card, Check, Outcome, Tone};
pub use document::Page;
pub use section::Section;
pub use table::{Cell, Matrix, Table};
