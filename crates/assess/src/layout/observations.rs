//! Everything that is observed with error, as one list: the indices, then the catches and efforts that a model fits.
//!
//! An observation `I` of something `X` has `ln I ~ N(ln q + ln X, v + k² σ²)`, with `v` and `k` known and `σ` a parameter of its
//! series. Under normal errors it is `I ~ N(q X, ·)`. Its weight multiplies its log likelihood.

use std::ops::Range;

use shoal_lanes::Number;
use shoal_model::likelihood::HALF_LN_TAU;

use super::outliers::OutlierSlots;
use super::parameter::Slot;
use super::parameters::{Parameters, USUAL_SD};
use super::time::TimeGrid;
use crate::error::Invalid;
use crate::inputs::{CatchError, Fleet, Index, Key, Observation, Prior, Sees, Specification, Timing, defaults};
use crate::quantity::{Bounds, Quantity};

/// Where `q K` usually lies, as a multiple of the mean of the index: the stock is between an eighth of K and twice K.
const USUAL_VIRGIN_INDEX: Bounds = Bounds::new(0.5, 8.0);
/// Where the yearly rise of a catchability usually lies.
const USUAL_TREND: Bounds = Bounds::new(-0.01, 0.03);
/// So many variances are multiplied before one logarithm is taken. More could underflow.
const VARIANCES_IN_A_PRODUCT: u32 = 8;

/// One observation, placed in its series and on the time grid.
#[derive(Clone, Debug)]
pub struct Datum {
    /// The name of its series.
    pub series: String,
    /// What was seen, and when.
    pub seen: Observation,
    /// Whether its error is normal on the value itself, and not on its logarithm.
    pub normal_errors: bool,
    /// The value on the scale of its error.
    pub(crate) y: f64,
    /// The step of the time grid that holds it.
    pub(crate) step: usize,
    /// When in that step.
    pub(crate) timing: Timing,
    /// How many years after the first of its series it is.
    pub(crate) years_into_series: f64,
}

impl Datum {
    /// Turns a value on the scale of the error into one on the scale of the observation.
    pub fn unscale(&self, y: f64) -> f64 {
        if self.normal_errors { y } else { y.exp() }
    }

    /// The logarithm of a value that is on the scale of the error.
    pub(crate) fn ln_of(&self, y: f64) -> f64 {
        if self.normal_errors { y.ln() } else { y }
    }

    /// The observation on the scale of its error.
    pub fn scaled(&self) -> f64 {
        self.y
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    /// Its places among all observations.
    pub range: Range<usize>,
    /// An index's catchability. That of a fleet is part of the dynamics.
    pub q: Option<Slot>,
    /// The estimated part of its error.
    pub sd: Option<Slot>,
    pub normal_errors: bool,
    pub sees: Sees,
    pub lag: usize,
    /// The yearly rise of its catchability.
    pub q_trend: Option<Slot>,
    /// Whether its errors have a few outliers.
    pub is_robust: bool,
}

impl Series {
    /// A series that the dynamics predict whole, with no catchability to add. It has no places until it is added.
    pub fn of_dynamics(name: &str, sd: Option<Slot>) -> Self {
        Self {
            name: name.to_owned(),
            range: 0..0,
            q: None,
            sd,
            normal_errors: false,
            sees: Sees::Biomass,
            lag: 0,
            q_trend: None,
            is_robust: false,
        }
    }

    /// Whether it sees the biomass of its own time.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.sees.is_biomass() && self.lag == 0
    }

    /// What each year adds to its `ln q`, if it has a trend.
    #[inline(always)]
    pub fn ln_trend<N: Number>(&self, values: &[N]) -> Option<N> {
        Some((values[self.q_trend?] + 1.0).ln())
    }
}

/// A catchability whose logarithm is normal, or nearly, given all else. It can be drawn or solved directly, and needs no
/// coordinate of a sampler or a search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Collapsed {
    pub q: Slot,
    /// The slope of its log prior in `ln q`; 0 if it is flat.
    pub prior_slope: f64,
}

/// What the observations say of one `ln q`, given the path.
pub(crate) struct Level<N> {
    pub mean: N,
    pub precision: N,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Observations {
    pub data: Vec<Datum>,
    /// The indices in their order, then the series of catch and effort.
    pub series: Vec<Series>,
    /// In the order of their slots.
    pub collapsed: Vec<Collapsed>,
    /// The parameters of the robust series, if there are any.
    pub outliers: Option<OutlierSlots>,
}

impl Observations {
    pub(super) fn new(spec: &Specification, grid: TimeGrid, parameters: &mut Parameters) -> Self {
        let typical_k = match parameters.slot(Key::K) {
            Some(k) => parameters[k].typical(),
            None => defaults::K_PER_LARGEST_CATCH * spec.largest_catch(),
        };

        let mut all = Self::default();
        for index in &spec.indices {
            all.add_index(index, typical_k, grid, parameters);
        }
        for fleet in &spec.fleets {
            all.add_fleet(fleet, grid, parameters);
        }

        let is_flat = |&slot: &Slot| parameters[slot].prior == Prior::Flat;
        let flat = (0..parameters.len()).filter(is_flat).filter(|&slot| all.can_collapse(slot, parameters));
        all.collapsed = flat.map(|q| Collapsed { q, prior_slope: 0.0 }).collect();
        all
    }

