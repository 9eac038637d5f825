//! The backward information filter of the linear model, and the forward pass that it guides.
//!
//! What the data of year `t` and later say of its state `x` is one quadratic, in which `x'` is the state a year before:
//!
//! ```text
//! ln ψ(x) = -J x² / 2 + (h - L x' - Σ coupling × level) x
//! ```
//!
//! The dynamics give `x ~ N(a x' + b, v)`. The product of the two is normal, with variance `s v` and mean
//! `s (a x' + b + v (h - L x' - …))`, where `s = 1 / (1 + v J)`. Integrating `x` out leaves a quadratic in `x'`, which is
//! added to the year before:
//!
//! ```text
//! J' += s (a² J + 2 a L - v L²)
//! h' += s (a (h - J b) - L (b + v h))
//! coupling' += s (a - v L) coupling
//! ```
//!
//! Nothing is divided by `v`, which is zero in a model with no process error.

use shoal_lanes::Number;
use shoal_model::{Production, Step};

use super::levels::Levels;
use super::linearise::{LinearYear, Linearisation};
use super::status::StatusStandIn;
use crate::inputs::Timing;
use crate::layout::{Datum, Layout, zeros};
use crate::models::production::transition::{Errors, Transition};

/// So many values of `s` are multiplied before one logarithm is taken. More could underflow.
const FACTORS_IN_A_PRODUCT: usize = 8;

/// The quadratic of one year.
#[derive(Clone, Copy)]
struct Quadratic<N> {
    /// `J`.
    precision: N,
    /// `h`. Once the levels are settled, their terms are part of it.
    information: N,
    /// `L`, which comes from observations that fall between this state and the one before.
    cross_precision: N,
    /// `s`: the share of the dynamics' variance that the data leave.
    variance_left: N,
}

impl<N: Number> Quadratic<N> {
    /// The slope of `ln ψ` at the mean of the guided state. That mean lies `v` times this from what the dynamics expect.
    #[inline(always)]
    fn score(&self, expected: N, state_before: N) -> N {
        self.variance_left * (self.information - self.cross_precision * state_before - self.precision * expected)
    }
}

/// An observation of year `t`, taken as `y ~ N(level + this_share × x(t) + next_share × x(t + 1), ·)`.
struct LinearObservation<N> {
    y: N,
    this_share: N,
    next_share: Option<N>,
}

pub(super) struct Smoother<N> {
    /// One for each state.
    quadratics: Vec<Quadratic<N>>,
    /// For each state, one value for each level.
    couplings: Vec<N>,
    levels: Levels<N>,
    status_priors: Vec<StatusStandIn>,
}

impl<N: Number> Smoother<N> {
    pub fn new(layout: &Layout) -> Self {
        let zero = N::constant(0.0);
        let empty = Quadratic { precision: zero, information: zero, cross_precision: zero, variance_left: zero };
        let states = layout.grid.years() + 1;
        let levels = Levels::new(layout);
        Self {
            quadratics: vec![empty; states],
            couplings: zeros(states * levels.count()),
            levels,
            status_priors: StatusStandIn::all(layout),
        }
    }

    /// The levels, after [`settle_levels`](Self::settle_levels).
    #[inline(always)]
    pub fn levels(&self) -> &[N] {
        &self.levels.information
    }

    /// Starts each year's quadratic from that year's own observations and status priors.
    #[inline(always)]
    #[allow(clippy::too_many_arguments, reason = "each is a separate part of the point, borrowed from its owner")]
    pub fn gather(
        &mut self,
        layout: &Layout,
        model: &Transition,
        linear: &Linearisation<N>,
        values: &[N],
        production: &Production<N>,
        ln_k: N,
        precisions: &[N],
    ) {
        N::outlined(
            #[inline(always)]
            || {
                let zero = N::constant(0.0);
                for quadratic in &mut self.quadratics {
                    quadratic.precision = zero;
                    quadratic.information = zero;
                    quadratic.cross_precision = zero;
                }
                self.couplings.fill(zero);
                self.levels.reset(layout);

                for (number, series) in layout.observations.series.iter().enumerate() {
                    // The level of a catchability that is not collapsed is known, and comes off the observations.
                    let level = self.levels.of_series[number];
                    let known_level =
                        if let (None, Some(q)) = (level, series.q) { values[q].ln() + ln_k } else { zero };
                    for i in series.range.clone() {
                        let datum = &layout.observations.data[i];
                        let seen = LinearObservation::new(datum, known_level, &linear.years, production.step);
                        self.observe(datum.step, &seen, level, precisions[i]);
                    }
                }

                for prior in &self.status_priors {
                    let quadratic = &mut self.quadratics[prior.year];
                    quadratic.precision += N::constant(prior.precision);
                    quadratic.information += prior.implied_state(production, ln_k, &model.catch) * prior.precision;
                }
            },
        );
    }

