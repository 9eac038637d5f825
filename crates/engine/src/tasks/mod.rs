//! One module for each task. Each reads its input, does its work, and says what its tables, its report and its digest
//! are.

pub mod batch;
pub mod check;
pub mod compare;
pub mod fit;
pub mod import;
pub mod prior;
mod purpose;
pub mod run;
mod run_doubts;
pub mod simulate;
pub mod study;
