//! Draws the production model's states, catch errors and flat catchabilities, given its other parameters.
//!
//! The dynamics are linearised around a path. A backward pass then folds all later data into one quadratic for each
//! year, at a cost that grows only with the years. The forward pass draws each error from the **true** step times that
//! quadratic, so a path that strays from the linearisation still obeys the dynamics. The sampler's weight corrects
//! what is left: nothing here affects the answer, only the speed.
//!
//! In this file `x` is a log depletion, and a *level* is `ln q + ln K`.

use shoal_lanes::{Dual, Mask, Number};
use shoal_model::{Curve, Step};
use shoal_sampler::{Family, Input};

use crate::dynamics::{Errors, Path, Production};
use crate::spec::{Status, Timing};
use crate::system::System;

/// How often the path of linearisation is improved: with no hint, and with one that may be poor.
const REFINEMENTS: (usize, usize) = (4, 2);

/// What is known of one year's state. Its log density is `-curvature x²/2 + (pull - link x_before - Σ coupling level) x`
/// from the data of this and later years, times a normal around `slope x_before + intercept` from the dynamics.
#[derive(Clone, Copy)]
struct Year<N> {
    /// The point of linearisation, and the standardised error of the catch that led to it.
    at: N,
    catch_error_at: N,
    /// The depletion there, and that at which the logarithm of the step is taken.
    depletion: N,
    anchor: N,
    slope: N,
    intercept: N,
    /// How far one standard error of the catch moves this state.
    catch_effect: N,
    /// What an index of this year's mean sees at the point of linearisation, and its slope in `x`.
    mean: (N, N),
    curvature: N,
    pull: N,
    link: N,
    /// The share of the dynamics' variance that the data leave.
    shrink: N,
}

pub(super) struct Guide<N> {
    years: Vec<Year<N>>,
    /// For each year, one value for each level.
    couplings: Vec<N>,
    /// The precision matrix of the levels by rows, which becomes its `L D Lᵀ` factors; and their pull.
    level_precision: Vec<N>,
    levels: Vec<N>,
    /// For each series, the number of its level if it has one.
    level_of: Vec<Option<usize>>,
    /// For each status prior, the mean and the precision of a normal that stands in for it on the log scale.
    status: Vec<(f64, f64)>,
    sees_means: bool,
    prior_slopes: Vec<f64>,
}

impl<N: Number> Guide<N> {
    pub fn new(system: &System, slopes: &[f64]) -> Self {
        let (zero, observations, states) = (N::constant(0.0), &system.observations, system.spec.years() + 1);
        let (count, mean) = (observations.collapsed.len(), (zero, zero));
        let year = Year {
            at: zero,
            catch_error_at: zero,
            depletion: zero,
            anchor: zero,
            slope: zero,
            intercept: zero,
            catch_effect: zero,
            mean,
            curvature: zero,
            pull: zero,
            link: zero,
            shrink: zero,
        };
        let stand_in = |prior: &crate::spec::StatusPrior| {
            let [low, high] = [0.1587, 0.8413].map(|p| prior.distribution.quantile(p).max(1e-6).ln());
            let widen = if matches!(prior.distribution.family(), Family::Lognormal { .. }) { 1.0 } else { 1.3 };
            (0.5 * (low + high), (0.5 * (high - low) * widen).max(1e-4).powi(-2))
        };
        Self {
            years: vec![year; states],
            couplings: vec![zero; states * count],
            level_precision: vec![zero; count * count],
            levels: vec![zero; count],
            level_of: observations
                .series
                .iter()
                .map(|s| observations.collapsed.iter().position(|&q| Some(q) == s.q))
                .collect(),
            status: system.spec.status.iter().map(stand_in).collect(),
            prior_slopes: slopes.to_vec(),
            sees_means: observations.data.iter().any(|datum| datum.timing == Timing::Mean),
        }
    }

