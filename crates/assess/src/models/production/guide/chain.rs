//! The smoother for the usual case, in which only neighbouring years are linked: a backward information filter, and the
//! forward pass that it guides. A year's catch error and process error are integrated out together.
//!
//! What the data of year `t` and later say of its state `x` is one quadratic, in which `x'` is the state a year before:
//!
//! ```text
//! ln ψ(x) = -J x² / 2 + (h - L x' - Σ coupling × level) x
//! ```
//!
//! `ψ` is the likelihood of those data. A *coupling* is the entry of the precision matrix between a state and a level.
//!
//! The dynamics give `x ~ N(a x' + b, v)`, with `v = c² + σ²` for the catch error and the process error together.
//! The product of the two is normal, with variance `s v` and mean `s (a x' + b + v (h - L x' - …))`, where
//! `s = 1 / (1 + v J)`. Integrating `x` out leaves a quadratic in `x'`, which is added to the year before:
//!
//! ```text
//! J' += s (a² J + 2 a L - v L²)
//! h' += s (a (h - J b) - L (b + v h))
//! coupling' += s (a - v L) coupling
//! ```
//!
//! What is passed back *fades*: it is found as if `v` were larger by so much that `s` is divided by `1 + σ²`. So the filter
//! is not exact even for linear dynamics. `band` has no fading.
//!
//! Nothing is divided by `v`, which is zero in a model with no process error.

use shoal_lanes::Number;

use super::levels::Levels;
use super::linearise::{LinearYear, Linearisation};
use super::smoother::{FACTORS_IN_A_PRODUCT, KnownPart, LinearObservation, Problem, Smoother};
use super::status::StatusStandIn;
use crate::layout::{Layout, zeros};
use crate::models::production::process_error::Noise;
use crate::models::production::transition::Errors;

/// Keeps a quotient finite after the last observation, where no data speak of a state.
const LEAST_PRECISION: f64 = 1e-9;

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
    /// The slope of `ln ψ` at the guided state's mean. That mean lies `v` times this from what the dynamics expect.
    #[inline(always)]
    fn score(&self, expected: N, state_before: N) -> N {
        self.variance_left * (self.information - self.cross_precision * state_before - self.precision * expected)
    }
}

pub(super) struct Chain<N> {
    /// One for each state.
    quadratics: Vec<Quadratic<N>>,
    /// For each state, one value for each level.
    couplings: Vec<N>,
    levels: Levels<N>,
    status_priors: Vec<StatusStandIn>,
}

impl<N: Number> Chain<N> {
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

    /// Starts each year's quadratic from that year's own observations and status priors.
    #[inline(always)]
    fn gather(&mut self, problem: &Problem<N>, linear: &Linearisation<N>) {
        let zero = N::constant(0.0);
        for quadratic in &mut self.quadratics {
            quadratic.precision = zero;
            quadratic.information = zero;
            quadratic.cross_precision = zero;
        }
        self.couplings.fill(zero);
        self.levels.reset(problem.layout);

        let observations = &problem.layout.observations;
        let step = problem.stock.production.step;
        for (number, series) in observations.series.iter().enumerate() {
            let level = self.levels.of_series[number];
            let known = KnownPart::new(problem, series, level.is_some());
            for i in series.range.clone() {
                let datum = &observations.data[i];
                let seen = LinearObservation::new(datum, known.taken_from(datum), &linear.years, step);
                self.observe(datum.step, &seen, level, problem.precisions[i]);
            }
        }

        for prior in &self.status_priors {
            let quadratic = &mut self.quadratics[prior.year];
            quadratic.precision += N::constant(prior.precision);
            quadratic.information += prior.implied_state(problem) * prior.precision;
        }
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
    fn integrate_out_states(&mut self, linear: &Linearisation<N>, noise: &Noise<N>) {
        // A large process error carries the stock to where the dynamics bend, and where later data say less of it than
        // the tangents claim. Fading what is passed back keeps the proposal from being narrower than the truth.
        let fading = (noise.sd.square() + 1.0).recip();
        let count = self.levels.count();

        for t in (0..self.quadratics.len()).rev() {
            let LinearYear { slope, intercept, .. } = linear.years[t];
            let Quadratic { precision, information, cross_precision, .. } = self.quadratics[t];
            let variance = linear.years[t].variance(noise.innovation_sd(t));
            let variance_left = (variance * precision + 1.0).recip();
            self.quadratics[t].variance_left = variance_left;

            // The levels must see the same wider variance, or the fading would pull them towards a stock at K.
            let faded_left = variance_left * fading;
            let faded_variance =
                variance_left.times_plus(variance, noise.sd.square() / (precision + LEAST_PRECISION)) * fading;

            // The guided mean of this state is `mean_intercept + mean_slope × x'`, with the levels at zero.
            let mean_intercept = faded_variance.times_plus(information, faded_left * intercept);
            let mean_slope = faded_left * slope - faded_variance * cross_precision;

            let (earlier_couplings, later_couplings) = self.couplings.split_at_mut(t * count);
            let couplings = &later_couplings[..count];
            self.levels.integrate_out(couplings, mean_intercept, faded_variance);
            if t == 0 {
                break;
            }

            let faded_slope = faded_left * slope;
            let before = &mut self.quadratics[t - 1];
            before.precision += faded_slope * (precision * slope + cross_precision) + mean_slope * cross_precision;
            before.information +=
                faded_slope * (information - precision * intercept) - cross_precision * mean_intercept;
            for (entry, &coupling) in earlier_couplings[(t - 1) * count..].iter_mut().zip(couplings) {
                *entry = mean_slope.times_plus(coupling, *entry);
            }
        }
    }
}

impl<N: Number> Smoother<N> for Chain<N> {
    #[inline(always)]
    fn pass_backwards(&mut self, problem: &Problem<N>, linear: &Linearisation<N>) {
        N::outlined(
            #[inline(always)]
            || {
                self.gather(problem, linear);
                self.integrate_out_states(linear, &problem.noise);
            },
        );
    }

