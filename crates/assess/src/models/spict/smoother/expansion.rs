//! The value and the derivatives of `J` along a reference path.

use shoal_lanes::Number;
use shoal_model::likelihood::HALF_LN_TAU;

use super::problem::Problem;
use crate::models::spict::process::{BIOMASS, FISHING, NodeRates, PRODUCTIVITY, Process, State};
use crate::models::spict::term::{Seen, Term};

/// The places in `ξ`, which holds changes from the reference path. The last two are left off unless the problem is wide.
pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;
/// The change in the log of the catch that is under way, from its nodes before this one.
pub(super) const CATCH_SO_FAR: usize = 2;
pub(super) const W: usize = 3;
pub(super) const EFFORT_SO_FAR: usize = 4;
pub(super) const NARROW: usize = 3;
pub(super) const WIDE: usize = 5;
/// The place in `ξ` of each kind of state.
pub(super) const PLACE_OF: [usize; 3] = [X, Y, W];

/// An observation's part of `J`, as a function of its predicted logarithm.
#[derive(Clone, Copy)]
pub(super) struct Misfit<N> {
    pub slope: N,
    pub curvature: N,
    /// The part of the curvature that is always positive. It is all of it, unless the error is robust.
    pub precision: N,
    /// One over the sum of the rates of its nodes. A node's rate times this is its share of the observation.
    pub per_sum: N,
}

pub(crate) struct Expansion<N> {
    /// The reference path.
    pub states: Vec<State<N>>,
    pub rates: Vec<NodeRates<N>>,
    /// Each state, less its mean given the node before.
    pub(super) residuals: Vec<State<N>>,
    /// One for each term of the problem.
    pub(super) misfits: Vec<Misfit<N>>,
}

/// The derivatives of the next node's `ξ` by this node's.
pub(super) struct Tangent<N> {
    /// Of the next `x`.
    pub by_x: N,
    pub by_y: N,
    pub by_w: N,
    pub productivity_kept: N,
    pub catch: RunningSum<N>,
    pub effort: RunningSum<N>,
}

/// How a node adds to an observation that goes on past it.
#[derive(Clone, Copy)]
pub(super) struct RunningSum<N> {
    /// Zero if there is no such observation.
    pub share: N,
    /// Whether the observation began before this node. If not, the sum starts anew.
    pub is_carried: bool,
}

impl<N: Number> Expansion<N> {
    pub fn new(problem: &Problem) -> Self {
        let zero = N::constant(0.0);
        let nodes = problem.nodes.len();
        Self {
            states: vec![[zero; 3]; nodes],
            rates: vec![NodeRates::zero(); nodes],
            residuals: vec![[zero; 3]; nodes],
            misfits: vec![Misfit { slope: zero, curvature: zero, precision: zero, per_sum: zero }; problem.terms.len()],
        }
    }

    /// Expands around `states`. Gives `J`, without the normalising constants of the states and of the priors on status.
    #[inline(always)]
    pub fn update(&mut self, problem: &Problem, process: &Process<N>, values: &[N]) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let mut squares = N::constant(0.0);
                let mut mean = process.first_mean;
                for (node, facts) in problem.nodes.iter().enumerate() {
                    let state = &self.states[node];
                    mean[FISHING] = mean[FISHING] + facts.ln_f_change;
                    for kind in 0..process.kinds_of_state {
                        self.residuals[node][kind] = state[kind] - mean[kind];
                        squares += (self.residuals[node][kind] * process.noise(node).per_sd[kind]).square();
                    }
                    self.rates[node] = process.rates(facts, state);
                    mean = process.expected(state, &self.rates[node]);
                }
                for prior in &problem.status_priors {
                    squares += prior.residual(process, &problem.nodes, &self.states).square() * prior.precision;
                }

