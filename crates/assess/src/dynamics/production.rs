//! The state-space production model: `ln P(t+1) ~ N(ln step(P(t)), σ²)`, with `ln P(1) ~ N(ln P₀, σ²)`.

use shoal_lanes::Number;
use shoal_model::Curve;

use super::{Growth, Path};
use crate::spec::{Assessment, CatchError, Key};
use crate::system::{Latents, Law, Parameters, Sink, Slot, Stretch, System};

#[derive(Clone)]
pub(crate) struct Production {
    pub growth: Growth,
    pub initial: Slot,
    pub catch: Vec<f64>,
    /// The latent log states, and the standard deviation of the process error.
    pub process: Option<(Stretch, Slot)>,
    /// The standardised errors of the catch.
    pub catch_errors: Option<Stretch>,
    /// The error of the total catch is the mean of the fleets' errors, weighted by their catches: a known part, and
    /// a share of each estimated one.
    known_sdlog: Vec<f64>,
    estimated_sdlog: Vec<(Slot, Vec<f64>)>,
}

/// Where a walk through the years gets its errors: from a stored point, or from a sampler as it goes.
pub(crate) trait Errors<N> {
    /// The standardised error of the catch in the year that starts at `ln_depletion`.
    fn catch_error(&mut self, step: usize, ln_depletion: N) -> N;
    /// The log state at the start of year `step`, given what the dynamics expect and the state before.
    fn state(&mut self, step: usize, expected: N, previous: N) -> N;
}

struct Stored<'a, N> {
    model: &'a Production,
    layout: &'a Latents,
    values: &'a [N],
    latents: &'a [N],
}

impl<N: Number> Errors<N> for Stored<'_, N> {
    #[inline(always)]
    fn catch_error(&mut self, step: usize, _: N) -> N {
        self.latents[self.model.catch_errors.map_or(0, |errors| errors.start) + step]
    }

    #[inline(always)]
    fn state(&mut self, step: usize, expected: N, _: N) -> N {
        let Some((states, sd)) = self.model.process else { return expected };
        self.layout.state(states, step, self.latents, expected, self.values[sd])
    }
}

impl Production {
    pub fn new(spec: &Assessment, growth: Growth, parameters: &mut Parameters, latents: &mut Latents) -> Self {
        let (catch, years) = (spec.total_catch(), spec.years());
        let (mut known_sdlog, mut estimated_sdlog) = (vec![0.0; years], Vec::new());
        for fleet in &spec.fleets {
            let shares =
                fleet.catch.iter().zip(&catch).map(|(part, total)| if *total > 0.0 { part / total } else { 0.0 });
            match &fleet.sdlog {
                CatchError::Yearly(sdlog) => {
                    shares.enumerate().for_each(|(t, share)| known_sdlog[t] += share * sdlog[t])
                }
                CatchError::Constant(shared) if shared.prior.is_zero() => {}
                CatchError::Constant(shared) => {
                    estimated_sdlog
                        .push((parameters.share("sdlog", &fleet.name, *shared, (0.03, 0.2)), shares.collect()));
                }
            }
        }
        let uncertain = !estimated_sdlog.is_empty() || known_sdlog.iter().any(|&sdlog| sdlog > 0.0);
        let catch_errors = uncertain.then(|| latents.add("catch", years, Law::Standard(1.0)));
        let process =
            parameters.active(Key::ProcessSd).map(|sd| (latents.add("process", years + 1, Law::Walk(sd)), sd));
        let initial = parameters.slot(Key::InitialDepletion).expect("a checked assessment has an initial depletion");
        Self { growth, initial, catch, process, catch_errors, known_sdlog, estimated_sdlog }
    }

    /// The standard deviation of the log of one year's total catch.
    #[inline(always)]
    pub fn catch_sdlog<N: Number>(&self, step: usize, values: &[N]) -> N {
        let mut sdlog = N::constant(self.known_sdlog[step]);
        for (slot, shares) in &self.estimated_sdlog {
            sdlog += values[*slot] * shares[step];
        }
        sdlog
    }

    #[inline(always)]
    pub fn evaluate<N: Number>(&self, system: &System, values: &[N], latents: &[N], path: &mut Path<N>) {
        let mut errors = Stored { model: self, layout: &system.latents, values, latents };
        self.walk(system, values, self.growth.resolve(values), &mut errors, path);
    }

    #[inline(always)]
    pub fn walk<N: Number>(
        &self,
        system: &System,
        values: &[N],
        (curve, k): (Curve<N>, N),
        errors: &mut impl Errors<N>,
        path: &mut Path<N>,
    ) {
        N::outlined(
            #[inline(always)]
            || {
                let (per_k, mut expected, mut state) = (k.recip(), values[self.initial].ln(), N::constant(0.0));
                for step in 0..=self.catch.len() {
                    state = errors.state(step, expected, state);
                    path.ln_depletion[step] = state;
                    if let Some((states, _)) = self.process {
                        path.latents[states.start + step] = state;
                        path.innovations[states.start + step] = state - expected;
                    }
                    let Some(&reported) = self.catch.get(step) else { break };
                    let mut catch = per_k * reported;
                    if let Some(Stretch { start, .. }) = self.catch_errors {
                        let error = errors.catch_error(step, state);
                        (path.latents[start + step], path.innovations[start + step]) = (error, error);
                        catch = catch * (error * self.catch_sdlog(step, values)).exp();
                    }
                    let year = self.growth.step.advance(&curve, state, catch);
                    (path.harvest[step], path.mean[step], expected) = (year.harvest_rate, year.mean, year.next.ln());
                }
                path.ln_k = k.ln();
                path.predict_biomass(&system.observations.data, self.growth.step);
            },
        );
    }

    #[inline(always)]
    pub fn describe<N: Number>(&self, path: &Path<N>, sink: &mut Sink<N>) {
        if let Some((states, _)) = self.process {
            for step in 1..=self.catch.len() {
                sink.yearly("process_deviation", step, path.innovations[states.start + step]);
            }
        }
    }
}