    /// Fills in the path and the collapsed catchabilities. Gives the log density of what it drew, up to a constant.
    #[inline(always)]
    pub fn draw(
        &mut self,
        system: &System,
        model: &Production,
        input: Input<N>,
        values: &mut [N],
        path: &mut Path<N>,
    ) -> N {
        let (curve, k) = model.growth.resolve(values);
        let sd = if let Some((_, sd)) = model.process { values[sd] } else { N::constant(0.0) };
        let (ln_k, first) = (k.ln(), values[model.initial].ln());
        let refinements = match input.hint {
            Some(hint) => {
                for (year, &x) in self.years.iter_mut().zip(hint) {
                    (year.at, year.catch_error_at) = (x.within(-12.0, 3.0), N::constant(0.0));
                }
                if input.careful { REFINEMENTS.1 } else { 0 }
            }
            None => {
                for (step, year) in self.years.iter_mut().enumerate() {
                    let catch = model.catch.get(step).copied().unwrap_or(0.0);
                    year.at = (-ln_k + (1.5 * catch).max(1e-300).ln()).larger(first - 0.5).within(-12.0, 0.5);
                    year.catch_error_at = N::constant(0.0);
                }
                REFINEMENTS.0
            }
        };
        for pass in 0..=refinements {
            self.linearise(model, values, (&curve, k), pass > 0);
            self.years[0].intercept = first;
            self.gather(system, model, values, (&curve, ln_k), &path.precisions);
            self.fold_backwards(sd.square());
            if pass < refinements {
                self.solve_levels(None);
                self.improve_path(sd.square());
            }
        }
        let (level_deviates, deviates) = input.deviates.split_at(self.levels.len());
        let mut ln_density = self.solve_levels(Some(level_deviates));
        for (&q, &level) in system.observations.collapsed.iter().zip(&self.levels) {
            values[q] = (level - ln_k).exp();
        }
        for &deviate in input.deviates {
            ln_density -= deviate.square() * 0.5;
        }
        for run in self.years.chunks(8) {
            let mut product = N::constant(1.0);
            for year in run {
                product = product * year.shrink;
            }
            ln_density -= product.ln() * 0.5;
        }
        let (catch_deviates, state_deviates) =
            deviates.split_at(if model.catch_errors.is_some() { model.catch.len() } else { 0 });
        model.walk(
            system,
            values,
            (curve, k),
            &mut Drawing { years: &self.years, sd, catch_deviates, state_deviates },
            path,
        );
        if model.process.is_some() { ln_density - sd.ln() * self.years.len() as f64 } else { ln_density }
    }

    #[inline(always)]
    fn linearise(&mut self, model: &Production, values: &[N], (curve, k): (&Curve<N>, N), moved: bool) {
        N::outlined(
            #[inline(always)]
            || {
                let (curve, per_k, kind) = (curve.held::<2>(), k.recip(), model.growth.step);
                // Each loop is short, so that the processor can work on several of its years at once.
                for year in &mut self.years {
                    year.depletion = year.at.exp();
                }
                for step in 0..model.catch.len() {
                    let Ok([this, next]) = self.years.get_disjoint_mut([step, step + 1]) else { break };
                    let (x, before) = (this.at, this.depletion);
                    let start = (Dual { value: before, slopes: [before, N::constant(0.0)] }, Dual::variable(x, 0));
                    let mut catch = Dual::fixed(per_k * model.catch[step]);
                    if model.catch_errors.is_some() {
                        let sdlog = model.catch_sdlog(step, values);
                        catch.value =
                            if moved { catch.value * (sdlog * next.catch_error_at).exp() } else { catch.value };
                        catch.slopes[1] = catch.value * sdlog;
                    }
                    let mut year = kind.advance_from(&curve, start, catch);
                    let lost = !year.next.magnitude().below(f64::INFINITY);
                    if kind == Step::Continuous && lost.any() {
                        let rough = Step::Discrete.advance_from(&curve, start, catch);
                        (year.next, year.mean) =
                            (Dual::select(lost, rough.next, year.next), Dual::select(lost, rough.mean, year.mean));
                    }
                    // Where the step falls far short of the path or crashes, the logarithm gives way to its tangent.
                    let anchor = year.next.value.larger(next.depletion * 0.4);
                    let per_anchor = anchor.recip();
                    let (slope, catch_effect) = (year.next.slopes[0] * per_anchor, year.next.slopes[1] * per_anchor);
                    let rest = year.next.value * per_anchor - 1.0 - slope * x - catch_effect * next.catch_error_at;
                    (next.slope, next.intercept, next.catch_effect, next.anchor) = (slope, rest, catch_effect, anchor);
                    if self.sees_means {
                        let mean = kind.mean_depletion(year.mean, Dual::fixed(next.at));
                        let value = mean.value.larger(before * 0.2);
                        this.mean = (value.ln(), mean.slopes[0] / value);
                    }
                }
                for year in &mut self.years[1..] {
                    year.intercept += year.anchor.ln();
                }
            },
        );
    }

