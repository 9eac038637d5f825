//! One year of a production model, before process error.

use serde::{Deserialize, Serialize};
use shoal_lanes::Number;

use crate::curve::Curve;
use crate::curves::AnyCurve;

/// How growth and catch share a year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Step {
    /// `P + g(P) - C/K` (Magnusson 2014, equation 1).
    Discrete,
    /// `A + g(A)` with `A = P - C/K` (Kolody 2006).
    CatchFirst,
    /// `dP/dt = g(P) - F P`, with the constant `F` that takes the catch (Prager 1994).
    Continuous,
}

/// What a year does to the stock. Biomass is a share of K.
#[derive(Clone, Copy, Debug)]
pub struct Year<N> {
    /// Depletion at the start of the next year. Zero, less or NaN means that the stock cannot supply the catch.
    pub next: N,
    /// Catch over starting biomass, or `F` in the continuous step.
    pub harvest_rate: N,
    /// The depletion that an index of the year's mean sees. In the discrete step it depends on the next state,
    /// process error included, so this holds the year's start; see [`Step::mean_depletion`].
    pub mean: N,
}

/// The stock that gives the maximum sustainable yield.
#[derive(Clone, Copy, Debug)]
pub struct ReferencePoints<N> {
    /// Bmsy / K.
    pub bmsy_k: N,
    /// MSY / K.
    pub msy_k: N,
    /// The harvest rate at MSY, in the model's own measure.
    pub umsy: N,
}

/// A production model's year: a curve of any kind, and how growth and catch share the year.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Production<N> {
    /// The curve.
    pub curve: AnyCurve<N>,
    /// The step.
    pub step: Step,
}

impl<N: Number> Production<N> {
    /// Joins a curve to a step.
    #[inline(always)]
    pub fn new(curve: AnyCurve<N>, step: Step) -> Self {
        Self { curve, step }
    }

    /// Takes a catch, given as a share of K, from a stock at `ln P`.
    #[inline(always)]
    pub fn advance(&self, ln_depletion: N, catch: N) -> Year<N> {
        self.advance_from(ln_depletion.exp(), ln_depletion, catch)
    }

    /// The same, for a caller that has both `P` and its logarithm at hand.
    #[inline(always)]
    pub fn advance_from(&self, depletion: N, ln_depletion: N, catch: N) -> Year<N> {
        match self.step {
            Step::Discrete => Year {
                next: depletion.times_plus(self.curve.per_capita(depletion, ln_depletion), depletion - catch),
                harvest_rate: catch / depletion,
                mean: depletion,
            },
            Step::CatchFirst => {
                let left = depletion - catch;
                let grown = left.times_plus(self.curve.per_capita(left, left.ln()), left);
                Year {
                    next: N::select(left.above(0.0), grown, left),
                    harvest_rate: catch / depletion,
                    mean: (depletion + left) * 0.5,
                }
            }
            Step::Continuous => {
                let harvest_rate = self.curve.fishing_mortality(ln_depletion, catch);
                let flow = self.curve.flow(ln_depletion, harvest_rate);
                Year { next: flow.ln_end.exp(), harvest_rate, mean: flow.mean }
            }
        }
    }

    /// The catch, as a share of K, that a harvest rate takes from a stock at `ln P`.
    pub fn catch_at(&self, ln_depletion: N, harvest_rate: N) -> N {
        match self.step {
            Step::Discrete | Step::CatchFirst => harvest_rate * ln_depletion.exp(),
            Step::Continuous => harvest_rate * self.curve.flow(ln_depletion, harvest_rate).mean,
        }
    }

    /// A stock held at MSY shows `B/Bmsy = U/Umsy = 1`. Under catch-first it starts the year at the curve's peak
    /// plus the catch.
    #[inline(always)]
    pub fn reference_points(&self) -> ReferencePoints<N> {
        let peak = self.curve.peak();
        let msy_k = peak.depletion * peak.rate;
        match self.step {
            Step::Discrete | Step::Continuous => ReferencePoints { bmsy_k: peak.depletion, msy_k, umsy: peak.rate },
            Step::CatchFirst => {
                ReferencePoints { bmsy_k: peak.depletion + msy_k, msy_k, umsy: peak.rate / (peak.rate + 1.0) }
            }
        }
    }
}

impl Step {
    /// See [`Production::advance`].
    #[inline(always)]
    pub fn advance<N: Number>(self, curve: &Curve<N>, ln_depletion: N, catch: N) -> Year<N> {
        Production::new(curve.into(), self).advance(ln_depletion, catch)
    }

    /// See [`Production::advance_from`].
    #[inline(always)]
    pub fn advance_from<N: Number>(self, curve: &Curve<N>, (depletion, ln_depletion): (N, N), catch: N) -> Year<N> {
        Production::new(curve.into(), self).advance_from(depletion, ln_depletion, catch)
    }

    /// The depletion that an index of the year's mean sees, given [`Year::mean`] and the state that followed.
    #[inline(always)]
    pub fn mean_depletion<N: Number>(self, mean: N, ln_next: N) -> N {
        if self == Self::Discrete { (mean + ln_next.exp()) * 0.5 } else { mean }
    }

    /// See [`Production::catch_at`].
    pub fn catch_at<N: Number>(self, curve: &Curve<N>, ln_depletion: N, harvest_rate: N) -> N {
        Production::new(curve.into(), self).catch_at(ln_depletion, harvest_rate)
    }

    /// See [`Production::reference_points`].
    #[inline(always)]
    pub fn reference_points<N: Number>(self, curve: &Curve<N>) -> ReferencePoints<N> {
        Production::new(curve.into(), self).reference_points()
    }
}
