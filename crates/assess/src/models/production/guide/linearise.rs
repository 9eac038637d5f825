//! The reference path, and the tangents of the dynamics along it.

use shoal_lanes::{Dual, Mask, Number};
use shoal_model::{Production, Step};

use crate::inputs::Timing;
use crate::layout::Layout;
use crate::models::growth::Resolved;
use crate::models::production::transition::Transition;

/// The reference path stays between these log depletions, 6e-6 K and 20 K, where tangents are still of use.
const LOWEST_STATE: f64 = -12.0;
const HIGHEST_STATE: f64 = 3.0;
/// One iteration moves a state by at most this much. The step is far from linear over more, and a full move can
/// overshoot into a crash.
const LARGEST_MOVE: f64 = 0.8;
/// The reference path's catch errors stay within so many standard deviations.
const LARGEST_CATCH_ERROR: f64 = 4.0;

/// A blind guess puts the stock this far below its first log depletion, but at no less than so many times the year's
/// catch, so that it survives. Its log depletion is at most `HIGHEST_GUESS`.
const GUESSED_DECLINE: f64 = 0.5;
const GUESSED_BIOMASS_PER_CATCH: f64 = 1.5;
const HIGHEST_GUESS: f64 = 0.5;

/// Near a crash the logarithm of the step has a useless, steep tangent. So it is never expanded at less than this share
/// of the reference path's own next depletion.
const LEAST_SHARE_OF_NEXT: f64 = 0.4;
/// Likewise, a year's mean depletion counts as at least this share of that at its start.
const LEAST_SHARE_OF_START: f64 = 0.2;

/// The tangent of the step into one year: `x = slope × x_before + intercept + catch_effect × e_before + σ ε`.
///
/// So entry `t` holds the step that takes the catch of year `t - 1`, but the mean and the harvest rate of year `t`.
/// No step leads into the first year: its slopes are zero, and its intercept is the log of the initial depletion.
#[derive(Clone, Copy)]
pub(super) struct LinearYear<N> {
    /// The reference path's state, and the latent error of the catch that led to it.
    pub reference: N,
    pub reference_catch_error: N,

    pub slope: N,
    pub intercept: N,
    pub catch_effect: N,

    /// The log of this year's mean depletion on the reference path, and its slope in this year's state.
    pub ln_mean: N,
    pub ln_mean_slope: N,

    /// This year's harvest rate on the reference path, with its slopes in the state and in the catch error.
    pub harvest_rate: Dual<N, 2>,

    /// `exp(reference)`.
    depletion: N,
    /// The depletion at which the logarithm of the step is expanded.
    expansion_point: N,
}

pub(super) struct Linearisation<N> {
    /// One for each state: each year of catch, and the year after.
    pub years: Vec<LinearYear<N>>,
    /// Whether any observation sees a year's mean.
    needs_means: bool,
    /// Whether any sees its fishing.
    needs_harvest_rates: bool,
}

impl<N: Number> Linearisation<N> {
    pub fn new(layout: &Layout) -> Self {
        let zero = N::constant(0.0);
        let year = LinearYear {
            reference: zero,
            reference_catch_error: zero,
            slope: zero,
            intercept: zero,
            catch_effect: zero,
            ln_mean: zero,
            ln_mean_slope: zero,
            harvest_rate: Dual::fixed(zero),
            depletion: zero,
            expansion_point: zero,
        };
        Self {
            years: vec![year; layout.grid.years() + 1],
            needs_means: layout.observations.data.iter().any(|datum| datum.timing == Timing::Mean),
            needs_harvest_rates: layout.observations.series.iter().any(|series| series.sees.follows_fishing()),
        }
    }

    /// Takes the sampler's prediction of the states as the reference path.
    #[inline(always)]
    pub fn start_at(&mut self, states: &[N]) {
        for (year, &state) in self.years.iter_mut().zip(states) {
            year.reference = state.within(LOWEST_STATE, HIGHEST_STATE);
            year.reference_catch_error = N::constant(0.0);
        }
    }

    /// Takes a constant stock as the reference path, and raises it in each year whose catch needs more.
    #[inline(always)]
    pub fn start_blind(&mut self, catch: &[f64], ln_k: N, ln_initial: N) {
        for (t, year) in self.years.iter_mut().enumerate() {
            let least_biomass = GUESSED_BIOMASS_PER_CATCH * catch.get(t).copied().unwrap_or(0.0);
            let least_state = -ln_k + least_biomass.max(f64::MIN_POSITIVE).ln();
            year.reference = least_state.larger(ln_initial - GUESSED_DECLINE).within(LOWEST_STATE, HIGHEST_GUESS);
            year.reference_catch_error = N::constant(0.0);
        }
    }

