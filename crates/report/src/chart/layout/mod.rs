//! Turns a figure into shapes: the grid of panels, their axes and marks, and the legend beneath.
//!
//! All lengths here are in pixels, and y runs down the page.

mod annotations;
mod frame;
mod geometry;
mod grid;
mod legend;
mod marks;
mod plot_area;
mod round_values;
mod sheet;
mod ticks;

pub(super) use grid::scene;
