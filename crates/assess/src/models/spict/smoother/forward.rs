//! Runs the model with the rules of a backward pass in place of its noise.
//!
//! Each mean comes from the true transition, and not from its tangent. So a long step still obeys the dynamics, which matters
//! where the process error is small.

use shoal_lanes::Number;

use super::backward::Rules;
use super::expansion::{CATCH_SO_FAR, EFFORT_SO_FAR, Expansion, PLACE_OF, WIDE, X, Y};
use super::problem::Problem;
use crate::models::spict::process::{FISHING, Process, State};

#[derive(Clone, Copy)]
pub(crate) enum Move<'a, N> {
    /// This share of Newton's step, with no state moved by more than `largest`.
    Step { share: f64, largest: f64 },
    /// A draw around the end of the whole step, from a standard normal deviate for each latent value.
    Draw { deviates: &'a [N] },
}

impl<N: Number> Rules<N> {
    /// Writes the path that a move from the reference path leads to.
    #[inline(always)]
    pub fn follow(
        &self,
        problem: &Problem,
        process: &Process<N>,
        around: &Expansion<N>,
        how: Move<N>,
        to: &mut [State<N>],
    ) {
        N::outlined(
            #[inline(always)]
            || {
                let nodes = problem.nodes.len();
                let kinds = process.kinds_of_state;
                let share = if let Move::Step { share, .. } = how { share } else { 1.0 };

                let mut change = [N::constant(0.0); WIDE];
                let mut mean = process.first_mean;
                for (node, facts) in problem.nodes.iter().enumerate() {
                    let reference = &around.states[node];
                    mean[FISHING] = mean[FISHING] + facts.ln_f_change;
                    for kind in 0..kinds {
                        // Part of a step keeps the rest of the reference path's own noise.
                        change[PLACE_OF[kind]] =
                            mean[kind] - reference[kind] + around.residuals[node][kind] * (1.0 - share);
                    }

                    // The state that was integrated out last comes first.
                    for kind in (0..kinds).rev() {
                        let rule = self.of(node, kind);
                        let mut moved = change[PLACE_OF[kind]] - rule.offset * share;
                        for (&gain, &other) in rule.gain.iter().zip(&change) {
                            moved -= gain * other;
                        }
                        moved = match how {
                            Move::Step { largest, .. } => moved.within(-largest, largest),
                            Move::Draw { deviates } => {
                                rule.variance.sqrt().times_plus(deviates[kind * nodes + node], moved)
                            }
                        };
                        change[PLACE_OF[kind]] = moved;
                        to[node][kind] = reference[kind] + moved;
                    }

                    let rates = process.rates(facts, &to[node]);
                    mean = process.expected(&to[node], &rates);

                    // A draw adds the true change of each rate to the running sums. The rest of an interval then makes up for
                    // what the tangent misses, and the total stays as near to its observation as the weight needs.
                    let tangent = around.tangent(problem, process, node);
                    let mut of_catch = change[X] + change[Y];
                    let mut of_effort = change[Y];
                    if let Move::Draw { .. } = how {
                        of_catch = rates.catch / around.rates[node].catch - 1.0;
                        if problem.is_wide {
                            of_effort = rates.f / around.rates[node].f - 1.0;
                        }
                    }
                    change[CATCH_SO_FAR] = tangent.catch.share * of_catch + tangent.catch.carried(change[CATCH_SO_FAR]);
                    change[EFFORT_SO_FAR] =
                        tangent.effort.share * of_effort + tangent.effort.carried(change[EFFORT_SO_FAR]);
                }
            },
        );
    }
}