    /// Sums what each observation and status prior says of the states and the levels.
    #[inline(always)]
    fn gather(
        &mut self,
        system: &System,
        model: &Production,
        values: &[N],
        (curve, ln_k): (&Curve<N>, N),
        precisions: &[N],
    ) {
        N::outlined(
            #[inline(always)]
            || {
                let (zero, count) = (N::constant(0.0), self.levels.len());
                for year in &mut self.years {
                    (year.curvature, year.pull, year.link) = (zero, zero, zero);
                }
                self.couplings.fill(zero);
                self.level_precision.fill(zero);
                for level in 0..count {
                    self.levels[level] = N::constant(self.prior_slopes[level]);
                }
                for (number, series) in system.observations.series.iter().enumerate() {
                    let level = self.level_of[number];
                    let known = if let (None, Some(q)) = (level, series.q) { values[q].ln() + ln_k } else { zero };
                    for i in series.range.clone() {
                        let (datum, precision) = (&system.observations.data[i], precisions[i]);
                        let (t, mut y) = (datum.step, -known + datum.y);
                        // The observation sees `level + now x(t) + later x(t + 1)`.
                        let (now, later) = match datum.timing {
                            Timing::At(0.0) => (zero + 1.0, None),
                            Timing::At(fraction) => (zero + (1.0 - fraction), Some(zero + fraction)),
                            Timing::Mean => {
                                let (seen, now) = self.years[t].mean;
                                let later = if model.growth.step == Step::Discrete { -now + 1.0 } else { zero };
                                y -= seen - now * self.years[t].at - later * self.years[t + 1].at;
                                (now, Some(later))
                            }
                        };
                        self.add(t, level, now, precision, y);
                        if let Some(later) = later {
                            self.add(t + 1, level, later, precision, y);
                            self.years[t + 1].link += precision * now * later;
                        }
                        if let Some(level) = level {
                            self.level_precision[level * count + level] += precision;
                            self.levels[level] += precision * y;
                        }
                    }
                }
                for (number, prior) in system.spec.status.iter().enumerate() {
                    let (t, msy) =
                        ((prior.year - system.spec.first_year) as usize, model.growth.step.reference_points(curve));
                    let (mean, precision) = self.status[number];
                    let x = match prior.status {
                        Status::Depletion => zero + mean,
                        Status::Biomass => msy.bmsy_k.ln() + mean,
                        Status::Harvest => -(ln_k + msy.umsy.ln()) + (model.catch[t].ln() - mean),
                    };
                    self.add(t, None, zero + 1.0, zero + precision, x);
                }
            },
        );
    }

    #[inline(always)]
    fn add(&mut self, step: usize, level: Option<usize>, share: N, precision: N, y: N) {
        let (year, weight) = (&mut self.years[step], precision * share);
        year.curvature += weight * share;
        year.pull += weight * y;
        if let Some(level) = level {
            self.couplings[step * self.levels.len() + level] += weight;
        }
    }

    /// Integrates out each state from the last to the first. The form never divides by the process variance, which may be zero.
    #[inline(always)]
    fn fold_backwards(&mut self, process_variance: N) {
        N::outlined(
            #[inline(always)]
            || {
                let count = self.levels.len();
                // A large process error carries the stock to where the dynamics bend, and where later data say less of it
                // than the linear model claims. Fading them keeps the proposal from being narrower than the truth.
                let trust = (process_variance + 1.0).recip();
                for step in (0..self.years.len()).rev() {
                    let Year { slope, intercept, catch_effect, curvature, pull, link, .. } = self.years[step];
                    let variance = catch_effect.times_plus(catch_effect, process_variance);
                    let shrink = (variance * curvature + 1.0).recip();
                    let (centre, carry) =
                        (shrink * variance.times_plus(pull, intercept), shrink * (slope - variance * link));
                    self.years[step].shrink = shrink;
                    let (earlier, couplings) = self.couplings.split_at_mut(step * count);
                    let couplings = &couplings[..count];
                    for (i, row) in self.level_precision.chunks_exact_mut(count.max(1)).enumerate() {
                        let factor = -(shrink * variance) * couplings[i];
                        for (entry, &other) in row.iter_mut().zip(&couplings[..=i]) {
                            *entry = factor.times_plus(other, *entry);
                        }
                        self.levels[i] -= couplings[i] * centre;
                    }
                    if step > 0 {
                        let before = &mut self.years[step - 1];
                        let (carry_on, passed) = (carry * trust, shrink * slope * trust);
                        before.curvature += passed * (curvature * slope + link) + carry_on * link;
                        before.pull += passed * (pull - curvature * intercept) - link * centre * trust;
                        for (entry, &coupling) in earlier[(step - 1) * count..].iter_mut().zip(couplings) {
                            *entry = carry_on.times_plus(coupling, *entry);
                        }
                    }
                }
            },
        );
    }

