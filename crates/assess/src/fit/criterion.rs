//! What a point estimator minimises.

use shoal_lanes::Number;

use super::options::{Method, Options};
use crate::error::Invalid;
use crate::inputs::{CatchError, Key, Model, Prior, Role, Shared, Specification};
use crate::layout::{Layout, Point, Slot};
use crate::models::{Dynamics, FirstState};
use crate::quantity::Bounds;
use crate::system::{Evaluation, System};

/// With no bound of the user's, a search may go this factor beyond where a parameter usually lies: the size of the stock,
/// another parameter of the model, and a parameter of a series, whose units are anyone's guess.
const REACH_OF_SIZE: f64 = 1e4;
const REACH_OF_MODEL: f64 = 2e2;
const REACH_OF_SERIES: f64 = 1e9;
/// A search keeps this share inside a bound of the user's, where a prior density may be zero.
const INSIDE_SUPPORT: f64 = 1e-9;
/// A signed parameter goes to at most this share of its own bounds. At them, as at a correlation of 1, a model is singular.
const SHARE_OF_SIGNED_RANGE: f64 = 0.999;
/// Least absolute values start from so smooth an objective, and sharpen it as they go.
const FIRST_SMOOTHING: f64 = 1e-2;

/// An objective over *coordinates*: the searched parameters, as logarithms if they are positive, then the latent values.
#[derive(Clone)]
pub(super) struct Criterion {
    pub system: System,
    pub method: Method,
    initial_penalty: f64,
    /// The parameters that the search moves.
    pub searched: Vec<Slot>,
    /// The catchabilities and the standard deviations that are solved in closed form.
    solved_q: Vec<Slot>,
    solved_sd: Vec<Slot>,
    /// Least absolute values are reached through `sqrt(residual² + smoothing²)`.
    pub smoothing: f64,
    /// A slope that is added to the loss in each coordinate. Only the bootstrap of `map` has one.
    pub tilt: Vec<f64>,
}

/// The whole point at some coordinates, and what the model made of it.
pub(super) struct Expanded<N: Number> {
    pub point: Vec<N>,
    pub evaluation: Evaluation<N>,
}

impl Criterion {
    pub fn new(spec: &Specification, options: &Options) -> Result<Self, Invalid> {
        let mut spec = spec.clone();
        if options.method.uses_residuals() {
            turn_weights_into_errors(&mut spec, options);
        }
        Ok(Self::searching_all(System::new(spec)?, options.method, options.initial_penalty).concentrated())
    }

