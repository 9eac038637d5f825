//! The Riccati recursion.
//!
//! All that the later nodes add to `J` is, to second order, `ξᵀ P ξ / 2 + gᵀ ξ`. A state is its mean plus noise of variance
//! `v`. With `p` the state's row of `P`, `g_k` its entry of `g`, and `s = 1 / (1 + v p_k)`, the best noise is
//! `-s v (g_k + pᵀ ξ)`, where `ξ` holds the mean in the state's place. Around that it has the variance `s v`. Integrating it
//! out leaves
//!
//! ```text
//! P -= s v p pᵀ        g -= s v g_k p        ln det H += -ln(s v)
//! ```
//!
//! The means are then written in terms of the node before, through the tangent of the transition. Nothing is divided by `v`,
//! so a tiny process error loses no digits.

use shoal_lanes::Number;

use super::expansion::{CATCH_SO_FAR, EFFORT_SO_FAR, Expansion, NARROW, PLACE_OF, W, WIDE, X, Y};
use super::problem::Problem;
use crate::layout::zeros;
use crate::models::spict::process::{BIOMASS, Process};
use crate::models::spict::term::Seen;

/// So many nodes' pivots are multiplied before one logarithm is taken. More could overflow.
const NODES_IN_A_PRODUCT: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Curvature {
    /// The Hessian itself. Far from the mode it may not be positive definite.
    Exact,
    /// Without the second derivatives of the transitions and predictions, so that it always is.
    GaussNewton,
}

/// For each state: `noise = -(offset + gainᵀ ξ)`, give or take its `variance`.
pub(crate) struct Rules<N> {
    kinds: usize,
    size: usize,
    /// The variance, the offset and the gain of each state in turn.
    numbers: Vec<N>,
}

pub(super) struct Rule<'a, N> {
    pub variance: N,
    pub offset: N,
    pub gain: &'a [N],
}

/// `P` and `g`.
struct Quadratic<N, const SIZE: usize> {
    matrix: [[N; SIZE]; SIZE],
    slope: [N; SIZE],
}

impl<N: Number> Rules<N> {
    pub fn new(problem: &Problem, kinds_of_state: usize) -> Self {
        let size = if problem.is_wide { WIDE } else { NARROW };
        Self { kinds: kinds_of_state, size, numbers: zeros(problem.nodes.len() * kinds_of_state * (size + 2)) }
    }

    #[inline(always)]
    pub(super) fn of(&self, node: usize, kind: usize) -> Rule<'_, N> {
        let numbers = &self.numbers[(node * self.kinds + kind) * (self.size + 2)..][..self.size + 2];
        Rule { variance: numbers[0], offset: numbers[1], gain: &numbers[2..] }
    }

    /// Makes the rules of an expansion. Gives `-Σ ln s / 2`, which is `ln det H / 2` plus the log standard deviations of the
    /// states. It is NaN if `H` is not positive definite.
    #[inline(always)]
    pub fn update(
        &mut self,
        problem: &Problem,
        process: &Process<N>,
        around: &Expansion<N>,
        curvature: Curvature,
    ) -> N {
        N::outlined(
            #[inline(always)]
            || {
                if problem.is_wide {
                    self.recurse::<WIDE>(problem, process, around, curvature)
                } else {
                    self.recurse::<NARROW>(problem, process, around, curvature)
                }
            },
        )
    }

    #[inline(always)]
    fn recurse<const SIZE: usize>(
        &mut self,
        problem: &Problem,
        process: &Process<N>,
        around: &Expansion<N>,
        curvature: Curvature,
    ) -> N {
        let zero = N::constant(0.0);
        let mut later = Quadratic { matrix: [[zero; SIZE]; SIZE], slope: [zero; SIZE] };
        let mut ln_pivots = zero;
        let mut pivots = N::constant(1.0);
        for node in (0..problem.nodes.len()).rev() {
            if node + 1 < problem.nodes.len() {
                let tangent = around.tangent(problem, process, node);
                later.slope = tangent.pull_back(&later.slope);
                for _side in 0..2 {
                    let rows = later.matrix;
                    for i in 0..SIZE {
                        let pulled = tangent.pull_back(&rows[i]);
                        for j in 0..SIZE {
                            later.matrix[j][i] = pulled[j];
                        }
                    }
                }
                if curvature == Curvature::Exact {
                    later.add_bend_of_transition(process, around, node);
                    later.add_bend_of_sums(problem, around, node);
                }
            }
            later.add_observations(problem, around, node, curvature);
            for prior in problem.status_priors.iter().filter(|prior| prior.node == node) {
                let place = PLACE_OF[prior.kind()];
                later.matrix[place][place] = later.matrix[place][place] + prior.precision;
                later.slope[place] += prior.residual(process, &problem.nodes, &around.states) * prior.precision;
            }

            // The loops run to a constant, so that each place is known when they are compiled.
            for kind in 0..if SIZE == WIDE { 3 } else { 2 } {
                if kind < self.kinds {
                    let rule = &mut self.numbers[(node * self.kinds + kind) * (SIZE + 2)..][..SIZE + 2];
                    pivots = pivots * later.integrate_out(PLACE_OF[kind], process.noise(node).sd[kind].square(), rule);
                }
            }
            // On the reference path a state lies its residual above its mean.
            for kind in 0..if SIZE == WIDE { 3 } else { 2 } {
                for i in 0..SIZE {
                    later.slope[i] -= later.matrix[i][PLACE_OF[kind]] * around.residuals[node][kind];
                }
            }

            if node % NODES_IN_A_PRODUCT == 0 {
                ln_pivots += pivots.ln();
                pivots = N::constant(1.0);
            }
        }
        ln_pivots * 0.5
    }
}

