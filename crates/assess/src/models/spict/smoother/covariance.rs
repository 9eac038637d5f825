//! The covariance of the states around their mode, `H⁻¹`, for quantities that depend on a few neighbouring nodes.
//!
//! Under the rules of the mode, `ξ` is a linear Markov chain. One pass forwards gives its covariance at each node. A linear
//! form over some nodes is then pulled back to the first of them, and each noise that it passes adds its own variance.

use nalgebra::{SMatrix, SVector};

use super::backward::Rule;
use super::expansion::{PLACE_OF, Tangent, WIDE};
use super::mode::Mode;
use super::problem::Problem;
use crate::models::spict::process::{Process, State};

type Form = SVector<f64, WIDE>;
type Matrix = SMatrix<f64, WIDE, WIDE>;

pub(crate) struct Covariance<'a> {
    problem: &'a Problem,
    process: &'a Process<f64>,
    mode: &'a Mode,
    /// Of `ξ` at each node, before its own noise.
    of_means: Vec<Matrix>,
}

impl<'a> Covariance<'a> {
    pub fn new(problem: &'a Problem, process: &'a Process<f64>, mode: &'a Mode) -> Self {
        let mut of_means = Vec::with_capacity(problem.nodes.len());
        let mut covariance = Matrix::zeros();
        for node in 0..problem.nodes.len() {
            of_means.push(covariance);
            for kind in (0..process.kinds_of_state).rev() {
                let rule = mode.rules.of(node, kind);
                let place = PLACE_OF[kind];
                let mut response = Matrix::identity();
                response.set_row(place, &(response.row(place) - gain(&rule).transpose()));
                covariance = response * covariance * response.transpose();
                covariance[(place, place)] += rule.variance;
            }

            let tangent = mode.expansion.tangent(problem, process, node);
            let transposed = Matrix::from_columns(&[0, 1, 2, 3, 4].map(|i| pull_back(&tangent, &Form::ith(i, 1.0))));
            covariance = transposed.transpose() * covariance * transposed;
        }
        Self { problem, process, mode, of_means }
    }

    /// The variance of `Σ slope × state`, with slopes for the nodes from `first` on.
    pub fn variance(&self, first: usize, slopes: &[State<f64>]) -> f64 {
        let mut form = Form::zeros();
        let mut variance = 0.0;
        for (n, slopes) in slopes.iter().enumerate().rev() {
            let node = first + n;
            form = pull_back(&self.mode.expansion.tangent(self.problem, self.process, node), &form);
            for kind in 0..self.process.kinds_of_state {
                form[PLACE_OF[kind]] += slopes[kind];
            }
            for kind in 0..self.process.kinds_of_state {
                let rule = self.mode.rules.of(node, kind);
                let slope = form[PLACE_OF[kind]];
                variance += slope * slope * rule.variance;
                form -= gain(&rule) * slope;
            }
        }
        variance + form.dot(&(self.of_means[first] * form))
    }
}

/// With zeros in the places that a narrow problem lacks.
fn gain(rule: &Rule<f64>) -> Form {
    Form::from_fn(|i, _| rule.gain.get(i).copied().unwrap_or(0.0))
}

fn pull_back(tangent: &Tangent<f64>, form: &Form) -> Form {
    tangent.pull_back::<WIDE>(form.as_ref()).into()
}
