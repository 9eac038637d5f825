//! `f64` as a [`Number`].

use crate::{Mask, Number, Real};

impl Mask for bool {
    #[inline(always)]
    fn any(self) -> bool {
        self
    }
}

impl Number for f64 {
    type Mask = bool;
    type Plain = f64;
    const ORDER: usize = 0;

    #[inline(always)]
    fn lift(value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn plain(self) -> f64 {
        self
    }
    #[inline(always)]
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }
    #[inline(always)]
    fn exp(self) -> f64 {
        f64::exp(self)
    }
    #[inline(always)]
    fn ln(self) -> f64 {
        f64::ln(self)
    }
    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn recip(self) -> f64 {
        1.0 / self
    }
    #[inline(always)]
    fn exp_rel(self) -> f64 {
        if self == 0.0 { 1.0 } else { self.exp_m1() / self }
    }
    #[inline(always)]
    fn ln_rel(self) -> f64 {
        crate::rules::ln_rel(self)
    }
    /// Four running sums, so that each addition need not wait for the last.
    #[inline(always)]
    fn dot(weights: &[f64], values: &[f64]) -> f64 {
        let count = weights.len().min(values.len());
        let ((weights, last_weights), (values, last_values)) =
            (weights[..count].as_chunks::<4>(), values[..count].as_chunks::<4>());
        let mut sums = [0.0; 4];
        for (weights, values) in weights.iter().zip(values) {
            sums = std::array::from_fn(|i| sums[i] + weights[i] * values[i]);
        }
        last_weights.iter().zip(last_values).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (w, x)| sum + w * x)
    }
}

impl Real for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn splat(value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn less(self, other: f64) -> bool {
        self < other
    }
    #[inline(always)]
    fn load(values: &[f64]) -> f64 {
        values[0]
    }
    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(self)
    }
}
