//! Point estimates, with their standard errors, intervals and profiles.

mod bootstrap;
mod criterion;
mod laplace;
mod profile;
mod scores;
mod search;
mod uncertainty;

use nalgebra::DMatrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use shoal_sampler::statistics::normal_quantile;
use shoal_sampler::{Draws, Progress, Seed};

use crate::posterior::{Fitted, Trajectory};
use crate::spec::Assessment;
use crate::system::{Label, System};
use crate::{Infeasible, Score};
use criterion::Criterion;
pub use profile::Profile;
pub use scores::Term;

/// Bootstrap intervals need at least so many trials that succeeded.
pub const LEAST_TRIALS: usize = 10;

/// What a reader of bootstrap intervals must know.
pub const BOOTSTRAP_CAVEAT: &str = "Bootstrap intervals are too narrow where the data are weak: in simulations of such \
    data, 95% intervals held the truth only 81 to 85% of the time.";

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The negative log likelihood.
    Ml,
    /// The same, with the priors.
    Map,
    /// The weighted sum of squared log residuals: ASPIC's objective, or with a process weight Conser's.
    LeastSquares,
    /// The weighted sum of their sizes.
    LeastAbsolute,
}

impl Method {
    /// Whether it sums residuals, and so knows no error variances.
    pub fn uses_residuals(self) -> bool {
        matches!(self, Self::LeastSquares | Self::LeastAbsolute)
    }
}

/// How to fit.
#[derive(Clone, Debug)]
pub struct Options {
    /// The estimator.
    pub method: Method,
    /// Conser's weight on the process errors, which selects his estimator.
    pub process_weight: Option<f64>,
    /// His weight on the errors of the catch.
    pub catch_weight: Option<f64>,
    /// ASPIC's weight on a first biomass above K.
    pub initial_penalty: f64,
    /// The number of bootstrap trials.
    pub bootstrap: usize,
    /// The coverage of the intervals, such as 0.95.
    pub interval: f64,
    /// The names of the parameters to profile.
    pub profiles: Vec<String>,
    /// The seed of the bootstrap.
    pub seed: Seed,
}

/// One estimated quantity. What is fixed, or not identified, has no standard error and no interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// Its standard error.
    pub se: Option<f64>,
    /// Its interval.
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    fn new(value: f64, se: f64, interval: (f64, f64)) -> Self {
        let varies = se.is_finite() && se > 1e-12 * value.abs();
        Self { value, se: varies.then_some(se), interval: varies.then_some(interval) }
    }
}

/// A finished fit.
pub struct Fit {
    system: System,
    pub(crate) trial_system: System,
    point: Vec<f64>,
    /// The parameters and the derived quantities.
    pub variables: Vec<(String, Estimate)>,
    /// The trajectories.
    pub trajectories: Vec<Trajectory<Estimate>>,
    /// The fit to each observation.
    pub fits: Vec<Fitted>,
    /// The objective and its kin.
    pub scores: Vec<Score>,
    /// Each estimated parameter's name, and the correlations of its logarithm with the others'.
    pub correlations: Vec<(String, Vec<f64>)>,
    /// The terms of the sum of squares, for `least-squares`.
    pub terms: Vec<Term>,
    /// The profiles that were asked for.
    pub profiles: Vec<Profile>,
    /// The points of the bootstrap trials that succeeded.
    pub trials: Option<Draws>,
    /// Why the fit should not be used. Empty if it converged and every parameter is identified.
    pub problems: Vec<Infeasible>,
}

/// The names of the parameters that a fit estimates.
pub fn estimated_parameters(spec: &Assessment, options: &Options) -> Vec<String> {
    let system = Criterion::new(spec, options).system;
    system.parameters.iter().filter(|parameter| parameter.is_free()).map(|parameter| parameter.name.clone()).collect()
}

