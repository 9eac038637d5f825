//! The usual plots of a stock assessment, from plain slices.
//!
//! Most functions return a [`Panel`](crate::chart::Panel), which can take further marks and be set in a grid
//! with others. [`pairs`] and [`Kobe`] need a shape of their own, so they return a whole figure.

mod calibration;
mod chains;
mod clouds;
mod densities;
mod estimates;
mod fan;
mod fits;
mod kobe;
mod series;

pub use calibration::rank_histogram;
pub use chains::{ranks, trace};
pub use clouds::{Cloud, cloud, pairs};
pub use densities::{Prior, densities, prior_density};
pub use estimates::{Interval, intervals, profile};
pub use fan::{Fan, fan};
pub use fits::{IndexFit, RunsTest, index_fit, residuals};
pub use kobe::{Kobe, QuadrantShares};
pub use series::{Series, catch, overlay};

use crate::chart::{Colour, Mark};

/// The whole of an axis, as a limit of a region.
const EVERYWHERE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// Nested bands from the widest in, each as its limits and name, and each adding `opacity` to those beneath.
/// Their keys in the legend have the shades that the layers make together.
fn nested_bands<'a>(
    x: &[f64],
    bands: impl IntoIterator<Item = ((&'a [f64], &'a [f64]), &'a str)>,
    colour: Colour,
    opacity: f64,
) -> impl Iterator<Item = Mark> {
    (1..).zip(bands).flat_map(move |(layers, ((lower, upper), name))| {
        let key = Mark::band(&[], &[], &[]).opacity(1.0 - (1.0 - opacity).powi(layers)).label(name);
        [Mark::band(x, lower, upper).opacity(opacity), key].map(|mark| mark.colour(colour))
    })
}
