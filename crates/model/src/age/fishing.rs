//! Baranov's catch by several fleets, and the fishing mortalities that take given catches (equation 2).

use shoal_lanes::{Mask, Number, Real};

use super::population::{Mortality, Weights};
use crate::continuous::LARGEST_F;
use crate::linear;

/// Newton's method stops at a relative step of this size. The error that is left is at most its product with
/// [`SMALL_STEP`].
const TOLERANCE: f64 = 1e-5;
/// Derivatives need the last Jacobian to be nearly exact too, so their search goes on further.
const TOLERANCE_FOR_DERIVATIVES: f64 = 1e-6;
/// After a relative step of less than this, the next only confirms the root, and the last Jacobian serves for it.
const SMALL_STEP: f64 = 1e-3;
/// Each pass of the start cuts its error by about `F / 2`. After three, one Newton step is enough at most mortalities.
const STARTING_PASSES: usize = 3;
/// Enough steps to creep up to a catch that takes nearly all of the stock.
const MOST_NEWTON_STEPS: usize = 40;

/// The selectivities of the fleets that fish in a year.
#[derive(Clone, Debug)]
pub struct Gear {
    fleets: usize,
    /// Selectivity, with the fleets of one age side by side.
    by_age: Vec<f64>,
    /// For each fleet, selectivity times mid-year weight at age.
    landed: Vec<Vec<f64>>,
    /// For each fleet and each fleet up to it, the first's `landed` times the second's selectivity.
    overlaps: Vec<Vec<f64>>,
    /// For each fleet, its greatest selectivity.
    greatest: Vec<f64>,
}

impl Gear {
    /// From each fleet's selectivity at age.
    pub fn new(selectivities: &[&[f64]], weights: &Weights) -> Self {
        let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).collect::<Vec<f64>>();
        let landed: Vec<Vec<f64>> = selectivities.iter().map(|s| product(s, &weights.mid)).collect();
        let pairs = (0..landed.len()).flat_map(|fleet| (0..=fleet).map(move |other| (fleet, other)));
        Self {
            fleets: selectivities.len(),
            by_age: (0..weights.mid.len()).flat_map(|age| selectivities.iter().map(move |s| s[age])).collect(),
            overlaps: pairs.map(|(fleet, other)| product(&landed[fleet], selectivities[other])).collect(),
            landed,
            greatest: selectivities.iter().map(|s| s.iter().copied().fold(0.0, f64::max)).collect(),
        }
    }

    #[inline(always)]
    fn at_age(&self, age: usize) -> &[f64] {
        &self.by_age[age * self.fleets..(age + 1) * self.fleets]
    }

    /// Fishing mortality at an age, given each fleet's `f`.
    #[inline(always)]
    pub fn fishing_at<N: Number>(&self, age: usize, f: &[N]) -> N {
        N::dot(self.at_age(age), f)
    }

    /// Fills in a year's mortality, given each fleet's `f`.
    #[inline(always)]
    pub fn fish<N: Number>(&self, natural_mortality: &[N], numbers: &[N], f: &[N], year: &mut Mortality<N>) {
        N::outlined(
            #[inline(always)]
            || {
                for age in 0..numbers.len() {
                    year.set(age, natural_mortality[age] + self.fishing_at(age, f), numbers[age]);
                }
            },
        );
    }

    /// A fleet's catch in weight for each unit of its `f`.
    #[inline(always)]
    pub fn catch_per_f<N: Number>(&self, fleet: usize, year: &Mortality<N>) -> N {
        N::dot(&self.landed[fleet], &year.mean_numbers)
    }
}

/// Finds the fishing mortalities that take given catches. It holds the buffers for that.
pub struct CatchSolver<N: Number> {
    natural_mortality: Vec<N::Plain>,
    numbers: Vec<N::Plain>,
    year: Mortality<N::Plain>,
    f: Vec<N::Plain>,
    change: Vec<N::Plain>,
    /// The derivative of each age's mean numbers by its total mortality.
    thinning: Vec<N::Plain>,
    jacobian: Vec<N::Plain>,
    shortfall: Vec<N>,
}

impl<N: Number> CatchSolver<N> {
    /// Room for the given numbers of ages and of fleets.
    pub fn new(ages: usize, fleets: usize) -> Self {
        let zeros = |count| vec![N::Plain::splat(0.0); count];
        Self {
            natural_mortality: zeros(ages),
            numbers: zeros(ages),
            year: Mortality::new(ages),
            f: zeros(fleets),
            change: zeros(fleets),
            thinning: zeros(ages),
            jacobian: zeros(fleets * fleets),
            shortfall: vec![N::constant(0.0); fleets],
        }
    }

