//! The three classical curves by name, for callers that need no others.

use shoal_lanes::{Dual, Number};

use crate::curves::{AnyCurve, CurveKind};

/// A production curve `g(P)`.
#[derive(Clone, Copy, Debug)]
pub enum Curve<N> {
    /// `g = r P (1 - P)` (Schaefer 1954): Pella-Tomlinson with `m = 2`, without its exponential.
    Schaefer {
        /// Intrinsic growth rate, per year.
        r: N,
    },
    /// `g = r / (m - 1) P (1 - P^(m-1))` (Pella and Tomlinson 1969). It passes smoothly through Fox's
    /// `-r P ln P` at `m = 1`.
    PellaTomlinson {
        /// Growth rate, per year.
        r: N,
        /// Shape, above 0.
        m: N,
    },
    /// `g = α M P (1 - P) / (1 + α P)` (Shepherd 1987; equation 3 of Conser and others).
    Shepherd {
        /// α, without unit.
        resilience: N,
        /// M, per year.
        natural_mortality: N,
    },
}

impl<N: Number> From<&Curve<N>> for AnyCurve<N> {
    #[inline(always)]
    fn from(curve: &Curve<N>) -> Self {
        match *curve {
            Curve::Schaefer { r } => Self::new(CurveKind::Schaefer, &[r]),
            Curve::PellaTomlinson { r, m } => Self::new(CurveKind::PellaTomlinson, &[r, m]),
            Curve::Shepherd { resilience, natural_mortality } => {
                Self::new(CurveKind::Shepherd, &[resilience, natural_mortality])
            }
        }
    }
}

impl<N: Number> Curve<N> {
    /// The Pella-Tomlinson curve, which includes Fox's (`m = 1`) and Schaefer's (`m = 2`).
    #[inline(always)]
    pub fn pella_tomlinson(r: N, m: N) -> Self {
        Self::PellaTomlinson { r, m }
    }

    /// Production per unit of biomass, `g(P) / P`. The caller has both `P` and its logarithm at hand.
    #[inline(always)]
    pub fn per_capita(&self, depletion: N, ln_depletion: N) -> N {
        AnyCurve::from(self).per_capita(depletion, ln_depletion)
    }

    /// The depletion at which production is greatest, and `g(P) / P` there.
    #[inline(always)]
    pub fn peak(&self) -> (N, N) {
        let peak = AnyCurve::from(self).peak();
        (peak.depletion, peak.rate)
    }

    /// The same curve, with parameters that no derivative moves.
    #[inline(always)]
    pub fn held<const K: usize>(&self) -> Curve<Dual<N, K>> {
        match *self {
            Self::Schaefer { r } => Curve::Schaefer { r: Dual::fixed(r) },
            Self::PellaTomlinson { r, m } => Curve::PellaTomlinson { r: Dual::fixed(r), m: Dual::fixed(m) },
            Self::Shepherd { resilience, natural_mortality } => Curve::Shepherd {
                resilience: Dual::fixed(resilience),
                natural_mortality: Dual::fixed(natural_mortality),
            },
        }
    }
}
