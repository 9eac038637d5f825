//! What a point estimator minimises, and its exact derivatives.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use shoal_lanes::{Dual, Number, Var, gradient};
use shoal_sampler::optimise::{Local, Objective};

use super::{Method, Options};
use crate::dynamics::{Dynamics, Path};
use crate::spec::{Assessment, CatchError, Key, Prior, Shared};
use crate::system::{Law, Slot, System};

/// The directions that one forward pass carries.
const DIRECTIONS: usize = 4;

/// An objective over *coordinates*: the logarithms of the searched parameters, then the latent values.
#[derive(Clone)]
pub(super) struct Criterion {
    pub system: System,
    pub method: Method,
    initial_penalty: f64,
    /// The parameters that the search moves.
    pub searched: Vec<Slot>,
    /// The catchabilities and the standard deviations that are solved in closed form.
    closed_q: Vec<Slot>,
    closed_sd: Vec<Slot>,
    /// Least absolute values are reached through `sqrt(residual² + smoothing²)`.
    pub smoothing: f64,
    /// A slope that is added to the loss in each coordinate. Only the bootstrap of `map` has one.
    pub tilt: Vec<f64>,
}

impl Criterion {
    pub fn new(spec: &Assessment, options: &Options) -> Self {
        let mut spec = spec.clone();
        if options.method.uses_residuals() {
            // Every variance is 1, so that a precision is a weight.
            let unit = Shared { group: 0, prior: Prior::Fixed(1.0) };
            spec.indices.iter_mut().for_each(|index| index.sd = unit);
            for fleet in &mut spec.fleets {
                let yearly = |weight: f64| CatchError::Yearly(vec![weight.powf(-0.5); fleet.catch.len()]);
                fleet.sdlog = if fleet.effort.is_some() {
                    CatchError::Constant(unit)
                } else {
                    yearly(options.catch_weight.unwrap_or(f64::INFINITY))
                };
            }
            if let Some(weight) = options.process_weight {
                spec.priors.extend([
                    (Key::ProcessSd, Prior::Fixed(weight.powf(-0.5))),
                    (Key::InitialDepletion, Prior::Fixed(1.0)),
                ]);
            }
        }
        Self::of(System::new(&spec), options.method, options.initial_penalty).concentrated()
    }

    /// With every free parameter searched.
    fn of(system: System, method: Method, initial_penalty: f64) -> Self {
        let searched = (0..system.parameters.len()).filter(|&slot| system.parameters[slot].is_free()).collect();
        Self {
            system,
            method,
            initial_penalty,
            searched,
            closed_q: Vec::new(),
            closed_sd: Vec::new(),
            smoothing: 1e-2,
            tilt: Vec::new(),
        }
    }

    /// The same objective with nothing in closed form, as standard errors need it.
    pub fn unabridged(&self) -> Self {
        Self::of(self.system.clone(), self.method, self.initial_penalty)
    }

    /// The same objective with one more parameter fixed.
    pub fn fixing(&self, slot: Slot, value: f64) -> Self {
        let mut system = self.system.clone();
        system.parameters.fix(slot, value);
        Self::of(system, self.method, self.initial_penalty).concentrated()
    }

    fn concentrated(mut self) -> Self {
        if self.system.latents.count > 0 || self.method == Method::LeastAbsolute {
            return self;
        }
        let (observations, parameters) = (&self.system.observations, &self.system.parameters);
        let flat = |slot: &Slot| parameters[*slot].prior == Prior::Flat;
        self.closed_q = observations.collapsed.iter().copied().filter(flat).collect();
        let closes = |sd: &Slot| {
            let own = || observations.series.iter().filter(|series| series.sd == Some(*sd));
            let shares_q = |q| observations.series.iter().any(|other| other.q == Some(q) && other.sd != Some(*sd));
            own().next().is_some()
                && own().all(|series| {
                    observations.data[series.range.clone()].iter().all(|datum| datum.seen.variance == 0.0)
                })
                && !own().any(|series| series.q.is_some_and(shares_q))
        };
        self.closed_sd = (0..parameters.len()).filter(flat).filter(closes).collect();
        self.searched.retain(|slot| !self.closed_q.contains(slot) && !self.closed_sd.contains(slot));
        self
    }

    /// Whether the latent values are integrated out, and not searched.
    pub fn integrates(&self) -> bool {
        self.system.latents.count > 0 && !self.method.uses_residuals()
    }

    pub fn is_logarithmic(&self, slot: Slot) -> bool {
        self.system.parameters[slot].range.0 >= 0.0
    }