impl Fit {
    /// Fits the model.
    pub fn new(spec: &Assessment, options: &Options, progress: &dyn Progress) -> Result<Self, Infeasible> {
        let criterion = Criterion::new(spec, options);
        if criterion.degrees_of_freedom() < 1.0 && options.method != Method::Map {
            return Err(Infeasible {
                problem: "there are no more observations than parameters to estimate".to_owned(),
                remedy: "fix some parameters under `[priors]`, add an index, or use `shoal run`".to_owned(),
            });
        }
        progress.begin("fitting", 0);
        let (minimum, agreeing) = criterion.search().ok_or_else(|| criterion.system.infeasible())?;
        let (full, mean_square) = (criterion.unabridged(), criterion.mean_square(&minimum.point));
        let best = criterion.expand(&minimum.point).0;
        let coordinates = full.coordinates(&best);
        let (covariance, mut problems) = match uncertainty::covariance(&full, &coordinates, mean_square) {
            Ok(covariance) if minimum.converged => (Some(covariance), Vec::new()),
            Ok(_) => {
                let remedy =
                    "fix a parameter under `[priors]`, give starting values as distributions, or use `shoal run`"
                        .to_owned();
                (None, vec![Infeasible { problem: "the search stopped short of a minimum".to_owned(), remedy }])
            }
            Err(problems) => (None, problems),
        };
        let (system, labels) = (full.system.clone(), full.system.labels());
        let (point, mut scores) = (full.reported(&coordinates, mean_square), criterion.scores(&minimum, agreeing));
        let usable = covariance.as_ref().filter(|_| options.method != Method::LeastAbsolute);
        let mut estimates = delta_method(&full, (&coordinates, mean_square), usable, &labels, options.interval);

        let mut trials = None;
        // Each trial's point holds its own joint mean.
        let mut of_trials = system.spec.clone();
        for prior in of_trials.priors.values_mut().filter(|prior| **prior == crate::spec::Prior::JointMean) {
            *prior = crate::spec::Prior::Fixed(1.0);
        }
        let trial_system = System::new(&of_trials);
        if options.bootstrap > 0 && problems.is_empty() {
            let points = bootstrap::trials(&criterion, &minimum.point, options.bootstrap, options.seed, progress);
            scores.push(Score::new("bootstrap_trials", "all", Ok(options.bootstrap as f64)));
            scores.push(Score::new("bootstrap_failures", "all", Ok((options.bootstrap - points.len()) as f64)));
            if points.len() < LEAST_TRIALS.max(options.bootstrap / 2) {
                let problem = format!(
                    "only {} of {} bootstrap trials converged inside the bounds",
                    points.len(),
                    options.bootstrap
                );
                problems.push(Infeasible {
                    problem,
                    remedy: "fix a poorly determined parameter, or use `shoal run`".to_owned(),
                });
            } else {
                let rows: Vec<Vec<f64>> = points.par_iter().map(|point| trial_system.quantities(point)).collect();
                estimates.par_iter_mut().enumerate().for_each(|(i, estimate)| {
                    *estimate = bootstrap::interval(
                        estimate.value,
                        &rows.iter().map(|row| row[i]).collect::<Vec<_>>(),
                        options.interval,
                    );
                });
                trials = Draws::from_rows(1, points.len(), system.width(), points.concat());
            }
        }

        let profile = |(i, &slot): (usize, &usize)| {
            let spread = covariance.as_ref().map_or(0.5, |covariance| covariance[(i, i)].sqrt().min(0.7));
            let count = system.observations.data.len() as f64;
            let to_nll = |value: f64| match options.method {
                Method::Ml | Method::Map => value,
                Method::LeastSquares => 0.5 * count * value.ln(),
                Method::LeastAbsolute => count * value.ln(),
            };
            options.profiles.contains(&system.parameters[slot].name).then(|| {
                profile::Profiler {
                    criterion: &criterion,
                    slot,
                    best: &best,
                    spread,
                    coverage: options.interval,
                    to_nll,
                }
                .profile()
            })
        };
        let profiles: Vec<Profile> = full.searched.iter().enumerate().filter_map(profile).collect();
        scores.extend(profiles.iter().flat_map(Profile::scores));
        let variables = labels.iter().zip(&estimates).filter_map(|(label, estimate)| match label {
            Label::Variable(name) => Some((name.clone(), *estimate)),
            _ => None,
        });
        let fitted = &estimates[labels.len() - system.observations.data.len()..];
        let fits = fits(&system, &point, fitted, options);
        scores.extend(crate::checks::residual_scores(&fits));
        Ok(Self {
            variables: variables.collect(),
            trajectories: Trajectory::collect(labels.iter().zip(estimates.iter().copied())),
            correlations: usable.map(|covariance| correlations(&full, covariance)).unwrap_or_default(),
            terms: if options.method == Method::LeastSquares { criterion.terms(&minimum.point) } else { Vec::new() },
            system,
            trial_system,
            point,
            fits,
            scores,
            profiles,
            trials,
            problems,
        })
    }

