//! Series that see something other than this year's biomass, as JABBA's auxiliary series do.
//!
//! With a lag `L > 0`, year `t` sees the arithmetic mean of `X(t - L) … X(t - 1)`, and the first `L` years see `X` of the
//! first year. Biomass is then that at the start of each year.

use std::ops::Range;

use shoal_lanes::Number;
use shoal_model::{ReferencePoints, Step};

use crate::inputs::Sees;
use crate::layout::{Layout, Path, Series};
use crate::models::growth::Resolved;

/// The share of the stock that is taken counts as at most this, so that its F is finite.
const LARGEST_HARVEST_SHARE: f64 = 0.99;
/// The share that dies counts as at least this, so that it has a logarithm.
const LEAST_DYING_SHARE: f64 = 0.001;

/// What a series sees of one year, at some values of the parameters.
#[derive(Clone, Copy)]
pub(super) struct View<N> {
    pub sees: Sees,
    pub step: Step,
    pub k: N,
    pub msy: ReferencePoints<N>,
}

impl<N: Number> View<N> {
    #[inline(always)]
    pub fn new(sees: Sees, stock: &Resolved<N>) -> Self {
        Self { sees, step: stock.production.step, k: stock.k, msy: stock.production.reference_points() }
    }

    /// `X`. The harvest rate is read only by a series that follows fishing, and the depletion only by the others.
    #[inline(always)]
    pub fn of(&self, depletion: N, harvest_rate: N) -> N {
        // In continuous time the harvest rates are fishing mortalities already.
        let is_rate = self.step == Step::Continuous;
        match self.sees {
            Sees::Biomass => depletion * self.k,
            Sees::Depletion => depletion,
            Sees::BOverBmsy => depletion / self.msy.bmsy_k,
            Sees::Effort => harvest_rate,
            Sees::UOverUmsy => harvest_rate / self.msy.umsy,
            Sees::FishingMortality if is_rate => harvest_rate,
            Sees::FishingMortality => {
                let largest = N::constant(LARGEST_HARVEST_SHARE);
                -(-N::select(harvest_rate.above(LARGEST_HARVEST_SHARE), largest, harvest_rate) + 1.0).ln()
            }
            Sees::TotalMortality => {
                let surviving = if is_rate {
                    (-(harvest_rate + self.msy.umsy)).exp()
                } else {
                    (-self.msy.umsy + 1.0) * (-harvest_rate + 1.0)
                };
                (-surviving + 1.0).larger(N::constant(LEAST_DYING_SHARE))
            }
        }
    }

    /// For a series that follows the state of the stock: `ln X - ln P`.
    #[inline(always)]
    pub fn ln_per_depletion(&self) -> N {
        self.of(N::constant(1.0), N::constant(f64::NAN)).ln()
    }
}

/// The years that an observation of a series averages. `None` if it sees the stock at its own time, as an index does.
#[inline(always)]
pub(super) fn years_seen(series: &Series, year: usize) -> Option<Range<usize>> {
    (series.lag > 0 || series.sees.follows_fishing()).then(|| crate::inputs::lagged_years(year, series.lag))
}

/// Replaces the prediction of biomass, for each observation that sees something else.
#[inline(always)]
pub(super) fn predict<N: Number>(layout: &Layout, stock: &Resolved<N>, path: &mut Path<N>) {
    for series in &layout.observations.series {
        if series.is_plain() {
            continue;
        }
        let view = View::new(series.sees, stock);
        let from_biomass = view.ln_per_depletion() - path.ln_k;

        for i in series.range.clone() {
            let Some(years) = years_seen(series, layout.observations.data[i].step) else {
                path.predicted[i] += from_biomass;
                continue;
            };
            let mut sum = N::constant(0.0);
            for year in years.clone() {
                // An exponential that would not be read is left out.
                let depletion =
                    if series.sees.follows_fishing() { N::constant(f64::NAN) } else { path.ln_depletion[year].exp() };
                sum += view.of(depletion, path.harvest[year]);
            }
            path.predicted[i] = (sum * (years.len() as f64).recip()).ln();
        }
    }
}
