//! The two ways in which an assessment fails: its inputs break a rule, or they allow no result.

/// Inputs that break a rule of the science.
#[derive(Clone, Debug, thiserror::Error)]
#[error("`{key}`: {problem}")]
#[non_exhaustive]
pub struct Invalid {
    /// The dotted config key that is at fault, such as `priors.K`.
    pub key: String,
    /// What is wrong with it.
    pub problem: String,
    /// What the user can change.
    pub remedy: String,
}

impl Invalid {
    pub(crate) fn new(key: impl Into<String>, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { key: key.into(), problem: problem.into(), remedy: remedy.into() }
    }
}

/// Why there is no result.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{problem}")]
pub struct Infeasible {
    /// What stands in the way.
    pub problem: String,
    /// What the user can change.
    pub remedy: String,
}

impl Infeasible {
    pub(crate) fn new(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { problem: problem.into(), remedy: remedy.into() }
    }

    /// Fails if the caller has asked for the work to stop, since whatever was computed is then incomplete.
    pub(crate) fn unless_stopped(progress: &dyn shoal_sampler::Progress) -> Result<(), Self> {
        if progress.should_stop() { Err(Self::new("the work was stopped", "run it again")) } else { Ok(()) }
    }
}

impl From<Invalid> for Infeasible {
    fn from(invalid: Invalid) -> Self {
        Self::new(invalid.to_string(), invalid.remedy)
    }
}
