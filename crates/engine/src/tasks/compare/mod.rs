//! Finished runs and fits side by side, and the runs pooled as an ensemble.

mod comparison;
mod likeness;
mod member;
mod pool;

pub(crate) use comparison::execute;
