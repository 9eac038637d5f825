//! Many refits of simulated data: bias, error and coverage (Morris and others 2019), and simulation-based
//! calibration (Talts and others 2018).

use serde::{Deserialize, Serialize};
use shoal_sampler::statistics::{chi_squared_tail, mean, median, variance};
use shoal_sampler::{Options, Silent};

use crate::fit::{self, Fit};
use crate::posterior::Posterior;
use crate::simulate::Truth;
use crate::spec::Assessment;

/// The truth is ranked among so many draws, evenly spaced so that they are nearly independent.
const RANKED_DRAWS: usize = 99;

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
    /// Its name.
    pub name: String,
    /// Its true value.
    pub truth: f64,
    /// Its estimate.
    pub estimate: f64,
    /// Its interval.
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
        let known = || truth.variables.iter().filter(|variable| variable.1.is_finite());
        let assessed = match estimator {
            Estimator::Posterior(options) => {
                Posterior::sample_keeping(spec, options, &Silent, |_| false).map(|posterior| {
                    let recover = |(name, truth): &(String, f64)| {
                        let variable = posterior.variable(name).filter(|variable| !variable.summary.constant)?;
                        let (draws, [low, _, estimate, _, high]) = (&variable.draws, variable.summary.quantiles);
                        let rank = (0..RANKED_DRAWS).filter(|i| draws[i * draws.len() / RANKED_DRAWS] < *truth).count();
                        Some(Recovered {
                            name: name.clone(),
                            truth: *truth,
                            estimate,
                            interval: Some((low, high)),
                            rank: Some(rank),
                        })
                    };
                    Self {
                        failure: (!posterior.converged).then(|| "not converged".to_owned()),
                        variables: known().filter_map(recover).collect(),
                    }
                })
            }
            Estimator::Fit(options) => Fit::new(spec, options, &Silent).map(|fit| {
                let recover = |(name, truth): &(String, f64)| {
                    let found = fit.variable(name)?;
                    Some(Recovered {
                        name: name.clone(),
                        truth: *truth,
                        estimate: found.value,
                        interval: found.interval,
                        rank: None,
                    })
                };
                Self {
                    failure: fit.problems.first().map(ToString::to_string),
                    variables: known().filter_map(recover).collect(),
                }
            }),
        };
        let mut replicate = assessed.unwrap_or_else(|error| Self::failed(&error));
        replicate
            .variables
            .retain(|v| v.estimate.is_finite() && v.interval.is_none_or(|(low, high)| (low + high).is_finite()));
        replicate
    }
}

/// A mean over replicates, and its Monte Carlo standard error.
pub type WithError = (f64, f64);

/// How well one variable was recovered, over the replicates that did not fail. Errors are relative to the truth.
#[derive(Clone, Debug)]
pub struct Performance {
    /// Its name.
    pub name: String,
    /// The number of replicates behind these figures.
    pub replicates: usize,
    /// The mean error.
    pub bias: WithError,
    /// The median error.
    pub median_error: f64,
    /// The root mean square error.
    pub rmse: WithError,
    /// The share of the intervals that hold the truth.
    pub coverage: WithError,
    /// How many ranks fall in each of some equal bins. Replicates that did not converge count here, since leaving them
    /// out would itself bend the ranks.
    pub rank_counts: Vec<usize>,
    /// The p-value of a chi-squared test that the ranks are uniform.
    pub uniformity_p: Option<f64>,
}

/// The performance of each variable.
pub fn performance(replicates: &[Replicate]) -> Vec<Performance> {
    let mut names: Vec<&str> = Vec::new();
    for variable in replicates.iter().flat_map(|replicate| &replicate.variables) {
        if !names.contains(&variable.name.as_str()) {
            names.push(&variable.name);
        }
    }
    let with_error = |values: Vec<f64>| (mean(&values), (variance(&values) / values.len() as f64).sqrt());
    let summarise = |name: &str| {
        let all = || {
            replicates
                .iter()
                .filter_map(|one| Some((one, one.variables.iter().find(|variable| variable.name == name)?)))
        };
        let good: Vec<&Recovered> = all().filter(|(one, _)| one.failure.is_none()).map(|pair| pair.1).collect();
        let errors: Vec<f64> = good.iter().map(|variable| variable.estimate / variable.truth - 1.0).collect();
        let squared = with_error(errors.iter().map(|error| error * error).collect());
        let covered =
            good.iter().filter_map(|v| v.interval.map(|(low, high)| f64::from(low <= v.truth && v.truth <= high)));
        let ranks: Vec<usize> = all().filter_map(|(_, variable)| variable.rank).collect();
        let mut rank_counts = vec![0; [20, 10].into_iter().find(|bins| ranks.len() >= 20 * bins).unwrap_or(5)];
        let bins = rank_counts.len();
        ranks.iter().for_each(|rank| rank_counts[rank * bins / (RANKED_DRAWS + 1)] += 1);
        let expected = ranks.len() as f64 / bins as f64;
        let statistic: f64 = rank_counts.iter().map(|&count| (count as f64 - expected).powi(2) / expected).sum();
        Performance {
            name: name.to_owned(),
            replicates: good.len(),
            median_error: median(&errors),
            bias: with_error(errors),
            rmse: (squared.0.sqrt(), 0.5 * squared.1 / squared.0.sqrt()),
            coverage: with_error(covered.collect()),
            rank_counts,
            uniformity_p: (expected >= 5.0).then(|| chi_squared_tail(statistic, (bins - 1) as f64)),
        }
    };
    names.into_iter().map(summarise).collect()
}

/// The variables whose ranks are not uniform, at a level of 1% shared among them all.
pub fn miscalibrated(performances: &[Performance]) -> Vec<&str> {
    let level = 0.01 / performances.len() as f64;
    performances
        .iter()
        .filter(|variable| variable.uniformity_p.is_some_and(|p| p < level))
        .map(|variable| &variable.name[..])
        .collect()
}
