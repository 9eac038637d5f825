//! What the ASPM keeps of a path. Numbers at age are counted for each unfished recruit.

use shoal_lanes::Number;
use shoal_model::age::{CatchSolver, Mortality};

use crate::layout::zeros;

/// One year of the past, in the units of the catch.
#[derive(Clone, Copy)]
pub(super) struct PastYear<N> {
    pub recruits: N,
    pub deviation: N,
    pub total_biomass: N,
}

pub(crate) struct AspmDetail<N: Number> {
    pub(super) natural_mortality: Vec<N>,
    pub(super) unfished_spawning: N,
    /// The running state. After a run, it is that at the start of the year after the last.
    pub(super) numbers: Vec<N>,
    /// The recruitment deviation of the youngest of those.
    pub(super) deviation: N,
    /// At the start of the last year.
    pub(super) last_year_numbers: Vec<N>,
    /// The fishing mortality at age of the last fished year, as a share of its greatest.
    pub(super) pattern: Vec<N>,

    pub(super) years: Vec<PastYear<N>>,
    /// The most gears that fish in any year.
    pub(super) gears: usize,
    /// For each year, that many fishing mortalities.
    pub(super) f: Vec<N>,

    // Room for the work of one year.
    pub(super) mortality: Mortality<N>,
    pub(super) survivors: Vec<N>,
    pub(super) catch: Vec<N>,
    pub(super) solver: CatchSolver<N>,
}

impl<N: Number> AspmDetail<N> {
    pub(super) fn new(ages: usize, gears: usize, years: usize) -> Self {
        let zero = N::constant(0.0);
        Self {
            natural_mortality: zeros(ages),
            unfished_spawning: zero,
            numbers: zeros(ages),
            deviation: zero,
            last_year_numbers: zeros(ages),
            pattern: zeros(ages),
            years: vec![PastYear { recruits: zero, deviation: zero, total_biomass: zero }; years],
            gears,
            f: zeros(years * gears),
            mortality: Mortality::new(ages),
            survivors: zeros(ages),
            catch: zeros(gears),
            solver: CatchSolver::new(ages, gears),
        }
    }
}

impl<N: Number> Default for AspmDetail<N> {
    fn default() -> Self {
        Self::new(0, 0, 0)
    }
}
