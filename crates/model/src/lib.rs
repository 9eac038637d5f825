//! The equations of a fish stock: production curves, yearly steps, age structure, likelihoods and reference points.
//! This crate knows no files and no samplers.
//!
//! Each equation is generic over [`Number`](shoal_lanes::Number), so the same code gives values, vector lanes and
//! derivatives. A catch that the stock cannot supply gives NaN, which every later value inherits.
//!
//! ```
//! use shoal_model::{Curve, Step};
//!
//! let schaefer = Curve::pella_tomlinson(0.4, 2.0);
//! let msy = Step::Discrete.reference_points(&schaefer);
//! assert!((msy.msy_k - 0.1f64).abs() < 1e-12);
//!
//! // A stock at Bmsy that gives MSY stays where it is.
//! let year = Step::Discrete.advance(&schaefer, msy.bmsy_k.ln(), msy.msy_k);
//! assert!((year.next - msy.bmsy_k).abs() < 1e-12);
//! ```

pub mod age;
pub mod continuous;
mod curve;
pub mod curves;
pub mod diffusion;
mod flow;
pub mod likelihood;
mod linear;
mod step;

pub use curve::Curve;
pub use curves::{CurveKind, shape_from_peak};
pub use step::{Production, ReferencePoints, Step, Year};
