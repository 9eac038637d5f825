//! Numbers at age, and how a year changes them.

use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

use super::recruitment::Recruitment;

/// What a fish of each age weighs and spawns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weights {
    /// Weight at the start of the year.
    pub start: Vec<f64>,
    /// Weight in the middle of the year, by which catches are weighed.
    pub mid: Vec<f64>,
    /// Maturity times fecundity.
    pub spawning: Vec<f64>,
}

/// The biology of a stock. Numbers at age are counted in units of unfished recruitment.
#[derive(Clone, Copy, Debug)]
pub struct Stock<'a, N> {
    /// Weights at age.
    pub weights: &'a Weights,
    /// Natural mortality at age, per year.
    pub natural_mortality: &'a [N],
    /// The stock-recruitment curve.
    pub recruitment: Recruitment,
    /// Its steepness.
    pub steepness: N,
}

/// One year's mortality at age.
#[derive(Clone, Debug)]
pub struct Mortality<N> {
    /// `Z = M + Σ F s`.
    pub total: Vec<N>,
    /// `exp(-Z)`.
    pub survival: Vec<N>,
    /// The year's mean numbers, `N (1 - exp(-Z)) / Z`. Baranov's catch is `F s` times this (equation 2).
    pub mean_numbers: Vec<N>,
}

impl<N: Number> Mortality<N> {
    /// Room for the given number of ages.
    pub fn new(ages: usize) -> Self {
        let zeros = vec![N::constant(0.0); ages];
        Self { total: zeros.clone(), survival: zeros.clone(), mean_numbers: zeros }
    }

    /// Applies a total mortality to the fish of one age.
    #[inline(always)]
    pub fn set(&mut self, age: usize, total: N, numbers: N) {
        let (survival, mean_alive) = decay(total);
        self.total[age] = total;
        self.survival[age] = survival;
        self.mean_numbers[age] = numbers * mean_alive;
    }

    /// Moves the survivors up one age, and adds the recruits (equation 1).
    #[inline(always)]
    pub fn age(&self, numbers: &mut [N], recruits: N) {
        let last = numbers.len() - 1;
        let staying = numbers[last] * self.survival[last];
        for age in (0..last).rev() {
            numbers[age + 1] = numbers[age] * self.survival[age];
        }
        numbers[0] = recruits;
        numbers[last] += staying;
    }
}

/// The share of fish alive at the end of a year, and on average through it.
#[inline(always)]
pub(super) fn decay<N: Number>(total: N) -> (N, N) {
    let survival = (-total).exp();
    (survival, (-survival + 1.0) / total)
}

impl<N: Number> Stock<'_, N> {
    /// Fills in the numbers per recruit of a stock that has long met `f` times the selectivity (equation 12).
    #[inline(always)]
    pub fn survivorship(&self, f: N, selectivity: &[N], numbers: &mut [N]) {
        let mut alive = N::constant(1.0);
        for age in 0..numbers.len() {
            numbers[age] = self.cohort_step(age, f * selectivity[age], &mut alive).0;
        }
    }

    /// Follows a cohort through one age. Gives its equilibrium numbers at the start of the year and their mean.
    #[inline(always)]
    pub(super) fn cohort_step(&self, age: usize, fishing: N, alive: &mut N) -> (N, N) {
        let (survival, mean_alive) = decay(self.natural_mortality[age] + fishing);
        let plus_group = age + 1 == self.natural_mortality.len();
        let numbers = if plus_group { *alive / (-survival + 1.0) } else { *alive };
        *alive = *alive * survival;
        (numbers, numbers * mean_alive)
    }

    /// The spawning biomass of the given numbers at age.
    #[inline(always)]
    pub fn spawning_biomass(&self, numbers: &[N]) -> N {
        N::dot(&self.weights.spawning, numbers)
    }

    /// Next year's recruits, before any deviation, given unfished spawning biomass per recruit.
    #[inline(always)]
    pub fn recruits(&self, numbers: &[N], unfished_spawning: N) -> N {
        self.recruitment.recruits(self.steepness, self.spawning_biomass(numbers) / unfished_spawning)
    }
}