    /// Solves for each fleet's `f`, and fills in the year's mortality. Both are NaN if no `f` takes the catches.
    #[inline(always)]
    pub fn take(
        &mut self,
        gear: &Gear,
        natural: &[N],
        numbers: &[N],
        catch: &[N],
        f: &mut [N],
        year: &mut Mortality<N>,
    ) {
        N::outlined(
            #[inline(always)]
            || {
                let fleets = gear.fleets;
                for age in 0..numbers.len() {
                    self.natural_mortality[age] = natural[age].plain();
                    self.numbers[age] = numbers[age].plain();
                }
                self.newton(gear, catch);
                for fleet in 0..fleets {
                    f[fleet] = N::lift(self.f[fleet]);
                }
                for _ in 0..N::ORDER {
                    gear.fish(natural, numbers, f, year);
                    for fleet in 0..fleets {
                        self.shortfall[fleet] = catch[fleet] - f[fleet] * gear.catch_per_f(fleet, year);
                    }
                    linear::solve(&self.jacobian, &mut self.shortfall[..fleets]);
                    for fleet in 0..fleets {
                        f[fleet] += self.shortfall[fleet];
                    }
                }
                gear.fish(natural, numbers, f, year);
            },
        );
    }

    /// Newton's method. Its start needs no exponential, since `Z / (1 - exp(-Z))` is nearly `1 + Z/2 + Z²/12`.
    #[inline(always)]
    fn newton(&mut self, gear: &Gear, catch: &[N]) {
        let fleets = gear.fleets;
        let tolerance = if N::ORDER == 0 { TOLERANCE } else { TOLERANCE_FOR_DERIVATIVES };
        let zero = N::Plain::splat(0.0);
        let lost = N::Plain::splat(f64::NAN);

        self.f[..fleets].fill(zero);
        for _ in 0..STARTING_PASSES {
            for age in 0..self.numbers.len() {
                let total = self.natural_mortality[age] + gear.fishing_at(age, &self.f);
                self.year.mean_numbers[age] = self.numbers[age] / (total * (total * (1.0 / 12.0) + 0.5) + 1.0);
            }
            for fleet in 0..fleets {
                self.f[fleet] = catch[fleet].plain() / gear.catch_per_f(fleet, &self.year);
            }
        }

        let all_lanes = zero.below(1.0);
        let mut searching = all_lanes;
        let mut needs_jacobian = true;
        for _ in 0..MOST_NEWTON_STEPS {
            gear.fish(&self.natural_mortality, &self.numbers, &self.f, &mut self.year);
            if needs_jacobian {
                self.differentiate(gear);
            }
            for fleet in 0..fleets {
                let per_f = gear.catch_per_f(fleet, &self.year);
                self.change[fleet] = catch[fleet].plain() - self.f[fleet] * per_f;
                if needs_jacobian {
                    self.jacobian[fleet * fleets + fleet] += per_f;
                }
            }
            if needs_jacobian {
                linear::factor(&mut self.jacobian, fleets);
            }
            linear::solve::<N::Plain>(&self.jacobian, &mut self.change[..fleets]);

            let mut moved = !all_lanes;
            let mut moved_far = !all_lanes;
            let mut possible = all_lanes;
            for fleet in 0..fleets {
                let f = self.f[fleet] + self.change[fleet];
                moved = moved | (f * tolerance).less(self.change[fleet].magnitude());
                moved_far = moved_far | (f * SMALL_STEP).less(self.change[fleet].magnitude());
                possible = possible & !f.below(0.0) & (f * gear.greatest[fleet]).below(LARGEST_F);
            }
            for fleet in 0..fleets {
                let f = Number::select(possible, self.f[fleet] + self.change[fleet], lost);
                self.f[fleet] = Number::select(searching, f, self.f[fleet]);
            }
            searching = searching & moved & possible;
            if !searching.any() {
                return;
            }
            needs_jacobian = N::ORDER > 0 || !needs_jacobian || (searching & moved_far).any();
        }
        for fleet in 0..fleets {
            self.f[fleet] = Number::select(searching, lost, self.f[fleet]);
        }
    }

    /// Fills in the part of the catches' derivatives by the mortalities that comes from the thinning of the stock.
    #[inline(always)]
    fn differentiate(&mut self, gear: &Gear) {
        let fleets = gear.fleets;
        let jacobian = &mut self.jacobian[..fleets * fleets];
        let Mortality { total, survival, mean_numbers } = &self.year;
        for age in 0..self.numbers.len() {
            self.thinning[age] = (self.numbers[age] * survival[age] - mean_numbers[age]) / total[age];
        }
        for fleet in 0..fleets {
            for other in 0..=fleet {
                let shared: N::Plain = Number::dot(&gear.overlaps[fleet * (fleet + 1) / 2 + other], &self.thinning);
                jacobian[fleet * fleets + other] = shared * self.f[fleet];
                jacobian[other * fleets + fleet] = shared * self.f[other];
            }
        }
    }
}
