//! The traits that every equation is generic over.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub, SubAssign};

/// How many values are evaluated together.
pub const BLOCK: usize = 8;

/// One value for each lane.
pub type Block = [f64; BLOCK];

/// The outcome of a comparison, lane by lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Whether it holds in at least one lane.
    fn any(self) -> bool;
}

/// A real number, several side by side, or one with its derivatives.
pub trait Number:
    Copy
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + AddAssign
    + SubAssign
{
    /// What a comparison gives.
    type Mask: Mask;
    /// This number without its derivatives.
    type Plain: Real<Mask = Self::Mask>;
    /// The highest order of derivative that is carried. A root found on plain numbers has exact derivatives after
    /// this many Newton steps in `Self`.
    const ORDER: usize;

    /// A plain number as a constant.
    fn lift(value: Self::Plain) -> Self;
    /// The value alone.
    fn plain(self) -> Self::Plain;
    /// `yes` where the mask holds, and `no` elsewhere.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// `e^x`.
    fn exp(self) -> Self;
    /// The natural logarithm.
    fn ln(self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// `1 / x`.
    fn recip(self) -> Self;
    /// `(e^x - 1) / x`, smooth through 0.
    fn exp_rel(self) -> Self;
    /// `ln(1 + x) / x`, smooth through 0.
    fn ln_rel(self) -> Self;

    /// The same value in every lane, with no derivatives.
    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::lift(Self::Plain::splat(value))
    }

    /// Runs `body` as a function of its own, compiled for this number's instruction set.
    #[inline(always)]
    fn outlined<T>(body: impl FnOnce() -> T) -> T {
        call(body)
    }

    /// `self * factor + term`, fused where the instruction set can.
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    /// The sum of `weights[i] * values[i]`, over the shorter of the two.
    #[inline(always)]
    fn dot(weights: &[f64], values: &[Self]) -> Self {
        let mut sum = Self::constant(0.0);
        for i in 0..weights.len().min(values.len()) {
            sum = values[i].times_plus(Self::constant(weights[i]), sum);
        }
        sum
    }

    /// `x²`.
    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    /// Where `self > bound`. It never holds for NaN.
    #[inline(always)]
    fn above(self, bound: f64) -> Self::Mask {
        Self::Plain::splat(bound).less(self.plain())
    }

    /// Where `self < bound`. It never holds for NaN.
    #[inline(always)]
    fn below(self, bound: f64) -> Self::Mask {
        self.plain().less(Self::Plain::splat(bound))
    }

    /// The larger of the two; `other` if either is NaN.
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self::select(other.plain().less(self.plain()), self, other)
    }

    /// The nearest value in `low..=high`; `low` for NaN.
    #[inline(always)]
    fn within(self, low: f64, high: f64) -> Self {
        Self::select(self.above(high), Self::constant(high), self.larger(Self::constant(low)))
    }

    /// `|x|`.
    #[inline(always)]
    fn magnitude(self) -> Self {
        Self::select(self.below(0.0), -self, self)
    }

    /// `ln(1 + e^x)`, without overflow.
    #[inline(always)]
    fn softplus(self) -> Self {
        let negative = self.below(0.0);
        let small = Self::select(negative, self, -self).exp();
        small * small.ln_rel() + Self::select(negative, Self::constant(0.0), self)
    }

    /// A log density with NaN and plus infinity turned into minus infinity, the mark of an impossible point.
    #[inline(always)]
    fn or_impossible(self) -> Self {
        Self::select(self.below(f64::INFINITY), self, Self::constant(f64::NEG_INFINITY))
    }
}

#[inline(never)]
fn call<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// A number with no derivatives: `f64`, or vector lanes.
pub trait Real: Number<Plain = Self> {
    /// How many lanes it has: 1 or [`BLOCK`].
    const WIDTH: usize;

    /// The same value in every lane.
    fn splat(value: f64) -> Self;
    /// Where `self < other`.
    fn less(self, other: Self) -> Self::Mask;
    /// The first [`WIDTH`](Self::WIDTH) values of a slice.
    fn load(values: &[f64]) -> Self;
    /// The lanes.
    fn lanes(&self) -> &[f64];

    /// Writes the lanes over the start of a slice.
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[..Self::WIDTH].copy_from_slice(self.lanes());
    }

    /// Like [`load`](Self::load), with zeros where the slice runs out.
    #[inline(always)]
    fn load_padded(values: &[f64]) -> Self {
        if values.len() >= Self::WIDTH {
            Self::load(values)
        } else {
            Self::gather(|lane| values.get(lane).copied().unwrap_or(0.0))
        }
    }

    /// Like [`store`](Self::store), for as many lanes as the slice has room.
    #[inline(always)]
    fn store_clipped(self, values: &mut [f64]) {
        if values.len() >= Self::WIDTH {
            self.store(values);
        } else {
            values.copy_from_slice(&self.lanes()[..values.len()]);
        }
    }

    /// Lane `i` holds `value(i)`.
    #[inline(always)]
    fn gather(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut block = [0.0; BLOCK];
        for lane in 0..Self::WIDTH {
            block[lane] = value(lane);
        }
        Self::load(&block)
    }
}
