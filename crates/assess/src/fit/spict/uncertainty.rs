//! The uncertainty of what follows from the parameters and the states (Kass and Steffey 1989).
//!
//! With `V` the covariance of the parameters, a quantity `g` has the variance `g_zᵀ H⁻¹ g_z + Dᵀ V D`, where `D` is the
//! derivative of `g(θ, ẑ(θ))`. Each quantity here depends on a short run of nodes, so the first part is cheap.

use std::ops::Range;

use nalgebra::DMatrix;
use shoal_lanes::Number;
use shoal_sampler::statistics::{PROBABILITIES, Quantiles, normal_quantile};

use super::coordinates::Coordinates;
use super::marginal::Marginal;
use super::optimum::Optimum;
pub(crate) use crate::fit::derivatives::Forward;
use crate::fit::derivatives::Linearised;
use crate::layout::Label;
use crate::models::spict::smoother::{Covariance, Mode, Problem};
use crate::models::spict::{Process, State};

/// The normal approximation of an optimum's parameters and of the states of some problem.
pub(crate) struct Uncertainty<'a> {
    optimum: &'a Optimum,
    problem: &'a Problem,
    coordinates: Coordinates<'a>,
    of_parameters: &'a DMatrix<f64>,
    pub process: Process<f64>,
    pub mode: Mode,
    /// For each coordinate, the derivatives of the mode.
    sensitivities: Vec<Vec<State<f64>>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimated {
    pub value: f64,
    pub se: f64,
}

impl Estimated {
    /// Of a positive quantity whose logarithm is normal. With no standard error, only the median is a number.
    pub fn lognormal_quantiles(self) -> Quantiles {
        let Self { value, se } = self;
        PROBABILITIES.map(|p| if p == 0.5 { value } else { value * (normal_quantile(p) * se / value).exp() })
    }
}

impl<'a> Uncertainty<'a> {
    /// `None` if the problem has no mode at the optimum's parameters.
    pub fn new(optimum: &'a Optimum, problem: &'a Problem, of_parameters: &'a DMatrix<f64>) -> Option<Self> {
        let structure = &optimum.model().structure;
        let process = Process::new(structure, &optimum.values);
        let mode = Mode::find(problem, &process, &optimum.values, &optimum.states)?;

        let coordinates = Coordinates::new(optimum.assessment.system());
        let at = coordinates.of(&optimum.values);
        let sensitivities = Marginal::new(&coordinates, structure, problem, mode.states()).derivatives(&at)?.of_states;
        Some(Self { optimum, problem, coordinates, of_parameters, process, mode, sensitivities })
    }

    /// Of every quantity that the system reports, in the order of its labels. The problem must be the system's own.
    pub fn of_labels(&self, labels: &[Label]) -> Vec<Estimated> {
        let system = self.optimum.assessment.system();
        let model = self.optimum.model();
        let grid = model.structure.grid;
        let mut nodes_of_fit = vec![0..0; self.problem.terms.len()];
        for term in &self.problem.terms {
            nodes_of_fit[term.observation] = term.nodes.clone();
        }

        let nodes_of = |label: &Label| match label {
            Label::Variable(_) => model.structure.current_node..model.structure.current_node + 1,
            Label::Yearly(_, year) => {
                let steps = grid.steps_of(grid.offset(*year));
                steps.start..steps.end.min(self.problem.nodes.len())
            }
            Label::Fitted(observation) => nodes_of_fit[*observation].clone(),
        };
        let runs: Vec<Range<usize>> = labels.iter().map(nodes_of).collect();
        self.of(0..self.problem.nodes.len(), &runs, |values, states| {
            system.quantities(&[values, &model.latents(states)].concat())
        })
    }

    /// Of some functions of the parameters' values and of the states in a run of nodes.
    pub fn of_run<const K: usize>(
        &self,
        nodes: Range<usize>,
        functions: impl Fn(&[Forward], &[State<Forward>]) -> [Forward; K],
    ) -> [Estimated; K] {
        let found = self.of(nodes.clone(), &vec![nodes; K], |values, states| functions(values, states).to_vec());
        std::array::from_fn(|i| found[i])
    }

    /// `functions` takes the states of `nodes`, and each of its results depends only on those of its own run.
    ///
    /// Nodes that are further apart than the longest run never meet in a result. So one derivative moves them all, and the
    /// number of derivatives does not grow with the nodes.
    fn of(
        &self,
        nodes: Range<usize>,
        runs: &[Range<usize>],
        functions: impl Fn(&[Forward], &[State<Forward>]) -> Vec<Forward>,
    ) -> Vec<Estimated> {
        let at = self.coordinates.of(&self.optimum.values);
        let kinds = self.process.kinds_of_state;
        let period = runs.iter().map(ExactSizeIterator::len).max().unwrap_or(1);
        let input_of = |node: usize, kind: usize| at.len() + node % period * kinds + kind;

        let mut inputs = at.clone();
        inputs.resize(at.len() + period * kinds, 0.0);
        let Linearised { values, jacobian } = Linearised::at(&inputs, |inputs| {
            let state_of = |node: usize| {
                let mut state = self.mode.states()[node].map(Forward::constant);
                for kind in 0..kinds {
                    state[kind] += inputs[input_of(node, kind)];
                    for (i, sensitivity) in self.sensitivities.iter().enumerate() {
                        state[kind] += (inputs[i] - at[i]) * sensitivity[node][kind];
                    }
                }
                state
            };
            let states: Vec<_> = nodes.clone().map(state_of).collect();
            functions(&self.coordinates.values(&inputs[..at.len()]).values, &states)
        });

        let of_states = Covariance::new(self.problem, &self.process, &self.mode);
        let estimate = |(i, run): (usize, &Range<usize>)| {
            let by_parameters = jacobian.row(i).columns(0, at.len()).into_owned();
            let slopes_of =
                |node| std::array::from_fn(|kind| if kind < kinds { jacobian[(i, input_of(node, kind))] } else { 0.0 });
            let by_states: Vec<State<f64>> = run.clone().map(slopes_of).collect();
            let variance =
                (&by_parameters * self.of_parameters).dot(&by_parameters) + of_states.variance(run.start, &by_states);
            Estimated { value: values[i], se: variance.sqrt() }
        };
        runs.iter().enumerate().map(estimate).collect()
    }
}
