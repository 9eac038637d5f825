//! The tables that only SPiCT's model has.

use shoal_assess::checks::{Approximation, OneStepResidual};

use crate::Frame;

pub(super) fn one_step_residuals(residuals: &[OneStepResidual]) -> Frame {
    Frame::of(residuals)
        .text("index", |one| &one.datum.series)
        .number("time", |one| one.datum.seen.time())
        .number("residual", |one| one.residual)
        .finish()
}

/// The mode and its normal interval, beside the quantiles of the exact posterior.
pub fn approximation(compared: &Approximation) -> Frame {
    Frame::of(&compared.variables)
        .text("variable", |one| one.quantity.name())
        .number("estimate", |one| one.normal.value)
        .numbers(["lower", "upper"], |one| one.normal.interval.map_or([f64::NAN; 2], Into::into))
        .numbers(["q2.5", "q50", "q97.5"], |one| one.exact)
        .finish()
}
