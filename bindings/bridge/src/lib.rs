//! What the R and Python packages share. This crate knows neither language.
//!
//! A package turns its arguments into a [`Value`], starts a [`Call`], and waits for it in short spells, between which
//! it shows progress and looks for Ctrl-C. The answer is a [`Value`] too, so a result holds no pointer, and can be saved
//! or sent to another process.

mod actions;
mod archive;
mod call;
mod config;
mod export;
mod recipe;
mod result;
mod value;

pub use call::Call;
pub use shoal_engine::{Column, Frame, Values};
pub use value::Value;