    fn searching_all(system: System, method: Method, initial_penalty: f64) -> Self {
        Self {
            searched: system.layout.parameters.free().collect(),
            system,
            method,
            initial_penalty,
            solved_q: Vec::new(),
            solved_sd: Vec::new(),
            smoothing: FIRST_SMOOTHING,
            tilt: Vec::new(),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.system.layout
    }

    /// The same objective with nothing in closed form, as standard errors need it.
    pub fn unabridged(&self) -> Self {
        Self::searching_all(self.system.clone(), self.method, self.initial_penalty)
    }

    /// The same objective with one more parameter fixed.
    pub fn fixing(&self, slot: Slot, value: f64) -> Self {
        let mut system = self.system.clone();
        system.layout.parameters.fix(slot, value);
        Self::searching_all(system, self.method, self.initial_penalty).concentrated()
    }

    /// Takes out of the search each parameter whose best value has a closed form, given the path.
    fn concentrated(mut self) -> Self {
        let Layout { parameters, observations, latents, .. } = &self.system.layout;
        if latents.count > 0 || self.method == Method::LeastAbsolute {
            return self;
        }

        let is_flat = |slot: &Slot| parameters[*slot].prior == Prior::Flat;
        // An error is the root mean square of its residuals if it is the whole error, and if it does not weigh those
        // residuals against others in the mean that gives their q.
        let is_root_mean_square = |&sd: &Slot| {
            let own = observations.sharing_sd(sd);
            let mut data = own.clone().flat_map(|series| &observations.data[series.range.clone()]);
            let mut sharing_q = own.clone().filter_map(|series| series.q).flat_map(|q| observations.sharing_q(q));
            own.count() > 0
                && data.all(|datum| datum.seen.variance == 0.0)
                && sharing_q.all(|other| other.sd == Some(sd))
        };
        self.solved_q = observations.collapsed.iter().map(|collapsed| collapsed.q).filter(is_flat).collect();
        self.solved_sd = (0..parameters.len()).filter(is_flat).filter(is_root_mean_square).collect();
        self.searched.retain(|slot| !self.solved_q.contains(slot) && !self.solved_sd.contains(slot));
        self
    }

    pub fn searched_names(&self) -> Vec<String> {
        self.searched.iter().map(|&slot| self.layout().parameters[slot].name.clone()).collect()
    }

    /// Whether the latent values are integrated out, and not searched.
    pub fn integrates(&self) -> bool {
        self.layout().latents.count > 0 && !self.method.uses_residuals() && !self.maximises_deviations()
    }

    /// Whether the ASPM's recruitment deviations are searched with its parameters, as Nishida and Shono's are.
    pub fn maximises_deviations(&self) -> bool {
        matches!(&self.layout().spec.model, Model::Aspm(biology) if biology.options.maximises_deviations)
    }

    pub fn is_logarithmic(&self, slot: Slot) -> bool {
        self.layout().parameters[slot].range.low >= 0.0
    }

    pub fn coordinates(&self, point: &[f64]) -> Vec<f64> {
        let of_parameter = |&slot: &Slot| if self.is_logarithmic(slot) { point[slot].ln() } else { point[slot] };
        let mut coordinates: Vec<f64> = self.searched.iter().map(of_parameter).collect();
        coordinates.extend(self.layout().split(point).latents);
        coordinates
    }

    /// Each coordinate's bounds: the user's, or else far outside what any stock has.
    pub fn bounds(&self) -> Vec<(f64, f64)> {
        let of_parameters = self.searched.iter().map(|&slot| self.bounds_of(slot));
        let of_latents = std::iter::repeat_n(Bounds::ANY, self.layout().latents.count);
        of_parameters.chain(of_latents).map(Into::into).collect()
    }

    fn bounds_of(&self, slot: Slot) -> Bounds {
        let parameter = &self.layout().parameters[slot];
        let support = parameter.support();
        if !self.is_logarithmic(slot) {
            let safe = parameter.range.times(SHARE_OF_SIGNED_RANGE);
            return Bounds::new(support.low.max(safe.low), support.high.min(safe.high));
        }

        let reach = match parameter.role() {
            Some(Role::Size) => REACH_OF_SIZE,
            Some(_) => REACH_OF_MODEL,
            None => REACH_OF_SERIES,
        };
        let likely = parameter.likely();
        let low = if support.low > 0.0 {
            support.low * (1.0 + INSIDE_SUPPORT)
        } else {
            parameter.usual.low.min(likely.low) / reach
        };
        let high = if support.high.is_finite() {
            support.high * (1.0 - INSIDE_SUPPORT)
        } else {
            parameter.usual.high.max(likely.high) * reach
        };
        Bounds::new(low.ln(), high.ln())
    }

    /// In Conser's estimator the first state is free, and stands for the initial depletion.
    pub fn free_first_state(&self) -> Option<FirstState> {
        self.system.model.first_state().filter(|_| self.method.uses_residuals())
    }

    // These three are large, and are compiled for several kinds of number, so they are kept out of line.

    #[inline(never)]
    pub fn expand<N: Number>(&self, coordinates: &[N]) -> Expanded<N> {
        let Layout { parameters, observations, .. } = self.layout();
        let (searched, latents) = coordinates.split_at(self.searched.len());
        let mut values: Vec<N> = parameters.fixed_values(1.0).map(N::constant).collect();
        for (&slot, &coordinate) in self.searched.iter().zip(searched) {
            values[slot] = if self.is_logarithmic(slot) { coordinate.exp() } else { coordinate };
        }
        if let Some(first) = self.free_first_state() {
            values[first.initial_depletion] = latents[first.place].exp();
        }

        let mut evaluation = self.system.evaluated(Point { values: &values, latents });
        let path = &mut evaluation.path;
        observations.precisions(&values, &mut path.precisions);
        for &q in &self.solved_q {
            values[q] = observations.level(q, &path.predicted, &path.precisions).mean.exp();
        }
        observations.fitted(&values, &path.predicted, &mut path.fitted);
        for &sd in &self.solved_sd {
            let mut squares = N::constant(0.0);
            let mut weights = 0.0;
            for i in observations.sharing_sd(sd).flat_map(|series| series.range.clone()) {
                let datum = &observations.data[i];
                squares += (path.fitted[i] - datum.y).square() * datum.seen.weight;
                weights += datum.seen.weight;
            }
            values[sd] = (squares * weights.recip()).sqrt();
        }

        values.extend_from_slice(latents);
        Expanded { point: values, evaluation }
    }

    /// The negative log of the joint density of the data and the latent values, and for `map` of the priors.
    #[inline(never)]
    pub fn loss<N: Number>(&self, coordinates: &[N]) -> N {
        let observations = &self.layout().observations;
        let Expanded { point, mut evaluation } = self.expand(coordinates);
        let path = &mut evaluation.path;

        let ln_perfect_fit = observations.precisions(&point, &mut path.precisions);
        let misfit = observations.misfit(&point, &path.fitted, &path.precisions);
        let loss = misfit - ln_perfect_fit - self.system.ln_process(&point, path);
        if self.method == Method::Map {
            loss - self.ln_priors(&point, &evaluation) + N::dot(&self.tilt, coordinates)
        } else {
            loss
        }
    }

    /// The weighted residuals: the observations', the latent values', then ASPIC's penalty on a first biomass above K.
    #[inline(never)]
    pub fn residuals<N: Number>(&self, coordinates: &[N]) -> Vec<N> {
        let Layout { observations, latents, .. } = self.layout();
        let Expanded { point, evaluation: Evaluation { path, .. } } = self.expand(coordinates);
        let factor_of = |weight: f64| if self.method == Method::LeastAbsolute { weight } else { weight.sqrt() };

        let mut residuals = Vec::with_capacity(observations.data.len() + latents.count + 1);
        for (datum, &fitted) in observations.data.iter().zip(&path.fitted) {
            residuals.push((-fitted + datum.y) * factor_of(datum.seen.weight));
        }
        for group in &latents.groups {
            let scale = group.density.sd().map_or(N::constant(1.0), |sd| point[sd].recip());
            residuals.extend(group.range.clone().map(|i| (path.innovations[i] - latents.offsets[i]) * scale));
        }
        let excess = path.ln_depletion[0].larger(N::constant(0.0));
        residuals.push(excess * factor_of(self.initial_penalty) + path.survival_guard());
        residuals
    }

    fn ln_priors<N: Number>(&self, point: &[N], evaluation: &Evaluation<N>) -> N {
        let values = self.layout().split(point).values;
        let ln_values: Vec<N> = values.iter().map(|value| value.ln()).collect();
        let mut sum = self.system.ln_prior(values, &ln_values) + self.system.ln_path_prior(values, evaluation);

        // A mode depends on the scale, and these priors are densities of the logarithm.
        for (parameter, &ln_value) in self.layout().parameters.iter().zip(&ln_values) {
            if parameter.log_prior_weight.is_some() && matches!(parameter.prior, Prior::On(_)) {
                sum += ln_value;
            }
        }
        sum
    }

    /// The log prior at a whole point under `map`, and zero under the other estimators.
    pub fn ln_prior_if_used(&self, point: &[f64]) -> f64 {
        if self.method != Method::Map {
            return 0.0;
        }
        self.ln_priors(point, &self.expand(&self.coordinates(point)).evaluation)
    }

    /// How many parameters are estimated, with Conser's free first state.
    pub fn estimated(&self) -> usize {
        self.layout().parameters.free().count() + usize::from(self.free_first_state().is_some())
    }

    pub fn degrees_of_freedom(&self) -> f64 {
        self.layout().observations.data.len() as f64 - self.estimated() as f64
    }

    pub fn mean_square(&self, coordinates: &[f64]) -> f64 {
        self.residuals(coordinates).iter().map(|residual| residual * residual).sum::<f64>() / self.degrees_of_freedom()
    }

    /// The point as it is reported: the estimators that sum residuals take their standard deviations from the mean square.
    pub fn reported<N: Number>(&self, coordinates: &[N], mean_square: f64) -> Vec<N> {
        let Layout { parameters, observations, .. } = self.layout();
        let mut point = self.expand(coordinates).point;
        if self.method.uses_residuals() {
            for slot in 0..parameters.len() {
                if observations.sharing_sd(slot).next().is_some() || parameters.active(Key::ProcessSd) == Some(slot) {
                    point[slot] = point[slot] * mean_square.max(0.0).sqrt();
                }
            }
        }
        point
    }
}

/// Gives each observation a variance of 1, and each of Conser's errors the variance of one over its weight. The sum of
/// squared standardised errors is then the estimator's weighted sum.
fn turn_weights_into_errors(spec: &mut Specification, options: &Options) {
    let sd_of = |weight: f64| weight.powf(-0.5);
    let unit = Shared { group: 0, prior: Prior::Fixed(1.0) };
    for index in &mut spec.indices {
        index.sd = unit;
    }
    for fleet in &mut spec.fleets {
        fleet.sdlog = if fleet.effort.is_some() {
            CatchError::Constant(unit)
        } else {
            CatchError::Yearly(vec![options.catch_weight.map_or(0.0, sd_of); fleet.catch.len()])
        };
    }
    if let Some(weight) = options.process_weight {
        spec.priors.insert(Key::ProcessSd, Prior::Fixed(sd_of(weight)));
        spec.priors.insert(Key::InitialDepletion, Prior::Fixed(1.0));
    }
}
