//! The importance proposal for the states, given the parameters. The sampler's weight corrects it, so it affects the speed
//! and not the answer.

use shoal_lanes::Number;
use shoal_sampler::Input;

use super::backward::{Curvature, Rules};
use super::expansion::Expansion;
use super::forward::Move;
use super::problem::Problem;
use crate::models::spict::process::{Process, State};

/// How many Gauss-Newton steps improve the reference path: a blind guess, a hint that may be poor, and a good hint. The
/// draw itself is centred on one more.
const STEPS_FROM_A_GUESS: usize = 7;
const STEPS_FROM_A_POOR_HINT: usize = 3;
const STEPS_FROM_A_HINT: usize = 1;
/// Lanes cannot search along a step each by itself, so no state moves by more than this.
const LARGEST_MOVE: f64 = 1.0;
/// A hint is kept in this range, beyond which its exponentials are of no use.
const HINT_RANGE: [f64; 2] = [-20.0, 4.0];

pub(crate) struct Proposal<N> {
    reference: Expansion<N>,
    rules: Option<Rules<N>>,
    pub drawn: Vec<State<N>>,
}

impl<N: Number> Proposal<N> {
    pub fn new(problem: &Problem) -> Self {
        let reference = Expansion::new(problem);
        Self { drawn: reference.states.clone(), reference, rules: None }
    }

    /// Fills in `drawn`. Gives its log density, but for the log standard deviations of the states and a constant.
    #[inline(always)]
    pub fn draw(&mut self, problem: &Problem, process: &Process<N>, values: &[N], input: Input<N>) -> N {
        let rules = self.rules.get_or_insert_with(|| Rules::new(problem, process.kinds_of_state));
        let steps = if let Some(hint) = input.hint {
            let [lowest, highest] = HINT_RANGE;
            for (kind, of_kind) in hint.chunks_exact(problem.nodes.len()).enumerate() {
                for (state, &hinted) in self.reference.states.iter_mut().zip(of_kind) {
                    state[kind] = hinted.within(lowest, highest);
                }
            }
            if input.careful { STEPS_FROM_A_POOR_HINT } else { STEPS_FROM_A_HINT }
        } else {
            problem.guess(process, &mut self.reference.states);
            STEPS_FROM_A_GUESS
        };

        let mut ln_density = N::constant(0.0);
        for step in 0..=steps {
            self.reference.update(problem, process, values);
            ln_density = rules.update(problem, process, &self.reference, Curvature::GaussNewton);
            if step < steps {
                let newton = Move::Step { share: 1.0, largest: LARGEST_MOVE };
                rules.follow(problem, process, &self.reference, newton, &mut self.drawn);
                std::mem::swap(&mut self.reference.states, &mut self.drawn);
            }
        }

        rules.follow(problem, process, &self.reference, Move::Draw { deviates: input.deviates }, &mut self.drawn);
        for &deviate in input.deviates {
            ln_density -= deviate.square() * 0.5;
        }
        ln_density
    }
}
