//! A year of `dP/dt = g(P) - F P - h`, with `F` and `h` constant through it.
//!
//! The number of integration steps follows the rates, lane by lane, so that a lane's result never depends on its
//! neighbours. The relative error is about 1e-5 or less, for `r` near 5 as well.

use shoal_lanes::{Dual, Mask, Number, Real};

use crate::Curve;

/// No fishery is taken to exceed this fishing mortality, which leaves two billionths of a stock that does not grow.
pub const LARGEST_F: f64 = 20.0;

/// Four-point Gauss-Legendre nodes and weights on the unit interval.
const QUADRATURE: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_92),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_05),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_05),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_92),
];

/// Where a year leaves the stock.
#[derive(Clone, Copy, Debug)]
pub struct Flow<N> {
    /// `ln P` at the year's end.
    pub ln_end: N,
    /// The integral of `P` over the year.
    pub mean: N,
}

/// A year at constant fishing mortality `f`.
#[inline(always)]
pub fn flow<N: Number>(curve: &Curve<N>, ln_depletion: N, f: N) -> Flow<N> {
    N::outlined(
        #[inline(always)]
        || match *curve {
            Curve::Schaefer { r } => {
                let unchecked = ln_depletion.exp() * (r - f).exp_rel();
                let mean = unchecked * (r * unchecked).ln_rel();
                Flow { ln_end: ln_depletion + r - f - r * mean, mean }
            }
            Curve::PellaTomlinson { r, m } => pella_tomlinson(r, m - 1.0, ln_depletion, f),
            Curve::Shepherd { .. } => flow_with_removal(curve, ln_depletion, f, N::constant(0.0)),
        },
    )
}

/// The least whole number of pieces, up to `most`, that is at least `wanted`; and the largest over the lanes.
#[inline(always)]
fn pieces<R: Real>(wanted: R, most: usize) -> (R, usize) {
    let (mut count, mut largest) = (R::splat(1.0), 1);
    while largest < most && wanted.above(largest as f64).any() {
        count = R::select(wanted.above(largest as f64), count + 1.0, count);
        largest += 1;
    }
    (count, largest)
}

/// With `p = m - 1`, the variable `w = (P^-p - 1) / p` obeys the linear equation `dw/dt = F - (r - p F) w`.
#[inline(always)]
fn pella_tomlinson<N: Number>(r: N, p: N, ln_depletion: N, f: N) -> Flow<N> {
    let start = -ln_depletion * (-p * ln_depletion).exp_rel();
    let decay = r - p * f;
    let speed = f - decay * start;
    let pace = (r + f * p.magnitude().larger(N::constant(1.0))).plain() + (r * ln_depletion).plain().magnitude() * 0.25;
    let (count, largest) = pieces(pace * (1.0 / 1.5), 24);
    let width = count.recip();
    let mut mean = N::constant(0.0);
    for piece in 0..largest {
        let mut sum = N::constant(0.0);
        for (node, weight) in QUADRATURE {
            sum += ln_depletion_at(N::lift(width * (piece as f64 + node)), p, start, speed, decay).exp() * weight;
        }
        mean = N::select(count.above(piece as f64), mean + sum, mean);
    }
    Flow { ln_end: ln_depletion_at(N::constant(1.0), p, start, speed, decay), mean: mean * N::lift(width) }
}

#[inline(always)]
fn ln_depletion_at<N: Number>(time: N, p: N, start: N, speed: N, decay: N) -> N {
    let w = (speed * time).times_plus((-decay * time).exp_rel(), start);
    -w * (p * w).ln_rel()
}

/// A year at constant fishing mortality `f`, in which `removal` (a share of K) is also taken at an even pace
/// (Maury and Chassot, equation 2). It has no closed form, so classical Runge-Kutta steps integrate it.
#[inline(always)]
pub fn flow_with_removal<N: Number>(curve: &Curve<N>, ln_depletion: N, f: N, removal: N) -> Flow<N> {
    N::outlined(
        #[inline(always)]
        || {
            let mut depletion = ln_depletion.exp();
            let (count, largest) = pieces((curve.pace() + f + removal / depletion).plain() * 5.0 + 1.0, 150);
            let width = N::lift(count.recip());
            let mut mean = N::constant(0.0);
            for piece in 0..largest {
                let (mut at, mut change, mut level) = (depletion, N::constant(0.0), N::constant(0.0));
                for (weight, reach) in [(1.0 / 6.0, 0.5), (1.0 / 3.0, 0.5), (1.0 / 3.0, 1.0), (1.0 / 6.0, 0.0)] {
                    let alive = N::select(at.above(0.0), at, N::constant(f64::NAN));
                    let ln_at = if matches!(curve, Curve::PellaTomlinson { .. }) { alive.ln() } else { alive };
                    let rate = (alive * (curve.per_capita(alive, ln_at) - f) - removal) * width;
                    change += rate * weight;
                    level += alive * weight;
                    at = depletion + rate * reach;
                }
                let active = count.above(piece as f64);
                depletion = N::select(active, depletion + change, depletion);
                mean = N::select(active, mean + level, mean);
            }
            Flow { ln_end: depletion.ln(), mean: mean * width }
        },
    )
}

/// The least constant `F` that takes `catch` (a share of K) in a year, or NaN if none up to [`LARGEST_F`] does.
///
/// Yield is concave in `F` up to its peak, so Newton's method climbs to the root from 0 and never passes it.
#[inline(always)]
pub fn fishing_mortality<N: Number>(curve: &Curve<N>, ln_depletion: N, catch: N) -> N {
    N::outlined(
        #[inline(always)]
        || {
            let (held, start) = (curve.plain().held::<1>(), Dual::fixed(ln_depletion.plain()));
            let (mut f, mut slope) = (N::Plain::splat(0.0), N::Plain::splat(1.0));
            let mut searching = f.below(1.0);
            for _ in 0..40 {
                let trial = Dual::variable(f, 0);
                let taken = trial * flow(&held, start, trial).mean;
                let change = (catch.plain() - taken.value) / taken.slopes[0];
                let possible = taken.slopes[0].above(0.0) & (f + change).below(LARGEST_F);
                f = Number::select(searching, Number::select(possible, f + change, Real::splat(f64::NAN)), f);
                slope = Number::select(searching, taken.slopes[0], slope);
                searching = searching & (f * 1e-7).less(change.magnitude());
                if !searching.any() {
                    break;
                }
            }
            let mut f = N::lift(f);
            for _ in 0..N::ORDER {
                f += (catch - f * flow(curve, ln_depletion, f).mean) * N::lift(slope.recip());
            }
            f
        },
    )
}
