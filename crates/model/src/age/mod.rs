//! The age-structured core, shared by the life-history priors, the simulator and the ASPM.
//!
//! The last age is a plus group. Spawning at the start of a year makes the next year's recruits, at the first age.
//! Equation numbers are those of Nishida and Shono (2005), Appendix A.

mod equilibrium;
mod fishing;
mod population;
mod recruitment;
pub mod schedules;

pub use equilibrium::Equilibrium;
pub use fishing::{CatchSolver, Gear};
pub use population::{Mortality, Stock, Weights};
pub use recruitment::Recruitment;