    pub fn coordinates(&self, point: &[f64]) -> Vec<f64> {
        let searched =
            self.searched.iter().map(|&slot| if self.is_logarithmic(slot) { point[slot].ln() } else { point[slot] });
        searched.chain(point[self.system.parameters.len()..].iter().copied()).collect()
    }

    /// Each coordinate's bounds: the user's, or else far outside what any stock has.
    pub fn bounds(&self) -> Vec<(f64, f64)> {
        let bound = |&slot: &Slot| {
            let parameter = &self.system.parameters[slot];
            let (support, usual) = (parameter.support(), parameter.usual);
            if !self.is_logarithmic(slot) {
                return (support.0.max(-0.999), support.1.min(0.999));
            }
            let reach = match parameter.key {
                Some(Key::K | Key::Msy | Key::VirginIndex) => 1e4,
                Some(_) => 2e2,
                None => 1e9,
            };
            let (low, high) = parameter.likely();
            let low = if support.0 > 0.0 { support.0 * (1.0 + 1e-9) } else { usual.0.min(low) / reach };
            let high = if support.1.is_finite() { support.1 * (1.0 - 1e-9) } else { usual.1.max(high) * reach };
            (low.ln(), high.ln())
        };
        let latents = std::iter::repeat_n((f64::NEG_INFINITY, f64::INFINITY), self.system.latents.count);
        self.searched.iter().map(bound).chain(latents).collect()
    }

    /// The whole point at some coordinates, with the path that it gives.
    #[inline(never)]
    pub fn expand<N: Number>(&self, coordinates: &[N]) -> (Vec<N>, Path<N>) {
        let (system, observations) = (&self.system, &self.system.observations);
        let fixed = |prior: Prior| N::constant(if let Prior::Fixed(value) = prior { value } else { 1.0 });
        let mut values: Vec<N> = system.parameters.iter().map(|parameter| fixed(parameter.prior)).collect();
        let (searched, latents) = coordinates.split_at(self.searched.len());
        for (&slot, &x) in self.searched.iter().zip(searched) {
            values[slot] = if self.is_logarithmic(slot) { x.exp() } else { x };
        }
        if let Some(first) = self.free_first_state() {
            values[first.0] = latents[first.1].exp();
        }
        let mut path = system.path();
        system.evaluate(&values, latents, &mut path);
        observations.precisions(&values, &mut path.precisions);
        for &q in &self.closed_q {
            values[q] = observations.level(q, &path.predicted, &path.precisions).0.exp();
        }
        observations.fitted(&values, &path.predicted, &mut path.fitted);
        for &sd in &self.closed_sd {
            let (mut squares, mut weights) = (N::constant(0.0), 0.0);
            for i in observations
                .series
                .iter()
                .filter(|series| series.sd == Some(sd))
                .flat_map(|series| series.range.clone())
            {
                squares += (path.fitted[i] - observations.data[i].y).square() * observations.data[i].seen.weight;
                weights += observations.data[i].seen.weight;
            }
            values[sd] = (squares * weights.recip()).sqrt();
        }
        values.extend_from_slice(latents);
        (values, path)
    }

    /// In Conser's estimator the first state is free: the slot of the initial depletion, and that state's place.
    pub fn free_first_state(&self) -> Option<(Slot, usize)> {
        match &self.system.dynamics {
            Dynamics::Production(model) if self.method.uses_residuals() => {
                model.process.map(|(states, _)| (model.initial, states.start))
            }
            _ => None,
        }
    }

    /// The negative log of the joint density of the data and the latent values, and for `map` of the priors.
    #[inline(never)]
    pub fn ln_loss<N: Number>(&self, coordinates: &[N]) -> N {
        let (system, (point, mut path)) = (&self.system, self.expand(coordinates));
        let ln_height = system.observations.precisions(&point, &mut path.precisions);
        let loss =
            system.observations.misfit(&path.fitted, &path.precisions) - ln_height - system.ln_process(&point, &path);
        if self.method == Method::Map {
            loss - self.ln_priors(&point, &path) + N::dot(&self.tilt, coordinates)
        } else {
            loss
        }
    }

    pub fn ln_priors<N: Number>(&self, point: &[N], path: &Path<N>) -> N {
        let ln_values: Vec<N> = point[..self.system.parameters.len()].iter().map(|value| value.ln()).collect();
        let sum = self.system.ln_prior(point, &ln_values) + self.system.ln_status(point, path);
        // Nishida and Shono's penalty on the initial state (equation 22) is the density of its logarithm.
        let has_prior = |slot: &Slot| matches!(self.system.parameters[*slot].prior, Prior::On(_));
        let initial = self.system.parameters.slot(Key::InitialDepletion).filter(has_prior);
        initial.filter(|_| matches!(self.system.dynamics, Dynamics::Aspm(_))).map_or(sum, |slot| sum + ln_values[slot])
    }