    fn add_index(&mut self, index: &Index, typical_k: f64, grid: TimeGrid, parameters: &mut Parameters) {
        let level = index.mean_value();
        let usual_q = usual_q(index.sees, level, typical_k);
        let usual_sd = if index.normal_errors { USUAL_SD.times(level) } else { USUAL_SD };

        let series = Series {
            name: index.name.clone(),
            range: 0..0,
            is_robust: index.is_robust,
            q: Some(parameters.share(Quantity::Catchability, &index.name, index.q, usual_q)),
            sd: Some(parameters.share(Quantity::IndexSd, &index.name, index.sd, usual_sd)),
            normal_errors: index.normal_errors,
            sees: index.sees,
            lag: index.lag,
            q_trend: index
                .q_trend
                .map(|trend| parameters.share(Quantity::CatchabilityTrend, &index.name, trend, USUAL_TREND)),
        };
        self.add(series, &index.observations, grid);
    }

    /// The catches of a fleet with effort are observations of `F B`.
    fn add_fleet(&mut self, fleet: &Fleet, grid: TimeGrid, parameters: &mut Parameters) {
        let Some(effort) = &fleet.effort else { return };
        let observe = |offset: usize| Observation {
            year: grid.year(offset),
            timing: Timing::Mean,
            value: fleet.catch[offset],
            variance: match &fleet.sdlog {
                CatchError::Yearly(sdlog) => sdlog[offset].powi(2),
                CatchError::Constant(_) => 0.0,
            },
            weight: effort.weight,
            sd_factor: 1.0,
        };
        let seen: Vec<_> = (0..grid.years()).filter(|&offset| fleet.is_observed_in(offset)).map(observe).collect();

        let sd = match fleet.sdlog {
            CatchError::Constant(shared) => Some(parameters.share(Quantity::CatchSd, &fleet.name, shared, USUAL_SD)),
            CatchError::Yearly(_) => None,
        };
        self.add(Series::of_dynamics(&fleet.name, sd), &seen, grid);
    }

    /// Gives a series its places after the others.
    pub fn add(&mut self, mut series: Series, observations: &[Observation], grid: TimeGrid) {
        series.range = self.data.len()..self.data.len() + observations.len();
        for &seen in observations {
            let moment = grid.locate(seen.year, seen.timing);
            self.data.push(Datum {
                series: series.name.clone(),
                seen,
                normal_errors: series.normal_errors,
                y: if series.normal_errors { seen.value } else { seen.value.ln() },
                step: moment.step,
                timing: moment.timing,
                years_into_series: f64::from(seen.year - observations[0].year),
            });
        }
        self.series.push(series);
    }

    /// Finds the parameters that the robust series need.
    pub fn allow_outliers(&mut self, parameters: &Parameters) -> Result<(), Invalid> {
        let usual_share = parameters.required(Key::RobustShare)?;
        self.outliers = Some(OutlierSlots { usual_share, factor: parameters.required(Key::RobustFactor)? });
        Ok(())
    }

    /// The series whose catchability is in a slot.
    pub fn sharing_q(&self, q: Slot) -> impl Iterator<Item = &Series> + Clone {
        self.series.iter().filter(move |series| series.q == Some(q))
    }

    /// The series whose estimated error is in a slot.
    pub fn sharing_sd(&self, sd: Slot) -> impl Iterator<Item = &Series> + Clone {
        self.series.iter().filter(move |series| series.sd == Some(sd))
    }

    /// The catchability through which the virgin index gives K, if it does.
    pub fn scale_setting_q(&self, parameters: &Parameters) -> Option<Slot> {
        parameters.slot(Key::VirginIndex).and(self.series.first()).and_then(|series| series.q)
    }

    /// Whether a slot holds a catchability that only shifts log residuals, and has no part in the dynamics.
    pub fn can_collapse(&self, q: Slot, parameters: &Parameters) -> bool {
        self.sharing_q(q).next().is_some()
            && self.sharing_q(q).all(|series| !series.normal_errors)
            && Some(q) != self.scale_setting_q(parameters)
    }

    pub fn is_collapsed(&self, q: Slot) -> bool {
        self.collapsed.iter().any(|collapsed| collapsed.q == q)
    }

