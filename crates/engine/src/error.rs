//! Why a request gave no outcome.

use shoal_assess::Infeasible;
use shoal_io::{Fault, Faults, FolderError};

/// Why there is no outcome. Results that have not converged are no error: see
/// [`Outcome::converged`](crate::Outcome::converged).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The user must change the config, a table or the folder.
    #[error(transparent)]
    Input(#[from] Faults),
    /// The input is valid, but its model cannot be fitted: no stock within the priors could supply the catches, say.
    #[error(transparent)]
    Infeasible(Fault),
    /// The stop flag was set.
    #[error("the work was stopped before it had results")]
    Stopped,
    /// The system failed, as on a full disk.
    #[error("{0}")]
    System(String),
}

impl Error {
    /// `config` is the name of the config that describes the model.
    pub(crate) fn infeasible(config: &str, cause: Infeasible) -> Self {
        Self::Infeasible(Fault::new(config, cause.problem, cause.remedy))
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Input(fault.into())
    }
}

impl From<FolderError> for Error {
    fn from(error: FolderError) -> Self {
        match error {
            FolderError::Refused(fault) => fault.into(),
            FolderError::Io { .. } => Self::System(error.to_string()),
        }
    }
}
