//! Shapes measured in pixels, and the plotters backends that turn them into files.

mod font;
mod raster;
mod scene;
mod shaping;
mod vector;

pub(super) use font::{Font, single_line};
pub(crate) use raster::Picture;
pub(super) use raster::png;
pub(super) use scene::{Align, Ink, Scene, Shape, Text};
pub(crate) use vector::Svg;
