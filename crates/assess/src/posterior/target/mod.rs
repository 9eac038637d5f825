//! The posterior as a sampler's target.
//!
//! A sampler moves a few *coordinates*, and hands over standard normal *deviates* from which the target draws the rest:
//!
//! | Part of a point | Where it comes from |
//! | --- | --- |
//! | Free parameters | Coordinates, each mapped from the real line onto its support |
//! | Collapsed catchabilities | Deviates |
//! | Latent values | Deviates, if the model can propose them; otherwise coordinates |
//!
//! The weight of a draw is its posterior density over the density of what the target drew.

mod coordinates;
mod guesses;
mod nearby;

use shoal_lanes::Number;
use shoal_model::likelihood::ln_standard_normal;
use shoal_sampler::{Coordinate, Hierarchy, Input, Target};

use crate::inputs::Prior;
use crate::layout::Point;
use crate::models::Dynamics;
use crate::system::{Evaluation, System};
use coordinates::Coordinates;
pub(crate) use nearby::FullFit;

pub(super) struct PosteriorTarget<'a> {
    /// With each vague catchability collapsed, and the anchor not.
    system: System,
    coordinates: Coordinates,
    /// Whether the model proposes its latent values.
    is_guided: bool,
    full_fit: Option<FullFit<'a>>,
}

pub(super) struct Scratch<N: Number> {
    values: Vec<N>,
    /// Of the free parameters only.
    ln_values: Vec<N>,
    evaluation: Evaluation<N>,
}

impl<'a> PosteriorTarget<'a> {
    pub fn new(system: &System, full_fit: Option<FullFit<'a>>) -> Self {
        let mut system = system.clone();
        let is_guided = system.model.proposes_latents();
        let coordinates = Coordinates::choose(&mut system.layout, is_guided, !system.model.proposes_from_all_latents());
        Self { system, coordinates, is_guided, full_fit }
    }

    /// The coordinates that give a record.
    fn coordinates_of(&self, record: &[f64]) -> Vec<f64> {
        let Point { values, latents } = self.system.layout.split(record);
        let mut coordinates = Vec::new();
        for free in &self.coordinates.free {
            let growth = self.system.model.growth().filter(|_| Some(free.slot) == self.coordinates.anchor);
            let factor = growth.map_or(1.0, |growth| growth.resolve(values).k);
            coordinates.push(free.transform.invert(values[free.slot] * factor));
        }
        if !self.is_guided {
            coordinates.extend(latents);
        }
        coordinates
    }

    /// Sets the free parameters from their coordinates. Gives the log Jacobian, up to the scale on which each has its prior.
    #[inline(always)]
    fn set_parameters<N: Number>(&self, coordinates: &[N], values: &mut [N], ln_values: &mut [N]) -> N {
        let mut ln_jacobian = N::constant(0.0);
        for (free, &coordinate) in self.coordinates.free.iter().zip(coordinates) {
            let (value, ln_value, ln_slope) = free.transform.apply(coordinate);
            values[free.slot] = value;
            ln_values[free.slot] = ln_value;
            let parameter = &self.system.layout.parameters[free.slot];
            ln_jacobian += match parameter.prior {
                Prior::OnVariance(_) => ln_slope + ln_value,
                // A flat prior is flat on the logarithm, of a parameter that has one.
                Prior::Flat if parameter.range.low >= 0.0 => ln_slope - ln_value,
                Prior::Flat | Prior::On(_) | Prior::Joint | Prior::Fixed(_) | Prior::JointMean => ln_slope,
            };
        }
        ln_jacobian
    }

    /// Runs the model on latent values that the sampler gives as they are, and draws each collapsed `ln q` from its normal
    /// distribution given that path. The density of those draws comes off `ln_weight`.
    #[inline(always)]
    fn take_latents<N: Number>(
        &self,
        input: Input<N>,
        values: &mut [N],
        evaluation: &mut Evaluation<N>,
        ln_weight: &mut N,
    ) {
        let observations = &self.system.layout.observations;
        let latents = if self.is_guided {
            &input.deviates[observations.collapsed.len()..]
        } else {
            &input.point[self.coordinates.free.len()..]
        };
        self.system.evaluate(Point { values, latents }, evaluation);

        let path = &evaluation.path;
        for (collapsed, &deviate) in observations.collapsed.iter().zip(input.deviates) {
            let level = observations.level(collapsed.q, &path.predicted, &path.precisions);
            let mean = level.mean + level.precision.recip() * collapsed.prior_slope;
            values[collapsed.q] = (mean + deviate / level.precision.sqrt()).exp();
            *ln_weight -= ln_standard_normal(deviate) + level.precision.ln() * 0.5;
        }
    }
}

