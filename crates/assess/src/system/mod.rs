//! An assessment, compiled: from parameter values and latent values to a path and its densities.

mod latent;
mod observations;
mod parameters;
mod quantities;

use shoal_lanes::Number;
use shoal_model::ReferencePoints;
use shoal_sampler::MixtureDensity;

use crate::dynamics::{Dynamics, Path};
use crate::spec::{Assessment, Key, Model, Prior, Status};
pub(crate) use latent::{Latents, Law, Stretch};
pub use observations::Datum;
pub(crate) use observations::{Observations, Series};
pub use parameters::Parameter;
pub(crate) use parameters::{Parameters, Slot};
pub(crate) use quantities::{Label, Sink};

#[derive(Clone)]
pub(crate) struct System {
    pub spec: Assessment,
    pub parameters: Parameters,
    pub observations: Observations,
    pub latents: Latents,
    pub dynamics: Dynamics,
    /// The joint density of `(ln r, ln m)`, with their slots.
    pub joint: Option<(MixtureDensity, [Slot; 2])>,
}

impl System {
    pub fn new(spec: &Assessment) -> Self {
        let (mut parameters, mut latents) = (Parameters::new(spec), Latents::default());
        let observations = Observations::new(spec, &mut parameters);
        let dynamics = Dynamics::new(spec, &mut parameters, &observations, &mut latents);
        let slots = parameters.slot(Key::R).zip(parameters.slot(Key::M));
        let joint = spec.joint.as_ref().and_then(|mixture| mixture.density()).zip(slots.map(<[Slot; 2]>::from));
        Self { spec: spec.clone(), parameters, observations, latents, dynamics, joint }
    }

    /// How many values make up a point: the parameters, then the latent values.
    pub fn width(&self) -> usize {
        self.parameters.len() + self.latents.count
    }

    pub fn path<N: Number>(&self) -> Path<N> {
        Path::new(self)
    }

    /// Runs the dynamics, and predicts each observation but for its index's `q`.
    #[inline(always)]
    pub fn evaluate<N: Number>(&self, values: &[N], latents: &[N], path: &mut Path<N>) {
        N::outlined(
            #[inline(always)]
            || self.dynamics.evaluate(self, values, latents, path),
        );
    }

    #[inline(always)]
    pub fn reference_points<N: Number>(&self, values: &[N], path: &Path<N>) -> ReferencePoints<N> {
        N::outlined(
            #[inline(always)]
            || self.dynamics.reference_points(values, path),
        )
    }

    /// The log density of the parameters, each on the scale that its key names. A flat prior adds nothing.
    #[inline(always)]
    pub fn ln_prior<N: Number>(&self, values: &[N], ln_values: &[N]) -> N {
        let mut sum = N::constant(0.0);
        for (slot, parameter) in self.parameters.iter().enumerate() {
            let (value, ln_value) = (values[slot], ln_values[slot]);
            let term = match &parameter.prior {
                Prior::On(distribution) => distribution.ln_kernel(value, ln_value),
                Prior::OnVariance(distribution) => distribution.ln_kernel(value.square(), ln_value * 2.0),
                Prior::Joint => -ln_value,
                Prior::Fixed(_) | Prior::Flat | Prior::JointMean => continue,
            };
            sum += match &self.spec.model {
                Model::Aspm(ages) if parameter.key == Some(Key::InitialDepletion) => {
                    // The weight belongs to the density of the logarithm (equation 22).
                    (term + ln_value) * ages.initial_weight - ln_value
                }
                _ => term,
            };
        }
        if let Some((density, [r, m])) = &self.joint {
            sum += density.ln_density([ln_values[*r], ln_values[*m]]);
        }
        sum
    }

    /// The log density of the status priors. Each is a density of its quantity's logarithm.
    #[inline(always)]
    pub fn ln_status<N: Number>(&self, values: &[N], path: &Path<N>) -> N {
        let (mut sum, one) = (N::constant(0.0), N::constant(1.0));
        let mut msy = ReferencePoints { bmsy_k: one, msy_k: one, umsy: one };
        if self.spec.status.iter().any(|prior| prior.status != Status::Depletion) {
            msy = self.reference_points(values, path);
        }
        for prior in &self.spec.status {
            let year = (prior.year - self.spec.first_year) as usize;
            let ln_value = match prior.status {
                Status::Depletion => self.dynamics.ln_own_depletion(path, year).unwrap_or(path.ln_depletion[year]),
                Status::Biomass => path.ln_depletion[year] - msy.bmsy_k.ln(),
                Status::Harvest => (path.harvest[year] / msy.umsy).ln(),
            };
            sum += prior.distribution.ln_kernel(ln_value.exp(), ln_value) + ln_value;
        }
        sum
    }

    /// The log density of the latent values; NaN if the stock crashed.
    #[inline(always)]
    pub fn ln_process<N: Number>(&self, values: &[N], path: &Path<N>) -> N {
        self.latents.ln_density(values, &path.innovations) + path.survival_guard()
    }

    /// Equilibrium biomass and yield at one point, in the units of the catch.
    pub fn yield_curve(&self, point: &[f64]) -> Vec<(f64, f64)> {
        let ((values, latents), mut path) = (point.split_at(self.parameters.len()), self.path());
        self.evaluate(values, latents, &mut path);
        let k = path.ln_k.exp();
        self.dynamics.yield_curve(values, &path).into_iter().map(|(biomass, catch)| (biomass * k, catch * k)).collect()
    }

    /// The quantities of one point, in the order of the labels.
    pub fn quantities<N: Number>(&self, point: &[N]) -> Vec<N> {
        let mut sink = Sink::new(self);
        self.describe(point, &mut self.path(), &mut sink);
        sink.values
    }

    /// The same system, reading every latent value as a standard deviate.
    pub fn simulating(&self) -> Self {
        let mut system = self.clone();
        system.latents.known = vec![0; system.latents.groups.len()];
        system
    }

    /// Why no point was possible: the first year whose catch even a hopeful stock cannot supply.
    pub fn infeasible(&self) -> crate::Infeasible {
        let values: Vec<f64> = self.parameters.iter().map(Parameter::hopeful).collect();
        let mut path = self.path();
        self.simulating().evaluate(&values, &vec![0.0; self.latents.count], &mut path);
        let scale = self.parameters.scale().map_or("K", |slot| self.parameters[slot].config_key());
        match path.ln_depletion.iter().position(|ln| !ln.is_finite()) {
            Some(after) => crate::Infeasible {
                problem: format!(
                    "no stock that the priors allow can supply the catch of {}",
                    self.spec.first_year + after.max(1) as i32 - 1
                ),
                remedy: format!("widen `priors.{scale}` upwards, and check that it is in the units of the catch"),
            },
            None => crate::Infeasible {
                problem: "the priors and the data leave no possible stock".to_owned(),
                remedy: format!("widen `priors.{scale}` and any bounded status prior"),
            },
        }
    }
}
