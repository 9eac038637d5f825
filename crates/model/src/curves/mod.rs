//! Production curves. With depletion `P = B / K`, a year's surplus production is `K g(P)`.
//!
//! A curve is one file here that implements `Equation`, and one line in the list below.

mod equation;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use shoal_lanes::{Dual, Number};

use crate::flow::Flow;
use equation::{Description, Equation};
pub use equation::{Family, Peak};
pub use pella_tomlinson::{Carryover, ExactYear, shape_from_peak};

/// The most parameters that a curve has.
pub const MOST_PARAMETERS: usize = 3;

/// Declares each curve's file, its variant of [`CurveKind`], and the way from that variant to its equation.
macro_rules! curves {
    ($($file:ident :: $curve:ident,)*) => {
        $(mod $file;)*

        /// A production curve, apart from the values of its parameters.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum CurveKind {
            $(#[doc = concat!("The ", stringify!($curve), " curve.")] $curve,)*
        }

        impl CurveKind {
            /// All of them. The first is the default.
            pub const ALL: &[Self] = &[$(Self::$curve),*];
            /// Their [words](Self::word), in the same order.
            pub const WORDS: &[&str] = &[$(Self::$curve.word()),*];

            const fn description(self) -> Description {
                match self {
                    $(Self::$curve => <$file::$curve<f64>>::DESCRIPTION,)*
                }
            }
        }

        /// Evaluates `$body` with `$equation` bound to an [`AnyCurve`]'s own equation.
        macro_rules! with_equation {
            ($any:expr, |$equation:ident| $body:expr) => {
                match $any.kind {
                    $(CurveKind::$curve => {
                        let $equation = $file::$curve::new(&$any.values);
                        $body
                    })*
                }
            };
        }
    };
}

curves! {
    schaefer::Schaefer,
    fox::Fox,
    pella_tomlinson::PellaTomlinson,
    shepherd::Shepherd,
}

impl CurveKind {
    /// Its word in configs.
    pub const fn word(self) -> &'static str {
        self.description().word
    }

    /// Its name in reports.
    pub const fn name(self) -> &'static str {
        self.description().name
    }

    /// The config keys of its parameters, in the order that [`AnyCurve::new`] takes them.
    pub const fn parameters(self) -> &'static [&'static str] {
        self.description().parameters
    }

    /// How it stands to Pella and Tomlinson's curve.
    pub const fn family(self) -> Family {
        self.description().family
    }
}

impl Serialize for CurveKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.word())
    }
}

impl<'de> Deserialize<'de> for CurveKind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?;
        let found = Self::ALL.iter().copied().find(|kind| kind.word() == word);
        found.ok_or_else(|| serde::de::Error::unknown_variant(&word, Self::WORDS))
    }
}

/// A curve of any kind, with values for its parameters.
#[derive(Clone, Copy, Debug)]
pub struct AnyCurve<N> {
    kind: CurveKind,
    /// Those past the curve's own are not read.
    values: [N; MOST_PARAMETERS],
    /// Below this depletion, production is multiplied by `P / limit`. Zero switches that off.
    limit: f64,
}

impl<N: Number> AnyCurve<N> {
    /// From the values of [`CurveKind::parameters`], in their order. Any that are missing are NaN.
    #[inline(always)]
    pub fn new(kind: CurveKind, values: &[N]) -> Self {
        let mut all = [N::constant(f64::NAN); MOST_PARAMETERS];
        let given = values.len().min(MOST_PARAMETERS);
        all[..given].copy_from_slice(&values[..given]);
        Self { kind, values: all, limit: 0.0 }
    }

    /// The same curve with production multiplied by `P / limit` below a depletion of `limit`, as in a hockey-stick
    /// recruitment (Winker and others 2018, equation 5). The [peak](Self::peak) ignores it.
    #[inline(always)]
    #[must_use]
    pub fn with_limit(self, limit: f64) -> Self {
        Self { limit, ..self }
    }

    /// Production per unit of biomass, `g(P) / P`. The caller has both `P` and its logarithm at hand.
    #[inline(always)]
    pub fn per_capita(&self, depletion: N, ln_depletion: N) -> N {
        self.limited(depletion, with_equation!(self, |curve| curve.per_capita(depletion, ln_depletion)))
    }

    /// The same from `P` alone. The logarithm costs nothing in a curve that does not use it.
    #[inline(always)]
    pub(crate) fn per_capita_at(&self, depletion: N) -> N {
        self.limited(depletion, with_equation!(self, |curve| curve.per_capita(depletion, depletion.ln())))
    }

    #[inline(always)]
    fn limited(&self, depletion: N, per_capita: N) -> N {
        if self.limit > 0.0 {
            N::select(depletion.below(self.limit), per_capita * depletion * self.limit.recip(), per_capita)
        } else {
            per_capita
        }
    }

    /// The growth rate `r`, per year.
    #[inline(always)]
    pub fn growth_rate(&self) -> N {
        with_equation!(self, |curve| curve.growth_rate())
    }

    /// The shape `m`, of a curve that has one.
    #[inline(always)]
    pub fn shape(&self) -> Option<N> {
        match self.kind.family() {
            Family::FixedShape(m) => Some(N::constant(m)),
            Family::FreeShape => Some(self.values[1]),
            Family::Other => None,
        }
    }

    /// Where production is greatest.
    #[inline(always)]
    pub fn peak(&self) -> Peak<N> {
        with_equation!(self, |curve| curve.peak())
    }

    /// A year at constant `f`, if the curve has a closed form for it.
    #[inline(always)]
    pub(crate) fn closed_flow(&self, ln_depletion: N, f: N) -> Option<Flow<N>> {
        if self.limit > 0.0 {
            return None;
        }
        with_equation!(self, |curve| curve.flow(ln_depletion, f))
    }

    /// The same curve, with parameters that no derivative moves.
    #[inline(always)]
    pub fn held<const K: usize>(&self) -> AnyCurve<Dual<N, K>> {
        let [a, b, c] = self.values;
        AnyCurve { kind: self.kind, values: [Dual::fixed(a), Dual::fixed(b), Dual::fixed(c)], limit: self.limit }
    }

    #[inline(always)]
    pub(crate) fn plain(&self) -> AnyCurve<N::Plain> {
        let [a, b, c] = self.values;
        AnyCurve { kind: self.kind, values: [a.plain(), b.plain(), c.plain()], limit: self.limit }
    }
}