    #[inline(always)]
    fn observe(&mut self, t: usize, seen: &LinearObservation<N>, level: Option<usize>, precision: N) {
        self.observe_state(t, seen.this_share, seen.y, level, precision);
        if let Some(next_share) = seen.next_share {
            self.observe_state(t + 1, next_share, seen.y, level, precision);
            self.quadratics[t + 1].cross_precision += precision * seen.this_share * next_share;
        }
        if let Some(level) = level {
            self.levels.observe(level, precision, seen.y);
        }
    }

    /// Adds the terms of one observation that hold one state, and no other.
    #[inline(always)]
    fn observe_state(&mut self, t: usize, share: N, y: N, level: Option<usize>, precision: N) {
        let weight = precision * share;
        self.quadratics[t].precision += weight * share;
        self.quadratics[t].information += weight * y;
        if let Some(level) = level {
            self.couplings[t * self.levels.count() + level] += weight;
        }
    }

    /// Integrates out each state, from the last to the first.
    #[inline(always)]
    pub fn pass_backwards(&mut self, linear: &Linearisation<N>, process_variance: N) {
        N::outlined(
            #[inline(always)]
            || {
                // A large process error carries the stock to where the dynamics bend, and where later data say less of it
                // than the tangents claim. Fading what is passed back keeps the proposal from being narrower than the truth.
                let fading = (process_variance + 1.0).recip();
                let count = self.levels.count();

                for t in (0..self.quadratics.len()).rev() {
                    let LinearYear { slope, intercept, .. } = linear.years[t];
                    let Quadratic { precision, information, cross_precision, .. } = self.quadratics[t];
                    let variance = linear.years[t].variance(process_variance);
                    let variance_left = (variance * precision + 1.0).recip();
                    self.quadratics[t].variance_left = variance_left;

                    // The guided mean of this state is `mean_intercept + mean_slope × x'`, with the levels at zero.
                    let mean_intercept = variance_left * variance.times_plus(information, intercept);
                    let mean_slope = variance_left * (slope - variance * cross_precision);

                    let (earlier_couplings, later_couplings) = self.couplings.split_at_mut(t * count);
                    let couplings = &later_couplings[..count];
                    self.levels.integrate_out(couplings, mean_intercept, variance_left * variance);
                    if t == 0 {
                        break;
                    }

                    let faded_mean_slope = mean_slope * fading;
                    let faded_slope = variance_left * slope * fading;
                    let before = &mut self.quadratics[t - 1];
                    before.precision +=
                        faded_slope * (precision * slope + cross_precision) + faded_mean_slope * cross_precision;
                    before.information +=
                        faded_slope * (information - precision * intercept) - cross_precision * mean_intercept * fading;
                    for (entry, &coupling) in earlier_couplings[(t - 1) * count..].iter_mut().zip(couplings) {
                        *entry = faded_mean_slope.times_plus(coupling, *entry);
                    }
                }
            },
        );
    }

