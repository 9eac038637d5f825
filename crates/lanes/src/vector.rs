//! Eight `f64` side by side as a [`Number`].

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use crate::rules::{derived_operators, operator};
use crate::{BLOCK, Kernel, Mask, Number, Real, elementary};

/// Runs a kernel on the instruction set whose presence `proof` attests. Nothing else names [`Lanes`].
pub(crate) fn run<S: Simd, K: Kernel>(proof: S, kernel: K) -> K::Output {
    proof.vectorize(
        #[inline(always)]
        || kernel.run::<Lanes<S>>(),
    )
}

#[derive(Clone, Copy)]
struct Lanes<S: Simd>(f64x8<S>);

#[derive(Clone, Copy)]
struct LaneMask<S: Simd>(mask64x8<S>);

impl<S: Simd> Lanes<S> {
    /// Lets an equation make a constant without passing the proof through every signature.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn proof() -> S {
        const { assert!(size_of::<S>() == 0) };
        // SAFETY: `S` has no bytes; its one invariant is that the CPU has the instruction set. `Lanes` is private,
        // and `run`, which holds a real proof, is the only way for code to be given `Lanes<S>` as its number type.
        unsafe { std::mem::zeroed() }
    }
}

/// Lanes from an expression that is compiled as a small function of its own, with the instruction set switched on.
///
/// An intrinsic cannot be simplified until it has been inlined into such a function. Left bare, each operation would
/// bring all its wrappers into every equation that uses it, which makes the build several times as slow. This way it is
/// simplified once, and the optimiser inlines the result.
macro_rules! lanes {
    ($value:expr) => {
        Self(Self::proof().vectorize(
            #[inline(always)]
            move || $value,
        ))
    };
}

operator!([S: Simd] Lanes<S>, Add::add(a, b: Self) => lanes!(a.0 + b.0));
operator!([S: Simd] Lanes<S>, Sub::sub(a, b: Self) => lanes!(a.0 - b.0));
operator!([S: Simd] Lanes<S>, Mul::mul(a, b: Self) => lanes!(a.0 * b.0));
operator!([S: Simd] Lanes<S>, Div::div(a, b: Self) => lanes!(a.0 / b.0));
operator!([S: Simd] Lanes<S>, Add::add(a, b: f64) => lanes!(a.0 + b));
operator!([S: Simd] Lanes<S>, Mul::mul(a, b: f64) => lanes!(a.0 * b));
derived_operators!([S: Simd] Lanes<S>);
operator!([S: Simd] LaneMask<S>, BitAnd::bitand(a, b: Self) => Self(a.0 & b.0));
operator!([S: Simd] LaneMask<S>, BitOr::bitor(a, b: Self) => Self(a.0 | b.0));

impl<S: Simd> std::ops::Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        lanes!(-self.0)
    }
}

impl<S: Simd> std::ops::Not for LaneMask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl<S: Simd> Mask for LaneMask<S> {
    #[inline(always)]
    fn any(self) -> bool {
        self.0.any_true()
    }
}

impl<S: Simd> Number for Lanes<S> {
    type Mask = LaneMask<S>;
    type Plain = Self;
    const ORDER: usize = 0;

    #[inline(always)]
    fn lift(value: Self) -> Self {
        value
    }
    #[inline(always)]
    fn plain(self) -> Self {
        self
    }
    #[inline(always)]
    fn select(mask: LaneMask<S>, yes: Self, no: Self) -> Self {
        lanes!(mask.0.select(yes.0, no.0))
    }
    #[inline(always)]
    fn exp(self) -> Self {
        lanes!(elementary::exp(self.0))
    }
    #[inline(always)]
    fn ln(self) -> Self {
        lanes!(elementary::ln(self.0))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        lanes!(self.0.sqrt())
    }
    #[inline(always)]
    fn recip(self) -> Self {
        lanes!(self.0.recip())
    }
    #[inline(always)]
    fn exp_rel(self) -> Self {
        lanes!(elementary::exp_rel(self.0))
    }
    #[inline(always)]
    fn ln_rel(self) -> Self {
        crate::rules::ln_rel(self)
    }
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        lanes!(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn magnitude(self) -> Self {
        lanes!(self.0.abs())
    }
    #[inline(never)]
    fn outlined<T>(body: impl FnOnce() -> T) -> T {
        Self::proof().vectorize(body)
    }
}

impl<S: Simd> Real for Lanes<S> {
    const WIDTH: usize = BLOCK;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        lanes!(f64x8::splat(Self::proof(), value))
    }
    #[inline(always)]
    fn less(self, other: Self) -> LaneMask<S> {
        LaneMask(Self::proof().vectorize(
            #[inline(always)]
            move || self.0.simd_lt(other.0),
        ))
    }
    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        Self(f64x8::from_slice(Self::proof(), &values[..BLOCK]))
    }
    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        self.0.as_slice()
    }
}