impl Target for PosteriorTarget<'_> {
    type Scratch<N: Number> = Scratch<N>;

    fn layout(&self) -> shoal_sampler::Layout {
        let layout = &self.system.layout;
        let mut sizes = shoal_sampler::Layout::new(guesses::first(&self.coordinates, layout));
        sizes.deviates = layout.observations.collapsed.len();
        sizes.record = layout.width();
        sizes.ridge = guesses::ridge(&self.coordinates, layout);

        if self.is_guided {
            sizes.deviates += layout.latents.count;
            sizes.latent = layout.parameters.len()..layout.width();
            sizes.hinted = sizes.latent.clone();
            if !self.system.model.proposes_from_all_latents() {
                // The log depletions end the record, for the sampler to learn and hint. They are added if they are not latent.
                let nodes = layout.grid.steps() + 1;
                if self.system.model.first_state().is_none() {
                    sizes.record += nodes;
                }
                sizes.hinted = sizes.record - nodes..sizes.record;
            }
        } else {
            sizes.coordinates.extend(guesses::of_latents(layout));
        }
        sizes
    }

    fn other_guesses(&self, found: &[f64]) -> Vec<Vec<Coordinate>> {
        let layout = &self.system.layout;
        let mut guesses = guesses::alternatives(&self.coordinates, layout, found);
        if !self.is_guided {
            for guess in &mut guesses {
                guess.extend(guesses::of_latents(layout));
            }
        }
        guesses
    }

    fn hierarchy(&self) -> Hierarchy {
        let mut hierarchy = Hierarchy::default();
        if !self.is_guided {
            hierarchy.latents = self.system.layout.latents.count;
            hierarchy.spreads = guesses::spreads(&self.coordinates, &self.system.layout);
        }
        hierarchy
    }

    fn points_nearby(&self) -> Vec<Vec<f64>> {
        let Some(full_fit) = self.full_fit else { return Vec::new() };
        let sizes = self.layout();
        let row = |record: Vec<f64>| [&self.coordinates_of(&record), &record[sizes.hinted.clone()]].concat();
        let rows = full_fit.records_in(&self.system.layout, sizes.record).into_iter().map(row);
        rows.filter(|row| row.iter().all(|value| value.is_finite())).collect()
    }

    fn scratch<N: Number>(&self) -> Scratch<N> {
        let values: Vec<N> = self.system.layout.parameters.fixed_values(1.0).map(N::constant).collect();
        Scratch { ln_values: values.clone(), values, evaluation: self.system.evaluation() }
    }

    #[inline(always)]
    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], scratch: &mut Scratch<N>) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let Scratch { values, ln_values, evaluation } = scratch;
                let System { layout, model, .. } = &self.system;
                let observations = &layout.observations;

                let mut ln_weight = self.set_parameters(input.point, values, ln_values);
                let ln_perfect_fit = observations.precisions(values, &mut evaluation.path.precisions);
                ln_weight += self.system.ln_prior(values, ln_values) + ln_perfect_fit;
                if let (Some(q), Some(growth)) = (self.coordinates.anchor, model.growth()) {
                    // The anchor's coordinate gave q K.
                    values[q] = values[q] / growth.resolve(values).k;
                }

                if self.is_guided && !input.direct {
                    let Evaluation { path, detail } = evaluation;
                    ln_weight -= model.propose_latents(layout, input, values, path, detail);
                    observations.add_trends(values, &mut path.predicted);
                } else {
                    self.take_latents(input, values, evaluation, &mut ln_weight);
                }

                for vague in &self.coordinates.vague {
                    let ln_q = values[vague.q].ln();
                    ln_weight += vague.prior.ln_kernel(values[vague.q], ln_q) + ln_q;
                }
                observations.fitted(values, &evaluation.path.predicted, &mut evaluation.path.fitted);
                let path = &evaluation.path;
                ln_weight += self.system.ln_process(values, path) + self.system.ln_path_prior(values, evaluation);

                let (point, states) = record.split_at_mut(layout.width());
                point[..values.len()].copy_from_slice(values);
                point[values.len()..].copy_from_slice(&path.latents);
                states.copy_from_slice(&path.ln_depletion[..states.len()]);
                ln_weight - observations.misfit(values, &path.fitted, &path.precisions)
            },
        )
    }
}