    /// Draws the levels, or with no deviates takes their mean, and puts them into each year's quadratic. With deviates it
    /// gives the log of one over the spread of the levels.
    #[inline(always)]
    pub fn settle_levels(&mut self, deviates: Option<&[N]>) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let ln_narrowing = self.levels.solve(deviates);
                let by_year = self.couplings.chunks_exact(self.levels.count().max(1));
                for (quadratic, couplings) in self.quadratics.iter_mut().zip(by_year) {
                    for (&coupling, &level) in couplings.iter().zip(&self.levels.information) {
                        quadratic.information -= coupling * level;
                    }
                }
                ln_narrowing
            },
        )
    }

    /// One Gauss-Newton step: moves the reference path towards the mean of the linear model.
    #[inline(always)]
    pub fn move_reference_path(&self, linear: &mut Linearisation<N>, process_variance: N) {
        let mut state = N::constant(0.0);
        for (year, quadratic) in linear.years.iter_mut().zip(&self.quadratics) {
            let expected = year.expected(state);
            let score = quadratic.score(expected, state);
            state = year.variance(process_variance).times_plus(score, expected);
            year.move_towards(state, year.catch_effect * score);
        }
    }

    /// Each year's errors are drawn with `√s` of the spread that the dynamics alone give them, which raises their density.
    #[inline(always)]
    pub fn add_ln_narrowing(&self, ln_density: &mut N) {
        for quadratics in self.quadratics.chunks(FACTORS_IN_A_PRODUCT) {
            let mut product = N::constant(1.0);
            for quadratic in quadratics {
                product = product * quadratic.variance_left;
            }
            *ln_density -= product.ln() * 0.5;
        }
    }

    /// The source of errors for the model's own run through the years.
    #[inline(always)]
    pub fn forward_pass<'a>(
        &'a self,
        model: &Transition,
        linear: &'a Linearisation<N>,
        process_sd: N,
        deviates: &'a [N],
    ) -> impl Errors<N> + use<'a, N> {
        let catch_errors = if model.catch_errors.is_some() { model.years() } else { 0 };
        let (catch_deviates, state_deviates) = deviates.split_at(catch_errors);
        ForwardPass { years: &linear.years, quadratics: &self.quadratics, process_sd, catch_deviates, state_deviates }
    }
}

impl<N: Number> LinearObservation<N> {
    #[inline(always)]
    fn new(datum: &Datum, known_level: N, years: &[LinearYear<N>], step: Step) -> Self {
        let y = -known_level + datum.y;
        match datum.timing {
            Timing::At(0.0) => Self { y, this_share: N::constant(1.0), next_share: None },
            Timing::At(fraction) => {
                Self { y, this_share: N::constant(1.0 - fraction), next_share: Some(N::constant(fraction)) }
            }
            Timing::Mean => {
                // Only in the discrete step does the mean depend on the next state: it is that of the year's two ends.
                let this = &years[datum.step];
                let next = &years[datum.step + 1];
                let this_share = this.ln_mean_slope;
                let next_share = if step == Step::Discrete { -this_share + 1.0 } else { N::constant(0.0) };
                let intercept = this.ln_mean - this_share * this.reference - next_share * next.reference;
                Self { y: y - intercept, this_share, next_share: Some(next_share) }
            }
        }
    }
}

/// Draws a year's catch error with the next state integrated out, and then that state given the catch.
struct ForwardPass<'a, N> {
    years: &'a [LinearYear<N>],
    quadratics: &'a [Quadratic<N>],
    process_sd: N,
    /// Empty if the catches are exact.
    catch_deviates: &'a [N],
    /// Empty if there is no process error.
    state_deviates: &'a [N],
}

impl<N: Number> Errors<N> for ForwardPass<'_, N> {
    #[inline(always)]
    fn catch_error(&mut self, year: usize, ln_depletion: N) -> N {
        let tangent = &self.years[year + 1];
        let quadratic = &self.quadratics[year + 1];
        let score = quadratic.score(tangent.expected(ln_depletion), ln_depletion);
        let sd = ((self.process_sd.square() * quadratic.precision + 1.0) * quadratic.variance_left).sqrt();
        tangent.catch_effect.times_plus(score, sd * self.catch_deviates[year])
    }

    #[inline(always)]
    fn state(&mut self, year: usize, expected: N, previous: N) -> N {
        let Some(&deviate) = self.state_deviates.get(year) else { return expected };
        let quadratic = &self.quadratics[year];
        let variance = self.process_sd.square();

        // The catch error is drawn already, so only the process error is left to narrow.
        let variance_left = if self.catch_deviates.is_empty() {
            quadratic.variance_left
        } else {
            (variance * quadratic.precision + 1.0).recip()
        };
        let noise = variance_left.sqrt() * self.process_sd * deviate;
        let information = quadratic.information - quadratic.cross_precision * previous;
        variance_left.times_plus(expected, (variance_left * variance).times_plus(information, noise))
    }
}