    /// Draws the levels, or with no deviates takes their mean, and folds them into each year's pull. Gives half the log
    /// determinant of their precision.
    #[inline(always)]
    fn solve_levels(&mut self, deviates: Option<&[N]>) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let (count, matrix, levels) = (self.levels.len(), &mut self.level_precision, &mut self.levels);
                let mut ln_determinant = N::constant(0.0);
                for k in 0..count {
                    let pivot = matrix[k * count + k].larger(N::constant(1e-6));
                    let inverse = pivot.recip();
                    for i in (k + 1..count).rev() {
                        let multiple = matrix[i * count + k] * inverse;
                        for j in k + 1..=i {
                            let share = multiple * matrix[j * count + k];
                            matrix[i * count + j] -= share;
                        }
                        matrix[i * count + k] = multiple;
                        let share = multiple * levels[k];
                        levels[i] -= share;
                    }
                    levels[k] = levels[k] * inverse;
                    if let Some(deviates) = deviates {
                        levels[k] += deviates[k] * inverse.sqrt();
                        ln_determinant += pivot.ln();
                    }
                }
                for k in (0..count).rev() {
                    for i in k + 1..count {
                        let share = matrix[i * count + k] * levels[i];
                        levels[k] -= share;
                    }
                }
                for (year, couplings) in self.years.iter_mut().zip(self.couplings.chunks_exact(count.max(1))) {
                    for (&coupling, &level) in couplings.iter().zip(levels.iter()) {
                        year.pull -= coupling * level;
                    }
                }
                ln_determinant * 0.5
            },
        )
    }

    /// One Gauss-Newton step: moves the point of linearisation towards the mean of the linear model.
    #[inline(always)]
    fn improve_path(&mut self, process_variance: N) {
        let mut x = N::constant(0.0);
        for year in &mut self.years {
            let (expected, tug) = year.tug(x);
            x = year.catch_effect.times_plus(year.catch_effect, process_variance).times_plus(tug, expected);
            year.at = (year.at + (x - year.at).within(-0.8, 0.8)).within(-12.0, 3.0);
            year.catch_error_at = (year.catch_effect * tug).within(-4.0, 4.0);
        }
    }
}

impl<N: Number> Year<N> {
    /// What the linear dynamics expect of this state, and how hard the data pull on each unit of its variance.
    #[inline(always)]
    fn tug(&self, before: N) -> (N, N) {
        let expected = self.slope.times_plus(before, self.intercept);
        (expected, self.shrink * (self.pull - self.link * before - self.curvature * expected))
    }
}

/// The forward pass.
struct Drawing<'a, N> {
    years: &'a [Year<N>],
    sd: N,
    catch_deviates: &'a [N],
    state_deviates: &'a [N],
}

impl<N: Number> Errors<N> for Drawing<'_, N> {
    #[inline(always)]
    fn catch_error(&mut self, step: usize, ln_depletion: N) -> N {
        let next = &self.years[step + 1];
        let spread = ((self.sd.square() * next.curvature + 1.0) * next.shrink).sqrt();
        next.catch_effect.times_plus(next.tug(ln_depletion).1, spread * self.catch_deviates[step])
    }

    #[inline(always)]
    fn state(&mut self, step: usize, expected: N, previous: N) -> N {
        let (year, Some(&deviate)) = (&self.years[step], self.state_deviates.get(step)) else { return expected };
        let shrink = if self.catch_deviates.is_empty() {
            year.shrink
        } else {
            (self.sd.square() * year.curvature + 1.0).recip()
        };
        let rest =
            (shrink * self.sd.square()).times_plus(year.pull - year.link * previous, shrink.sqrt() * self.sd * deviate);
        shrink.times_plus(expected, rest)
    }
}
