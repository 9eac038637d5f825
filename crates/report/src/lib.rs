//! Plots and the HTML report.

pub mod chart;
pub mod figures;
mod format;
mod smooth;

pub use format::{number, percent};

/// The licence notice of the embedded DejaVu Sans font, which must accompany any copy of the program.
pub const FONT_LICENCE: &str = include_str!("../LICENSE-DEJAVU");
