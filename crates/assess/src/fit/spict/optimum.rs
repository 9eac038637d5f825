//! The search for the minimum of `L`, and whether it identifies the parameters.

use std::cmp::Ordering;

use nalgebra::DMatrix;
use rayon::prelude::*;
use shoal_sampler::Progress;
use shoal_sampler::optimise::{Stopping, minimise};

use super::coordinates::Coordinates;
use super::marginal::Marginal;
use crate::assessment::Assessment;
use crate::error::Infeasible;
use crate::inputs::Prior;
use crate::layout::{Layout, Parameter};
use crate::models::spict::smoother::Problem;
use crate::models::spict::{Spict, State};
use crate::quantity::Quantity;

/// Quasi-Newton steps come near to the minimum, and Newton steps on the Hessian end the search. A learnt curvature alone can
/// take a long, flat valley for a minimum.
const APPROACH: Stopping = Stopping { tolerance: 1e-7, floor: 100.0, iterations: 300 };
const FINISH: Stopping = Stopping { tolerance: 1e-10, floor: 100.0, iterations: 40 };

/// A coordinate this near to a bound lies on it.
const ON_BOUND: f64 = 1e-6;
/// A standard error of a logarithm above this gives an interval over 17 orders of magnitude.
const LARGEST_SE: f64 = 10.0;

/// Every search starts from Schaefer's curve, unless a prior says otherwise.
const STARTING_SHAPE: f64 = 2.0;

/// Where a search starts, for the parameters that have no narrower prior.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    k_per_largest_catch: f64,
    r: f64,
    sd: f64,
}

/// A finished search.
#[derive(Clone)]
pub(crate) struct Optimum {
    pub assessment: Assessment,
    /// Each parameter's value, by its slot.
    pub values: Vec<f64>,
    pub states: Vec<State<f64>>,
    /// `L`, as SPiCT prints it.
    pub objective: f64,
    pub iterations: usize,
    /// Of the coordinates, or why there is none.
    pub covariance: Result<DMatrix<f64>, Vec<Infeasible>>,
}

impl Optimum {
    /// The first is SPiCT's own, so that a search finds the minimum that SPiCT finds. The others are a slow, large stock and
    /// a fast, small one.
    pub const STARTS: [Start; 3] = [
        Start { k_per_largest_catch: 4.0, r: 0.8, sd: 0.2 },
        Start { k_per_largest_catch: 15.0, r: 0.25, sd: 0.1 },
        Start { k_per_largest_catch: 3.0, r: 1.4, sd: 0.35 },
    ];

    /// The first minimum that identifies the parameters; or failing that the first that was found. The lowest is not always
    /// the one to take, since with few priors `L` levels off towards stocks of no productivity.
    ///
    /// Robust errors have a minimum for each choice of outliers, so there all starts are tried, and the lowest is taken.
    pub fn find(assessment: &Assessment, progress: &dyn Progress) -> Option<Self> {
        if assessment.system().layout.observations.outliers.is_some() {
            let from_start = |&start| Self::from_start(assessment, start, progress);
            let found: Vec<Self> = Self::STARTS.par_iter().filter_map(from_start).collect();
            return found.into_iter().min_by(Self::compare);
        }

        let mut first = None;
        for start in Self::STARTS {
            match Self::from_start(assessment, start, progress) {
                Some(found) if found.covariance.is_ok() => return Some(found),
                found => first = first.or(found),
            }
        }
        first
    }

    /// One that identifies the parameters comes first, and then the lower.
    fn compare(&self, other: &Self) -> Ordering {
        let by_identity = self.covariance.is_err().cmp(&other.covariance.is_err());
        by_identity.then(self.objective.total_cmp(&other.objective))
    }

    pub fn from_start(assessment: &Assessment, start: Start, progress: &dyn Progress) -> Option<Self> {
        Self::from_values(assessment, &start.values(&assessment.system().layout), &[], progress)
    }

