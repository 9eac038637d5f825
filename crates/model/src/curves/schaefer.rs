//! The logistic curve, `g = r P (1 - P)` (Schaefer 1954). It is Pella and Tomlinson's with `m = 2`, without the cost of
//! its exponential.

use shoal_lanes::Number;

use super::equation::{Description, Equation, Family, Peak};
use crate::flow::Flow;

pub(super) struct Schaefer<N> {
    r: N,
}

impl<N: Number> Equation<N> for Schaefer<N> {
    const DESCRIPTION: Description =
        Description { word: "schaefer", name: "Schaefer", parameters: &["r"], family: Family::FixedShape(2.0) };

    #[inline(always)]
    fn new(values: &[N]) -> Self {
        Self { r: values[0] }
    }

    #[inline(always)]
    fn per_capita(&self, depletion: N, _: N) -> N {
        self.r * (-depletion + 1.0)
    }

    #[inline(always)]
    fn growth_rate(&self) -> N {
        self.r
    }

    #[inline(always)]
    fn peak(&self) -> Peak<N> {
        Peak { depletion: N::constant(0.5), rate: self.r * 0.5 }
    }

    /// Equations 4 and 5 of Prager (1994), in a form that is smooth through `F = r`.
    #[inline(always)]
    fn flow(&self, ln_depletion: N, f: N) -> Option<Flow<N>> {
        let r = self.r;
        let mean_without_crowding = ln_depletion.exp() * (r - f).exp_rel();
        let mean = mean_without_crowding * (r * mean_without_crowding).ln_rel();
        Some(Flow { ln_end: ln_depletion + r - f - r * mean, mean })
    }
}
