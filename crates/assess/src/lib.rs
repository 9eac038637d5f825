//! Joins the models to the samplers: posteriors, point estimates, checks, projections and simulation studies.
//! This crate knows no files and no terminals.
//!
//! It is built in layers, and each imports only from those before it:
//!
//! | Layer | Holds |
//! | --- | --- |
//! | `inputs` | Data, the choice of model, priors and their defaults, as plain values |
//! | `layout` | Where each parameter, latent value and observation has its place |
//! | `operating` | A stock that is carried forward a year at a time |
//! | `models` | A folder for each model, behind the trait `Dynamics` |
//! | `system` | A layout and a model together: from a point to its densities and its reported quantities |
//! | `assessment` | [`Assessment`](spec::Assessment): inputs that have passed the rules and made a system |
//! | the public modules | Estimators, checks and projections, which are written once and serve every model |

mod assessment;
pub mod checks;
mod coverage;
pub mod ensemble;
mod error;
pub mod executive;
pub mod fit;
mod inputs;
pub mod kobe;
mod layout;
mod limit;
mod models;
mod operating;
pub mod posterior;
mod progress;
pub mod projection;
mod quantity;
mod residuals;
mod score;
pub mod simulate;
pub mod spec;
pub mod study;
mod system;
pub mod vpa;

pub use coverage::Coverage;
pub use error::{Infeasible, Invalid};
pub use layout::{Datum, Parameter};
pub use limit::{Limit, Limited};
pub use quantity::{Bounds, Dimension, Quantity};
pub use score::Score;
