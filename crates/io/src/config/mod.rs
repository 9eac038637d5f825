//! Configs. A [`Document`] mirrors the TOML; a [`Config`] is checked and complete, and is all that the engine sees.
//!
//! Reading never stops at the first fault. Every key that is read is recorded with its value or its default, and a key
//! that nothing reads is refused, so no option is ever ignored.
//!
//! The files lie in layers, and each imports only from its own and those above it:
//!
//! 1. What was typed: `node`, `syntax`, `document`. Where tables come from: `library`.
//! 2. A pass over a document, which gathers faults and the `record`: `section`.
//! 3. What a key is, and what it may take: `key`, `kinds`, `range`, `distribution`, `parameter`.
//! 4. Every key: `keys`. What follows from that list: `schema`, `assign`, `pass`.
//! 5. The reader of each table: `model`, `estimation`, `preset`, `spict`, `effort`, `catch`, `index`, `life_history`, `priors`, `advice`.
//! 6. What each command reads: `prior_config`, `assessment`, `batch`, `simulation`.

mod advice;
mod age_table;
mod assessment;
mod assign;
mod batch;
mod catch;
mod distribution;
mod document;
mod effort;
mod estimation;
mod ignored;
mod index;
mod key;
mod keys;
mod kinds;
mod library;
mod life_history;
mod model;
mod node;
mod opening;
mod parameter;
mod pass;
mod presentation;
mod preset;
mod prior_config;
mod priors;
mod purpose;
mod range;
mod record;
mod rules;
mod schema;
mod section;
mod selectivity;
mod setup;
mod simulation;
mod spict;
mod syntax;
mod taken;
mod variation;
mod vpa;
mod yearly_file;

pub use assessment::Config;
pub use batch::{Batch, Job};
pub use document::Document;
pub use estimation::Estimation;
pub use ignored::{Reading, ignored_keys};
pub use library::{Library, Sources};
pub use prior_config::PriorConfig;
pub use purpose::Purpose;
pub use record::{InputFile, Record, Setting};
pub use schema::json_schema;
pub use simulation::{Simulated, Simulation, Study};
pub use variation::Variation;
