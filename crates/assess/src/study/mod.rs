//! Many refits of simulated data: bias, error and coverage (Morris and others 2019), and simulation-based
//! calibration (Talts and others 2018).

mod performance;
mod replicate;

pub use performance::{Performance, WithError, miscalibrated, performance};
pub use replicate::{Estimator, Recovered, Replicate};
