//! How a command ends, and the exit status that says so.

use std::process::ExitCode;

use shoal_engine::Error;

/// The end of a command that did its work.
#[derive(Clone, Copy)]
pub enum Ending {
    Done,
    /// The results are written, but must not be used.
    NotConverged,
}

pub fn exit_status(ending: &Result<Ending, Error>) -> ExitCode {
    ExitCode::from(match ending {
        Ok(Ending::Done) => 0,
        Ok(Ending::NotConverged) => 3,
        Err(Error::Input(_) | Error::Infeasible(_)) => 2,
        Err(_) => 1,
    })
}
