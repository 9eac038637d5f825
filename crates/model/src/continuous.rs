//! A year of `dP/dt = g(P) - F P - h`, with `F` and `h` constant through it.
//!
//! The relative error is about 1e-5 or less, for `r` near 5 as well.

use shoal_lanes::{Dual, Mask, Number, Real};

use crate::curve::Curve;
use crate::curves::AnyCurve;
pub use crate::flow::Flow;
use crate::flow::Pieces;

/// No fishery is taken to exceed this fishing mortality, which leaves two billionths of a stock that does not grow.
pub const LARGEST_F: f64 = 20.0;

/// The classical Runge-Kutta stages: each one's weight, and how far into the step it sends the next.
const RUNGE_KUTTA: [(f64, f64); 4] = [(1.0 / 6.0, 0.5), (1.0 / 3.0, 0.5), (1.0 / 3.0, 1.0), (1.0 / 6.0, 0.0)];
/// Runge-Kutta steps for each unit of the year's total rate. A step of 0.2 has an error of about 1e-6.
const STEPS_PER_RATE: f64 = 5.0;
/// Enough steps for the largest F.
const MOST_STEPS: usize = 150;

/// Newton's method on F stops at a relative step of this size. The error that is left is about its square.
const F_TOLERANCE: f64 = 1e-7;
/// Enough Newton steps to creep up to a catch at the very peak of the yield.
const MOST_NEWTON_STEPS: usize = 40;

impl<N: Number> AnyCurve<N> {
    /// A year at constant fishing mortality `f`.
    #[inline(always)]
    pub fn flow(&self, ln_depletion: N, f: N) -> Flow<N> {
        N::outlined(
            #[inline(always)]
            || match self.closed_flow(ln_depletion, f) {
                Some(flow) => flow,
                None => self.flow_with_removal(ln_depletion, f, N::constant(0.0)),
            },
        )
    }

    /// A year at constant fishing mortality `f`, in which `removal` (a share of K) is also taken at an even pace
    /// (Maury and Chassot, equation 2). It has no closed form, so classical Runge-Kutta steps integrate it.
    #[inline(always)]
    pub fn flow_with_removal(&self, ln_depletion: N, f: N, removal: N) -> Flow<N> {
        N::outlined(
            #[inline(always)]
            || {
                let mut depletion = ln_depletion.exp();
                let total_rate = (self.growth_rate() + f + removal / depletion).plain();
                let steps = Pieces::new(total_rate * STEPS_PER_RATE + 1.0, MOST_STEPS);
                let width = N::lift(steps.count.recip());

                let mut mean = N::constant(0.0);
                for step in 0..steps.largest {
                    let mut stage = depletion;
                    let mut change = N::constant(0.0);
                    let mut step_mean = N::constant(0.0);
                    for (weight, reach) in RUNGE_KUTTA {
                        let alive = N::select(stage.above(0.0), stage, N::constant(f64::NAN));
                        let rate = (alive * (self.per_capita_at(alive) - f) - removal) * width;
                        change += rate * weight;
                        step_mean += alive * weight;
                        stage = depletion + rate * reach;
                    }

                    let is_unfinished = steps.count.above(step as f64);
                    depletion = N::select(is_unfinished, depletion + change, depletion);
                    mean = N::select(is_unfinished, mean + step_mean, mean);
                }
                Flow { ln_end: depletion.ln(), mean: mean * width }
            },
        )
    }

    /// The least constant `F` that takes `catch` (a share of K) in a year, or NaN if none up to [`LARGEST_F`] does.
    ///
    /// Yield is concave in `F` up to its peak, so Newton's method climbs to the root from 0 and never passes it.
    #[inline(always)]
    pub fn fishing_mortality(&self, ln_depletion: N, catch: N) -> N {
        N::outlined(
            #[inline(always)]
            || {
                // The root is found on plain numbers, where a step is cheap.
                let plain_curve = self.plain().held::<1>();
                let start = Dual::fixed(ln_depletion.plain());
                let mut f = N::Plain::splat(0.0);
                let mut slope = N::Plain::splat(1.0);
                let mut searching = f.below(1.0);
                for _ in 0..MOST_NEWTON_STEPS {
                    let trial = Dual::variable(f, 0);
                    let taken = trial * plain_curve.flow(start, trial).mean;
                    let change = (catch.plain() - taken.value) / taken.slopes[0];

                    let possible = taken.slopes[0].above(0.0) & (f + change).below(LARGEST_F);
                    let next = Number::select(possible, f + change, Real::splat(f64::NAN));
                    f = Number::select(searching, next, f);
                    slope = Number::select(searching, taken.slopes[0], slope);
                    searching = searching & (f * F_TOLERANCE).less(change.magnitude());
                    if !searching.any() {
                        break;
                    }
                }

                // Each further step in `N` makes one more order of its derivatives exact.
                let mut f = N::lift(f);
                for _ in 0..N::ORDER {
                    f += (catch - f * self.flow(ln_depletion, f).mean) * N::lift(slope.recip());
                }
                f
            },
        )
    }
}

/// See [`AnyCurve::flow`].
#[inline(always)]
pub fn flow<N: Number>(curve: &Curve<N>, ln_depletion: N, f: N) -> Flow<N> {
    AnyCurve::from(curve).flow(ln_depletion, f)
}

/// See [`AnyCurve::flow_with_removal`].
#[inline(always)]
pub fn flow_with_removal<N: Number>(curve: &Curve<N>, ln_depletion: N, f: N, removal: N) -> Flow<N> {
    AnyCurve::from(curve).flow_with_removal(ln_depletion, f, removal)
}

/// See [`AnyCurve::fishing_mortality`].
#[inline(always)]
pub fn fishing_mortality<N: Number>(curve: &Curve<N>, ln_depletion: N, catch: N) -> N {
    AnyCurve::from(curve).fishing_mortality(ln_depletion, catch)
}
