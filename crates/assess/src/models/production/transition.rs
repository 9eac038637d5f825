//! The production model's way from one year to the next. It is written once, and takes its errors from either a stored
//! point or a proposal that draws them as it goes.

use shoal_lanes::Number;

use super::catch_error::CatchErrors;
use crate::error::Invalid;
use crate::inputs::Key;
use crate::layout::{Density, LatentBlock, LatentKind, Layout, Path, Point, Slot};
use crate::models::growth::{Growth, Resolved};

#[derive(Clone)]
pub(super) struct Transition {
    pub growth: Growth,
    pub initial_depletion: Slot,
    /// Each year's reported catch by all fleets.
    pub catch: Vec<f64>,
    pub catch_errors: Option<CatchErrors>,
    pub process: Option<ProcessError>,
}

#[derive(Clone)]
pub(super) struct ProcessError {
    /// `ln P` at the start of each year, and of the year after the last.
    pub states: LatentBlock,
    pub sd: Slot,
}

/// Where a run through the years gets its errors.
pub(super) trait Errors<N> {
    /// The standardised error of a year's catch, given the log depletion at its start.
    fn catch_error(&mut self, year: usize, ln_depletion: N) -> N;
    /// The log depletion at the start of a year, given what the dynamics expect and the log depletion a year before.
    fn state(&mut self, year: usize, expected: N, previous: N) -> N;
}

impl Transition {
    pub fn new(growth: Growth, layout: &mut Layout) -> Result<Self, Invalid> {
        let catch = layout.spec.total_catch();
        let catch_errors = CatchErrors::new(layout);
        let process = layout.parameters.active(Key::ProcessSd).map(|sd| ProcessError {
            states: layout.latents.add(LatentKind::Biomass, catch.len() + 1, Density::Walk { sd }),
            sd,
        });
        let initial_depletion = layout.parameters.required(Key::InitialDepletion)?;
        Ok(Self { growth, initial_depletion, catch, catch_errors, process })
    }

    #[inline(always)]
    pub fn years(&self) -> usize {
        self.catch.len()
    }

    /// Zero if there is no process error.
    #[inline(always)]
    pub fn process_sd<N: Number>(&self, values: &[N]) -> N {
        if let Some(process) = &self.process { values[process.sd] } else { N::constant(0.0) }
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
                let mut expected = values[self.initial_depletion].ln();
                let mut state = N::constant(0.0);
                for year in 0..=self.years() {
                    state = errors.state(year, expected, state);
                    path.ln_depletion[year] = state;
                    if let Some(process) = &self.process {
                        path.record_latent(process.states.place(year), state, state - expected);
                    }

                    // The last state follows the last catch.
                    let Some(&reported) = self.catch.get(year) else { break };
                    let mut catch = per_k * reported;
                    if let Some(catch_errors) = &self.catch_errors {
                        let error = errors.catch_error(year, state);
                        path.record_latent(catch_errors.errors.place(year), error, error);
                        catch = catch * (error * catch_errors.sdlog(year, values)).exp();
                    }

                    let outcome = stock.production.advance(state, catch);
                    path.harvest[year] = outcome.harvest_rate;
                    path.mean[year] = outcome.mean;
                    expected = outcome.next.ln();
                }

                path.ln_k = stock.k.ln();
                self.growth.predict_biomass(layout, path);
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
    fn state(&mut self, year: usize, expected: N, _: N) -> N {
        let Some(process) = &self.transition.process else { return expected };
        self.layout.latents.state(process.states, year, self.point.latents, expected, self.point.values[process.sd])
    }
}
