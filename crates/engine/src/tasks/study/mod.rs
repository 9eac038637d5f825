//! Many refits of simulated data: bias, coverage and calibration.

mod design;
mod findings;
mod tables;

pub(super) use design::Design;
pub(crate) use findings::execute;