    /// The weighted residuals: the observations', the latent values', then ASPIC's penalty on a first biomass above K.
    #[inline(never)]
    pub fn residuals<N: Number>(&self, coordinates: &[N]) -> Vec<N> {
        let (system, (point, path)) = (&self.system, self.expand(coordinates));
        let root = |weight: f64| if self.method == Method::LeastAbsolute { weight } else { weight.sqrt() };
        let data = system.observations.data.iter().zip(&path.fitted);
        let mut residuals: Vec<N> =
            data.map(|(datum, &fitted)| (-fitted + datum.y) * root(datum.seen.weight)).collect();
        for group in &system.latents.groups {
            let scale = if let Law::Walk(sd) = group.law { point[sd].recip() } else { N::constant(1.0) };
            residuals.extend(group.range.clone().map(|i| (path.innovations[i] - system.latents.offsets[i]) * scale));
        }
        residuals
            .push(path.ln_depletion[0].larger(N::constant(0.0)) * root(self.initial_penalty) + path.survival_guard());
        residuals
    }

    /// The values of a function of the coordinates, and their derivatives by rows.
    pub fn jacobian(
        coordinates: &[f64],
        function: impl Fn(&[Dual<f64, DIRECTIONS>]) -> Vec<Dual<f64, DIRECTIONS>>,
    ) -> (DVector<f64>, DMatrix<f64>) {
        let (mut values, mut columns) = (Vec::new(), Vec::new());
        for first in (0..coordinates.len().max(1)).step_by(DIRECTIONS) {
            let duals: Vec<_> =
                coordinates.iter().enumerate().map(|(i, &x)| Dual::variable(x, i.wrapping_sub(first))).collect();
            let outputs = function(&duals);
            values = outputs.iter().map(|output| output.value).collect();
            (0..DIRECTIONS.min(coordinates.len() - first))
                .for_each(|k| columns.extend(outputs.iter().map(|output| output.slopes[k])));
        }
        (DVector::from_vec(values.clone()), DMatrix::from_vec(values.len(), coordinates.len(), columns))
    }

    /// The slope of the loss along a direction, and the gradient of that slope.
    pub fn curvature_along(&self, coordinates: &[f64], direction: impl Fn(usize) -> f64) -> (f64, Vec<f64>) {
        let mut row = vec![0.0; coordinates.len()];
        let slope = gradient(coordinates, &mut row, |inputs| {
            let along = |(i, &value): (usize, &Var)| Dual { value, slopes: [Var::constant(direction(i))] };
            self.ln_loss(&inputs.iter().enumerate().map(along).collect::<Vec<_>>()).slopes[0]
        });
        (slope, row)
    }

    /// The gradient of the loss and the rows of its Hessian, for the coordinates from `first` on.
    pub fn second_order(&self, coordinates: &[f64], first: usize) -> (DVector<f64>, DMatrix<f64>) {
        let row = |i: usize| self.curvature_along(coordinates, |j| f64::from(i == j));
        let rows: Vec<_> = (first..coordinates.len()).into_par_iter().with_min_len(8).map(row).collect();
        (
            DVector::from_fn(rows.len(), |i, _| rows[i].0),
            DMatrix::from_fn(rows.len(), coordinates.len(), |i, j| rows[i].1[j]),
        )
    }
}

impl Objective for &Criterion {
    fn value(&mut self, point: &[f64]) -> f64 {
        match self.method {
            Method::Ml | Method::Map => self.ln_loss(point),
            Method::LeastSquares => self.residuals(point).into_iter().map(Number::square).sum(),
            Method::LeastAbsolute => {
                self.residuals(point).into_iter().map(|residual| residual.hypot(self.smoothing)).sum()
            }
        }
    }

    fn local(&mut self, point: &[f64]) -> Local {
        if !self.method.uses_residuals() {
            let (gradient, hessian) = self.second_order(point, 0);
            return Local { value: self.ln_loss(point), gradient, curvature: Some(hessian) };
        }
        let (residuals, jacobian) = Criterion::jacobian(point, |x| self.residuals(x));
        if self.method == Method::LeastSquares {
            return Local::least_squares(&residuals, &jacobian);
        }
        let sizes = residuals.map(|residual| residual.hypot(self.smoothing));
        let bends = sizes.map(|size| (self.smoothing / size).powi(2) / size);
        let curvature = jacobian.tr_mul(&jacobian.map_with_location(|row, _, slope| slope * (bends[row] + 1e-3)));
        Local {
            value: sizes.sum(),
            gradient: jacobian.tr_mul(&residuals.component_div(&sizes)),
            curvature: Some(curvature),
        }
    }
}
