//! What the two smoothers have in common.

use shoal_lanes::Number;
use shoal_model::Step;

use super::linearise::{LinearYear, Linearisation};
use crate::inputs::Timing;
use crate::layout::{Datum, Layout, Series};
use crate::models::growth::Resolved;
use crate::models::production::process_error::Noise;
use crate::models::production::transition::{Errors, Transition};

/// So many shares of variance are multiplied before one logarithm is taken. More could underflow.
pub(super) const FACTORS_IN_A_PRODUCT: usize = 8;

/// The model and its data, at one value of the parameters.
pub(super) struct Problem<'a, N> {
    pub layout: &'a Layout,
    pub model: &'a Transition,
    pub values: &'a [N],
    pub stock: &'a Resolved<N>,
    pub ln_k: N,
    pub noise: Noise<N>,
    /// Each observation's weight over its variance.
    pub precisions: &'a [N],
}

/// Solves the linear model, in the order of these methods.
pub(super) trait Smoother<N: Number> {
    /// Takes in the observations and the priors on status, and integrates out each latent value, from last to first.
    fn pass_backwards(&mut self, problem: &Problem<N>, linear: &Linearisation<N>);

    /// Draws the levels, or with no deviates takes their mean, and puts them into each quadratic. With deviates it
    /// gives `ln det Λ / 2`, where `Λ` is the precision matrix of the levels. With none it gives 0.
    fn settle_levels(&mut self, deviates: Option<&[N]>) -> N;

    fn levels(&self) -> &[N];

    /// One Gauss-Newton step: moves the reference path towards the mean of the linear model.
    fn move_reference_path(&mut self, linear: &mut Linearisation<N>, noise: &Noise<N>);

    /// The errors are drawn with less spread than the dynamics alone give them. This adds the log of that narrowing:
    /// `-Σ ln s / 2`, where each `s` is the share of a variance that the data leave.
    fn add_ln_narrowing(&self, ln_density: &mut N);

    /// The source of errors for the model's own run through the years. Either list of deviates is empty if its kind of
    /// error is switched off.
    fn forward_pass<'a>(
        &'a mut self,
        linear: &'a Linearisation<N>,
        noise: Noise<N>,
        catch_deviates: &'a [N],
        state_deviates: &'a [N],
    ) -> impl Errors<N>;
}

/// What is known of a series' logarithms apart from the path: its level, unless that is collapsed, and its trend.
pub(super) struct KnownPart<N> {
    level: N,
    ln_trend: Option<N>,
}

impl<N: Number> KnownPart<N> {
    #[inline(always)]
    pub fn new(problem: &Problem<N>, series: &Series, is_collapsed: bool) -> Self {
        let level = match series.q {
            Some(q) if !is_collapsed => problem.values[q].ln() + problem.ln_k,
            _ => N::constant(0.0),
        };
        Self { level, ln_trend: series.ln_trend(problem.values) }
    }

    /// An observation's logarithm, less this part.
    #[inline(always)]
    pub fn taken_from(&self, datum: &Datum) -> N {
        let y = -self.level + datum.y;
        if let Some(ln_trend) = self.ln_trend { y - ln_trend * datum.years_into_series } else { y }
    }
}

/// An observation of the stock in year `t`, taken as `y ~ N(level + this_share × x(t) + next_share × x(t + 1), ·)`.
pub(super) struct LinearObservation<N> {
    pub y: N,
    pub this_share: N,
    pub next_share: Option<N>,
}

impl<N: Number> LinearObservation<N> {
    #[inline(always)]
    pub fn new(datum: &Datum, y: N, years: &[LinearYear<N>], step: Step) -> Self {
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
                // To scale both ends is to scale their mean, so the two shares add up to 1.
                let next_share = if step == Step::Discrete { -this_share + 1.0 } else { N::constant(0.0) };
                let intercept = this.ln_mean - this_share * this.reference - next_share * next.reference;
                Self { y: y - intercept, this_share, next_share: Some(next_share) }
            }
        }
    }
}
