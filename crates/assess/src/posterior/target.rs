//! The posterior as a sampler's target.
//!
//! The coordinates are the free parameters. The flat catchabilities, and the states and catch errors of the production
//! model, are drawn given those. The latent values of the other models are coordinates too.

use shoal_lanes::Number;
use shoal_model::likelihood::ln_standard_normal;

use shoal_sampler::{Coordinate, Input, Layout, Target, Transform};

use super::guide::Guide;
use crate::dynamics::{Dynamics, Path, Production};
use crate::spec::Prior;
use crate::system::{Law, Slot, System};

pub(super) struct PosteriorTarget<'a> {
    pub system: System,
    /// The catchability whose *level*, `ln q + ln K`, is a coordinate. Given the level, an index pins the states, which
    /// are then nearly normal; the proposal learns how far the level itself is from normal.
    pub anchor: Option<Slot>,
    pub free: Vec<(Slot, Transform)>,
    /// The production model, if it has latent values to draw.
    guided: Option<&'a Production>,
    vague: Vec<(Slot, shoal_sampler::Distribution, f64)>,
    slopes: Vec<f64>,
}

pub(super) struct Scratch<N: Number> {
    values: Vec<N>,
    ln_values: Vec<N>,
    path: Path<N>,
    guide: Guide<N>,
}

impl<'a> PosteriorTarget<'a> {
    pub fn new(system: &'a System) -> Self {
        let guided = match &system.dynamics {
            Dynamics::Production(model) if system.latents.count > 0 => Some(model),
            _ => None,
        };
        let mut system = system.clone();
        let mut vague = Vec::new();
        let sets_scale = system
            .parameters
            .slot(crate::spec::Key::VirginIndex)
            .and(system.observations.series.first())
            .and_then(|s| s.q);
        for q in 0..system.parameters.len() {
            let parameter = &system.parameters[q];
            let mut own = system.observations.series.iter().filter(|series| series.q == Some(q)).peekable();
            let collapses = own.peek().is_some() && own.all(|series| !series.normal_errors) && Some(q) != sets_scale;
            let (least, greatest) = parameter.support();
            let is_unbounded = least < 0.1 * parameter.usual.0 && greatest > 10.0 * parameter.usual.1;
            if let (Prior::On(distribution), Some(slope)) = (parameter.prior, parameter.vague_q_slope())
                && collapses
                && is_unbounded
            {
                vague.push((q, distribution, slope));
                system.parameters.set_prior(q, Prior::Flat);
                system.observations.collapsed.push(q);
            }
        }
        system.observations.collapsed.sort_unstable();
        let observations = &mut system.observations;
        let seen_by = |q: &Slot| {
            observations
                .series
                .iter()
                .filter(|series| series.q == Some(*q))
                .map(|series| series.range.len())
                .sum::<usize>()
        };
        let anchor = observations.collapsed.iter().copied().max_by_key(seen_by).filter(|_| guided.is_some());
        observations.collapsed.retain(|&q| Some(q) != anchor);
        let sampled =
            |&slot: &Slot| system.parameters[slot].is_free() && !system.observations.collapsed.contains(&slot);
        let with_transform = |slot: Slot| {
            let (low, high) = system.parameters[slot].support();
            (slot, Transform::onto(low, high))
        };
        let free = (0..system.parameters.len()).filter(sampled).map(with_transform).collect();
        let slope_of = |q: &Slot| vague.iter().find(|vague| vague.0 == *q).map_or(0.0, |vague| vague.2);
        let slopes = system.observations.collapsed.iter().map(slope_of).collect();
        Self { system, anchor, free, guided, vague, slopes }
    }
}

impl Target for PosteriorTarget<'_> {
    type Scratch<N: Number> = Scratch<N>;

    fn layout(&self) -> Layout {
        let System { parameters, latents, observations, spec, .. } = &self.system;
        let mut coordinates = self.first_guess();
        let (mut deviates, mut record, mut hinted) = (observations.collapsed.len(), self.system.width(), 0..0);
        if let Some(model) = self.guided {
            // The log states end the record, even where they are not latent.
            record += if model.process.is_some() { 0 } else { spec.years() + 1 };
            (deviates, hinted) = (deviates + latents.count, record - spec.years() - 1..record);
        } else {
            for group in &latents.groups {
                let spread = if let Law::Walk(sd) = group.law { parameters[sd].typical() } else { 1.0 };
                coordinates.extend(group.range.clone().map(|_| Coordinate { centre: 0.0, spread, defended: false }));
            }
        }
        let latent = if self.guided.is_some() { parameters.len()..self.system.width() } else { 0..0 };
        Layout { coordinates, deviates, record, hinted, latent, ridge: self.ridge() }
    }

    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>> {
        let rest = &self.layout().coordinates[self.free.len()..];
        self.alternatives(found).into_iter().map(|guess| [&guess, rest].concat()).collect()
    }

    fn scratch<N: Number>(&self) -> Scratch<N> {
        let fixed = |prior: Prior| if let Prior::Fixed(value) = prior { value } else { 1.0 };
        let values: Vec<N> =
            self.system.parameters.iter().map(|parameter| N::constant(fixed(parameter.prior))).collect();
        Scratch {
            ln_values: values.clone(),
            values,
            path: self.system.path(),
            guide: Guide::new(&self.system, &self.slopes),
        }
    }

    #[inline(always)]
    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], scratch: &mut Scratch<N>) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let (system, Scratch { values, ln_values, path, guide }) = (&self.system, scratch);
                let observations = &system.observations;
                let mut sum = N::constant(0.0);
                for (&(slot, transform), &coordinate) in self.free.iter().zip(input.point) {
                    let (value, ln_value, ln_slope) = transform.apply(coordinate);
                    (values[slot], ln_values[slot]) = (value, ln_value);
                    sum += match system.parameters[slot].prior {
                        Prior::OnVariance(_) => ln_slope + ln_value,
                        Prior::Flat => ln_slope - ln_value,
                        _ => ln_slope,
                    };
                }
                sum += system.ln_prior(values, ln_values) + observations.precisions(values, &mut path.precisions);
                if let Some((q, model)) = self.anchor.zip(self.guided) {
                    values[q] = values[q] / model.growth.resolve(values).1;
                }
                if let Some(model) = self.guided.filter(|_| !input.direct) {
                    sum -= guide.draw(system, model, input, values, path);
                } else {
                    let latents = if self.guided.is_some() {
                        &input.deviates[observations.collapsed.len()..]
                    } else {
                        &input.point[self.free.len()..]
                    };
                    system.evaluate(values, latents, path);
                    for ((&q, &deviate), &slope) in observations.collapsed.iter().zip(input.deviates).zip(&self.slopes)
                    {
                        let (mean, precision) = observations.level(q, &path.predicted, &path.precisions);
                        values[q] = (mean + precision.recip() * slope + deviate / precision.sqrt()).exp();
                        sum -= ln_standard_normal(deviate) + precision.ln() * 0.5;
                    }
                }
                for (q, distribution, _) in &self.vague {
                    let ln_q = values[*q].ln();
                    sum += distribution.ln_kernel(values[*q], ln_q) + ln_q;
                }
                observations.fitted(values, &path.predicted, &mut path.fitted);
                sum += system.ln_process(values, path) + system.ln_status(values, path);
                let (point, states) = record.split_at_mut(system.width());
                point[..values.len()].copy_from_slice(values);
                point[values.len()..].copy_from_slice(&path.latents);
                states.copy_from_slice(&path.ln_depletion[..states.len()]);
                sum - observations.misfit(&path.fitted, &path.precisions)
            },
        )
    }
}
