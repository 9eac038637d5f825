//! `g = r / (m - 1) P (1 - P^(m-1))` (Pella and Tomlinson 1969), written so that it passes smoothly through `m = 1`.

use shoal_lanes::{Dual, Number, Real};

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

    #[inline(always)]
    fn flow(&self, ln_depletion: N, f: N) -> Option<Flow<N>> {
        Some(N::outlined(
            #[inline(always)]
            || {
                let year = ExactYear::new(self.r, self.m, f);
                let path = year.path_from(-ln_depletion * (-year.p * ln_depletion).exp_rel());
                let mean = year.integrate(&path, ln_depletion.plain());
                Flow { ln_end: ln_depletion_at(year.p, path.at(N::constant(1.0))), mean }
            },
        ))
    }
}

/// A Pella-Tomlinson stock's year at constant F, from any start.
///
/// With `p = m - 1`, the variable `w = (P^-p - 1) / p`, which is 0 in an unfished stock, obeys the linear equation
/// `dw/dt = F - (r - p F) w`. So the path has a closed form. Its integral has none, and is taken by quadrature.
#[derive(Clone, Copy, Debug)]
pub struct ExactYear<N> {
    r: N,
    p: N,
    f: N,
    /// `r - p F`.
    decay: N,
}

/// A year that starts at `w` ends at `kept w + added`.
#[derive(Clone, Copy, Debug)]
pub struct Carryover<N> {
    /// The share of `w` that outlasts the year.
    pub kept: N,
    /// Where `w` ends if it starts at 0.
    pub added: N,
}

impl<N: Number> ExactYear<N> {
    /// The year at fishing mortality `f`.
    #[inline(always)]
    pub fn new(r: N, m: N, f: N) -> Self {
        let p = m - 1.0;
        Self { r, p, f, decay: r - p * f }
    }

    /// How the year's end follows from its start.
    #[inline(always)]
    pub fn carryover(&self) -> Carryover<N> {
        let mean_kept = (-self.decay).exp_rel();
        Carryover { kept: -(self.decay * mean_kept) + 1.0, added: self.f * mean_kept }
    }

    /// The integral of `P` over a year that starts at `w = start`.
    #[inline(always)]
    pub fn mean_depletion(&self, start: N) -> N {
        self.integrate(&self.path_from(start), ln_depletion_at(self.p.plain(), start.plain()))
    }

    #[inline(always)]
    fn path_from(&self, start: N) -> Path<N> {
        Path { start, speed: self.f - self.decay * start, decay: self.decay }
    }

    /// `ln_depletion` is where the path starts, which helps to judge how many pieces the year needs.
    #[inline(always)]
    fn integrate(&self, path: &Path<N>, ln_depletion: N::Plain) -> N {
        let r = self.r.plain();
        let fishing_pace = self.f.plain() * self.p.plain().magnitude().larger(Real::splat(1.0));
        let pace = r + fishing_pace + (r * ln_depletion).magnitude() * 0.25;
        let pieces = Pieces::new(pace * (1.0 / CHANGE_IN_A_PIECE), MOST_PIECES);
        let width = pieces.count.recip();

        let mut mean = N::constant(0.0);
        for piece in 0..pieces.largest {
            // Each stage is done at all nodes before the next begins, so that the processor can overlap them.
            let mut at_nodes = [path.start; QUADRATURE.len()];
            for i in 0..QUADRATURE.len() {
                let (node, _) = QUADRATURE[i];
                at_nodes[i] = path.at(N::lift(width * (piece as f64 + node)));
            }
            for i in 0..QUADRATURE.len() {
                at_nodes[i] = ln_depletion_at(self.p, at_nodes[i]);
            }
            let mut sum = N::constant(0.0);
            for i in 0..QUADRATURE.len() {
                let (_, weight) = QUADRATURE[i];
                sum += at_nodes[i].exp() * weight;
            }
            mean = N::select(pieces.count.above(piece as f64), mean + sum, mean);
        }
        mean * N::lift(width)
    }
}

/// The course of `w` through a year.
struct Path<N> {
    /// `w` and `dw/dt` at the start of the year.
    start: N,
    speed: N,
    decay: N,
}

impl<N: Number> Path<N> {
    #[inline(always)]
    fn at(&self, time: N) -> N {
        (self.speed * time).times_plus((-self.decay * time).exp_rel(), self.start)
    }
}

/// `ln P` at a value of the variable `w` of [`ExactYear`].
#[inline(always)]
fn ln_depletion_at<N: Number>(p: N, w: N) -> N {
    -w * (p * w).ln_rel()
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