    /// What was fitted.
    pub fn spec(&self) -> &Assessment {
        &self.system.spec
    }

    /// One variable.
    pub fn variable(&self, name: impl AsRef<str>) -> Option<Estimate> {
        self.variables.iter().find(|variable| variable.0 == name.as_ref()).map(|variable| variable.1)
    }

    /// Equilibrium biomass and yield, in the units of the catch.
    pub fn yield_curve(&self) -> Vec<(f64, f64)> {
        self.system.yield_curve(&self.point)
    }
}

/// Intervals of positive quantities are made on the log scale.
fn delta_method(
    full: &Criterion,
    (coordinates, mean_square): (&[f64], f64),
    covariance: Option<&DMatrix<f64>>,
    labels: &[Label],
    coverage: f64,
) -> Vec<Estimate> {
    let (values, jacobian) =
        Criterion::jacobian(coordinates, |x| full.system.quantities(&full.reported(x, mean_square)));
    let spread = covariance.map(|covariance| &jacobian * covariance);
    let z = normal_quantile(0.5 + 0.5 * coverage);
    let estimate = |(i, label): (usize, &Label)| {
        let (value, se) =
            (values[i], spread.as_ref().map_or(f64::NAN, |spread| spread.row(i).dot(&jacobian.row(i)).sqrt()));
        let name = match label {
            Label::Variable(name) | Label::Yearly(name, _) => name.as_str(),
            Label::Fitted(_) => "_deviation",
        };
        let parameter = full
            .system
            .parameters
            .iter()
            .find(|parameter| parameter.name == name && matches!(label, Label::Variable(_)));
        let catch_first =
            matches!(full.system.spec.model, crate::spec::Model::Production(_, shoal_model::Step::CatchFirst));
        let (low, high) = match name {
            "Bmsy_K" | "SPR" | "SPR_msy" | "SPR_crash" => (0.0, 1.0),
            "Umsy" | "U" | "U_current" if catch_first => (0.0, 1.0),
            _ if name.ends_with("_deviation") => (f64::NEG_INFINITY, f64::INFINITY),
            _ => parameter.map_or((0.0, f64::INFINITY), |parameter| parameter.range),
        };
        let limit = |z: f64| {
            if low == f64::NEG_INFINITY {
                value + z * se
            } else if value < high && high.is_finite() {
                let odds =
                    (value - low) / (high - value) * (z * se * (high - low) / ((value - low) * (high - value))).exp();
                low + (high - low) / (1.0 + odds.recip())
            } else {
                low + (value - low) * (z * se / (value - low)).exp()
            }
        };
        let (least, greatest) = parameter.map_or((f64::NEG_INFINITY, f64::INFINITY), |parameter| parameter.support());
        Estimate::new(value, se, (limit(-z).max(least), limit(z).min(greatest)))
    };
    labels.iter().enumerate().map(estimate).collect()
}

fn fits(system: &System, point: &[f64], fitted: &[Estimate], options: &Options) -> Vec<Fitted> {
    let z = normal_quantile(0.5 + 0.5 * options.interval);
    let fit = |(i, (datum, estimate)): (usize, (&crate::Datum, &Estimate))| {
        let weight = if options.method.uses_residuals() { datum.seen.weight } else { 1.0 };
        let reach = z * (system.observations.variance(i, point) / weight + estimate.se.unwrap_or(0.0).powi(2)).sqrt();
        let (low, high) = estimate.interval.unwrap_or((f64::NAN, f64::NAN));
        let [fitted, low, high, lowest, highest] =
            [estimate.value, low, high, estimate.value - reach, estimate.value + reach].map(|y| datum.unscale(y));
        Fitted {
            datum: datum.clone(),
            fitted,
            interval: (low, high),
            predictive: (lowest, highest),
            residual: datum.y - estimate.value,
        }
    };
    system.observations.data.iter().zip(fitted).enumerate().map(fit).collect()
}

fn correlations(full: &Criterion, covariance: &DMatrix<f64>) -> Vec<(String, Vec<f64>)> {
    let row = |(i, &slot): (usize, &usize)| {
        let correlation = |j: usize| covariance[(i, j)] / (covariance[(i, i)] * covariance[(j, j)]).sqrt();
        (full.system.parameters[slot].name.clone(), (0..full.searched.len()).map(correlation).collect())
    };
    full.searched.iter().enumerate().map(row).collect()
}
