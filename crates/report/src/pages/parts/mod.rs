//! The figures, tables and sections that pages are made of.

pub mod aspm;
pub mod checks;
pub mod common;
pub mod constraints;
pub mod effective_effort;
pub mod fits;
pub mod life_history;
pub mod managers;
pub mod pool;
pub mod priors;
pub mod procean;
pub mod projection;
pub mod retrospective;
pub mod sampler;
pub mod scores;
pub mod side_by_side;
pub mod spict;
pub mod status;
pub mod stock;
pub mod variables;
pub mod verdict;
pub mod yields;
