//! The values that a parameter can take.

use std::fmt::{self, Display, Formatter};

/// An interval without its ends, but for the one that it `allows`.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
    pub allows: Option<f64>,
}

impl Range {
    pub const ANY: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    pub const POSITIVE: Self = Self::between(0.0, f64::INFINITY);
    /// For an error or a share, which zero switches off.
    pub const SPREAD: Self = Self { allows: Some(0.0), ..Self::POSITIVE };

    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, high, allows: None }
    }

    pub fn contains(self, value: f64) -> bool {
        self.low < value && value < self.high || Some(value) == self.allows
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.high.is_finite() {
            write!(f, "between {} and {}", self.low, self.high)?;
        } else {
            write!(f, "above {}", self.low)?;
        }
        self.allows.map_or(Ok(()), |end| write!(f, ", or exactly {end}"))
    }
}