    /// Takes the tangents anew. `has_moved` says that the reference path's catch errors may not be zero.
    #[inline(always)]
    pub fn update(&mut self, model: &Transition, values: &[N], stock: &Resolved<N>, ln_initial: N, has_moved: bool) {
        N::outlined(
            #[inline(always)]
            || {
                // Derivatives are carried in two directions: the state, and the catch error.
                let production = Production::new(stock.production.curve.held::<2>(), stock.production.step);
                let per_k = stock.k.recip();

                // The three loops are kept apart and short, so that the processor can work on several years at once.
                for year in &mut self.years {
                    year.depletion = year.reference.exp();
                }
                for t in 0..model.years() {
                    let Ok([this, next]) = self.years.get_disjoint_mut([t, t + 1]) else { break };
                    let mut catch = Dual::fixed(per_k * model.catch[t]);
                    if let Some(catch_errors) = &model.catch_errors {
                        let sdlog = catch_errors.sdlog(t, values);
                        let error = catch_errors.standardised(Dual::<N>::variable(next.reference_catch_error, 0));
                        // A latent error of zero leaves the catch as reported, unless catches are only under-reported.
                        if has_moved || catch_errors.is_one_sided {
                            catch.value = catch.value * (sdlog * error.value).exp();
                        }
                        catch.slopes[1] = catch.value * sdlog * error.slopes[0];
                    }
                    let harvest_rate = take_tangent(&production, catch, this, next, self.needs_means);
                    if self.needs_harvest_rates {
                        this.harvest_rate = harvest_rate;
                    }
                }
                for year in &mut self.years[1..] {
                    year.intercept += year.expansion_point.ln();
                }
                self.years[0].intercept = ln_initial;
            },
        );
    }
}

/// Fills in the tangent of the step from `this` year into the `next`, but for the `ln expansion_point` of its
/// intercept. Gives the year's harvest rate.
#[inline(always)]
fn take_tangent<N: Number>(
    production: &Production<Dual<N, 2>>,
    catch: Dual<N, 2>,
    this: &mut LinearYear<N>,
    next: &mut LinearYear<N>,
    needs_means: bool,
) -> Dual<N, 2> {
    let state = Dual::variable(this.reference, 0);
    let depletion = this.dual_depletion();
    let mut outcome = production.advance_from(depletion, state, catch);

    // Where no F takes the catch, the continuous step has no value at all. The discrete one still shows the way back.
    let is_lost = !outcome.next.magnitude().below(f64::INFINITY);
    if production.step == Step::Continuous && is_lost.any() {
        let discrete = Production::new(production.curve, Step::Discrete).advance_from(depletion, state, catch);
        outcome.next = Dual::select(is_lost, discrete.next, outcome.next);
        outcome.mean = Dual::select(is_lost, discrete.mean, outcome.mean);
        outcome.harvest_rate = Dual::select(is_lost, discrete.harvest_rate, outcome.harvest_rate);
    }

    // Near a point p, ln P ≈ ln p + P / p - 1. That has a value even where the step gives P ≤ 0.
    next.expansion_point = outcome.next.value.larger(next.depletion * LEAST_SHARE_OF_NEXT);
    let per_point = next.expansion_point.recip();
    next.slope = outcome.next.slopes[0] * per_point;
    next.catch_effect = outcome.next.slopes[1] * per_point;
    next.intercept = outcome.next.value * per_point
        - 1.0
        - next.slope * this.reference
        - next.catch_effect * next.reference_catch_error;

    if needs_means {
        let mean = production.step.mean_depletion(outcome.mean, Dual::fixed(next.reference));
        let value = mean.value.larger(this.depletion * LEAST_SHARE_OF_START);
        this.ln_mean = value.ln();
        this.ln_mean_slope = mean.slopes[0] / value;
    }
    outcome.harvest_rate
}

impl<N: Number> LinearYear<N> {
    /// The reference path's depletion, with its slopes in the state and in the catch error.
    #[inline(always)]
    pub fn dual_depletion(&self) -> Dual<N, 2> {
        Dual { value: self.depletion, slopes: [self.depletion, N::constant(0.0)] }
    }

    /// What the tangent expects of this state, with no errors.
    #[inline(always)]
    pub fn expected(&self, state_before: N) -> N {
        self.slope.times_plus(state_before, self.intercept)
    }

    /// The variance of this state given the one before: that of the process error and of the catch error together.
    #[inline(always)]
    pub fn variance(&self, process_sd: N) -> N {
        self.catch_effect.times_plus(self.catch_effect, process_sd.square())
    }

    /// Moves the reference path towards a state, and to a catch error.
    #[inline(always)]
    pub fn move_towards(&mut self, state: N, catch_error: N) {
        let change = (state - self.reference).within(-LARGEST_MOVE, LARGEST_MOVE);
        self.reference = (self.reference + change).within(LOWEST_STATE, HIGHEST_STATE);
        self.reference_catch_error = catch_error.within(-LARGEST_CATCH_ERROR, LARGEST_CATCH_ERROR);
    }
}
