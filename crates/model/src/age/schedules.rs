//! Growth, weight, maturity and selectivity as functions of age or length.

/// Length at an age, `L∞ (1 - exp(-k (age - t0)))` (von Bertalanffy 1938); 0 before `t0`.
pub fn length(age: f64, l_inf: f64, k: f64, t0: f64) -> f64 {
    (-l_inf * (-k * (age - t0)).exp_m1()).max(0.0)
}

/// Weight at a length, `a L^b`.
pub fn weight(length: f64, a: f64, b: f64) -> f64 {
    a * length.powf(b)
}

/// A share between 0 and 1 that changes with age or length.
#[derive(Clone, Copy, Debug)]
pub enum Ogive {
    /// 0 below `at`, and 1 from there on.
    KnifeEdge {
        /// The first age or length that counts.
        at: f64,
    },
    /// A logistic rise.
    Logistic {
        /// Where the share is 50%.
        at_50: f64,
        /// How much further on it is 95%.
        width: f64,
    },
    /// Two half normal curves that meet at 1.
    Dome {
        /// Where the share is 1.
        peak: f64,
        /// The standard deviation of the rising side.
        left_sd: f64,
        /// The standard deviation of the falling side.
        right_sd: f64,
    },
}

impl Ogive {
    /// The share at an age or length.
    pub fn share(self, x: f64) -> f64 {
        match self {
            Self::KnifeEdge { at } => f64::from(x >= at),
            Self::Logistic { at_50, width } => 1.0 / (1.0 + 19f64.powf((at_50 - x) / width)),
            Self::Dome { peak, left_sd, right_sd } => {
                (-0.5 * ((x - peak) / if x < peak { left_sd } else { right_sd }).powi(2)).exp()
            }
        }
    }
}
