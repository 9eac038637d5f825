//! What can be done with a config.

use shoal_io::config::Purpose;

/// What to do with a config. Each is a command of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// Sample the posterior, then do `[diagnostics]` and `[projection]`.
    Run,
    /// Draw from the priors of an assessment, with no data and no dynamics.
    PriorOnly,
    /// Find point estimates, with standard errors and intervals.
    Fit,
    /// Build a joint prior on r and m from life history.
    Prior,
    /// Read the config and its tables, and say what was understood.
    Check,
    /// Make one data set from an operating model.
    Simulate,
    /// Simulate and refit many times.
    Study,
    /// Assess many stocks, or a grid of scenarios.
    Batch,
}

impl Task {
    /// The program's command, as `run.json` has it.
    pub fn command(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::PriorOnly => "run --prior-only",
            Self::Fit => "fit",
            Self::Prior => "prior",
            Self::Check => "check",
            Self::Simulate => "simulate",
            Self::Study => "study",
            Self::Batch => "batch",
        }
    }

    pub(crate) fn of_purpose(purpose: Purpose) -> Self {
        match purpose {
            Purpose::Run => Self::Run,
            Purpose::Fit => Self::Fit,
        }
    }
}
