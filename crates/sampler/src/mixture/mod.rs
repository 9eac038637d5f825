//! Mixtures of normal distributions: as callers store and use them (`density.rs`), and how they are fitted (`fit.rs`).

mod algebra;
mod density;
mod ellipsoid;
mod fit;

pub(crate) use algebra::{weighted_products, whiten};
pub use density::{Component, Mixture, MixtureDensity};
pub(crate) use ellipsoid::{Ellipsoid, pick};
pub(crate) use fit::WeightedPoints;
