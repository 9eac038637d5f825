//! The process error `d(t)`: log depletion, less what the dynamics expected.
//!
//! With years counted from 0, `d(0)` and `d(1)` are `N(0, σ²)`, and then `d(t) ~ N(ρ d(t - 1), σ² (1 - ρ²))`. The first is
//! the error of the initial depletion, and starts no series. Before the first value of an index of biomass, `σ` may be a
//! parameter of its own, as under JABBA's `proc.dev.all = FALSE`.

use shoal_lanes::Number;

use crate::inputs::Key;
use crate::layout::{Density, LatentBlock, LatentKind, Layout, Slot};

/// The first year whose error follows from the one before.
const FIRST_CORRELATED_YEAR: usize = 2;

#[derive(Clone)]
pub(super) struct ProcessError {
    /// `ln P` at the start of each year, and of the year after the last.
    pub states: LatentBlock,
    count: usize,
    sd: Slot,
    early_sd: Option<Slot>,
    early_years: usize,
    pub rho: Option<Slot>,
}

/// The process error at some values of the parameters.
#[derive(Clone, Copy)]
pub(super) struct Noise<N> {
    /// `σ`; zero if there is no process error.
    pub sd: N,
    early_sd: N,
    early_years: usize,
    correlation: Option<Correlation<N>>,
}

#[derive(Clone, Copy)]
struct Correlation<N> {
    rho: N,
    /// `√(1 - ρ²)`.
    innovation_share: N,
}

impl ProcessError {
    /// `None` if it is switched off.
    pub fn new(layout: &mut Layout) -> Option<Self> {
        let sd = layout.parameters.active(Key::ProcessSd)?;
        let count = layout.grid.years() + 1;
        let early_sd = layout.parameters.active(Key::EarlyProcessSd);
        Some(Self {
            states: layout.latents.add(LatentKind::Biomass, count, Density::Walk { sd }),
            count,
            sd,
            early_sd,
            early_years: if early_sd.is_some() { layout.spec.years_before_biomass_index() } else { 0 },
            rho: layout.parameters.active(Key::ProcessRho),
        })
    }

    #[inline(always)]
    pub fn noise<N: Number>(&self, values: &[N]) -> Noise<N> {
        let mut correlation = None;
        if let Some(rho) = self.rho {
            correlation =
                Some(Correlation { rho: values[rho], innovation_share: (-values[rho].square() + 1.0).sqrt() });
        }
        Noise {
            sd: values[self.sd],
            early_sd: values[self.early_sd.unwrap_or(self.sd)],
            early_years: self.early_years,
            correlation,
        }
    }

    /// The states' density takes each innovation to have the standard deviation `σ`, so those that have another are
    /// rescaled. This is the log Jacobian of that: the sum of `ln(σ / own)`.
    #[inline(always)]
    pub fn ln_jacobian<N: Number>(&self, noise: &Noise<N>) -> N {
        let mut sum = N::constant(0.0);
        if self.early_years > 0 {
            sum += (noise.sd / noise.early_sd).ln() * self.early_years as f64;
        }
        if let Some(correlation) = noise.correlation {
            sum -= correlation.innovation_share.ln() * self.count.saturating_sub(FIRST_CORRELATED_YEAR) as f64;
        }
        sum
    }
}

impl<N: Number> Noise<N> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { sd: N::constant(0.0), early_sd: N::constant(0.0), early_years: 0, correlation: None }
    }

    /// The share of the last year's error that a year expects again, if any.
    #[inline(always)]
    pub fn rho(&self, year: usize) -> Option<N> {
        match self.correlation {
            Some(correlation) if year >= FIRST_CORRELATED_YEAR => Some(correlation.rho),
            _ => None,
        }
    }

    /// The standard deviation of a year's error, given the one before.
    #[inline(always)]
    pub fn innovation_sd(&self, year: usize) -> N {
        let sd = if year < self.early_years { self.early_sd } else { self.sd };
        match self.correlation {
            Some(correlation) if year >= FIRST_CORRELATED_YEAR => sd * correlation.innovation_share,
            _ => sd,
        }
    }

    #[inline(always)]
    fn is_plain(&self, year: usize) -> bool {
        year >= self.early_years && self.rho(year).is_none()
    }

    /// A year's innovation, as it would be with the standard deviation `σ`.
    #[inline(always)]
    pub fn rescale(&self, year: usize, innovation: N) -> N {
        if self.is_plain(year) { innovation } else { innovation * (self.sd / self.innovation_sd(year)) }
    }

    /// A year's error, from its rescaled innovation and the error of the year before.
    #[inline(always)]
    pub fn deviation(&self, year: usize, rescaled: N, deviation_before: N) -> N {
        let innovation = if self.is_plain(year) { rescaled } else { rescaled * (self.innovation_sd(year) / self.sd) };
        if let Some(rho) = self.rho(year) { rho.times_plus(deviation_before, innovation) } else { innovation }
    }
}
