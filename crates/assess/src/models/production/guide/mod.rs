//! The importance proposal for the production model's latent values: an iterated extended Kalman smoother (Bell 1994),
//! whose backward pass guides a forward simulation (Durbin and Koopman 1997; Whiteley and Lee 2014).
//!
//! Given the other parameters, it draws the yearly states, the catch errors and the collapsed catchabilities from a
//! distribution that is close to their posterior. The sampler then weighs the draw by the true density over that of
//! this proposal. So **nothing in this folder affects the answer, only the speed**, as long as the density that
//! [`Guide::draw`] returns is that of what it drew.
//!
//! A catchability is *collapsed* if the sampler does not choose it. Its prior is flat or vague and it only shifts log
//! residuals, so its logarithm is nearly normal given the path, and it is drawn here.
//!
//! | Symbol | Meaning |
//! | --- | --- |
//! | `x(t)` | The state: log depletion, `ln P` with `P = B / K`, at the start of year `t` |
//! | `e(t)` | The latent error of that year's catch, which is standard normal or nearly |
//! | level | `ln q + ln K` of a collapsed catchability, so that an index of biomass sees `level + x(t)` |
//! | `σ` | The standard deviation of the process error |
//! | `ε` | A standard normal deviate |
//! | `N` | The type of number: one value, several side by side, or one that carries derivatives |
//!
//! Normal densities are kept in *information form*, `ln p(x) = -J x² / 2 + h x`. `J` is the *precision*, or one over
//! the variance. `h` is the *information*, or the mean times `J`. To multiply two densities, add their `J` and `h`.
//!
//! 1. `linearise`: around a *reference path*, the step is taken as `x(t+1) = a x(t) + b + c e(t) + σ ε`.
//! 2. A [`Smoother`]: each observation is then normal and linear in the states and levels. A backward pass integrates
//!    the states out from the last to the first, and leaves with each one a quadratic that holds all the data from then
//!    on. The cost grows only in proportion to the years. `chain` does this where only neighbouring years are linked.
//!    `band` does it with lags, autocorrelation, or a series that sees something other than biomass.
//! 3. `levels`: what remains is a small normal distribution of the levels.
//! 4. The reference path moves to the mean of that linear model, and steps 1 to 3 are repeated a few times. This is
//!    Gauss-Newton iteration towards the mode.
//! 5. The levels are drawn. Then, year by year, each state is drawn from the **true** step times its quadratic. A path
//!    that strays from the reference path therefore still obeys the dynamics. Each catch error is drawn before the step
//!    that it enters, from the linear model.
//!
//! The linear model knows nothing of soft bounds (penalties outside a range) or of the crash floor (the least depletion
//! that a step gives). The true step applies the floor, and the weight makes up for both.

mod band;
mod chain;
mod levels;
mod linearise;
mod smoother;
mod status;

use shoal_lanes::Number;
use shoal_sampler::Input;

use super::transition::Transition;
use crate::layout::{Layout, Path};
use band::Band;
use chain::Chain;
use linearise::Linearisation;
use smoother::{Problem, Smoother};

/// How often the reference path is improved when it starts as a blind guess.
const ITERATIONS_FROM_A_GUESS: usize = 3;
/// And when it starts from a hint that may be poor. A *hint* is the sampler's prediction of the states from the other
/// parameters, which it learns in warm-up. A good one is used as it is.
const ITERATIONS_FROM_A_POOR_HINT: usize = 1;

pub(super) struct Guide<N> {
    linear: Linearisation<N>,
    smoother: AnySmoother<N>,
}

enum AnySmoother<N> {
    Chain(Chain<N>),
    Band(Band<N>),
}

impl<N: Number> Guide<N> {
    pub fn new(layout: &Layout, model: &Transition) -> Self {
        let is_correlated = model.process.as_ref().is_some_and(|process| process.rho.is_some());
        let smoother = if is_correlated || !layout.observations.series.iter().all(|series| series.is_plain()) {
            AnySmoother::Band(Band::new(layout, model))
        } else {
            AnySmoother::Chain(Chain::new(layout))
        };
        Self { linear: Linearisation::new(layout), smoother }
    }

    /// Fills in the path, and the collapsed catchabilities among `values`. Gives the log density of what it drew, up to
    /// a constant. That is a density of the levels, the latent catch errors and the states: of `ln q`, not of `q`.
    ///
    /// The deviates of `input` are standard normal: those of the levels, of the catch errors, then of the states.
    #[inline(always)]
    pub fn draw(
        &mut self,
        layout: &Layout,
        model: &Transition,
        input: Input<N>,
        values: &mut [N],
        path: &mut Path<N>,
    ) -> N {
        match &mut self.smoother {
            AnySmoother::Chain(chain) => draw_with(chain, &mut self.linear, layout, model, input, values, path),
            AnySmoother::Band(band) => draw_with(band, &mut self.linear, layout, model, input, values, path),
        }
    }
}

#[inline(always)]
fn draw_with<N: Number>(
    smoother: &mut impl Smoother<N>,
    linear: &mut Linearisation<N>,
    layout: &Layout,
    model: &Transition,
    input: Input<N>,
    values: &mut [N],
    path: &mut Path<N>,
) -> N {
    let stock = model.growth.resolve(values);
    let ln_k = stock.k.ln();
    let noise = model.noise(values);
    let ln_initial = values[model.initial_depletion].ln();

    let iterations = if let Some(hint) = input.hint {
        linear.start_at(hint);
        if input.careful { ITERATIONS_FROM_A_POOR_HINT } else { 0 }
    } else {
        linear.start_blind(&model.catch, ln_k, ln_initial);
        ITERATIONS_FROM_A_GUESS
    };
    let problem = Problem { layout, model, values, stock: &stock, ln_k, noise, precisions: &path.precisions };
    for iteration in 0..=iterations {
        linear.update(model, values, &stock, ln_initial, iteration > 0);
        smoother.pass_backwards(&problem, linear);
        if iteration < iterations {
            smoother.settle_levels(None);
            smoother.move_reference_path(linear, &noise);
        }
    }

    // Each draw is a mean plus a standard deviation times a deviate. Its density is that of the deviate, over the
    // standard deviation. No standard deviation depends on a deviate, so the density is known before the path is drawn.
    // For a state it is that of the dynamics times `√s`, where `s` is the share of the variance that the data leave.
    let (level_deviates, error_deviates) = input.deviates.split_at(layout.observations.collapsed.len());
    let mut ln_density = smoother.settle_levels(Some(level_deviates));
    for (collapsed, &level) in layout.observations.collapsed.iter().zip(smoother.levels()) {
        values[collapsed.q] = (level - ln_k).exp();
    }
    for &deviate in input.deviates {
        ln_density -= deviate.square() * 0.5;
    }
    smoother.add_ln_narrowing(&mut ln_density);
    if let Some(process) = &model.process {
        // The sum of the log standard deviations of the dynamics. `ln_jacobian` corrects for years that do not have σ.
        ln_density -= noise.sd.ln() * (model.years() + 1) as f64 - process.ln_jacobian(&noise);
    }

    let catch_errors = if model.catch_errors.is_some() { model.years() } else { 0 };
    let (of_catches, of_states) = error_deviates.split_at(catch_errors);
    model.run(layout, values, &stock, &mut smoother.forward_pass(linear, noise, of_catches, of_states), path);
    ln_density
}
