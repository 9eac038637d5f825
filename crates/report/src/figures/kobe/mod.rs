//! The Kobe plot: biomass against fishing pressure, each relative to its level at MSY.

mod plot;
mod quadrants;

pub use plot::{Kobe, StockLabel};
pub use quadrants::QuadrantShares;
