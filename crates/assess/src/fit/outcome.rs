//! A whole fit: the search, then the uncertainty of what it found.

use nalgebra::DMatrix;
use rayon::prelude::*;
use shoal_sampler::optimise::Minimum;
use shoal_sampler::{Draws, Progress};

use super::bootstrap::{self, Bootstrap};
use super::criterion::Criterion;
use super::estimate::{Estimate, critical_z};
use super::options::{LEAST_TRIALS, Method, Options};
use super::profile::{Profile, Profiler};
use super::scores::Term;
use super::{delta, spict, uncertainty};
use crate::assessment::Assessment;
use crate::error::Infeasible;
use crate::inputs::{Model, Prior};
use crate::layout::{Label, Observations};
use crate::posterior::{Fitted, Trajectory};
use crate::quantity::Quantity;
use crate::residuals::residual_scores;
use crate::score::Score;
use crate::system::System;

/// A profile's steps are scaled by the standard error of its coordinate, or by this if there is none.
const UNKNOWN_PROFILE_SPREAD: f64 = 0.5;
/// A larger standard error counts as this, so that the steps stay short enough to follow the profile.
const LARGEST_PROFILE_SPREAD: f64 = 0.7;

/// A finished fit.
pub struct Fit {
    assessment: Assessment,
    /// The same, but reading a joint mean from the point, since each bootstrap trial has its own.
    trial_system: System,
    point: Vec<f64>,
    /// Under SPiCT's model, what its checks and its management go on from.
    pub(crate) spict: Option<spict::Optimum>,
    /// The parameters and the derived quantities, by name.
    pub variables: Vec<(String, Estimate)>,
    /// The yearly quantities.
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
    let Ok(criterion) = Criterion::new(spec, options) else { return Vec::new() };
    let parameters = &criterion.layout().parameters;
    parameters.free().map(|slot| parameters[slot].name.clone()).collect()
}

/// The minimum, and its curvature in every parameter.
struct Optimum {
    /// With nothing solved in closed form, as standard errors need it.
    full: Criterion,
    /// In the coordinates of `full`.
    coordinates: Vec<f64>,
    point: Vec<f64>,
    mean_square: f64,
    covariance: Result<DMatrix<f64>, Vec<Infeasible>>,
}

impl Fit {
    /// Fits the model.
    pub fn new(spec: &Assessment, options: &Options, progress: &dyn Progress) -> Result<Self, Infeasible> {
        if spec.system().model.as_spict().is_some() {
            return Self::of_spict(spec, options, progress);
        }
        let criterion = Criterion::new(spec, options)?;
        if criterion.degrees_of_freedom() < 1.0 && options.method != Method::Map {
            return Err(Infeasible::new(
                "there are no more observations than parameters to estimate",
                "fix some parameters under `[priors]`, add an index, or use `shoal run`",
            ));
        }

        progress.begin("fitting", 0);
        let search = criterion.search().ok_or_else(|| criterion.system.infeasible())?;
        Infeasible::unless_stopped(progress)?;
        let minimum = &search.minimum;
        let optimum = Optimum::new(&criterion, minimum);
        let system = &optimum.full.system;
        let labels = system.labels();
        let mut scores = criterion.scores(minimum, search.agreeing_starts);
        let mut problems = optimum.covariance.as_ref().err().cloned().unwrap_or_default();

        // The curvature of a sum of absolute values says nothing of uncertainty.
        let covariance = optimum.covariance.as_ref().ok().filter(|_| options.method != Method::LeastAbsolute);
        let mut estimates =
            delta::estimates(&optimum.full, &optimum.coordinates, optimum.mean_square, covariance, options.interval);

        let trial_system = with_stored_joint_mean(system)?;
        let mut trials = None;
        if options.bootstrap > 0 && problems.is_empty() {
            let points = Bootstrap::new(&criterion, &minimum.point).trials(options.bootstrap, options.seed, progress);
            scores.push(Score::of_all("bootstrap_trials", options.bootstrap as f64));
            scores.push(Score::of_all("bootstrap_failures", (options.bootstrap - points.len()) as f64));
            if let Some(problem) = too_few_trials(points.len(), options.bootstrap) {
                problems.push(problem);
            } else {
                take_bootstrap_intervals(&mut estimates, &trial_system, &points, options.interval);
                trials = Draws::from_rows(1, points.len(), system.layout.width(), points.concat());
            }
        }

        let profiles = optimum.profiles(&criterion, options, progress);
        Infeasible::unless_stopped(progress)?;
        scores.extend(profiles.iter().flat_map(Profile::scores));

        let point = optimum.full.reported(&optimum.coordinates, optimum.mean_square);
        let observations = &system.layout.observations;
        let fits = fits(observations, &point, &estimates[labels.len() - observations.data.len()..], options);
        scores.extend(residual_scores(&fits));

        Ok(Self {
            assessment: system.clone().into(),
            trial_system,
            point,
            spict: None,
            variables: variables(&labels, &estimates),
            trajectories: Trajectory::collect(labels.iter().zip(estimates)),
            fits,
            scores,
            correlations: covariance
                .map(|covariance| correlations(optimum.full.searched_names(), covariance))
                .unwrap_or_default(),
            terms: if options.method == Method::LeastSquares { criterion.terms(&minimum.point) } else { Vec::new() },
            profiles,
            trials,
            problems,
        })
    }

