//! A report as a document, and its form as one self-contained HTML page.
//!
//! A [`Page`] is a list of [`Section`]s, and a section is a list of blocks: headings, paragraphs, tables, figures with
//! captions and so on. These hold only content. The markup is all in `html`, so that a writer of another format needs
//! nothing from there.

mod blocks;
mod document;
mod files;
mod html;
mod matrix;
mod prose;
mod section;
mod stems;
mod table;

pub use blocks::{Card, Check, Outcome, Tone};
pub use document::Page;
pub use matrix::Matrix;
pub use section::Section;
pub use table::{Cell, Table};
