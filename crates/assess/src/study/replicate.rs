//! One assessment of simulated data, beside its truth.

use serde::{Deserialize, Serialize};
use shoal_sampler::{Options, Progress, Silent};

use crate::assessment::Assessment;
use crate::error::Infeasible;
use crate::fit::{self, Fit};
use crate::posterior::Posterior;
use crate::progress::Quiet;
use crate::simulate::Truth;

/// The truth is ranked among so many draws, evenly spaced so that they are nearly independent. That makes 100 ranks,
/// which fall evenly into 5, 10 or 20 bins.
pub(super) const RANKED_DRAWS: usize = 99;

/// How each replicate is assessed.
#[derive(Clone, Debug)]
pub enum Estimator {
    /// By its posterior median and 95% interval.
    Posterior(Options),
    /// By a point estimate and its interval.
    Fit(fit::Options),
}

/// One variable of one replicate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recovered {
    /// As the outputs show it.
    pub name: String,
    /// The value that the data were made from.
    pub truth: f64,
    /// The posterior median, or the point estimate.
    pub estimate: f64,
    /// A fit that is not identified has none.
    pub interval: Option<(f64, f64)>,
    /// How many of 99 draws lie below the truth.
    pub rank: Option<usize>,
}

/// One refit.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Replicate {
    /// Why it failed or did not converge.
    pub failure: Option<String>,
    /// Each estimated variable whose truth is known.
    pub variables: Vec<Recovered>,
}

impl Replicate {
    /// A replicate that gave nothing.
    pub fn failed(reason: &impl ToString) -> Self {
        Self { failure: Some(reason.to_string()), variables: Vec::new() }
    }

    /// Assesses simulated data, and sets the result beside the truth.
    pub fn new(spec: &Assessment, truth: &Truth, estimator: &Estimator) -> Self {
        Self::unless_stopped(spec, truth, estimator, &Silent)
    }

    /// The same, but it fails early if `progress` says to stop. It reports no progress.
    pub fn unless_stopped(spec: &Assessment, truth: &Truth, estimator: &Estimator, progress: &dyn Progress) -> Self {
        let assessed = match estimator {
            Estimator::Posterior(options) => Self::by_posterior(spec, truth, options, &Quiet(progress)),
            Estimator::Fit(options) => Self::by_fit(spec, truth, options, &Quiet(progress)),
        };
        let mut replicate = assessed.unwrap_or_else(|error| Self::failed(&error));
        replicate.variables.retain(Recovered::is_finite);
        replicate
    }

    fn by_posterior(spec: &Assessment, truth: &Truth, options: &Options, quiet: &Quiet) -> Result<Self, Infeasible> {
        let posterior = Posterior::sample_keeping(spec, None, options, quiet, |_| false)?;

        let mut variables = Vec::new();
        for (name, truth) in truth.variables.iter().cloned() {
            let Some(variable) = posterior.variable(&name).filter(|variable| !variable.summary.constant) else {
                continue;
            };
            let [low, _, estimate, _, high] = variable.summary.quantiles;
            let ranked = (0..RANKED_DRAWS).map(|i| variable.draws[i * variable.draws.len() / RANKED_DRAWS]);
            let rank = ranked.filter(|&draw| draw < truth).count();
            variables.push(Recovered { name, truth, estimate, interval: Some((low, high)), rank: Some(rank) });
        }
        Ok(Self { failure: (!posterior.converged).then(|| "not converged".to_owned()), variables })
    }

    fn by_fit(spec: &Assessment, truth: &Truth, options: &fit::Options, quiet: &Quiet) -> Result<Self, Infeasible> {
        let fit = Fit::new(spec, options, quiet)?;

        let mut variables = Vec::new();
        for (name, truth) in truth.variables.iter().cloned() {
            if let Some(found) = fit.variable(&name) {
                variables.push(Recovered { name, truth, estimate: found.value, interval: found.interval, rank: None });
            }
        }
        Ok(Self { failure: fit.problems.first().map(ToString::to_string), variables })
    }
}

impl Recovered {
    fn is_finite(&self) -> bool {
        let has_finite_limits = self.interval.is_none_or(|(low, high)| low.is_finite() && high.is_finite());
        self.truth.is_finite() && self.estimate.is_finite() && has_finite_limits
    }
}