    /// Fills in each observation's weight over its variance, and gives the log likelihood of a perfect fit.
    #[inline(always)]
    pub fn precisions<N: Number>(&self, values: &[N], precisions: &mut [N]) -> N {
        let mut ln_height = N::constant(0.0);
        for series in &self.series {
            let estimated = if let Some(sd) = series.sd { values[sd].square() } else { N::constant(0.0) };

            // Divisions and logarithms are dear. Neighbours with the same known variance share one division, and
            // neighbours of the same weight share one logarithm, through the product of their variances.
            let mut known = [f64::NAN; 2];
            let mut variance = estimated;
            let mut inverse = estimated;
            let mut product = N::constant(1.0);
            let mut factors = 0;
            for i in series.range.clone() {
                let seen = &self.data[i].seen;
                if [seen.variance, seen.sd_factor] != known {
                    known = [seen.variance, seen.sd_factor];
                    variance = seen.variance_with(estimated);
                    inverse = variance.recip();
                }
                precisions[i] = inverse * seen.weight;
                product = product * variance;
                factors += 1;

                let is_last = i + 1 == series.range.end;
                if factors == VARIANCES_IN_A_PRODUCT || is_last || self.data[i + 1].seen.weight != seen.weight {
                    ln_height -= (product.ln() * 0.5 + f64::from(factors) * HALF_LN_TAU) * seen.weight;
                    product = N::constant(1.0);
                    factors = 0;
                }
            }
        }
        ln_height
    }

    /// Adds each trend in catchability to the dynamics' log predictions.
    #[inline(always)]
    pub fn add_trends<N: Number>(&self, values: &[N], predicted: &mut [N]) {
        for series in &self.series {
            let Some(ln_trend) = series.ln_trend(values) else { continue };
            for i in series.range.clone() {
                predicted[i] += ln_trend * self.data[i].years_into_series;
            }
        }
    }

    /// The weighted mean of the log residuals that share a catchability.
    #[inline(always)]
    pub fn level<N: Number>(&self, q: Slot, predicted: &[N], precisions: &[N]) -> Level<N> {
        let mut sum = N::constant(0.0);
        let mut precision = N::constant(0.0);
        for series in self.sharing_q(q) {
            for i in series.range.clone() {
                sum += (-predicted[i] + self.data[i].y) * precisions[i];
                precision += precisions[i];
            }
        }
        Level { mean: sum / precision, precision }
    }

    /// Fills in each expected observation on the scale of its error, from the dynamics' log predictions.
    #[inline(always)]
    pub fn fitted<N: Number>(&self, values: &[N], predicted: &[N], fitted: &mut [N]) {
        for series in &self.series {
            let ln_q = if let Some(q) = series.q { values[q].ln() } else { N::constant(0.0) };
            for i in series.range.clone() {
                let ln_fitted = predicted[i] + ln_q;
                fitted[i] = if series.normal_errors { ln_fitted.exp() } else { ln_fitted };
            }
        }
    }

    /// What the misfit takes off the log likelihood of a perfect fit.
    #[inline(always)]
    pub fn misfit<N: Number>(&self, values: &[N], fitted: &[N], precisions: &[N]) -> N {
        let mut sum = N::constant(0.0);
        for series in &self.series {
            if let Some(slots) = self.outliers.filter(|_| series.is_robust) {
                let outliers = slots.at(values);
                for i in series.range.clone().filter(|&i| self.data[i].seen.weight > 0.0) {
                    let weight = self.data[i].seen.weight;
                    let square = (fitted[i] - self.data[i].y).square() * precisions[i] * weight.recip();
                    sum -= outliers.ln_kernel(square) * (2.0 * weight);
                }
            } else {
                for i in series.range.clone() {
                    sum = (fitted[i] - self.data[i].y).square().times_plus(precisions[i], sum);
                }
            }
        }
        sum * 0.5
    }

    /// The parameters of one observation's outliers, if its series is robust.
    pub fn outliers_of(&self, observation: usize) -> Option<OutlierSlots> {
        self.outliers
            .filter(|_| self.series.iter().any(|series| series.is_robust && series.range.contains(&observation)))
    }

    /// The estimated part of one observation's error.
    pub fn estimated_sd(&self, observation: usize) -> Option<Slot> {
        self.series.iter().find(|series| series.range.contains(&observation))?.sd
    }

    /// The whole error variance of one observation.
    pub fn variance(&self, observation: usize, values: &[f64]) -> f64 {
        let estimated = self.estimated_sd(observation).map_or(0.0, |sd| values[sd].powi(2));
        self.data[observation].seen.variance_with(estimated)
    }
}

/// Where the catchability of a series with a mean value usually lies, from where the thing that it sees usually does.
fn usual_q(sees: Sees, mean_value: f64, typical_k: f64) -> Bounds {
    let usually_seen = match sees {
        Sees::Biomass => {
            let virgin_index = USUAL_VIRGIN_INDEX.times(mean_value);
            return Bounds::new(virgin_index.low / typical_k, virgin_index.high / typical_k);
        }
        Sees::Effort | Sees::FishingMortality => Bounds::new(0.03, 0.5),
        Sees::TotalMortality => Bounds::new(0.1, 0.7),
        Sees::UOverUmsy | Sees::BOverBmsy => Bounds::new(0.3, 2.5),
        Sees::Depletion => Bounds::new(0.125, 1.2),
    };
    Bounds::new(mean_value / usually_seen.high, mean_value / usually_seen.low)
}
