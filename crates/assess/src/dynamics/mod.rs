//! The three models, behind one interface.

mod aspm;
mod future;
mod growth;
mod procean;
mod production;

use shoal_lanes::Number;
use shoal_model::{ReferencePoints, Step};

use crate::spec::{Assessment, Model, Timing};
use crate::system::{Datum, Latents, Observations, Parameters, Sink, System};
use aspm::{Ages, Aspm};
pub(crate) use future::{Future, Taken};
pub(crate) use growth::Growth;
use procean::Procean;
pub(crate) use production::{Errors, Production};

#[derive(Clone)]
pub(crate) enum Dynamics {
    Production(Production),
    Procean(Procean),
    Aspm(Aspm),
}

/// What the dynamics make of one point, and the room in which they work.
pub(crate) struct Path<N: Number> {
    /// The K that depletion and the reference points refer to.
    pub ln_k: N,
    /// At the start of each year, and one year past the last catch.
    pub ln_depletion: Vec<N>,
    pub harvest: Vec<N>,
    /// The year's mean depletion, in the production models.
    pub mean: Vec<N>,
    /// The latent values that the path used.
    pub latents: Vec<N>,
    /// How far each latent value lies from what was expected of it.
    pub innovations: Vec<N>,
    /// The logarithm of what each observation sees, but for its index's `q`.
    pub predicted: Vec<N>,
    /// Room for the observation model.
    pub fitted: Vec<N>,
    pub precisions: Vec<N>,
    /// The model's own yearly series, one after the other.
    series: Vec<N>,
    ages: Ages<N>,
}

impl<N: Number> Path<N> {
    pub fn new(system: &System) -> Self {
        let (years, data, zeros) =
            (system.spec.years(), system.observations.data.len(), |count| vec![N::constant(0.0); count]);
        let (series, ages) = match &system.dynamics {
            Dynamics::Production(_) => (0, Ages::new(0, 0)),
            Dynamics::Procean(model) => (model.series(), Ages::new(0, 0)),
            Dynamics::Aspm(model) => (model.series(), model.room()),
        };
        Self {
            ln_k: N::constant(0.0),
            ln_depletion: zeros(years + 1),
            harvest: zeros(years),
            mean: zeros(years),
            latents: zeros(system.latents.count),
            innovations: zeros(system.latents.count),
            predicted: zeros(data),
            fitted: zeros(data),
            precisions: zeros(data),
            series: zeros(series * years),
            ages,
        }
    }

    /// Zero, or NaN if the stock crashed, even after the last observation.
    #[inline(always)]
    pub fn survival_guard(&self) -> N {
        N::lift(self.ln_depletion[self.harvest.len()].plain() * 0.0)
    }

    #[inline(always)]
    fn series(&mut self, number: usize, step: usize) -> &mut N {
        &mut self.series[number * self.harvest.len() + step]
    }

    /// Predicts the first observations from the biomass path.
    #[inline(always)]
    fn predict_biomass(&mut self, data: &[Datum], step: Step) {
        for (i, datum) in data.iter().enumerate() {
            let (t, x) = (datum.step, &self.ln_depletion);
            self.predicted[i] = self.ln_k
                + match datum.timing {
                    Timing::At(0.0) => x[t],
                    Timing::At(fraction) => x[t] * (1.0 - fraction) + x[t + 1] * fraction,
                    Timing::Mean => step.mean_depletion(self.mean[t], x[t + 1]).ln(),
                };
        }
    }
}

impl Dynamics {
    pub fn new(
        spec: &Assessment,
        parameters: &mut Parameters,
        observations: &Observations,
        latents: &mut Latents,
    ) -> Self {
        match &spec.model {
            Model::Production(curve, step) => {
                let growth = Growth::new(spec, (*curve, *step), parameters, observations);
                Self::Production(Production::new(spec, growth, parameters, latents))
            }
            Model::Procean(curve) => {
                let growth = Growth::new(spec, (*curve, Step::Continuous), parameters, observations);
                Self::Procean(Procean::new(spec, growth, parameters, latents))
            }
            Model::Aspm(ages) => Self::Aspm(Aspm::new(spec, ages, parameters, observations, latents)),
        }
    }

    /// The production curve, in the models that have one.
    pub fn growth(&self) -> Option<&Growth> {
        match self {
            Self::Production(model) => Some(&model.growth),
            Self::Procean(model) => Some(&model.growth),
            Self::Aspm(_) => None,
        }
    }

    #[inline(always)]
    pub fn evaluate<N: Number>(&self, system: &System, values: &[N], latents: &[N], path: &mut Path<N>) {
        match self {
            Self::Production(model) => model.evaluate(system, values, latents, path),
            Self::Procean(model) => model.evaluate(system, values, latents, path),
            Self::Aspm(model) => model.evaluate(values, latents, path),
        }
    }

    #[inline(always)]
    pub fn reference_points<N: Number>(&self, values: &[N], path: &Path<N>) -> ReferencePoints<N> {
        match self {
            Self::Production(Production { growth, .. }) | Self::Procean(Procean { growth, .. }) => {
                growth.step.reference_points(&growth.resolve(values).0)
            }
            Self::Aspm(model) => model.reference_points(values, path),
        }
    }

    /// `ln B/K` at the start of a year, with that year's own K.
    #[inline(always)]
    pub fn ln_own_depletion<N: Number>(&self, path: &Path<N>, step: usize) -> Option<N> {
        match self {
            Self::Procean(model) if model.k_walk.is_some() && step < path.harvest.len() => {
                Some(path.ln_depletion[step] - path.series[step])
            }
            _ => None,
        }
    }

    /// The variables that come first in the outputs.
    #[inline(always)]
    pub fn describe_parameters<N: Number>(&self, values: &[N], sink: &mut Sink<N>) {
        match self {
            Self::Production(Production { growth, .. }) | Self::Procean(Procean { growth, .. }) => {
                growth.describe(values, sink)
            }
            Self::Aspm(model) => sink.variable("K", values[model.k]),
        }
    }

    /// The model's own variables, then its own trajectories.
    #[inline(always)]
    pub fn describe<N: Number>(&self, values: &[N], path: &mut Path<N>, msy: &ReferencePoints<N>, sink: &mut Sink<N>) {
        if self.growth().is_some() {
            sink.variable("catch_at_Umsy", msy.umsy * (path.ln_depletion[path.harvest.len() - 1] + path.ln_k).exp());
        }
        match self {
            Self::Production(model) => model.describe(path, sink),
            Self::Procean(model) => model.describe(path, sink),
            Self::Aspm(model) => model.describe(values, path, msy, sink),
        }
    }

    /// Equilibrium biomass and yield, both as shares of K, from the unfished stock to the crash.
    pub fn yield_curve(&self, values: &[f64], path: &Path<f64>) -> Vec<(f64, f64)> {
        match self {
            Self::Production(Production { growth, .. }) | Self::Procean(Procean { growth, .. }) => {
                growth.yield_curve(values)
            }
            Self::Aspm(model) => model.yield_curve(values, path),
        }
    }
}
