//! End-to-end tests, on the real binary.

mod advice;
mod batches;
mod browser;
mod fits;
mod front_page;
mod ignored_keys;
mod jabba;
mod lost_files;
mod managers;
mod manual;
mod many;
mod models;
mod nishida_shono;
mod papers;
mod priors;
mod promises;
mod right_results;
mod runs;
mod safety;
mod saved_files;
mod spict_config;
mod support;
mod system_failures;
mod user_faults;
mod word;
