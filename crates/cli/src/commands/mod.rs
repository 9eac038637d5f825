//! One module for each command.

pub mod batch;
pub mod check;
pub mod compare;
pub mod files;
pub mod fit;
pub mod prior;
pub mod run;
pub mod simulate;
pub mod study;