impl<N: Number, const SIZE: usize> Quadratic<N, SIZE> {
    /// Writes the state's rule, and gives `1 / s`, or NaN if that is not positive.
    #[inline(always)]
    fn integrate_out(&mut self, place: usize, noise_variance: N, rule: &mut [N]) -> N {
        let row = self.matrix[place];
        let pivot = noise_variance * row[place] + 1.0;
        let variance = noise_variance / pivot;
        let offset = variance * self.slope[place];
        rule[0] = variance;
        rule[1] = offset;

        for i in 0..SIZE {
            let gain = variance * row[i];
            rule[2 + i] = gain;
            self.slope[i] -= offset * row[i];
            for j in 0..=i {
                self.matrix[i][j] -= gain * row[j];
                self.matrix[j][i] = self.matrix[i][j];
            }
        }
        N::select(pivot.above(0.0), pivot, N::constant(f64::NAN))
    }

    /// The second derivatives of the mean of the next `x`, times the slope of `J` in that mean.
    #[inline(always)]
    fn add_bend_of_transition(&mut self, process: &Process<N>, around: &Expansion<N>, node: usize) {
        let diffusion = &process.diffusion;
        let rates = &around.rates[node];
        let precision = process.noise(node + 1).per_sd[BIOMASS].square();
        let weight = around.residuals[node + 1][BIOMASS] * precision * -diffusion.step;
        let growth_slope = diffusion.growth_slope(rates.r, rates.growth);

        self.matrix[X][X] += weight * growth_slope * (diffusion.shape - 1.0);
        self.matrix[Y][Y] -= weight * rates.f;
        if SIZE == WIDE && process.kinds_of_state == 3 {
            self.matrix[W][W] += weight * rates.growth;
            self.matrix[X][W] += weight * growth_slope;
            self.matrix[W][X] = self.matrix[X][W];
        }
    }

    /// The log of a sum of exponentials has the Hessian `diag(share) - share shareᵀ`. This adds the first part, for the
    /// observations that go on past a node.
    #[inline(always)]
    fn add_bend_of_sums(&mut self, problem: &Problem, around: &Expansion<N>, node: usize) {
        let rates = &around.rates[node];
        if let Some(term) = problem.links[node].catch {
            let misfit = &around.misfits[term];
            self.add_bend_of_catch(misfit.slope * misfit.per_sum * rates.catch);
        }
        if let Some(term) = problem.links[node].effort {
            let misfit = &around.misfits[term];
            self.matrix[Y][Y] += misfit.slope * misfit.per_sum * rates.f;
        }
    }

    /// A node's catch is the exponential of `x + y`.
    #[inline(always)]
    fn add_bend_of_catch(&mut self, bend: N) {
        for i in [X, Y] {
            for j in [X, Y] {
                self.matrix[i][j] += bend;
            }
        }
    }

    /// Adds the observations whose last node this is. Each is a function of one linear form in `ξ`.
    #[inline(always)]
    fn add_observations(&mut self, problem: &Problem, around: &Expansion<N>, node: usize, curvature: Curvature) {
        let is_exact = curvature == Curvature::Exact;
        let rates = &around.rates[node];
        for number in problem.links[node].ending.clone() {
            let term = &problem.terms[number];
            let misfit = &around.misfits[number];
            let so_far = N::constant(f64::from(term.nodes.start < node));

            let mut form = [N::constant(0.0); SIZE];
            let mut bend = if is_exact { misfit.curvature } else { misfit.precision };
            match term.seen {
                Seen::Index { .. } => form[X] = N::constant(1.0),
                Seen::Catch => {
                    form[X] = rates.catch * misfit.per_sum;
                    form[Y] = form[X];
                    form[CATCH_SO_FAR] = so_far;
                    if is_exact {
                        self.add_bend_of_catch(misfit.slope * form[X]);
                        bend -= misfit.slope;
                    }
                }
                Seen::Effort { .. } => {
                    form[Y] = rates.f * misfit.per_sum;
                    if SIZE == WIDE {
                        form[EFFORT_SO_FAR] = so_far;
                    }
                    if is_exact {
                        self.matrix[Y][Y] += misfit.slope * form[Y];
                        bend -= misfit.slope;
                    }
                }
            }

            for i in 0..SIZE {
                self.slope[i] += misfit.slope * form[i];
                let weighted = bend * form[i];
                for j in 0..SIZE {
                    self.matrix[i][j] += weighted * form[j];
                }
            }
        }
    }
}