    fn of_spict(spec: &Assessment, options: &Options, progress: &dyn Progress) -> Result<Self, Infeasible> {
        progress.begin("fitting", 0);
        let optimum = spict::Optimum::find(spec, progress);
        Infeasible::unless_stopped(progress)?;
        let optimum = optimum.ok_or_else(|| {
            let remedy =
                "check the units of `priors.K` and of any fixed `q`, and that catch and index share their years";
            Infeasible::new("no path of the stock fits the data from any start", remedy)
        })?;

        let system = spec.system();
        let labels = system.labels();
        let point = optimum.point();
        let covariance = optimum.covariance.as_ref().ok();
        let uncertainty =
            covariance.and_then(|known| spict::Uncertainty::new(&optimum, &optimum.model().problem, known));
        let errors = uncertainty.map(|uncertainty| uncertainty.of_labels(&labels));
        let values = system.quantities(&point);
        let of_label = |i: usize| (values[i], errors.as_ref().map_or(f64::NAN, |errors| errors[i].se));
        let estimates = delta::with_intervals(system, of_label, options.interval);

        let observations = &system.layout.observations;
        let fits = fits(observations, &point, &estimates[labels.len() - observations.data.len()..], options);
        let mut scores = vec![
            Score::of_all("objective", optimum.objective),
            Score::of_all("parameters", optimum.estimated().len() as f64),
            Score::of_all("iterations", optimum.iterations as f64),
        ];
        scores.extend(residual_scores(&fits));

        let variables = variables(&labels, &estimates);
        let mut problems = optimum.covariance.as_ref().err().cloned().unwrap_or_default();
        problems.extend(negative_reference_point(&variables));
        Ok(Self {
            assessment: spec.clone(),
            trial_system: system.clone(),
            point,
            variables,
            trajectories: Trajectory::collect(labels.iter().zip(estimates)),
            fits,
            scores,
            correlations: covariance
                .map(|covariance| correlations(optimum.estimated(), covariance))
                .unwrap_or_default(),
            terms: Vec::new(),
            profiles: Vec::new(),
            trials: None,
            problems,
            spict: Some(optimum),
        })
    }

    /// What holds of the estimates, but should be known before they are used.
    pub fn warnings(&self) -> Vec<String> {
        let is_corrected = matches!(&self.assessment.model, Model::Spict(model) if model.has_stochastic_points);
        let shape = self.variable(Quantity::M).filter(|m| is_corrected && m.value < 1.0);
        let warn = |m: Estimate| {
            format!(
                "m is {:.2}, and the stochastic reference points are derived for m above 1; they are SPiCT's printed ones, but \
                 its scenarios would use the deterministic ones, which `model.reference_points = \"deterministic\"` gives",
                m.value
            )
        };
        shape.map(warn).into_iter().collect()
    }

    /// Where this fit's scenarios are not SPiCT's, and why.
    pub fn warnings_on_scenarios(&self) -> Vec<String> {
        let Model::Spict(model) = &self.assessment.model else { return Vec::new() };
        let is_varying = self.spict.as_ref().is_some_and(|optimum| optimum.model().structure.productivity_varies());
        let reasons = [
            (model.has_seasons(), "it scales F with the season of the first moment in it"),
            (!model.regimes.is_empty(), "it aims at the lower 95% limit of the second regime's Fmsy"),
            (is_varying, "it aims at the Fmsy of mean productivity, and not at that of the moment"),
        ];
        let warn = |(_, reason)| format!("each scenario meets its own target; SPiCT's may differ, since {reason}");
        reasons.into_iter().filter(|(holds, _)| *holds).map(warn).collect()
    }

    /// What was fitted.
    pub fn spec(&self) -> &Assessment {
        &self.assessment
    }

    /// The variable with a name, or of a [`Quantity`](crate::Quantity).
    pub fn variable(&self, name: impl AsRef<str>) -> Option<Estimate> {
        self.variables.iter().find(|(own, _)| own == name.as_ref()).map(|&(_, estimate)| estimate)
    }

    /// Equilibrium biomass and yield, in the units of the catch.
    pub fn yield_curve(&self) -> Vec<(f64, f64)> {
        self.assessment.system().yield_curve(&self.point)
    }

    pub(crate) fn trial_system(&self) -> &System {
        &self.trial_system
    }
}

