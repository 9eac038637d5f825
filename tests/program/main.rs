//! End-to-end tests, on the real binary.

mod advice;
mod browser;
mod fits;
mod manual;
mod many;
mod models;
mod priors;
mod promises;
mod right_results;
mod runs;
mod safety;
mod saved_files;
mod support;
mod user_faults;
