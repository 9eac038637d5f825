//! The production model's way from one year to the next. It is written once, and takes its errors from either a stored
//! point or a proposal that draws them as it goes.

use shoal_lanes::Number;

use super::auxiliary;
use super::catch_error::CatchErrors;
use super::process_error::{Noise, ProcessError};
use crate::error::Invalid;
use crate::inputs::Key;
use crate::layout::{Layout, Path, Point, Slot};
use crate::models::growth::{Growth, Resolved};

#[derive(Clone)]
pub(super) struct Transition {
    pub growth: Growth,
    pub initial_depletion: Slot,
    /// Each year's reported catch by all fleets.
    pub catch: Vec<f64>,
    pub catch_errors: Option<CatchErrors>,
    pub process: Option<ProcessError>,
    /// The least depletion that a step gives. With none, a catch that the stock cannot supply has density zero.
    pub crash_floor: Option<f64>,
}

/// Where a run through the years gets its errors.
pub(super) trait Errors<N> {
    /// The latent error of a year's catch, given the log depletion at its start.
    fn catch_error(&mut self, year: usize, ln_depletion: N) -> N;
    /// The log depletion at the start of a year, given its mean and standard deviation under the dynamics, and the log
    /// depletion a year before.
    fn state(&mut self, year: usize, mean: N, sd: N, previous: N) -> N;
}

impl Transition {
    pub fn new(growth: Growth, layout: &mut Layout) -> Result<Self, Invalid> {
        // Catch errors come before the states among the latent values.
        let catch_errors = CatchErrors::new(layout);
        let process = ProcessError::new(layout);
        Ok(Self {
            growth,
            initial_depletion: layout.parameters.required(Key::InitialDepletion)?,
            catch: layout.spec.total_catch(),
            catch_errors,
            process,
            crash_floor: layout.spec.crash_floor,
        })
    }

    #[inline(always)]
    pub fn years(&self) -> usize {
        self.catch.len()
    }

    #[inline(always)]
    pub fn noise<N: Number>(&self, values: &[N]) -> Noise<N> {
        if let Some(process) = &self.process { process.noise(values) } else { Noise::none() }
    }

    /// Runs the stock through the years, and predicts the observations.
    #[inline(always)]
    pub fn run<N: Number>(
        &self,
        layout: &Layout,
        values: &[N],
        stock: &Resolved<N>,
        errors: &mut impl Errors<N>,
        path: &mut Path<N>,
    ) {
        N::outlined(
            #[inline(always)]
            || {
                let per_k = stock.k.recip();
                let noise = self.noise(values);
                let mut expected = values[self.initial_depletion].ln();
                let mut state = N::constant(0.0);
                let mut deviation = N::constant(0.0);
                for year in 0..=self.years() {
                    let mean =
                        if let Some(rho) = noise.rho(year) { rho.times_plus(deviation, expected) } else { expected };
                    state = errors.state(year, mean, noise.innovation_sd(year), state);
                    deviation = state - expected;
                    path.ln_depletion[year] = state;
                    if let Some(process) = &self.process {
                        path.record_latent(process.states.place(year), state, noise.rescale(year, state - mean));
                    }

                    // The last state follows the last catch.
                    let Some(&reported) = self.catch.get(year) else { break };
                    let mut catch = per_k * reported;
                    if let Some(catch_errors) = &self.catch_errors {
                        let latent = errors.catch_error(year, state);
                        path.record_latent(catch_errors.errors.place(year), latent, latent);
                        catch = catch * (catch_errors.standardised(latent) * catch_errors.sdlog(year, values)).exp();
                    }

                    let mut outcome = stock.production.advance(state, catch);
                    if let Some(floor) = self.crash_floor {
                        outcome.next = outcome.next.larger(N::constant(floor));
                        outcome.mean = N::select(outcome.mean.above(0.0), outcome.mean, N::constant(floor));
                    }
                    path.harvest[year] = outcome.harvest_rate;
                    path.mean[year] = outcome.mean;
                    expected = outcome.next.ln();
                }

                if let Some(process) = &self.process {
                    path.ln_jacobian = process.ln_jacobian(&noise);
                }
                path.ln_k = stock.k.ln();
                self.growth.predict_biomass(layout, path);
                auxiliary::predict(layout, stock, path);
            },
        );
    }
}

/// The errors of a point.
pub(super) struct StoredErrors<'a, N> {
    pub transition: &'a Transition,
    pub layout: &'a Layout,
    pub point: Point<'a, N>,
}

impl<N: Number> Errors<N> for StoredErrors<'_, N> {
    #[inline(always)]
    fn catch_error(&mut self, year: usize, _: N) -> N {
        match &self.transition.catch_errors {
            Some(catch_errors) => self.point.latents[catch_errors.errors.place(year)],
            None => N::constant(0.0),
        }
    }

    #[inline(always)]
    fn state(&mut self, year: usize, mean: N, sd: N, _: N) -> N {
        let Some(process) = &self.transition.process else { return mean };
        self.layout.latents.state(process.states, year, self.point.latents, mean, sd)
    }
}
