//! Writes a page as a Word file, for A4 (Office Open XML, ECMA-376).
//!
//! Headings, captions and lists have Word's own styles, and captions are numbered by its own fields, so that they
//! follow the template of any document that they are pasted into. All text is escaped, and the file links to nothing.

mod blocks;
mod package;
mod tables;
mod text;

pub(super) use package::write;
