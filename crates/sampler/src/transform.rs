//! Maps from the whole real line onto a parameter's range.

use shoal_lanes::Number;

/// A smooth, rising map from an unbounded coordinate `u` onto an interval.
///
/// | Bounds | Map                              |
/// |--------|----------------------------------|
/// | None   | `u`                              |
/// | Lower  | `low + softplus(u)`              |
/// | Upper  | `high - softplus(-u)`            |
/// | Both   | `low + (high - low) logistic(u)` |
///
/// For a positive parameter, the map gives its logarithm, on which scale posteriors are most nearly normal.
#[derive(Clone, Copy, Debug)]
pub struct Transform {
    logarithmic: bool,
    /// The bounds are on the log scale if the map is.
    low: f64,
    high: f64,
}

/// A point of a map, and the logarithm of the map's slope there.
struct Mapped<N> {
    value: N,
    ln_slope: N,
}

impl Transform {
    /// The map onto `low..high`. Either may be infinite.
    pub fn onto(low: f64, high: f64) -> Self {
        if low >= 0.0 {
            Self { logarithmic: true, low: low.ln(), high: high.ln() }
        } else {
            Self { logarithmic: false, low, high }
        }
    }

    /// The value, its logarithm, and the logarithm of the map's slope.
    #[inline(always)]
    pub fn apply<N: Number>(&self, coordinate: N) -> (N, N, N) {
        let Mapped { value, ln_slope } = self.map_within_bounds(coordinate);
        if self.logarithmic {
            let ln_value = value;
            (ln_value.exp(), ln_value, ln_slope + ln_value)
        } else {
            (value, value.ln(), ln_slope)
        }
    }

    /// The slope of softplus is the logistic function, and `ln logistic(u) = u - softplus(u) = -softplus(-u)`.
    #[inline(always)]
    fn map_within_bounds<N: Number>(&self, coordinate: N) -> Mapped<N> {
        match (self.low.is_finite(), self.high.is_finite()) {
            (false, false) => Mapped { value: coordinate, ln_slope: N::constant(0.0) },
            (true, false) => {
                let rise = coordinate.softplus();
                Mapped { value: rise + self.low, ln_slope: coordinate - rise }
            }
            (false, true) => {
                let fall = (-coordinate).softplus();
                Mapped { value: -fall + self.high, ln_slope: -coordinate - fall }
            }
            (true, true) => {
                let fall = (-coordinate).softplus();
                let logistic = (-fall).exp();
                let width = self.high - self.low;
                Mapped { value: logistic * width + self.low, ln_slope: -coordinate - fall * 2.0 + width.ln() }
            }
        }
    }

    /// The coordinate of a value.
    pub fn invert(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.ln() } else { value };
        match (self.low.is_finite(), self.high.is_finite()) {
            (false, false) => value,
            (true, false) => inverse_softplus(value - self.low),
            (false, true) => -inverse_softplus(self.high - value),
            (true, true) => ((value - self.low) / (self.high - value)).ln(),
        }
    }
}

/// `ln(exp(x) - 1)`, in a form that cannot overflow.
fn inverse_softplus(x: f64) -> f64 {
    x + (-(-x).exp_m1()).ln()
}
