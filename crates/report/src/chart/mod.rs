//! Declarative figures: a [`Figure`] is a grid of [`Panel`]s, and a panel is two axes and some [`Mark`]s.
//!
//! Drawing takes two steps. `layout` turns the description into shapes measured in pixels, and `canvas` hands
//! those shapes to a plotters backend. SVG and PNG therefore always show the same picture.
//!
//! ```
//! use shoal_report::chart::{Colour, Figure, Mark, Panel};
//!
//! let panel = Panel::new("Year", "B/Bmsy")
//!     .years()
//!     .from_zero()
//!     .mark(Mark::line(&[2021.0, 2022.0, 2023.0], &[0.8, 0.9, 1.1]).label("Median"))
//!     .mark(Mark::horizontal_rule(1.0).colour(Colour::REFERENCE));
//! assert!(Figure::new("status", "Stock status").panel(panel).svg().contains("Median"));
//! ```

mod axis;
mod canvas;
mod colour;
mod figure;
mod layout;
mod mark;
mod panel;
mod point;
mod render;

pub use colour::Colour;
pub use figure::Figure;
pub use mark::{Corner, Mark, Symbol};
pub use panel::Panel;
pub use point::Point;

pub(crate) use canvas::{Picture, Svg};
