//! Bounds that a value may pass at a price, as in JABBA (Winker and others 2018).

use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

/// A value `x` beyond a bound `b` adds `-STIFFNESS × ln²(x / b)` to the log density. So 3% beyond is one standard deviation.
const STIFFNESS: f64 = 500.0;
/// This far beyond a bound on the log scale, the density has fallen by a factor of 10¹³.
const REACH: f64 = 0.25;

/// Two soft bounds on a positive value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SoftBound {
    /// 0 for none.
    pub lower: f64,
    /// Above `lower`.
    pub upper: f64,
}

/// The soft bounds of an assessment. Each is off unless it is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SoftBounds {
    /// On B/K, in each year of catch.
    #[serde(rename = "B_K")]
    pub depletion: Option<SoftBound>,
    /// On K.
    #[serde(rename = "K")]
    pub k: Option<SoftBound>,
    /// On the standard deviation of the process error.
    pub process_sd: Option<SoftBound>,
    /// On each estimated error of an index.
    pub index_sd: Option<SoftBound>,
}

impl SoftBounds {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Each that is given, with its key.
    pub(crate) fn given(&self) -> impl Iterator<Item = (&'static str, SoftBound)> {
        let all =
            [("B_K", self.depletion), ("K", self.k), ("process_sd", self.process_sd), ("index_sd", self.index_sd)];
        all.into_iter().filter_map(|(key, bound)| Some((key, bound?)))
    }
}

impl SoftBound {
    /// What a value adds to the log density, given its logarithm.
    #[inline(always)]
    pub(crate) fn ln_penalty<N: Number>(self, ln_value: N) -> N {
        self.ln_penalty_of_each(
            1,
            #[inline(always)]
            |_| ln_value,
        )
    }

    /// The sum of that over so many values.
    #[inline(always)]
    pub(crate) fn ln_penalty_of_each<N: Number>(self, count: usize, ln_value_of: impl Fn(usize) -> N) -> N {
        let zero = N::constant(0.0);
        let ln_lower = self.lower.ln();
        let ln_upper = self.upper.ln();

        let mut squares = zero;
        for i in 0..count {
            let ln_value = ln_value_of(i);
            let beyond = (ln_value - ln_upper).larger(-ln_value + ln_lower).larger(zero);
            squares = beyond.times_plus(beyond, squares);
        }
        squares * -STIFFNESS
    }

    /// The values that keep any density to speak of.
    pub(crate) fn reach(self) -> (f64, f64) {
        (self.lower * (-REACH).exp(), self.upper * REACH.exp())
    }
}
