//! Production curves. With depletion `P = B / K`, a year's surplus production is `K g(P)`.

use shoal_lanes::{Dual, Number};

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

/// Rebuilds a curve with each parameter converted. A macro, since a closure would lose the instruction set.
macro_rules! convert {
    ($curve:expr, $function:path) => {
        match *$curve {
            Curve::Schaefer { r } => Curve::Schaefer { r: $function(r) },
            Curve::PellaTomlinson { r, m } => Curve::PellaTomlinson { r: $function(r), m: $function(m) },
            Curve::Shepherd { resilience, natural_mortality } => {
                Curve::Shepherd { resilience: $function(resilience), natural_mortality: $function(natural_mortality) }
            }
        }
    };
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
        match *self {
            Self::Schaefer { r } => r * (-depletion + 1.0),
            Self::PellaTomlinson { r, m } => -(r * ln_depletion) * ((m - 1.0) * ln_depletion).exp_rel(),
            Self::Shepherd { resilience, natural_mortality } => {
                resilience * natural_mortality * (-depletion + 1.0) / (resilience * depletion + 1.0)
            }
        }
    }

    /// The depletion at which production is greatest, and `g(P) / P` there.
    #[inline(always)]
    pub fn peak(&self) -> (N, N) {
        match *self {
            Self::Schaefer { r } => (N::constant(0.5), r * 0.5),
            Self::PellaTomlinson { r, m } => ((-(m - 1.0).ln_rel()).exp(), r / m),
            Self::Shepherd { resilience, .. } => {
                // (sqrt(1 + α) - 1) / α, without the cancellation.
                let depletion = ((resilience + 1.0).sqrt() + 1.0).recip();
                (depletion, self.per_capita(depletion, depletion.ln()))
            }
        }
    }

    /// The same curve, with parameters that no derivative moves.
    #[inline(always)]
    pub fn held<const K: usize>(&self) -> Curve<Dual<N, K>> {
        convert!(self, Dual::fixed)
    }

    #[inline(always)]
    pub(crate) fn plain(&self) -> Curve<N::Plain> {
        convert!(self, N::plain)
    }

    /// About how fast the stock returns to balance, per year. It sets the length of integration steps.
    #[inline(always)]
    pub(crate) fn pace(&self) -> N {
        match *self {
            Self::Schaefer { r } | Self::PellaTomlinson { r, .. } => r,
            Self::Shepherd { resilience, natural_mortality } => resilience * natural_mortality,
        }
    }
}

/// The Pella-Tomlinson shape `m` whose curve peaks at the given depletion, between 0 and 1.
///
/// `m^(-1/(m-1)) = peak` is `ln exp_rel(ln m) = -ln(-ln peak)`. The left side is convex and rises, so Newton's method
/// converges from any start.
#[inline(always)]
pub fn shape_from_peak<N: Number>(peak: N) -> N {
    N::outlined(
        #[inline(always)]
        || {
            let target = -(-peak.ln()).ln();
            let mut ln_m = N::constant(0.0);
            for _ in 0..12 {
                let side = Dual::<N>::variable(ln_m, 0).exp_rel().ln();
                ln_m -= (side.value - target) / side.slopes[0];
            }
            ln_m.exp()
        },
    )
}
