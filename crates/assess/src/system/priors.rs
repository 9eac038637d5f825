//! The densities of a point, but for that of the observations; and draws from the priors.

use shoal_lanes::Number;
use shoal_sampler::{Generator, MixtureDensity, uniform};

use super::{Evaluation, System};
use crate::inputs::{Key, Prior, Status};
use crate::layout::{Layout, Path, Slot};
use crate::models::Dynamics;

/// Priors that leave fewer than one in so many draws contradict each other.
const MOST_REJECTIONS: usize = 10_000;

/// The joint density of `(ln r, ln m)`.
#[derive(Clone)]
pub(crate) struct JointPrior {
    density: MixtureDensity,
    pub r: Slot,
    m: Slot,
}

impl JointPrior {
    pub(super) fn new(layout: &Layout) -> Option<Self> {
        Some(Self {
            density: layout.spec.joint.as_ref()?.density()?,
            r: layout.parameters.slot(Key::R)?,
            m: layout.parameters.slot(Key::M)?,
        })
    }

    /// The dimension of the density that a slot's parameter has: 0 for r, and 1 for m.
    pub fn dimension_of(&self, slot: Slot) -> usize {
        usize::from(slot != self.r)
    }

    /// As a density of the two logarithms.
    #[inline(always)]
    pub fn ln_density<N: Number>(&self, values: &[N]) -> N {
        self.density.ln_density([values[self.r].ln(), values[self.m].ln()])
    }
}

impl<M: Dynamics> System<M> {
    /// The log density of the parameters, each on the scale that its key names. A flat prior adds nothing.
    #[inline(always)]
    pub fn ln_prior<N: Number>(&self, values: &[N], ln_values: &[N]) -> N {
        let mut sum = N::constant(0.0);
        for (slot, parameter) in self.layout.parameters.iter().enumerate() {
            let value = values[slot];
            let ln_value = ln_values[slot];
            let term = match &parameter.prior {
                Prior::On(distribution) => distribution.ln_kernel(value, ln_value),
                Prior::OnVariance(distribution) => distribution.ln_kernel(value.square(), ln_value * 2.0),
                // The joint density is that of the logarithms.
                Prior::Joint => -ln_value,
                Prior::Fixed(_) | Prior::Flat | Prior::JointMean => continue,
            };
            sum += match parameter.log_prior_weight {
                Some(weight) => (term + ln_value) * weight - ln_value,
                None => term,
            };
        }
        for (parameter, &ln_value) in self.layout.parameters.iter().zip(ln_values) {
            if let Some(bound) = parameter.soft_bound {
                sum += bound.ln_penalty(ln_value);
            }
        }
        if let Some(joint) = &self.joint {
            sum += joint.density.ln_density([ln_values[joint.r], ln_values[joint.m]]);
        }
        if let Some(of_model) = self.model.ln_parameter_prior(values) {
            sum += of_model;
        }
        sum
    }

    /// Whether [`ln_path_prior`](Self::ln_path_prior) can be anything but zero.
    pub fn has_path_prior(&self) -> bool {
        !self.layout.spec.status.is_empty() || !self.layout.spec.soft_bounds.is_empty() || self.model.has_path_prior()
    }

    /// The log density of the priors that speak of the path: soft bounds, and those on status. Each of these is a
    /// density of its ratio's logarithm.
    #[inline(always)]
    pub fn ln_path_prior<N: Number>(&self, values: &[N], evaluation: &Evaluation<N, M>) -> N {
        let grid = self.layout.grid;
        let path = &evaluation.path;
        let mut last_points = None;

        let mut sum = self.ln_path_penalty(evaluation);
        if let Some(of_model) = self.model.ln_path_prior(&evaluation.detail) {
            sum += of_model;
        }
        for prior in &self.layout.spec.status {
            let offset = grid.offset(prior.year);
            let node = grid.start_of(offset);
            let ln_ratio = match prior.status {
                Status::Depletion => self.ln_own_depletion(evaluation, node).unwrap_or(path.ln_depletion[node]),
                Status::Biomass => {
                    let msy = self.regime_points(values, evaluation, node, &mut last_points).msy;
                    path.ln_depletion[node] - msy.bmsy_k.ln()
                }
                Status::Harvest => {
                    let msy = self.regime_points(values, evaluation, node, &mut last_points).msy;
                    (grid.mean_over_year(&path.harvest, offset) / msy.umsy).ln()
                }
            };
            sum += prior.distribution.ln_kernel(ln_ratio.exp(), ln_ratio) + ln_ratio;
        }
        sum
    }

    /// What the soft bounds on B/K add, and that on K where it is no parameter.
    #[inline(always)]
    fn ln_path_penalty<N: Number>(&self, evaluation: &Evaluation<N, M>) -> N {
        let Layout { spec, grid, parameters, .. } = &self.layout;
        let path = &evaluation.path;
        let mut sum = N::constant(0.0);
        if let Some(bound) = spec.soft_bounds.depletion {
            let of_year = |offset: usize| grid.start_of(offset);
            sum += bound.ln_penalty_of_each(
                grid.years(),
                #[inline(always)]
                |offset| {
                    self.ln_own_depletion(evaluation, of_year(offset)).unwrap_or(path.ln_depletion[of_year(offset)])
                },
            );
        }
        if let Some(bound) = spec.soft_bounds.k.filter(|_| parameters.slot(Key::K).is_none()) {
            sum += bound.ln_penalty(path.ln_k);
        }
        sum
    }

    /// Where K changes with time: `ln B/K` at a node, with that node's own K.
    #[inline(always)]
    pub(super) fn ln_own_depletion<N: Number>(&self, evaluation: &Evaluation<N, M>, node: usize) -> Option<N> {
        let shift = self.model.ln_k_shift(&evaluation.detail, node)?;
        Some(evaluation.path.ln_depletion[node] - shift)
    }

    /// The log density of the latent values; NaN if the stock crashed.
    #[inline(always)]
    pub fn ln_process<N: Number>(&self, values: &[N], path: &Path<N>) -> N {
        self.layout.latents.ln_density(values, &path.innovations) + path.ln_jacobian + path.survival_guard()
    }

    /// One random value of each parameter. A flat prior has none, and gives NaN.
    pub fn draw_parameters(&self, generator: &mut Generator) -> Vec<f64> {
        for _ in 0..MOST_REJECTIONS {
            let values = self.draw_from_own_priors(generator);
            // A prior on several parameters together thins the draws. Where it has no value, it has nothing to say.
            if self.model.ln_parameter_prior(&values).is_none_or(|ln_chance| !(uniform(generator).ln() > ln_chance)) {
                return values;
            }
        }
        vec![f64::NAN; self.layout.parameters.len()]
    }

    fn draw_from_own_priors(&self, generator: &mut Generator) -> Vec<f64> {
        let mut values: Vec<f64> = self.layout.parameters.iter().map(|parameter| parameter.draw(generator)).collect();
        if let Some(joint) = &self.joint {
            let [ln_r, ln_m] = joint.density.draw(generator);
            values[joint.r] = ln_r.exp();
            values[joint.m] = ln_m.exp();
        }
        values
    }
}
