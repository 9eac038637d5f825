//! Everything that defines one assessment, and the shorter versions of it that checks refit.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use shoal_sampler::Mixture;

use super::key::Key;
use super::model::Model;
use super::prior::{Prior, Status, StatusPrior};
use super::series::{CatchError, Fleet, Index, Selectivity};
use super::soft_bounds::SoftBounds;
use super::spict::Spict;

/// One stock's data, model and priors, before they are checked.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Specification {
    /// The first year of catch.
    pub first_year: i32,
    /// The catches. Each fleet has a value for every year.
    pub fleets: Vec<Fleet>,
    /// The abundance indices. With none, the assessment rests on catches and priors alone.
    pub indices: Vec<Index>,
    /// The dynamics of the stock.
    pub model: Model,
    /// The priors of the model's own parameters. Which keys are present picks the parameterisation.
    pub priors: BTreeMap<Key, Prior>,
    /// The density of `(ln r, ln m)`, where their priors are [`Prior::Joint`].
    pub joint: Option<Mixture>,
    /// Priors on the stock's status.
    pub status: Vec<StatusPrior>,
    /// Penalties on values beyond some bounds.
    #[serde(default, skip_serializing_if = "SoftBounds::is_empty")]
    pub soft_bounds: SoftBounds,
    /// The least depletion that a step gives, before process error. With none, a crash has density zero.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crash_floor: Option<f64>,
    /// Below this depletion, production is multiplied by the depletion over it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit_depletion: Option<f64>,
    /// Whether the true catch is never below the reported one: its log error is then half-normal.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_under_reported: bool,
}

impl Specification {
    /// Catches and a model, to which the caller adds indices and priors.
    pub fn new(first_year: i32, fleets: Vec<Fleet>, model: Model) -> Self {
        Self {
            first_year,
            fleets,
            indices: Vec::new(),
            model,
            priors: BTreeMap::new(),
            joint: None,
            status: Vec::new(),
            soft_bounds: SoftBounds::default(),
            crash_floor: None,
            limit_depletion: None,
            is_under_reported: false,
        }
    }

    /// SPiCT's model and its indices, to which the caller adds priors. The years run from the first of any data to the last of
    /// catch or effort. The one fleet holds each year's catch, for plots and guesses: the model fits the intervals.
    pub fn spict(model: Spict, indices: Vec<Index>) -> Self {
        let index_years = indices.iter().flat_map(|index| &index.observations).map(|seen| seen.year);
        let first_year = model.starts().map(|start| start.floor() as i32).chain(index_years).min().unwrap_or(0);
        let catch = model.yearly_catch(first_year, model.last_year().unwrap_or(first_year - 1));
        let fleet = Fleet {
            name: model.catch.name.clone(),
            sdlog: CatchError::Yearly(vec![0.0; catch.len()]),
            catch,
            effort: None,
            selectivity: Selectivity::default(),
        };
        Self { indices, ..Self::new(first_year, vec![fleet], Model::Spict(Box::new(model))) }
    }

    /// The number of years of catch.
    pub fn years(&self) -> usize {
        self.fleets.first().map_or(0, |fleet| fleet.catch.len())
    }

    /// The last year of catch.
    pub fn last_year(&self) -> i32 {
        self.first_year + self.years() as i32 - 1
    }

    /// Each year's catch by all fleets.
    pub fn total_catch(&self) -> Vec<f64> {
        (0..self.years()).map(|year| self.fleets.iter().map(|fleet| fleet.catch[year]).sum()).collect()
    }

    /// The same, with NaN for a year whose catch is not observed throughout. Only SPiCT's model has such years.
    pub fn whole_catches(&self) -> Vec<f64> {
        let is_whole = |year: i32| match &self.model {
            Model::Spict(model) => model.has_whole_catch(year),
            _ => true,
        };
        (self.first_year..)
            .zip(self.total_catch())
            .map(|(year, catch)| if is_whole(year) { catch } else { f64::NAN })
            .collect()
    }

    /// The mean yearly catch of the last so many years of observed catch.
    pub fn recent_catch(&self, years: usize) -> f64 {
        if let Model::Spict(model) = &self.model {
            return model.recent_catch(years as f64);
        }
        let catches = self.total_catch();
        shoal_sampler::statistics::mean(&catches[catches.len().saturating_sub(years)..])
    }

    pub(crate) fn largest_catch(&self) -> f64 {
        self.total_catch().into_iter().fold(0.0, f64::max)
    }

    /// How many years come before the first value of an index of biomass; none if there is no such index.
    pub(crate) fn years_before_biomass_index(&self) -> usize {
        let of_biomass = self.indices.iter().filter(|index| index.sees.is_biomass());
        let first = of_biomass.flat_map(|index| &index.observations).map(|seen| seen.year).min();
        first.map_or(0, |year| (year - self.first_year) as usize)
    }

    /// Whether the catches are data to be fitted, and not given.
    pub(crate) fn fits_catches(&self) -> bool {
        self.has_effort() || matches!(self.model, Model::Spict(_))
    }

    /// Whether some fleet has effort.
    pub(crate) fn has_effort(&self) -> bool {
        self.fleets.iter().any(|fleet| fleet.effort.is_some())
    }

    /// Whether a parameter has a prior, and is not fixed at zero.
    pub(crate) fn is_switched_on(&self, key: Key) -> bool {
        self.priors.get(&key).is_some_and(|prior| !prior.is_zero())
    }

    /// Whether K is given through the first index, which then cannot be left out.
    pub(crate) fn first_index_sets_scale(&self) -> bool {
        self.priors.contains_key(&Key::VirginIndex)
    }

    /// The same assessment without the data of its last `years`.
    ///
    /// A prior on the status of a year that goes keeps its distance from the last year. Were it dropped, Mohn's rho
    /// would measure the loss of that prior, and not the data.
    #[must_use]
    pub fn peeled(&self, years: i32) -> Self {
        let last_year = self.last_year() - years;
        let mut peel = self.until(last_year);
        let catch = peel.total_catch();

        for prior in self.status.iter().filter(|prior| prior.year > last_year) {
            let mut year = (prior.year - years).max(self.first_year);
            if prior.status == Status::Harvest {
                // A year with no catch has no harvest rate to speak of.
                let up_to_it = &catch[..=(year - self.first_year) as usize];
                let Some(fished) = up_to_it.iter().rposition(|&catch| catch > 0.0) else { continue };
                year = self.first_year + fished as i32;
            }
            peel.status.push(StatusPrior { year, ..*prior });
        }
        if let (Model::Spict(full), Model::Spict(peeled)) = (&self.model, &mut peel.model) {
            peeled.priors.status = full.status_priors_peeled(f64::from(last_year + 1), f64::from(years));
        }
        peel
    }

    /// The same assessment with no data or priors after `last_year`. An index with no data left is dropped.
    #[must_use]
    pub fn until(&self, last_year: i32) -> Self {
        let mut short = self.clone();
        for fleet in &mut short.fleets {
            fleet.truncate((last_year - self.first_year + 1).max(0) as usize);
        }
        for index in &mut short.indices {
            index.observations.retain(|seen| seen.year <= last_year);
        }
        short.indices.retain(|index| !index.observations.is_empty());
        short.status.retain(|prior| prior.year <= last_year);
        if let Model::Spict(spict) = &mut short.model {
            spict.keep_until(f64::from(last_year + 1));
            if spict.effort.is_none() {
                short.priors.remove(&Key::EffortSd);
            }
        }
        short
    }
}
