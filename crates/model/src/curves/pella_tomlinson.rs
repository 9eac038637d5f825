//! `g = r / (m - 1) P (1 - P^(m-1))` (Pella and Tomlinson 1969), written so that it passes smoothly through `m = 1`.

use shoal_lanes::{Dual, Number};

use super::equation::{Description, Equation, Family, Peak};
use crate::flow::{Flow, Pieces};

/// Four-point Gauss-Legendre nodes and weights on the unit interval.
const QUADRATURE: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_92),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_05),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_05),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_92),
];
/// One piece of the year covers this much change of `ln P`, over which four points are good to about 1e-5.
const CHANGE_IN_A_PIECE: f64 = 1.5;
/// Enough pieces for the largest F.
const MOST_PIECES: usize = 24;
/// Newton steps that find a shape from its peak to the last digit, wherever the peak is.
const SHAPE_STEPS: usize = 12;

pub(super) struct PellaTomlinson<N> {
    r: N,
    m: N,
}

impl<N: Number> Equation<N> for PellaTomlinson<N> {
    const DESCRIPTION: Description = Description {
        word: "pella-tomlinson",
        name: "Pella-Tomlinson",
        parameters: &["r", "m"],
        family: Family::FreeShape,
    };

    #[inline(always)]
    fn new(values: &[N]) -> Self {
        Self { r: values[0], m: values[1] }
    }

    #[inline(always)]
    fn per_capita(&self, _: N, ln_depletion: N) -> N {
        -(self.r * ln_depletion) * ((self.m - 1.0) * ln_depletion).exp_rel()
    }

    #[inline(always)]
    fn growth_rate(&self) -> N {
        self.r
    }

    #[inline(always)]
    fn peak(&self) -> Peak<N> {
        Peak { depletion: (-(self.m - 1.0).ln_rel()).exp(), rate: self.r / self.m }
    }

    /// The path has a closed form. Its integral has none, and is taken by quadrature.
    #[inline(always)]
    fn flow(&self, ln_depletion: N, f: N) -> Option<Flow<N>> {
        Some(N::outlined(
            #[inline(always)]
            || {
                let r = self.r;
                let p = self.m - 1.0;
                let path = ExactPath::new(r, p, ln_depletion, f);

                let fishing_pace = f * p.magnitude().larger(N::constant(1.0));
                let pace = (r + fishing_pace).plain() + (r * ln_depletion).plain().magnitude() * 0.25;
                let pieces = Pieces::new(pace * (1.0 / CHANGE_IN_A_PIECE), MOST_PIECES);
                let width = pieces.count.recip();

                let mut mean = N::constant(0.0);
                for piece in 0..pieces.largest {
                    let mut sum = N::constant(0.0);
                    for (node, weight) in QUADRATURE {
                        sum += path.ln_depletion(N::lift(width * (piece as f64 + node))).exp() * weight;
                    }
                    mean = N::select(pieces.count.above(piece as f64), mean + sum, mean);
                }
                Flow { ln_end: path.ln_depletion(N::constant(1.0)), mean: mean * N::lift(width) }
            },
        ))
    }
}

/// The path at constant F. With `p = m - 1`, the variable `w = (P^-p - 1) / p` obeys the linear equation
/// `dw/dt = F - (r - p F) w`.
struct ExactPath<N> {
    p: N,
    /// `w` and `dw/dt` at the start of the year.
    start: N,
    speed: N,
    /// `r - p F`.
    decay: N,
}

impl<N: Number> ExactPath<N> {
    #[inline(always)]
    fn new(r: N, p: N, ln_depletion: N, f: N) -> Self {
        let start = -ln_depletion * (-p * ln_depletion).exp_rel();
        let decay = r - p * f;
        Self { p, start, speed: f - decay * start, decay }
    }

    #[inline(always)]
    fn ln_depletion(&self, time: N) -> N {
        let w = (self.speed * time).times_plus((-self.decay * time).exp_rel(), self.start);
        -w * (self.p * w).ln_rel()
    }
}

/// The Pella-Tomlinson shape `m` whose curve peaks at the given depletion, between 0 and 1.
///
/// `m^(-1/(m-1)) = peak` is `ln exp_rel(ln m) = -ln(-ln peak)`. The left side is convex and rises, so Newton's method
/// converges from any start.
#[inline(always)]
pub fn shape_from_peak<N: Number>(peak: N) -> N {
    N::outlined(
        #[inline(always)]
        || {
            let target = -(-peak.ln()).ln();
            let mut ln_m = N::constant(0.0);
            for _ in 0..SHAPE_STEPS {
                let side = Dual::<N>::variable(ln_m, 0).exp_rel().ln();
                ln_m -= (side.value - target) / side.slopes[0];
            }
            ln_m.exp()
        },
    )
}
