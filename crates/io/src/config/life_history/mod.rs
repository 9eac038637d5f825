//! The `[life_history]` table, for priors, operating models and the ASPM.

mod aspm;
mod aspm_options;
mod biology;
mod fleets;
mod large_fish;
mod reader;
mod schedule;

pub(super) use aspm::{AspmBiology, for_aspm};
pub(super) use fleets::for_prior;
pub(super) use reader::LifeReader;