impl Optimum {
    fn new(criterion: &Criterion, minimum: &Minimum) -> Self {
        let full = criterion.unabridged();
        let mean_square = criterion.mean_square(&minimum.point);
        let point = criterion.expand(&minimum.point).point;
        let coordinates = full.coordinates(&point);

        // A parameter that is not identified is the likelier cause of a search that did not end, so it is named first.
        let mut covariance = uncertainty::covariance(&full, &coordinates, mean_square);
        if covariance.is_ok() && !minimum.converged {
            covariance = Err(vec![Infeasible::new(
                "the search stopped short of a minimum",
                "fix a parameter under `[priors]`, give starting values as distributions, or use `shoal run`",
            )]);
        }
        Self { full, coordinates, point, mean_square, covariance }
    }

    fn profiles(&self, criterion: &Criterion, options: &Options, progress: &dyn Progress) -> Vec<Profile> {
        let mut profiles = Vec::new();
        for (i, &slot) in self.full.searched.iter().enumerate() {
            if !options.profiles.contains(&criterion.layout().parameters[slot].name) {
                continue;
            }
            let spread = match &self.covariance {
                Ok(covariance) => covariance[(i, i)].sqrt().min(LARGEST_PROFILE_SPREAD),
                Err(_) => UNKNOWN_PROFILE_SPREAD,
            };
            let coverage = options.interval;
            profiles.push(Profiler { criterion, slot, best: &self.point, spread, coverage, progress }.profile());
        }
        profiles
    }
}

fn variables(labels: &[Label], estimates: &[Estimate]) -> Vec<(String, Estimate)> {
    labels
        .iter()
        .zip(estimates)
        .filter_map(|(label, estimate)| Some((label.variable()?.to_owned(), *estimate)))
        .collect()
}

fn with_stored_joint_mean(system: &System) -> Result<System, Infeasible> {
    let mut spec = system.layout.spec.clone();
    for prior in spec.priors.values_mut().filter(|prior| **prior == Prior::JointMean) {
        *prior = Prior::Fixed(1.0);
    }
    Ok(System::new(spec)?)
}

fn negative_reference_point(variables: &[(String, Estimate)]) -> Option<Infeasible> {
    let points = [Quantity::Bmsy, Quantity::Umsy, Quantity::Msy];
    let (name, _) =
        variables.iter().find(|(name, found)| points.iter().any(|point| name == point) && !(found.value > 0.0))?;
    let problem = format!("the stochastic {name} is negative, since the process error is large beside Fmsy");
    Some(Infeasible::new(
        problem,
        "set `model.reference_points = \"deterministic\"`, or give `priors.process_sd` a prior",
    ))
}

/// If most trials fail, those that are left are no sample of anything.
fn too_few_trials(succeeded: usize, tried: usize) -> Option<Infeasible> {
    (succeeded < LEAST_TRIALS.max(tried / 2)).then(|| {
        let problem = format!("only {succeeded} of {tried} bootstrap trials converged inside the bounds");
        Infeasible::new(problem, "fix a poorly determined parameter, or use `shoal run`")
    })
}

fn take_bootstrap_intervals(estimates: &mut [Estimate], system: &System, points: &[Vec<f64>], coverage: f64) {
    let rows: Vec<Vec<f64>> = points.par_iter().map(|point| system.quantities(point)).collect();
    estimates.par_iter_mut().enumerate().for_each(|(i, estimate)| {
        let trials: Vec<f64> = rows.iter().map(|row| row[i]).collect();
        *estimate = bootstrap::interval(estimate.value, &trials, coverage);
    });
}

fn fits(observations: &Observations, point: &[f64], expected: &[Estimate], options: &Options) -> Vec<Fitted> {
    let z = critical_z(options.interval);
    let mut fits = Vec::new();
    for (i, (datum, estimate)) in observations.data.iter().zip(expected).enumerate() {
        // In a sum of residuals a weight is a precision. In a likelihood it leaves the error as it is.
        let weight = if options.method.uses_residuals() { datum.seen.weight } else { 1.0 };
        let error_variance = observations.variance(i, point) / weight;
        let variance = error_variance + estimate.se.unwrap_or(0.0).powi(2);
        let reach = z * variance.sqrt();

        let (low, high) = estimate.interval.unwrap_or((f64::NAN, f64::NAN));
        let predictive = [estimate.value - reach, estimate.value + reach];
        fits.push(Fitted::new(datum, estimate.value, [low, high], predictive, error_variance.sqrt()));
    }
    fits
}

fn correlations(names: Vec<String>, covariance: &DMatrix<f64>) -> Vec<(String, Vec<f64>)> {
    let count = names.len();
    let row =
        |i: usize| (0..count).map(|j| covariance[(i, j)] / (covariance[(i, i)] * covariance[(j, j)]).sqrt()).collect();
    names.into_iter().enumerate().map(|(i, name)| (name, row(i))).collect()
}
