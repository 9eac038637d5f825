//! Plots and the HTML report.
//!
//! This crate estimates nothing and writes no files: results go in, bytes come out.
//!
//! | Module | Job |
//! |---|---|
//! | [`chart`] | Describes a figure as panels of marks, and draws it as SVG or PNG |
//! | [`figures`] | The usual plots of a stock assessment, from plain slices |
//! | [`page`] | A report as a document, and its forms as one self-contained HTML page and as a Word file |
//! | [`pages`] | The report of each command, composed from its results |
//!
//! Nothing here fails. Values that are not finite are left out, slices of unequal length are cut to the
//! shortest, and a panel with nothing to show says so.
//!
//! ```
//! use shoal_report::chart::Figure;
//! use shoal_report::figures::catch;
//! use shoal_report::page::{Page, Section};
//!
//! let panel = catch("Catch (t)", &[2022.0, 2023.0], &[("Trawl", [410.0, 385.0])]);
//! let figure = Figure::new("catch", "Catch by fleet").panel(panel);
//! let files = Page::new("Halibut").section(Section::new("Data").figure(figure)).render(false);
//! assert_eq!([&files[0].0, &files[1].0], ["report.html", "plots/catch.svg"]);
//! ```

pub mod chart;
pub mod figures;
mod format;
pub mod page;
pub mod pages;
mod smooth;

pub use format::{change, level, number, percent};

/// The licence notice of the embedded DejaVu Sans font, which must accompany any copy of the program.
pub const FONT_LICENCE: &str = include_str!("../LICENSE-DEJAVU");