    /// Fits other data of the same stock, from this optimum; or failing that as any fit does.
    pub fn refit(&self, other: &Assessment, progress: &dyn Progress) -> Option<Self> {
        let known = &self.assessment.system().layout.parameters;
        let carry_over = |parameter: &Parameter| {
            known
                .iter()
                .position(|own| own.name == parameter.name)
                .map_or(parameter.typical(), |slot| self.values[slot])
        };
        let values: Vec<f64> = other.system().layout.parameters.iter().map(carry_over).collect();
        let near = Self::from_values(other, &values, &self.states, progress);
        near.filter(|found| found.covariance.is_ok()).or_else(|| Self::find(other, progress))
    }

    fn from_values(
        assessment: &Assessment,
        values: &[f64],
        states: &[State<f64>],
        progress: &dyn Progress,
    ) -> Option<Self> {
        let system = assessment.system();
        let model = system.model.as_spict()?;
        let coordinates = Coordinates::new(system);
        let bounds = coordinates.bounds();
        let should_stop = || progress.should_stop();
        let mut marginal = Marginal::new(&coordinates, &model.structure, &model.problem, states);
        marginal.should_stop = &should_stop;

        let near = minimise(&mut marginal, &coordinates.of(values), &bounds, APPROACH)?;
        marginal.gives_hessian = true;
        let found = minimise(&mut marginal, &near.point, &bounds, FINISH).unwrap_or(near.clone());

        let hessian = marginal.hessian(&found.point);
        let (states, loss) = marginal.mode(&found.point)?;
        Some(Self {
            assessment: assessment.clone(),
            values: coordinates.values(&found.point).values,
            states: states.to_vec(),
            objective: loss - model.structure.ln_prior_constant(&system.layout),
            iterations: near.iterations + found.iterations,
            covariance: covariance(&coordinates, &found.point, hessian, found.converged),
        })
    }

    pub fn model(&self) -> &Spict {
        self.assessment.system().model.as_spict().expect("only SPiCT's model has such an optimum")
    }

    /// The parameters and the states, as a point of the system.
    pub fn point(&self) -> Vec<f64> {
        [self.values.clone(), self.model().latents(&self.states)].concat()
    }

    /// The covariance of the coordinates where the parameters stay as they are, but the data are those of another problem.
    pub fn covariance_given(&self, problem: &Problem) -> Option<DMatrix<f64>> {
        let coordinates = Coordinates::new(self.assessment.system());
        let mut marginal = Marginal::new(&coordinates, &self.model().structure, problem, &self.states);
        Some(marginal.hessian(&coordinates.of(&self.values)).cholesky()?.inverse())
    }

    /// Each estimated parameter's name, in the order of the covariance.
    pub fn estimated(&self) -> Vec<String> {
        let coordinates = Coordinates::new(self.assessment.system());
        (0..coordinates.slots.len()).map(|i| coordinates.parameter(i).name.clone()).collect()
    }
}

impl Start {
    fn values(self, layout: &Layout) -> Vec<f64> {
        // A prior is a better guide than these values only if they lie outside its middle.
        let within_prior = |parameter: &Parameter, value: f64| match parameter.prior {
            Prior::Flat => value,
            _ => value.clamp(parameter.likely().low, parameter.likely().high),
        };
        let of_parameter = |parameter: &Parameter| match parameter.quantity {
            Quantity::K => within_prior(parameter, self.k_per_largest_catch * layout.spec.largest_catch()),
            Quantity::R => within_prior(parameter, self.r),
            Quantity::M => within_prior(parameter, STARTING_SHAPE),
            quantity if quantity.is_error() => within_prior(parameter, self.sd),
            _ => parameter.typical(),
        };
        let mut values: Vec<f64> = layout.parameters.iter().map(of_parameter).collect();

        // A series' factors are on any scale, so its error starts where its mean product with them is the start's.
        for series in &layout.observations.series {
            let data = &layout.observations.data[series.range.clone()];
            let mean_factor = data.iter().map(|datum| datum.seen.sd_factor).sum::<f64>() / data.len() as f64;
            if let Some(sd) = series.sd {
                values[sd] = within_prior(&layout.parameters[sd], self.sd / mean_factor);
            }
        }

        // The largest value of an index is taken to have seen K.
        if let Some(k) = layout.parameters.scale() {
            for series in layout.index_series() {
                let largest = layout.observations.data[series.range.clone()]
                    .iter()
                    .map(|datum| datum.seen.value)
                    .fold(0.0, f64::max);
                if let Some(q) = series.q {
                    values[q] = within_prior(&layout.parameters[q], largest / values[k]);
                }
            }
        }
        values
    }
}

