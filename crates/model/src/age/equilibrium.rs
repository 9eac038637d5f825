//! Per-recruit and equilibrium quantities, and the maximum sustainable yield (equation 13).

use shoal_lanes::{Dual, Mask, Number, Real};

use super::population::Stock;
use crate::continuous::LARGEST_F;

/// A stock that has settled under constant fishing, in units of unfished recruitment.
#[derive(Clone, Copy, Debug)]
pub struct Equilibrium<N> {
    /// Yearly catch in weight.
    pub catch: N,
    /// Spawning biomass.
    pub spawning: N,
    /// Total biomass at the start of the year.
    pub total: N,
    /// Exploitable biomass at the start of the year.
    pub exploitable: N,
    /// Spawning biomass per recruit, as a share of the unfished one.
    pub spr: N,
}

impl<N: Number> Stock<'_, N> {
    /// Spawning biomass per recruit with no fishing.
    #[inline(always)]
    pub fn unfished_spawning(&self) -> N {
        self.per_recruit(N::constant(0.0), self.natural_mortality).spawning
    }

    #[inline(always)]
    fn per_recruit(&self, f: N, selectivity: &[N]) -> Equilibrium<N> {
        N::outlined(
            #[inline(always)]
            || {
                let zero = N::constant(0.0);
                let mut sum = Equilibrium { catch: zero, spawning: zero, total: zero, exploitable: zero, spr: zero };
                let mut alive = N::constant(1.0);
                for age in 0..selectivity.len() {
                    let fishing = f * selectivity[age];
                    let (numbers, mean_numbers) = self.cohort_step(age, fishing, &mut alive);
                    let biomass = numbers * self.weights.start[age];
                    sum.catch += fishing * mean_numbers * self.weights.mid[age];
                    sum.spawning += numbers * self.weights.spawning[age];
                    sum.total += biomass;
                    sum.exploitable += biomass * selectivity[age];
                }
                sum
            },
        )
    }

    /// The equilibrium under `f` times the selectivity. Past the crash its catch and biomass are negative.
    #[inline(always)]
    pub fn equilibrium(&self, f: N, selectivity: &[N], unfished_spawning: N) -> Equilibrium<N> {
        let each = self.per_recruit(f, selectivity);
        let spr = each.spawning / unfished_spawning;
        let recruits = self.recruitment.equilibrium_depletion(self.steepness, spr) / spr;
        Equilibrium {
            catch: each.catch * recruits,
            spawning: each.spawning * recruits,
            total: each.total * recruits,
            exploitable: each.exploitable * recruits,
            spr,
        }
    }

    /// The multiple of the selectivity that gives the greatest equilibrium catch, or NaN if the catch still rises
    /// where the most selected age meets [`LARGEST_F`].
    #[inline(always)]
    pub fn f_msy(&self, selectivity: &[N]) -> N {
        N::outlined(
            #[inline(always)]
            || {
                let mortality: Vec<N::Plain> = self.natural_mortality.iter().map(|m| m.plain()).collect();
                let pattern: Vec<N::Plain> = selectivity.iter().map(|s| s.plain()).collect();
                let (weights, recruitment, steepness) = (self.weights, self.recruitment, self.steepness.plain());
                let plain = Stock { weights, natural_mortality: &mortality, recruitment, steepness };
                let found = plain.find_peak(&pattern);
                let mut f = N::lift(found);
                if N::ORDER > 0 {
                    let curve = YieldCurve::new(&plain, &pattern);
                    let bend =
                        (curve.at(found * 1.0001).slopes[0] - curve.at(found * 0.9999).slopes[0]) / (found * 2e-4);
                    let curve = YieldCurve::new(self, selectivity);
                    for _ in 0..=N::ORDER {
                        f -= curve.at(f).slopes[0] * N::lift(bend.recip());
                    }
                }
                f
            },
        )
    }
}

impl<R: Real> Stock<'_, R> {
    /// Brackets the highest point of a coarse scan, then finds where the slope vanishes by the Illinois method.
    #[inline(always)]
    fn find_peak(&self, selectivity: &[R]) -> R {
        const SCAN: i32 = 16;
        let curve = YieldCurve::new(self, selectivity);
        let mut greatest = R::splat(0.0);
        for &selected in selectivity {
            greatest = greatest.larger(selected);
        }
        let (mut low, mut high, mut best) = (R::splat(f64::NAN), R::splat(f64::NAN), R::splat(f64::NEG_INFINITY));
        let (mut low_slope, mut high_slope) = (low, high);
        let (mut last_f, mut last) = (R::splat(0.0), curve.at(R::splat(0.0)));
        for halvings in (0..SCAN).rev() {
            let f = greatest.recip() * (LARGEST_F * 0.5f64.powi(halvings));
            let here = curve.at(f);
            let height = last.value.larger(here.value);
            let better = last.slopes[0].above(0.0) & !here.slopes[0].above(0.0) & best.less(height);
            (low, low_slope) = (R::select(better, last_f, low), R::select(better, last.slopes[0], low_slope));
            (high, high_slope) = (R::select(better, f, high), R::select(better, here.slopes[0], high_slope));
            best = R::select(better, height, best);
            (last_f, last) = (f, here);
            if !here.value.above(0.0).any() {
                break;
            }
        }
        let mut searching = !best.less(last.value) & high.above(0.0);
        high = R::select(searching, high, R::splat(f64::NAN));
        for _ in 0..60 {
            let f = (low * high_slope - high * low_slope) / (high_slope - low_slope);
            let slope = curve.at(f).slopes[0];
            let crossed = (slope * high_slope).below(0.0);
            (low, low_slope) = (R::select(crossed, high, low), R::select(crossed, high_slope, low_slope * 0.5));
            let moved = (f * 1e-11).less((f - high).magnitude());
            (high, high_slope) = (R::select(searching, f, high), slope);
            searching = searching & moved & slope.magnitude().above(0.0);
            if !searching.any() {
                break;
            }
        }
        high
    }
}

/// Equilibrium catch and its slope, as functions of fishing mortality.
struct YieldCurve<'a, N> {
    stock: Stock<'a, N>,
    mortality: Vec<Dual<N>>,
    selectivity: Vec<Dual<N>>,
    unfished_spawning: Dual<N>,
}

impl<'a, N: Number> YieldCurve<'a, N> {
    #[inline(always)]
    fn new(stock: &Stock<'a, N>, selectivity: &[N]) -> Self {
        Self {
            stock: *stock,
            mortality: stock.natural_mortality.iter().map(|&m| Dual::fixed(m)).collect(),
            selectivity: selectivity.iter().map(|&s| Dual::fixed(s)).collect(),
            unfished_spawning: Dual::fixed(stock.unfished_spawning()),
        }
    }

    #[inline(always)]
    fn at(&self, f: N) -> Dual<N> {
        let Stock { weights, recruitment, steepness, .. } = self.stock;
        let stock =
            Stock { weights, natural_mortality: &self.mortality, recruitment, steepness: Dual::fixed(steepness) };
        stock.equilibrium(Dual::variable(f, 0), &self.selectivity, self.unfished_spawning).catch
    }
}
