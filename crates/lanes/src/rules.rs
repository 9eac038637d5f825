//! Rules that several kinds of number share: the derivative of each elementary function, written once.

use crate::Number;

/// Nearer to zero than this, a quotient loses digits and its Taylor series takes over.
const NEAR_ZERO: f64 = 0.01;

/// `ln(1 + x) / x`. Dividing by the rounded `(1 + x) - 1` cancels the rounding of `1 + x` (Goldberg 1991).
#[inline(always)]
pub(crate) fn ln_rel<N: Number>(x: N) -> N {
    let sum = x + 1.0;
    let rounded = sum - 1.0;
    N::select(rounded.magnitude().below(f64::MIN_POSITIVE), N::constant(1.0), sum.ln() / rounded)
}

#[inline(always)]
fn series_near_zero<N: Number>(x: N, terms: [f64; 6], elsewhere: N) -> N {
    let mut sum = N::constant(terms[5]);
    for i in (0..5).rev() {
        sum = sum.times_plus(x, N::constant(terms[i]));
    }
    N::select(x.magnitude().below(NEAR_ZERO), sum, elsewhere)
}

#[inline(always)]
pub(crate) fn exp_rel_slope<N: Number>(x: N, value: N) -> N {
    let terms = [1.0 / 2.0, 1.0 / 3.0, 1.0 / 8.0, 1.0 / 30.0, 1.0 / 144.0, 1.0 / 840.0];
    series_near_zero(x, terms, (value * (x - 1.0) + 1.0) / x)
}

#[inline(always)]
pub(crate) fn ln_rel_slope<N: Number>(x: N, value: N) -> N {
    let terms = [-1.0 / 2.0, 2.0 / 3.0, -3.0 / 4.0, 4.0 / 5.0, -5.0 / 6.0, 6.0 / 7.0];
    series_near_zero(x, terms, ((x + 1.0).recip() - value) / x)
}

/// The elementary functions of a type with a `value` field and a `chain(value, slope)` method.
macro_rules! elementary_by_chain_rule {
    () => {
        #[inline(always)]
        fn exp(self) -> Self {
            let value = self.value.exp();
            self.chain(value, value)
        }
        #[inline(always)]
        fn ln(self) -> Self {
            self.chain(self.value.ln(), self.value.recip())
        }
        #[inline(always)]
        fn sqrt(self) -> Self {
            let value = self.value.sqrt();
            self.chain(value, value.recip() * 0.5)
        }
        #[inline(always)]
        fn recip(self) -> Self {
            let value = self.value.recip();
            self.chain(value, -value.square())
        }
        #[inline(always)]
        fn exp_rel(self) -> Self {
            let value = self.value.exp_rel();
            self.chain(value, crate::rules::exp_rel_slope(self.value, value))
        }
        #[inline(always)]
        fn ln_rel(self) -> Self {
            let value = self.value.ln_rel();
            self.chain(value, crate::rules::ln_rel_slope(self.value, value))
        }
    };
}
pub(crate) use elementary_by_chain_rule;

/// The operators that follow from `+`, `-` and `+ f64`.
macro_rules! derived_operators {
    ([$($generics:tt)*] $number:ty) => {
        impl<$($generics)*> std::ops::Sub<f64> for $number {
            type Output = Self;
            #[inline(always)]
            fn sub(self, other: f64) -> Self {
                self + -other
            }
        }
        impl<$($generics)*> std::ops::AddAssign for $number {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }
        impl<$($generics)*> std::ops::SubAssign for $number {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
    };
}
pub(crate) use derived_operators;

/// One binary operator, from an expression in its two operands.
macro_rules! operator {
    ([$($generics:tt)*] $number:ty, $name:ident::$method:ident($a:ident, $b:ident: $other:ty) => $body:expr) => {
        impl<$($generics)*> std::ops::$name<$other> for $number {
            type Output = Self;
            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "the product and quotient rules mix operators")]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
pub(crate) use operator;
