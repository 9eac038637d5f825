//! The mode of the states, by Newton's method with a line search.

use super::backward::{Curvature, Rules};
use super::expansion::Expansion;
use super::forward::Move;
use super::problem::Problem;
use crate::models::spict::process::{FISHING, Process, State};

/// After a whole Newton step that is shorter than this, the error is about its square.
const LAST_STEP: f64 = 1e-5;
/// From a blind guess a search takes 10 to 30 steps, and from a neighbouring mode 3 to 5.
const MOST_STEPS: usize = 150;
/// No state moves by more than this at once: a factor of 20.
const LARGEST_MOVE: f64 = 3.0;
/// A step that is no better at this share of its length leads nowhere.
const LEAST_SHARE: f64 = 1e-4;

pub(crate) struct Mode {
    pub expansion: Expansion<f64>,
    pub rules: Rules<f64>,
    /// The Laplace approximation of minus the log likelihood: `J + ln det H / 2 - states × ln(2π) / 2`.
    pub marginal_loss: f64,
}

impl Mode {
    /// Searches from `start`, which may be shorter than the problem or longer: the dynamics carry it on. With no start, it
    /// searches from a blind guess. `None` if it finds no proper minimum.
    pub fn find(problem: &Problem, process: &Process<f64>, values: &[f64], start: &[State<f64>]) -> Option<Self> {
        let mut here = Expansion::new(problem);
        let mut trial = Expansion::new(problem);
        let mut rules = Rules::new(problem, process.kinds_of_state);
        if start.is_empty() {
            problem.guess(process, &mut here.states);
        } else {
            carry_on(problem, process, start, &mut here.states);
        }
        let mut loss = here.update(problem, process, values);

        // The exact Hessian leans on the residuals, which mean little until a step has been taken at these parameters.
        let mut curvature = Curvature::GaussNewton;
        for _ in 0..MOST_STEPS {
            if !rules.update(problem, process, &here, curvature).is_finite() {
                curvature = Curvature::GaussNewton;
                rules.update(problem, process, &here, curvature);
            }

            let mut share = 1.0;
            let is_last = loop {
                rules.follow(problem, process, &here, Move::Step { share, largest: LARGEST_MOVE }, &mut trial.states);
                let trial_loss = trial.update(problem, process, values);
                // So short a step gains less than the rounding of the loss, and is taken on trust.
                let is_short = share == 1.0 && distance(&here.states, &trial.states) < LAST_STEP;
                if trial_loss < loss || is_short && trial_loss.is_finite() {
                    loss = trial_loss;
                    break is_short && curvature == Curvature::Exact;
                }
                share *= 0.25;
                if share < LEAST_SHARE {
                    return None;
                }
            };

            std::mem::swap(&mut here, &mut trial);
            if is_last {
                let marginal_loss = loss + rules.update(problem, process, &here, Curvature::Exact);
                return marginal_loss.is_finite().then_some(Self { expansion: here, rules, marginal_loss });
            }
            curvature = Curvature::Exact;
        }
        None
    }

    pub fn states(&self) -> &[State<f64>] {
        &self.expansion.states
    }
}

fn carry_on(problem: &Problem, process: &Process<f64>, start: &[State<f64>], states: &mut [State<f64>]) {
    // From a change of F that the start lacks, it is no guide.
    let lacks_change = |&node: &usize| {
        let change = problem.nodes[node].ln_f_change;
        change != 0.0 && (start[node][FISHING] - start[node - 1][FISHING] - change).abs() > 0.5 * change.abs()
    };
    let shared = start.len().min(states.len());
    let given = (1..shared).find(lacks_change).unwrap_or(shared);
    states[..given].copy_from_slice(&start[..given]);
    for node in given..states.len() {
        let before = states[node - 1];
        states[node] = process.expected(&before, &process.rates(&problem.nodes[node - 1], &before));
        states[node][FISHING] += problem.nodes[node].ln_f_change;
    }
}

/// The largest difference of any state.
fn distance(these: &[State<f64>], those: &[State<f64>]) -> f64 {
    let gaps = these.as_flattened().iter().zip(those.as_flattened()).map(|(a, b)| (a - b).abs());
    gaps.fold(0.0, f64::max)
}
