//! The layout and the density of a model's latent values.

use std::ops::Range;

use shoal_lanes::Number;
use shoal_model::likelihood::{HALF_LN_TAU, ln_robust};

use super::Slot;

/// The distribution of a group's innovations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Law {
    /// Standard normal, with the log density multiplied by a weight.
    Standard(f64),
    /// Normal, with this parameter as the standard deviation. The latent values are the states themselves.
    Walk(Slot),
    /// Standard normal, but for a few outliers.
    Robust,
}

/// Latent values of one kind, in order of time.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub name: String,
    pub range: Range<usize>,
    pub law: Law,
}

/// Where a model finds one of its groups.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub group: usize,
    pub start: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Latents {
    pub groups: Vec<Group>,
    pub count: usize,
    /// How many of each group's states are given. The rest are read as standard deviates, which continue the walk.
    pub known: Vec<usize>,
    /// Subtracted from each innovation. Only the bootstrap moves them from zero.
    pub offsets: Vec<f64>,
}

impl Latents {
    pub fn add(&mut self, name: impl Into<String>, count: usize, law: Law) -> Stretch {
        let stretch = Stretch { group: self.groups.len(), start: self.count };
        self.count += count;
        self.groups.push(Group { name: name.into(), range: stretch.start..self.count, law });
        self.known.push(usize::MAX);
        self.offsets.resize(self.count, 0.0);
        stretch
    }

    /// The state at one step of a walk whose expected value is given.
    #[inline(always)]
    pub fn state<N: Number>(&self, stretch: Stretch, step: usize, latents: &[N], expected: N, sd: N) -> N {
        let latent = latents[stretch.start + step];
        if step < self.known[stretch.group] { latent } else { sd.times_plus(latent, expected) }
    }

    #[inline(always)]
    pub fn ln_density<N: Number>(&self, values: &[N], innovations: &[N]) -> N {
        let mut sum = N::constant(0.0);
        for group in &self.groups {
            let (mut total, count) = (N::constant(0.0), group.range.len() as f64);
            for i in group.range.clone() {
                let innovation = innovations[i] - self.offsets[i];
                total += if group.law == Law::Robust { ln_robust(innovation) } else { innovation.square() };
            }
            sum += match group.law {
                Law::Standard(weight) => (total * -0.5 - count * HALF_LN_TAU) * weight,
                Law::Walk(sd) => total / values[sd].square() * -0.5 - (values[sd].ln() + HALF_LN_TAU) * count,
                Law::Robust => total,
            };
        }
        sum
    }
}
