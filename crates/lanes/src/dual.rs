//! Forward-mode derivatives.

use crate::Number;
use crate::rules::{derived_operators, elementary_by_chain_rule, operator};

/// A number with its derivatives in `K` directions. Nest it for higher orders.
///
/// ```
/// use shoal_lanes::{Dual, Number};
///
/// let x: Dual<f64> = Dual::variable(3.0, 0);
/// assert_eq!(x.square().slopes, [6.0]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Dual<N, const K: usize = 1> {
    /// The number itself.
    pub value: N,
    /// Its derivative in each direction.
    pub slopes: [N; K],
}

impl<N: Number, const K: usize> Dual<N, K> {
    /// A number that no direction moves.
    #[inline(always)]
    pub fn fixed(value: N) -> Self {
        Self { value, slopes: [N::constant(0.0); K] }
    }

    /// The input that `direction` moves. A direction of `K` or more gives a fixed number.
    #[inline(always)]
    pub fn variable(value: N, direction: usize) -> Self {
        let mut dual = Self::fixed(value);
        if direction < K {
            dual.slopes[direction] = N::constant(1.0);
        }
        dual
    }

    #[inline(always)]
    fn chain(mut self, value: N, slope: N) -> Self {
        for k in 0..K {
            self.slopes[k] = self.slopes[k] * slope;
        }
        Self { value, slopes: self.slopes }
    }
}

/// A dual with the given value, whose slope in direction `$k` is `$slope`.
macro_rules! dual {
    ($value:expr, |$k:ident| $slope:expr) => {{
        let mut result = Self::fixed($value);
        for $k in 0..K {
            result.slopes[$k] = $slope;
        }
        result
    }};
}

operator!([N: Number, const K: usize] Dual<N, K>, Add::add(a, b: Self) =>
    dual!(a.value + b.value, |k| a.slopes[k] + b.slopes[k]));
operator!([N: Number, const K: usize] Dual<N, K>, Sub::sub(a, b: Self) =>
    dual!(a.value - b.value, |k| a.slopes[k] - b.slopes[k]));
operator!([N: Number, const K: usize] Dual<N, K>, Mul::mul(a, b: Self) =>
    dual!(a.value * b.value, |k| a.slopes[k].times_plus(b.value, a.value * b.slopes[k])));
operator!([N: Number, const K: usize] Dual<N, K>, Div::div(a, b: Self) => {
    let inverse = b.value.recip();
    let value = a.value * inverse;
    dual!(value, |k| (a.slopes[k] - value * b.slopes[k]) * inverse)
});
operator!([N: Number, const K: usize] Dual<N, K>, Add::add(a, b: f64) => Self { value: a.value + b, ..a });
operator!([N: Number, const K: usize] Dual<N, K>, Mul::mul(a, b: f64) => dual!(a.value * b, |k| a.slopes[k] * b));
derived_operators!([N: Number, const K: usize] Dual<N, K>);

impl<N: Number, const K: usize> std::ops::Neg for Dual<N, K> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        dual!(-self.value, |k| -self.slopes[k])
    }
}

impl<N: Number, const K: usize> Number for Dual<N, K> {
    type Mask = N::Mask;
    type Plain = N::Plain;
    const ORDER: usize = N::ORDER + 1;

    #[inline(always)]
    fn lift(value: N::Plain) -> Self {
        Self::fixed(N::lift(value))
    }
    #[inline(always)]
    fn plain(self) -> N::Plain {
        self.value.plain()
    }
    #[inline(always)]
    fn select(mask: N::Mask, yes: Self, no: Self) -> Self {
        dual!(N::select(mask, yes.value, no.value), |k| N::select(mask, yes.slopes[k], no.slopes[k]))
    }
    #[inline(always)]
    fn outlined<T>(body: impl FnOnce() -> T) -> T {
        N::outlined(body)
    }
    elementary_by_chain_rule!();
}