    #[inline(always)]
    fn settle_levels(&mut self, deviates: Option<&[N]>) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let ln_narrowing = self.levels.solve(deviates);
                let by_year = self.couplings.chunks_exact(self.levels.count().max(1));
                for (quadratic, couplings) in self.quadratics.iter_mut().zip(by_year) {
                    self.levels.take_from(&mut quadratic.information, couplings);
                }
                ln_narrowing
            },
        )
    }

    #[inline(always)]
    fn levels(&self) -> &[N] {
        &self.levels.information
    }

    #[inline(always)]
    fn move_reference_path(&mut self, linear: &mut Linearisation<N>, noise: &Noise<N>) {
        let mut state = N::constant(0.0);
        for (t, (year, quadratic)) in linear.years.iter_mut().zip(&self.quadratics).enumerate() {
            let expected = year.expected(state);
            let score = quadratic.score(expected, state);
            state = year.variance(noise.innovation_sd(t)).times_plus(score, expected);
            year.move_towards(state, year.catch_effect * score);
        }
    }

    #[inline(always)]
    fn add_ln_narrowing(&self, ln_density: &mut N) {
        for quadratics in self.quadratics.chunks(FACTORS_IN_A_PRODUCT) {
            let mut product = N::constant(1.0);
            for quadratic in quadratics {
                product = product * quadratic.variance_left;
            }
            *ln_density -= product.ln() * 0.5;
        }
    }

    #[inline(always)]
    fn forward_pass<'a>(
        &'a mut self,
        linear: &'a Linearisation<N>,
        noise: Noise<N>,
        catch_deviates: &'a [N],
        state_deviates: &'a [N],
    ) -> impl Errors<N> {
        ForwardPass { years: &linear.years, quadratics: &self.quadratics, noise, catch_deviates, state_deviates }
    }
}

/// Draws a year's catch error with the next state integrated out, and then that state given the catch.
///
/// The data leave the catch error the variance `s (1 + σ² J)`, and the state the share `1 / (1 + σ² J)` of `σ²`. The
/// product of the two is `s`, so `add_ln_narrowing` counts one `s` for both draws.
struct ForwardPass<'a, N> {
    years: &'a [LinearYear<N>],
    quadratics: &'a [Quadratic<N>],
    noise: Noise<N>,
    catch_deviates: &'a [N],
    state_deviates: &'a [N],
}

impl<N: Number> Errors<N> for ForwardPass<'_, N> {
    #[inline(always)]
    fn catch_error(&mut self, year: usize, ln_depletion: N) -> N {
        let tangent = &self.years[year + 1];
        let quadratic = &self.quadratics[year + 1];
        let process_variance = self.noise.innovation_sd(year + 1).square();
        let score = quadratic.score(tangent.expected(ln_depletion), ln_depletion);
        let sd = ((process_variance * quadratic.precision + 1.0) * quadratic.variance_left).sqrt();
        tangent.catch_effect.times_plus(score, sd * self.catch_deviates[year])
    }

    #[inline(always)]
    fn state(&mut self, year: usize, mean: N, sd: N, previous: N) -> N {
        let Some(&deviate) = self.state_deviates.get(year) else { return mean };
        let quadratic = &self.quadratics[year];

        // The catch error is drawn already, so only the process error is left to narrow.
        let variance_left = if self.catch_deviates.is_empty() {
            quadratic.variance_left
        } else {
            (sd.square() * quadratic.precision + 1.0).recip()
        };
        let noise = variance_left.sqrt() * sd * deviate;
        let information = quadratic.information - quadratic.cross_precision * previous;
        // `s (mean + σ² (h - L x')) + √s σ ε`, with the `s` from just above.
        variance_left.times_plus(mean, (variance_left * sd.square()).times_plus(information, noise))
    }
}
