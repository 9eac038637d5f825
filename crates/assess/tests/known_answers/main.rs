//! The engine against closed forms, and against second methods that are written out here.

mod age_structure;
mod checks;
mod curves_and_steps;
mod effort;
mod jabba_parts;
mod projections;
mod rules;
mod sampling;
mod spict;
mod support;
