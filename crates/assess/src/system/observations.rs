//! Everything that is observed with error, as one list: the indices, and in PROCEAN the catches of fleets with effort.

use std::ops::Range;

use shoal_lanes::Number;
use shoal_model::likelihood::HALF_LN_TAU;

use super::parameters::USUAL_SD;
use super::{Parameters, Slot};
use crate::spec::{Assessment, CatchError, Key, Observation, Prior, Timing};

/// One observation.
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
    /// Years since the first.
    pub(crate) step: usize,
    /// Its timing, with a value after the last catch moved to the start of its year.
    pub(crate) timing: Timing,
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
    pub range: Range<usize>,
    /// An index's catchability. That of a fleet is part of the dynamics.
    pub q: Option<Slot>,
    pub sd: Option<Slot>,
    pub normal_errors: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Observations {
    pub data: Vec<Datum>,
    /// The indices in their order, then the fleets with effort in theirs.
    pub series: Vec<Series>,
    /// The flat catchabilities whose logarithms are normal given all else, and so need no sampler.
    pub collapsed: Vec<Slot>,
}

impl Observations {
    pub fn new(spec: &Assessment, parameters: &mut Parameters) -> Self {
        let mut all = Self::default();
        let biomass = match parameters.slot(Key::K) {
            Some(k) => parameters[k].typical(),
            None => 8.0 * spec.total_catch().into_iter().fold(0.0, f64::max),
        };
        for index in &spec.indices {
            let level = index.observations.iter().map(|seen| seen.value).sum::<f64>() / index.observations.len() as f64;
            let q = parameters.share("q", &index.name, index.q, (0.5 * level / biomass, 8.0 * level / biomass));
            let unit = if index.normal_errors { level } else { 1.0 };
            let sd = parameters.share("index_sd", &index.name, index.sd, (USUAL_SD.0 * unit, USUAL_SD.1 * unit));
            all.add(spec, (&index.name, index.normal_errors), &index.observations, Some(q), Some(sd));
        }
        for (fleet, effort) in spec.fleets.iter().filter_map(|fleet| Some((fleet, fleet.effort.as_ref()?))) {
            let observe = |step: usize| Observation {
                year: spec.first_year + step as i32,
                timing: Timing::Mean,
                value: fleet.catch[step],
                variance: if let CatchError::Yearly(sdlog) = &fleet.sdlog { sdlog[step].powi(2) } else { 0.0 },
                weight: effort.weight,
            };
            let seen: Vec<_> =
                (0..spec.years()).filter(|&t| fleet.catch[t] * effort.values[t] > 0.0).map(observe).collect();
            let sd = match fleet.sdlog {
                CatchError::Constant(shared) => Some(parameters.share("sdlog", &fleet.name, shared, USUAL_SD)),
                CatchError::Yearly(_) => None,
            };
            all.add(spec, (&fleet.name, false), &seen, None, sd);
        }
        let sets_scale =
            all.series.first().and_then(|first| first.q).filter(|_| parameters.slot(Key::VirginIndex).is_some());
        let is_normal = |slot: Slot| all.series.iter().any(|series| series.q == Some(slot) && series.normal_errors);
        let mut collapsed: Vec<Slot> = all.series.iter().filter_map(|series| series.q).collect();
        collapsed.retain(|&slot| parameters[slot].prior == Prior::Flat && Some(slot) != sets_scale && !is_normal(slot));
        collapsed.sort_unstable();
        collapsed.dedup();
        Self { collapsed, ..all }
    }

    fn add(
        &mut self,
        spec: &Assessment,
        (name, normal_errors): (&str, bool),
        seen: &[Observation],
        q: Option<Slot>,
        sd: Option<Slot>,
    ) {
        let range = self.data.len()..self.data.len() + seen.len();
        self.data.extend(seen.iter().map(|&seen| Datum {
            series: name.to_owned(),
            seen,
            normal_errors,
            y: if normal_errors { seen.value } else { seen.value.ln() },
            step: (seen.year - spec.first_year) as usize,
            timing: if seen.year > spec.last_year() { Timing::At(0.0) } else { seen.timing },
        }));
        self.series.push(Series { name: name.to_owned(), range, q, sd, normal_errors });
    }

    /// Fills in each observation's weight over its variance, and gives the log likelihood of a perfect fit.
    #[inline(always)]
    pub fn precisions<N: Number>(&self, values: &[N], precisions: &mut [N]) -> N {
        let mut ln_height = N::constant(0.0);
        for series in &self.series {
            let estimated = if let Some(sd) = series.sd { values[sd].square() } else { N::constant(0.0) };
            let (mut known, mut variance, mut inverse) = (f64::NAN, estimated, estimated);
            // One logarithm serves a run of variances of equal weight, through their product.
            let (mut product, mut factors) = (N::constant(1.0), 0);
            for i in series.range.clone() {
                let seen = &self.data[i].seen;
                if seen.variance != known {
                    (known, variance) = (seen.variance, estimated + seen.variance);
                    inverse = variance.recip();
                }
                precisions[i] = inverse * seen.weight;
                (product, factors) = (product * variance, factors + 1);
                if factors == 8 || i + 1 == series.range.end || self.data[i + 1].seen.weight != seen.weight {
                    ln_height -= (product.ln() * 0.5 + f64::from(factors) * HALF_LN_TAU) * seen.weight;
                    (product, factors) = (N::constant(1.0), 0);
                }
            }
        }
        ln_height
    }

    /// Given the path, the mean and the precision of a collapsed `ln q`.
    #[inline(always)]
    pub fn level<N: Number>(&self, q: Slot, predicted: &[N], precisions: &[N]) -> (N, N) {
        let (mut sum, mut total) = (N::constant(0.0), N::constant(0.0));
        for series in self.series.iter().filter(|series| series.q == Some(q)) {
            for i in series.range.clone() {
                sum += (-predicted[i] + self.data[i].y) * precisions[i];
                total += precisions[i];
            }
        }
        (sum / total, total)
    }

    /// Fills in each expected observation on the scale of its error, from the dynamics' log predictions.
    #[inline(always)]
    pub fn fitted<N: Number>(&self, values: &[N], predicted: &[N], fitted: &mut [N]) {
        for series in &self.series {
            let ln_q = if let Some(q) = series.q { values[q].ln() } else { N::constant(0.0) };
            for i in series.range.clone() {
                fitted[i] = if series.normal_errors { (predicted[i] + ln_q).exp() } else { predicted[i] + ln_q };
            }
        }
    }

    /// What the misfit takes off the log likelihood of a perfect fit.
    #[inline(always)]
    pub fn misfit<N: Number>(&self, fitted: &[N], precisions: &[N]) -> N {
        let mut sum = N::constant(0.0);
        for i in 0..self.data.len() {
            sum = (fitted[i] - self.data[i].y).square().times_plus(precisions[i], sum);
        }
        sum * 0.5
    }

    /// The estimated part of one observation's error.
    pub fn sd_of(&self, datum: usize) -> Option<Slot> {
        self.series.iter().find(|series| series.range.contains(&datum))?.sd
    }

    /// The whole error variance of one observation.
    pub fn variance(&self, datum: usize, values: &[f64]) -> f64 {
        self.data[datum].seen.variance + self.sd_of(datum).map_or(0.0, |sd| values[sd].powi(2))
    }
}
