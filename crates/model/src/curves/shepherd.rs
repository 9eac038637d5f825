//! `g = α M P (1 - P) / (1 + α P)` (Shepherd 1987; equation 3 of Conser and others).

use shoal_lanes::Number;

use super::equation::{Description, Equation, Family, Peak};

pub(super) struct Shepherd<N> {
    /// α, without unit.
    resilience: N,
    /// M, per year.
    natural_mortality: N,
}

impl<N: Number> Equation<N> for Shepherd<N> {
    const DESCRIPTION: Description = Description {
        word: "shepherd",
        name: "Shepherd",
        parameters: &["resilience", "natural_mortality"],
        family: Family::Other,
    };

    #[inline(always)]
    fn new(values: &[N]) -> Self {
        Self { resilience: values[0], natural_mortality: values[1] }
    }

    #[inline(always)]
    fn per_capita(&self, depletion: N, _: N) -> N {
        self.growth_rate() * (-depletion + 1.0) / (self.resilience * depletion + 1.0)
    }

    #[inline(always)]
    fn growth_rate(&self) -> N {
        self.resilience * self.natural_mortality
    }

    #[inline(always)]
    fn peak(&self) -> Peak<N> {
        // (sqrt(1 + α) - 1) / α, without the cancellation.
        let depletion = ((self.resilience + 1.0).sqrt() + 1.0).recip();
        Peak { depletion, rate: self.per_capita(depletion, depletion.ln()) }
    }
}
