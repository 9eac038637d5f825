//! How likely a year is to meet each aim.

use super::plan::Aim;
use crate::kobe::Quadrants;
use crate::limit::{Limit, Limited};

/// The ratios of every draw in one year. Biomass is that at its start.
pub(super) struct Status<'a> {
    pub b_bmsy: &'a [f64],
    pub depletion: &'a [f64],
    pub u_umsy: &'a [f64],
}

impl Status<'_> {
    /// For each limit, the chance of its safe side.
    pub fn safe_sides(&self, limits: &[Limit], weights: Option<&[f64]>) -> Vec<f64> {
        let draws_of = |limit: &Limit| match limit.of {
            Limited::BOverBmsy => self.b_bmsy,
            Limited::Depletion => self.depletion,
            Limited::UOverUmsy => self.u_umsy,
        };
        limits.iter().map(|limit| limit.chance_of_safety(draws_of(limit), weights)).collect()
    }
}

pub(super) fn chance_of(aim: Aim, quadrants: &Quadrants, safe_sides: &[f64]) -> f64 {
    match aim {
        Aim::Green => quadrants.green,
        Aim::Biomass => quadrants.green + quadrants.orange,
        Aim::Harvest => quadrants.green + quadrants.yellow,
        Aim::Limit(number) => safe_sides.get(number).copied().unwrap_or(f64::NAN),
    }
}

impl Aim {
    /// Its chance, given the quadrants. They say nothing of a limit, whose chance is NaN.
    #[deprecated = "use `ProjectedYear::chance`"]
    pub fn chance(self, quadrants: &Quadrants) -> f64 {
        chance_of(self, quadrants, &[])
    }
}
