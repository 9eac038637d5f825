//! The little statistics that pictures of draws need. Nothing that is reported as a number comes from here.

mod contour;
mod density;
mod isoline;
mod sample;

pub(crate) use contour::Surface;
pub(crate) use density::Density;
#[cfg(test)]
pub(crate) use sample::normal_draws;
pub(crate) use sample::{Extent, Sample, spread_indices, thin};
