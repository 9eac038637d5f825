//! A report as a document, and its forms as one self-contained HTML page and as a Word file.
//!
//! A [`Page`] is a list of [`Section`]s, and a section is a list of blocks: headings, paragraphs, tables, figures with
//! captions and so on. These hold only content. The markup is all in `html` and `docx`.

mod blocks;
mod document;
mod docx;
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
