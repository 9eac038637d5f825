//! Marks that look the same wherever they appear.

use crate::chart::{Colour, Mark, Point};

/// In pixels: small enough for the points of seventy years not to touch.
pub(crate) const OBSERVATION_RADIUS: f64 = 2.4;
/// In pixels, for the dot that shows where a line ends.
pub(crate) const END_RADIUS: f64 = 2.6;

pub(crate) fn observations(points: impl IntoIterator<Item = Point>) -> Mark {
    Mark::points_at(points).colour(Colour::OBSERVED).size(OBSERVATION_RADIUS)
}

/// A shaded strip across the whole panel.
pub(super) fn horizontal_strip(low: f64, high: f64) -> Mark {
    Mark::region((f64::NEG_INFINITY, f64::INFINITY), (low, high))
}

/// An interval at each x.
#[derive(Clone, Copy)]
pub(super) struct Band<'a> {
    pub name: &'a str,
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

/// Nested bands from the widest in, each adding `opacity` to those beneath.
pub(super) fn nested_bands(x: &[f64], bands: &[Band], colour: Colour, opacity: f64) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (layers, band) in (1..).zip(bands) {
        marks.push(Mark::band(x, band.lower, band.upper).colour(colour).opacity(opacity));

        // The name goes on an empty band, whose key in the legend has the shade that the layers make together.
        let joint_opacity = 1.0 - (1.0 - opacity).powi(layers);
        marks.push(Mark::band(&[], &[], &[]).colour(colour).opacity(joint_opacity).label(band.name));
    }
    marks
}