fn covariance(
    coordinates: &Coordinates,
    at: &[f64],
    hessian: DMatrix<f64>,
    converged: bool,
) -> Result<DMatrix<f64>, Vec<Infeasible>> {
    let mut problems = Vec::new();
    for (i, (low, high)) in coordinates.bounds().into_iter().enumerate() {
        if at[i] <= low + ON_BOUND || at[i] >= high - ON_BOUND {
            let side = if at[i] <= low + ON_BOUND { "lower" } else { "upper" };
            problems.push(unidentified(coordinates.parameter(i), &format!("it ran to its {side} bound")));
        }
    }
    if !problems.is_empty() {
        return Err(problems);
    }

    let why = "the objective is flat in its direction";
    let Some(inverse) = hessian.clone().cholesky().map(|factor| factor.inverse()) else {
        return Err(vec![unidentified(coordinates.parameter(flattest(hessian)), why)]);
    };
    let vague = (0..at.len()).filter(|&i| !(inverse[(i, i)] < LARGEST_SE * LARGEST_SE));
    problems.extend(vague.map(|i| unidentified(coordinates.parameter(i), why)));
    if problems.is_empty() && !converged {
        problems.push(unidentified(coordinates.parameter(flattest(hessian)), "the search stopped short of a minimum"));
    }
    if problems.is_empty() { Ok(inverse) } else { Err(problems) }
}

/// The coordinate with the largest part in the direction of least curvature.
fn flattest(hessian: DMatrix<f64>) -> usize {
    // A step that finds no mode spoils a whole row and column, but only its own entry of the diagonal.
    if let Some(at) = hessian.diagonal().iter().position(|entry| !entry.is_finite()) {
        return at;
    }
    let eigen = hessian.symmetric_eigen();
    eigen.eigenvectors.column(eigen.eigenvalues.imin()).iamax()
}

/// The remedies are those of SPiCT's guidelines (Mildenberger and others).
fn unidentified(parameter: &Parameter, why: &str) -> Infeasible {
    let remedy = match parameter.quantity {
        Quantity::M => "set `model.curve = \"schaefer\"`, or narrow the prior of `m`".to_owned(),
        Quantity::K | Quantity::Catchability | Quantity::R | Quantity::Msy => {
            "give `priors.r` a distribution from life history, and `priors.initial_depletion` one from the history of the \
             fishery; if that is not enough, set `model.curve = \"schaefer\"`"
                .to_owned()
        }
        Quantity::CatchSd => "give `catch.sdlog` a distribution, such as a lognormal with a median of 0.1".to_owned(),
        Quantity::IndexSd => "give `index.index_sd` a distribution around the survey's own CV".to_owned(),
        Quantity::EffortSd => "give `effort.sdlog` a distribution".to_owned(),
        Quantity::ProcessSd => "give `priors.process_sd` a distribution, such as a lognormal with a median of 0.15".to_owned(),
        Quantity::RobustShare | Quantity::RobustFactor => {
            "fix `priors.robust_share` at 0.95 and `priors.robust_factor` at 15, or remove `robust`".to_owned()
        }
        Quantity::Season => "sum the catch to years, since some part of the year has next to none".to_owned(),
        _ => format!("give `priors.{}` a number or a distribution", parameter.config_key()),
    };
    Infeasible::new(format!("{} is not identified: {why}", parameter.name), remedy)
}
