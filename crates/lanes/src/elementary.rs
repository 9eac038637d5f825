//! `exp` and `ln` on vector registers, to within a few units in the last place.
//!
//! Results smaller than the least normal number are flushed to zero, and such inputs count as zero. Polynomials are
//! evaluated as trees (Estrin's scheme), because a stock's years form a chain whose pace is set by latency.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};

/// Adding this rounds a number to an integer, which then sits in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// `LN_2` with its low bits cleared, so that its product with an exponent is exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xF_FFFF);
/// The rest of ln 2. The last term is what the `f64` constant itself leaves out.
const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;
const FRACTION_BITS: u32 = 52;
const BIAS: u64 = 1023;

/// `1 / (i + 1)!`: the Taylor series of `(e^x - 1) / x`.
const EXP_TERMS: [f64; 12] = {
    let mut terms = [1.0; 12];
    let mut i = 1;
    while i < 12 {
        terms[i] = terms[i - 1] / (i + 1) as f64;
        i += 1;
    }
    terms
};

/// `2 / (2i + 1)`: the series of `ln((1 + s) / (1 - s)) / s` in `s²`.
const LN_TERMS: [f64; 12] = {
    let mut terms = [0.0; 12];
    let mut i = 0;
    while i < 12 {
        terms[i] = 2.0 / (2 * i + 1) as f64;
        i += 1;
    }
    terms
};

#[inline(always)]
fn cubic<S: Simd>(x: f64x8<S>, x2: f64x8<S>, terms: &[f64]) -> f64x8<S> {
    x.mul_add(terms[3], terms[2]).mul_add(x2, x.mul_add(terms[1], terms[0]))
}

#[inline(always)]
fn polynomial<S: Simd>(x: f64x8<S>, terms: &[f64; 12]) -> f64x8<S> {
    let x2 = x * x;
    let x4 = x2 * x2;
    cubic(x, x2, &terms[8..]).mul_add(x4, cubic(x, x2, &terms[4..])).mul_add(x4, cubic(x, x2, terms))
}

/// Splits `e^x` into `power * (1 + rest * series)`, with `power` a power of two and `|rest| <= ln(2) / 2`.
#[inline(always)]
fn reduce<S: Simd>(x: f64x8<S>) -> [f64x8<S>; 3] {
    let shifted = x.mul_add(LOG2_E, ROUNDER);
    let exponent = shifted - ROUNDER;
    let rest = exponent.mul_add(-LN_2_LOW, exponent.mul_add(-LN_2_HIGH, x));
    let bits: u64x8<S> = shifted.bitcast();
    [((bits + BIAS) << FRACTION_BITS).bitcast(), rest, polynomial(rest, &EXP_TERMS)]
}

/// `value`, except where `e^x` underflows or overflows.
#[inline(always)]
fn in_range<S: Simd>(x: f64x8<S>, value: f64x8<S>, underflow: f64) -> f64x8<S> {
    let value = x.simd_lt(-708.0).select(f64x8::splat(x.simd, underflow), value);
    x.simd_gt(709.0).select(f64x8::splat(x.simd, f64::INFINITY), value)
}

#[inline(always)]
pub(crate) fn exp<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    let [power, rest, series] = reduce(x);
    in_range(x, (power * rest).mul_add(series, power), 0.0)
}

#[inline(always)]
pub(crate) fn exp_rel<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    let [power, rest, series] = reduce(x);
    let less_one = in_range(x, (power * rest).mul_add(series, power - 1.0), -1.0);
    x.abs().simd_lt(0.3).select(series, less_one * x.recip())
}

#[inline(always)]
pub(crate) fn ln<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    // x = 2^exponent * mantissa, with the mantissa between sqrt(1/2) and sqrt(2).
    let bits = x.bitcast::<u64x8<S>>() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = ((bits >> FRACTION_BITS) + ROUNDER.to_bits()).bitcast::<f64x8<S>>() - (ROUNDER + BIAS as f64);
    let mantissa: f64x8<S> = ((bits & ((1u64 << FRACTION_BITS) - 1)) + FRAC_1_SQRT_2.to_bits()).bitcast();
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let value = s.mul_add(polynomial(s * s, &LN_TERMS), exponent * LN_2);
    let not_positive = x.simd_lt(0.0).select(f64x8::splat(x.simd, f64::NAN), f64x8::splat(x.simd, f64::NEG_INFINITY));
    x.simd_lt(f64::MIN_POSITIVE).select(not_positive, x.simd_lt(f64::INFINITY).select(value, x))
}
