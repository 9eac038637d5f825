//! The marginal loss `L`, and its exact derivatives by the parameters.
//!
//! Derivatives take two passes of the smoother on dual numbers. The first is a Newton step from the mode, whose derivative is
//! that of the mode. The second evaluates `L` along it. Each vector lane carries the derivative by one parameter.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::{Dual, Kernel, Number, Real, dispatch};
use shoal_sampler::optimise::{Local, Objective};

use super::coordinates::{Coordinates, Values};
use crate::models::spict::smoother::{Curvature, Expansion, Mode, Move, Problem, Rules};
use crate::models::spict::{Process, State, Structure};

/// The step of the finite differences of the gradient. It balances their truncation against the error of the mode.
const HESSIAN_STEP: f64 = 1e-4;

pub(super) struct Marginal<'a> {
    coordinates: &'a Coordinates<'a>,
    structure: &'a Structure,
    problem: &'a Problem,
    /// The mode with the least loss so far, where the next search starts; and that loss.
    pub best_states: Vec<State<f64>>,
    best_loss: f64,
    /// A search asks for the value and then the gradient at one point, so the last mode is kept.
    last: Option<LastMode>,
    /// Whether it gives a Hessian with each gradient. If not, the search learns one.
    pub gives_hessian: bool,
    /// When this says so, every point is impossible, which ends a search at once.
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
}

struct LastMode {
    coordinates: Vec<f64>,
    states: Vec<State<f64>>,
    loss: f64,
}

/// The derivatives by each coordinate.
pub(super) struct Derivatives {
    pub of_loss: DVector<f64>,
    /// For each coordinate, those of the mode.
    pub of_states: Vec<Vec<State<f64>>>,
}

impl<'a> Marginal<'a> {
    /// With no `start`, the first search for the mode is blind.
    pub fn new(
        coordinates: &'a Coordinates,
        structure: &'a Structure,
        problem: &'a Problem,
        start: &[State<f64>],
    ) -> Self {
        Self {
            coordinates,
            structure,
            problem,
            best_states: start.to_vec(),
            best_loss: f64::INFINITY,
            last: None,
            gives_hessian: false,
            should_stop: &|| false,
        }
    }

    /// The mode and the loss, but for the constants of the model's own priors.
    pub fn mode(&mut self, at: &[f64]) -> Option<(&[State<f64>], f64)> {
        if self.last.as_ref().is_none_or(|last| last.coordinates != at) {
            if (self.should_stop)() {
                return None;
            }
            let Values { values, ln_prior } = self.coordinates.values(at);
            let process = Process::new(self.structure, &values);
            let mode = Mode::find(self.problem, &process, &values, &self.best_states)?;
            let loss = mode.marginal_loss - ln_prior;
            if loss < self.best_loss {
                self.best_loss = loss;
                self.best_states = mode.states().to_vec();
            }
            self.last = Some(LastMode { coordinates: at.to_vec(), states: mode.expansion.states, loss });
        }
        self.last.as_ref().map(|last| (last.states.as_slice(), last.loss))
    }

    pub fn derivatives(&mut self, at: &[f64]) -> Option<Derivatives> {
        let Self { coordinates, structure, problem, .. } = *self;
        let (mode, _) = self.mode(at)?;
        Some(dispatch(Differentiate { coordinates, structure, problem, at, mode }))
    }

    fn gradient(&mut self, at: &[f64]) -> DVector<f64> {
        self.derivatives(at).map_or_else(|| DVector::from_element(at.len(), f64::NAN), |found| found.of_loss)
    }

    /// Central differences of the exact gradient.
    pub fn hessian(&mut self, at: &[f64]) -> DMatrix<f64> {
        let mut hessian = DMatrix::zeros(at.len(), at.len());
        for i in 0..at.len() {
            let [above, below] = [HESSIAN_STEP, -HESSIAN_STEP].map(|step| {
                let mut moved = at.to_vec();
                moved[i] += step;
                self.gradient(&moved)
            });
            hessian.set_column(i, &((above - below) / (2.0 * HESSIAN_STEP)));
        }
        (&hessian + hessian.transpose()) * 0.5
    }
}

impl Objective for Marginal<'_> {
    fn value(&mut self, at: &[f64]) -> f64 {
        self.mode(at).map_or(f64::NAN, |(_, loss)| loss)
    }

    fn local(&mut self, at: &[f64]) -> Local {
        let value = self.value(at);
        let gradient = self.gradient(at);
        Local { value, gradient, curvature: self.gives_hessian.then(|| self.hessian(at)) }
    }
}

struct Differentiate<'a> {
    coordinates: &'a Coordinates<'a>,
    structure: &'a Structure,
    problem: &'a Problem,
    at: &'a [f64],
    mode: &'a [State<f64>],
}

impl Kernel for Differentiate<'_> {
    type Output = Derivatives;

    #[inline(always)]
    fn run<R: Real>(self) -> Derivatives {
        let Self { coordinates, structure, problem, at, mode } = self;
        let mut found = Derivatives { of_loss: DVector::zeros(at.len()), of_states: vec![mode.to_vec(); at.len()] };
        let mut expansion = Expansion::<Dual<R>>::new(problem);
        let mut rules = Rules::new(problem, structure.kinds_of_state());
        let mut moved = expansion.states.clone();

        for first in (0..at.len()).step_by(R::WIDTH) {
            let mut inputs = Vec::with_capacity(at.len());
            for (i, &coordinate) in at.iter().enumerate() {
                inputs.push(Dual {
                    value: R::splat(coordinate),
                    slopes: [R::gather(|lane| f64::from(first + lane == i))],
                });
            }
            let Values { values, ln_prior } = coordinates.values(&inputs);
            let process = Process::new(structure, &values);
            for (state, at_mode) in expansion.states.iter_mut().zip(mode) {
                for kind in 0..state.len() {
                    state[kind] = Dual::constant(at_mode[kind]);
                }
            }

            let mut loss = ln_prior;
            for is_on_mode in [false, true] {
                loss = expansion.update(problem, &process, &values) - ln_prior;
                loss += rules.update(problem, &process, &expansion, Curvature::Exact);
                if !is_on_mode {
                    rules.follow(
                        problem,
                        &process,
                        &expansion,
                        Move::Step { share: 1.0, largest: f64::MAX },
                        &mut moved,
                    );
                    std::mem::swap(&mut expansion.states, &mut moved);
                }
            }

            for lane in 0..R::WIDTH.min(at.len() - first) {
                found.of_loss[first + lane] = loss.slopes[0].lanes()[lane];
                for (slopes, state) in found.of_states[first + lane].iter_mut().zip(&expansion.states) {
                    for kind in 0..state.len() {
                        slopes[kind] = state[kind].slopes[0].lanes()[lane];
                    }
                }
            }
        }
        found
    }
}
