//! Holds the series of a yearly table against what catches and indices look like. This module knows no config.
//!
//! A table can be read without fault and still not mean what the reader takes it for. Each file here looks for one way
//! in which that happens, and leaves it to the caller to warn or to refuse.

pub(crate) mod gaps;
pub(crate) mod pairing;
pub(crate) mod parts;
pub(crate) mod roles;
pub(crate) mod totals;
