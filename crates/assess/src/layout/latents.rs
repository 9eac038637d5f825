//! The latent values of a model, in groups, and their density.

use std::ops::Range;

use shoal_lanes::Number;
use shoal_model::likelihood::{HALF_LN_TAU, OUTLIER_CHANCE, OUTLIER_SPREAD, ln_robust};
use shoal_sampler::{Generator, normal, uniform};

use super::half_normal;
use super::parameter::Slot;

/// The distribution of a group's innovations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Density {
    /// Standard normal, with the log density multiplied by a weight. The latent values are the innovations, or states
    /// whose innovations the model standardises.
    Standard { weight: f64 },
    /// Normal, with a parameter as the standard deviation. The latent values are the states themselves.
    Walk { sd: Slot },
    /// Standard normal, but for a few outliers.
    Robust,
    /// Nearly standard normal, and such that [`half_normal::error`] of it is exactly half-normal.
    HalfNormal,
}

impl Density {
    /// The parameter that scales the innovations, unless they are standardised.
    pub fn sd(self) -> Option<Slot> {
        match self {
            Self::Walk { sd } => Some(sd),
            Self::Standard { .. } | Self::Robust | Self::HalfNormal => None,
        }
    }

    /// A random latent value. For a walk it is the standard deviate of one step.
    pub fn draw(self, generator: &mut Generator) -> f64 {
        match self {
            Self::Standard { weight } => normal(generator) / weight.sqrt(),
            Self::Robust if uniform(generator) < OUTLIER_CHANCE => OUTLIER_SPREAD * normal(generator),
            Self::Robust | Self::Walk { .. } => normal(generator),
            Self::HalfNormal => half_normal::latent(normal(generator).abs()),
        }
    }
}

/// What a group stands for. It finds the same group in an assessment of other years.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LatentKind {
    Biomass,
    CatchError,
    Recruitment,
    FishingMortality,
    Productivity,
    CarryingCapacity,
    Catchability { fleet: String },
    EffortError { fleet: String },
}

/// Latent values of one kind, in order of time.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub kind: LatentKind,
    /// Its places among all latent values.
    pub range: Range<usize>,
    pub density: Density,
    /// How many of a walk's states are given. The rest are read as standard deviates, which continue the walk.
    pub given: usize,
}

/// Where a model finds one of its groups.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LatentBlock {
    group: usize,
    start: usize,
}

impl LatentBlock {
    /// The place, among all latent values, of the group's value for one step.
    #[inline(always)]
    pub fn place(self, step: usize) -> usize {
        self.start + step
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Latents {
    pub groups: Vec<Group>,
    pub count: usize,
    /// Subtracted from each innovation. Only the bootstrap moves them from zero.
    pub offsets: Vec<f64>,
}

impl Latents {
    pub fn add(&mut self, kind: LatentKind, count: usize, density: Density) -> LatentBlock {
        let block = LatentBlock { group: self.groups.len(), start: self.count };
        self.count += count;
        self.groups.push(Group { kind, range: block.start..self.count, density, given: count });
        self.offsets.resize(self.count, 0.0);
        block
    }

    /// The state at one step of a walk, given its expected value and the standard deviation of a step.
    #[inline(always)]
    pub fn state<N: Number>(&self, block: LatentBlock, step: usize, latents: &[N], expected: N, sd: N) -> N {
        let latent = latents[block.place(step)];
        if step < self.groups[block.group].given { latent } else { sd.times_plus(latent, expected) }
    }

    /// The log density of all innovations, with its constants.
    #[inline(always)]
    pub fn ln_density<N: Number>(&self, values: &[N], innovations: &[N]) -> N {
        let mut sum = N::constant(0.0);
        for group in &self.groups {
            let count = group.range.len() as f64;
            sum += match group.density {
                Density::Standard { weight } => {
                    (self.sum_of_squares(group, innovations) * -0.5 - count * HALF_LN_TAU) * weight
                }
                Density::Walk { sd } => {
                    let misfit = self.sum_of_squares(group, innovations) / values[sd].square() * -0.5;
                    misfit - (values[sd].ln() + HALF_LN_TAU) * count
                }
                Density::Robust => {
                    let mut total = N::constant(0.0);
                    for i in group.range.clone() {
                        total += ln_robust(innovations[i] - self.offsets[i]);
                    }
                    total
                }
                Density::HalfNormal => {
                    let mut total = N::constant(0.0);
                    for i in group.range.clone() {
                        total += half_normal::ln_density(innovations[i] - self.offsets[i]);
                    }
                    total
                }
            };
        }
        sum
    }

    #[inline(always)]
    fn sum_of_squares<N: Number>(&self, group: &Group, innovations: &[N]) -> N {
        let mut sum = N::constant(0.0);
        for i in group.range.clone() {
            sum += (innovations[i] - self.offsets[i]).square();
        }
        sum
    }
}
