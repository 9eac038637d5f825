//! Refuses work that would run out of memory, which would otherwise end the process with no message.

mod need;
mod supply;

pub(crate) use need::check_run;