                let mut sum = squares * 0.5;
                for number in 0..problem.terms.len() {
                    sum += self.expand_term(number, &problem.terms[number], process, values);
                }
                sum
            },
        )
    }

    /// Gives minus the log likelihood of one observation.
    #[inline(always)]
    fn expand_term(&mut self, number: usize, term: &Term, process: &Process<N>, values: &[N]) -> N {
        let prediction = term.predict(process, values, &self.states, &self.rates);
        let mut residual = prediction.ln_value - term.ln_value;
        if let Seen::Index { q } = term.seen {
            residual += values[q].ln();
        }

        let variance = term.error.variance_with(values[term.sd].square());
        let mut precision = variance.recip();
        let square = residual.square() * precision;
        let mut curvature = precision;
        let mut loss = square * 0.5;
        if let Some(slots) = term.outliers {
            // The error is a mixture. Its precision is that of each part, weighted by the chance that it is of that part.
            let outliers = slots.at(values);
            let usual = outliers.chance_of_usual(square);
            let gap = -outliers.factor.square().recip() + 1.0;
            let relative = (usual - 1.0) * gap + 1.0;
            curvature = precision * (relative - square * usual * (-usual + 1.0) * gap.square());
            precision = precision * relative;
            loss = -outliers.ln_kernel(square);
        }

        let weight = term.error.weight;
        self.misfits[number] = Misfit {
            slope: residual * precision * weight,
            curvature: curvature * weight,
            precision: precision * weight,
            per_sum: prediction.sum.recip(),
        };
        (loss + variance.ln() * 0.5 + HALF_LN_TAU) * weight
    }

    #[inline(always)]
    pub(super) fn tangent(&self, problem: &Problem, process: &Process<N>, node: usize) -> Tangent<N> {
        let rates = &self.rates[node];
        let step = process.diffusion.step;
        let links = &problem.links[node];
        Tangent {
            by_x: process.diffusion.growth_slope(rates.r, rates.growth) * step + 1.0,
            by_y: rates.f * -step,
            by_w: rates.growth * step,
            productivity_kept: process.productivity_kept,
            catch: self.running_sum(problem, links.catch, node, rates.catch),
            effort: self.running_sum(problem, links.effort, node, rates.f),
        }
    }

    #[inline(always)]
    fn running_sum(&self, problem: &Problem, term: Option<usize>, node: usize, rate: N) -> RunningSum<N> {
        match term {
            Some(term) => RunningSum {
                share: rate * self.misfits[term].per_sum,
                is_carried: problem.terms[term].nodes.start < node,
            },
            None => RunningSum { share: N::constant(0.0), is_carried: false },
        }
    }
}

impl<N: Number> RunningSum<N> {
    #[inline(always)]
    pub fn carried(&self, so_far: N) -> N {
        if self.is_carried { so_far } else { N::constant(0.0) }
    }
}

impl<N: Number> Tangent<N> {
    /// From the slopes of something in the next node's `ξ` to its slopes in this node's: `Aᵀ v`.
    #[inline(always)]
    pub fn pull_back<const SIZE: usize>(&self, next: &[N; SIZE]) -> [N; SIZE] {
        let mut this = *next;
        let through_catch = self.catch.share * next[CATCH_SO_FAR];
        this[X] = self.by_x.times_plus(next[X], through_catch);
        this[Y] = self.by_y.times_plus(next[X], next[Y] + through_catch);
        this[CATCH_SO_FAR] = self.catch.carried(next[CATCH_SO_FAR]);
        if SIZE == WIDE {
            this[Y] += self.effort.share * next[EFFORT_SO_FAR];
            this[W] = self.by_w.times_plus(next[X], self.productivity_kept * next[W]);
            this[EFFORT_SO_FAR] = self.effort.carried(next[EFFORT_SO_FAR]);
        }
        this
    }
}

const _: () = assert!(PLACE_OF[BIOMASS] == X && PLACE_OF[FISHING] == Y && PLACE_OF[PRODUCTIVITY] == W);
