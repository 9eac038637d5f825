//! Per-recruit and equilibrium quantities, and the maximum sustainable yield (equation 13).

use shoal_lanes::{Dual, Mask, Number, Real};

use super::population::Stock;
use crate::continuous::LARGEST_F;

/// The scan for the peak of the yield tries so many values of F, each twice the last, up to the largest. The first is 0.0006.
const SCANNED_VALUES: i32 = 16;
/// The search within a bracket ends at a step of this share of F. It takes about ten steps, and is given many more.
const F_TOLERANCE: f64 = 1e-11;
const MOST_STEPS: usize = 60;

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
                let Self { weights, recruitment, .. } = *self;
                let plain =
                    Stock { weights, natural_mortality: &mortality, recruitment, steepness: self.steepness.plain() };
                let found = plain.find_peak(&pattern);

                // Newton steps in `N` give the peak its derivatives. They need the curvature only roughly.
                let mut f = N::lift(found);
                if N::ORDER > 0 {
                    let curve = YieldCurve::new(&plain, &pattern);
                    // A central difference of the slope, 0.01% to each side of the peak.
                    let slope_above = curve.at(found * 1.0001).slopes[0];
                    let slope_below = curve.at(found * 0.9999).slopes[0];
                    let curvature = (slope_above - slope_below) / (found * 2e-4);

                    let curve = YieldCurve::new(self, selectivity);
                    for _ in 0..=N::ORDER {
                        f -= curve.at(f).slopes[0] * N::lift(curvature.recip());
                    }
                }
                f
            },
        )
    }
}

/// One end of a bracket around the peak: a fishing mortality, and the slope of the yield there.
#[derive(Clone, Copy)]
struct End<R> {
    f: R,
    slope: R,
}

impl<R: Real> End<R> {
    #[inline(always)]
    fn select(mask: R::Mask, yes: Self, no: Self) -> Self {
        Self { f: R::select(mask, yes.f, no.f), slope: R::select(mask, yes.slope, no.slope) }
    }
}

impl<R: Real> Stock<'_, R> {
    /// Finds where the slope of the yield vanishes, by the Illinois method: false position, in which the slope at an end
    /// that stays is halved, so that both ends close in.
    #[inline(always)]
    fn find_peak(&self, selectivity: &[R]) -> R {
        let curve = YieldCurve::new(self, selectivity);
        let mut greatest = R::splat(0.0);
        for &selected in selectivity {
            greatest = greatest.larger(selected);
        }

        let [mut older, mut latest] = curve.bracket_peak(greatest);
        let mut searching = latest.f.above(0.0);
        for _ in 0..MOST_STEPS {
            let f = (older.f * latest.slope - latest.f * older.slope) / (latest.slope - older.slope);
            let slope = curve.at(f).slopes[0];
            let has_crossed = (slope * latest.slope).below(0.0);
            let has_moved = (f * F_TOLERANCE).less((f - latest.f).magnitude());

            older = End::select(has_crossed, latest, End { slope: older.slope * 0.5, ..older });
            latest = End { f: R::select(searching, f, latest.f), slope };
            searching = searching & has_moved & slope.magnitude().above(0.0);
            if !searching.any() {
                break;
            }
        }
        latest.f
    }
}

impl<R: Real> YieldCurve<'_, R> {
    /// The neighbouring values of a coarse scan between which the highest peak lies. The upper one is NaN if there is no
    /// peak, or if the yield is higher still at the end of the scan.
    #[inline(always)]
    fn bracket_peak(&self, greatest_selectivity: R) -> [End<R>; 2] {
        let unknown = R::splat(f64::NAN);
        let mut low = End { f: unknown, slope: unknown };
        let mut high = low;
        let mut best_height = R::splat(f64::NEG_INFINITY);

        let mut last_f = R::splat(0.0);
        let mut last = self.at(last_f);
        for halvings in (0..SCANNED_VALUES).rev() {
            let f = greatest_selectivity.recip() * (LARGEST_F * 0.5f64.powi(halvings));
            let here = self.at(f);
            let height = last.value.larger(here.value);
            let is_best = last.slopes[0].above(0.0) & !here.slopes[0].above(0.0) & best_height.less(height);
            low = End::select(is_best, End { f: last_f, slope: last.slopes[0] }, low);
            high = End::select(is_best, End { f, slope: here.slopes[0] }, high);
            best_height = R::select(is_best, height, best_height);

            last_f = f;
            last = here;
            if !here.value.above(0.0).any() {
                break;
            }
        }
        high.f = R::select(best_height.less(last.value), unknown, high.f);
        [low, high]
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
