//! `g = -r P ln P` (Fox 1970): Pella and Tomlinson's curve at `m = 1`.

use shoal_lanes::Number;

use super::equation::{Description, Equation, Family, Peak};
use super::pella_tomlinson::PellaTomlinson;
use crate::flow::Flow;

pub(super) struct Fox<N>(PellaTomlinson<N>);

impl<N: Number> Equation<N> for Fox<N> {
    const DESCRIPTION: Description =
        Description { word: "fox", name: "Fox", parameters: &["r"], family: Family::FixedShape(1.0) };

    #[inline(always)]
    fn new(values: &[N]) -> Self {
        Self(PellaTomlinson::new(&[values[0], N::constant(1.0)]))
    }

    #[inline(always)]
    fn per_capita(&self, _: N, ln_depletion: N) -> N {
        -(self.growth_rate() * ln_depletion)
    }

    #[inline(always)]
    fn growth_rate(&self) -> N {
        self.0.growth_rate()
    }

    #[inline(always)]
    fn peak(&self) -> Peak<N> {
        self.0.peak()
    }

    #[inline(always)]
    fn flow(&self, ln_depletion: N, f: N) -> Option<Flow<N>> {
        self.0.flow(ln_depletion, f)
    }
}
