//! Stock-recruitment curves by steepness `h`: the share of unfished recruitment at 20% of unfished spawning biomass.

use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

/// The shape of the stock-recruitment curve. With `x = S / S0`:
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Recruitment {
    /// `R / R0 = 4 h x / (1 - h + (5 h - 1) x)` (equation 18).
    BevertonHolt,
    /// `R / R0 = x (5 h)^(1.25 (1 - x))`.
    Ricker,
}

impl Recruitment {
    /// The least steepness, at which a stock only replaces itself, and the greatest.
    pub fn steepness_range(self) -> (f64, f64) {
        (0.2, if self == Self::BevertonHolt { 1.0 } else { f64::INFINITY })
    }

    /// `R / R0` at a spawning depletion.
    #[inline(always)]
    pub fn recruits<N: Number>(self, steepness: N, depletion: N) -> N {
        match self {
            Self::BevertonHolt => steepness * depletion * 4.0 / ((steepness * 5.0 - 1.0) * depletion - steepness + 1.0),
            Self::Ricker => depletion * ((steepness * 5.0).ln() * (-depletion + 1.0) * 1.25).exp(),
        }
    }

    /// The spawning potential ratio below which the stock cannot replace itself (equation 7): the reciprocal of the
    /// curve's slope at the origin.
    #[inline(always)]
    pub fn crash_spr<N: Number>(self, steepness: N) -> N {
        match self {
            Self::BevertonHolt => (-steepness + 1.0) / (steepness * 4.0),
            Self::Ricker => ((steepness * 5.0).ln() * -1.25).exp(),
        }
    }

    /// `S / S0` at equilibrium under a spawning potential ratio (equation 13a). It is negative past the crash.
    #[inline(always)]
    pub(crate) fn equilibrium_depletion<N: Number>(self, steepness: N, spr: N) -> N {
        let crash = self.crash_spr(steepness);
        match self {
            Self::BevertonHolt => (spr - crash) / (-crash + 1.0),
            Self::Ricker => -(spr.ln() / crash.ln()) + 1.0,
        }
    }
}
