//! Writes a page as HTML, for the screen and for A4.
//!
//! All text is escaped. The page holds no script and fetches nothing, and its content security policy forbids both.

mod blocks;
mod frame;
mod tables;

pub(super) use frame::write;
