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
mod looks;
mod series;
mod view;

pub use calibration::rank_histogram;
pub use chains::{ranks, trace};
pub use clouds::{Cloud, cloud, pairs};
pub use densities::{Prior, densities, prior_density};
pub use estimates::{Interval, intervals, profile};
pub use fan::{Fan, fan};
pub use fits::{IndexFit, RunsTest, index_fit, residuals};
pub use kobe::{Kobe, QuadrantShares, StockLabel};
pub(crate) use looks::{END_RADIUS, OBSERVATION_RADIUS, observations};
pub use series::{Series, catch, overlay};
