//! Maps from the whole real line onto a parameter's range.

use shoal_lanes::Number;

/// A smooth, rising map from an unbounded coordinate onto an interval.
///
/// Positive parameters are mapped through their logarithm, on which scale posteriors are most nearly normal.
#[derive(Clone, Copy, Debug)]
pub struct Transform {
    logarithmic: bool,
    low: f64,
    high: f64,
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
        let (inner, ln_slope) = match (self.low.is_finite(), self.high.is_finite()) {
            (false, false) => (coordinate, N::constant(0.0)),
            (true, false) => {
                let rise = coordinate.softplus();
                (rise + self.low, coordinate - rise)
            }
            (false, true) => {
                let fall = (-coordinate).softplus();
                (-fall + self.high, -coordinate - fall)
            }
            (true, true) => {
                let (fall, width) = ((-coordinate).softplus(), self.high - self.low);
                ((-fall).exp() * width + self.low, -coordinate - fall * 2.0 + width.ln())
            }
        };
        if self.logarithmic { (inner.exp(), inner, ln_slope + inner) } else { (inner, inner.ln(), ln_slope) }
    }

    /// The coordinate of a value.
    pub fn invert(&self, value: f64) -> f64 {
        let inner = if self.logarithmic { value.ln() } else { value };
        let inverse_softplus = |rise: f64| rise + (-(-rise).exp_m1()).ln();
        match (self.low.is_finite(), self.high.is_finite()) {
            (false, false) => inner,
            (true, false) => inverse_softplus(inner - self.low),
            (false, true) => -inverse_softplus(self.high - inner),
            (true, true) => ((inner - self.low) / (self.high - inner)).ln(),
        }
    }
}
