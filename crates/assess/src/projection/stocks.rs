//! All the draws of a stock, moved on together one year at a time.

use rayon::prelude::*;
use shoal_sampler::Draws;
use shoal_sampler::statistics::{Quantiles, quantiles, weighted_quantiles};

use super::chances::{Status, chance_of};
use super::plan::{Aim, Rule, Scenario, ices};
use crate::coverage::Coverage;
use crate::kobe::Quadrants;
use crate::limit::Limit;
use crate::operating::{OperatingModel, Taken};
use crate::system::{Evaluation, System};

/// A thread runs at least so many draws through the past at a time, so that sharing them out costs less than the work.
const LEAST_DRAWS_TO_START: usize = 256;
/// Moving a draw on one year is less work, so a thread takes more of them.
const LEAST_DRAWS_TO_ADVANCE: usize = 1024;

/// One projected year. Status is that at its start.
#[derive(Clone, Debug)]
pub struct ProjectedYear {
    /// The calendar year.
    pub year: i32,
    /// In the units of the catch.
    pub biomass: Quantiles,
    /// B/Bmsy.
    pub b_bmsy: Quantiles,
    /// U/Umsy, from the catch that was taken.
    pub u_umsy: Quantiles,
    /// The catch that was taken.
    pub catch: Quantiles,
    /// The Kobe quadrants.
    pub quadrants: Quadrants,
    /// The share of the draws that could not supply the whole catch.
    pub capped: f64,
    /// The catch that a rule advises.
    pub advice: Option<f64>,
    /// The chance of U above Flim in this year, and of B below Blim and below Btrigger at the start of the next.
    pub risks: [f64; 3],
    /// For each limit of the plan, the chance of its safe side.
    pub safe_sides: Vec<f64>,
    /// The catch that was asked of every draw, if that is one amount.
    pub(super) fixed_catch: Option<f64>,
    pub(super) next: NextYear,
}

/// Medians at the start of the year that follows.
#[derive(Clone, Copy, Debug)]
pub(super) struct NextYear {
    pub biomass: f64,
    pub b_bmsy: f64,
    /// Of each draw's own relative change in biomass.
    pub change: f64,
}

impl ProjectedYear {
    /// The chance of an aim.
    pub fn chance(&self, aim: Aim) -> f64 {
        chance_of(aim, &self.quadrants, &self.safe_sides)
    }

    /// The catch that the scenario sets, before any cap; under a harvest rate, the median of the draws' catches.
    pub fn advised_catch(&self) -> f64 {
        let [_, _, median, _, _] = self.catch;
        self.advice.or(self.fixed_catch).unwrap_or(median)
    }
}

/// Draws of a stock at the start of a year.
#[derive(Clone)]
pub(super) struct Stocks<'a> {
    draws: Vec<OperatingModel>,
    /// With none, the draws count equally.
    weights: Option<&'a [f64]>,
    limits: &'a [Limit],
    /// That of the quantiles of each year.
    coverage: Coverage,
}

/// What a year's fishing did to each draw.
pub(super) struct FishedYear {
    taken: Vec<Taken>,
    pub u_umsy: Vec<f64>,
}

impl<'a> Stocks<'a> {
    pub fn new(weights: Option<&'a [f64]>, limits: &'a [Limit], coverage: Coverage) -> Self {
        Self { draws: Vec::new(), weights, limits, coverage }
    }

    /// Adds the stock of each point, at the start of the year after the last catch.
    pub fn add(&mut self, system: &System, points: &Draws, recent_years: usize) {
        let grid = system.layout.grid;
        let recent = grid.years().saturating_sub(recent_years.max(1))..grid.years();
        let recent_catch = system.layout.spec.recent_catch(recent.len());

        let stock_of = |evaluation: &mut Evaluation<f64>, row| {
            let mut stock = system.operating_model(row, evaluation);
            let rates = recent.clone().map(|offset| grid.mean_over_year(&evaluation.path.harvest, offset));
            stock.recent_rate = rates.sum::<f64>() / recent.len() as f64;
            stock.recent_catch = recent_catch;
            stock
        };
        let rows = points.values().par_chunks(points.width()).with_min_len(LEAST_DRAWS_TO_START);
        self.draws.par_extend(rows.map_init(|| system.evaluation(), stock_of));
    }

    pub fn count(&self) -> usize {
        self.draws.len()
    }

    /// Something of each draw.
    pub fn each(&self, value: impl Fn(&OperatingModel) -> f64) -> Vec<f64> {
        self.draws.iter().map(value).collect()
    }

    fn quantiles<const K: usize>(&self, values: &[f64], probabilities: [f64; K]) -> [f64; K] {
        match self.weights {
            Some(weights) => weighted_quantiles(values, weights, probabilities),
            None => quantiles(values, probabilities),
        }
    }

    pub fn quantile(&self, values: &[f64], probability: f64) -> f64 {
        let [quantile] = self.quantiles(values, [probability]);
        quantile
    }

    /// Takes the same catch from each draw, and gives the chance that this year then meets an aim.
    pub fn chance_under(mut self, catch: f64, deviates: &[f64], aim: Aim) -> f64 {
        let b_bmsy = self.each(OperatingModel::b_bmsy);
        let depletion = self.each(|stock| stock.depletion);
        let u_umsy = self.take_catch(catch, deviates).u_umsy;

        let status = Status { b_bmsy: &b_bmsy, depletion: &depletion, u_umsy: &u_umsy };
        chance_of(aim, &Quadrants::count(&b_bmsy, &u_umsy, self.weights), &status.safe_sides(self.limits, self.weights))
    }

    /// The chance that something holds of a draw.
    fn chance(&self, holds: impl Fn(usize) -> bool) -> f64 {
        let mut holding = 0.0;
        let mut total = 0.0;
        for draw in 0..self.count() {
            let weight = self.weights.map_or(1.0, |weights| weights[draw]);
            if holds(draw) {
                holding += weight;
            }
            total += weight;
        }
        holding / total
    }

    /// One multiple of Umsy, from one quantile of status, serves all draws. The advice is a percentile of their catches.
    fn advise(&self, rule: &Rule) -> f64 {
        let percentiles = rule.percentiles();
        let mut multiple = rule.multiple(self.quantile(&self.each(OperatingModel::b_bmsy), percentiles.biomass));
        if percentiles.rate != 0.5 {
            let [cautious, median] = self.quantiles(&self.each(|stock| stock.msy.umsy), [percentiles.rate, 0.5]);
            multiple *= cautious / median;
        }
        let catch = |stock: &OperatingModel| stock.capped_catch_at(multiple * stock.msy.umsy);
        let catches: Vec<f64> = self.draws.par_iter().map(catch).collect();
        self.quantile(&catches, percentiles.catch)
    }

    /// Takes the same catch from each draw, and moves on one year.
    pub fn take_catch(&mut self, catch: f64, deviates: &[f64]) -> FishedYear {
        self.advance(|stock, deviate| stock.advance(catch, deviate), deviates)
    }

    fn advance(&mut self, fish: impl Fn(&mut OperatingModel, f64) -> Taken + Sync, deviates: &[f64]) -> FishedYear {
        let advance = |(stock, &deviate): (&mut OperatingModel, &f64)| {
            let umsy = stock.msy.umsy;
            let taken = fish(stock, deviate);
            (taken, taken.harvest_rate / umsy)
        };
        let draws = self.draws.par_iter_mut().zip(deviates).with_min_len(LEAST_DRAWS_TO_ADVANCE);
        let (taken, u_umsy) = draws.map(advance).unzip();
        FishedYear { taken, u_umsy }
    }

    /// Fishes one year as a scenario says, or with none leaves the fishery to itself; and sums the year up.
    pub fn project_year(&mut self, year: i32, scenario: Option<Scenario>, deviates: &[f64]) -> ProjectedYear {
        let biomass = self.each(OperatingModel::biomass);
        let b_bmsy = self.each(OperatingModel::b_bmsy);
        let depletion = self.each(|stock| stock.depletion);
        let fixed_catch = match scenario {
            Some(Scenario::Catch(catch)) => Some(catch),
            // The runs of a pool may differ in their recent catch.
            Some(Scenario::CurrentCatch(multiple)) => {
                Some(multiple * self.quantile(&self.each(|stock| stock.recent_catch), 0.5))
            }
            _ => None,
        };

        let mut advice = None;
        let FishedYear { taken, u_umsy } = match scenario {
            None => self.advance(OperatingModel::advance_unmanaged, deviates),
            Some(Scenario::Catch(catch)) => self.take_catch(catch, deviates),
            Some(yearly @ Scenario::YearlyCatches(_)) => {
                return self.project_year(year, Some(yearly.after(0)), deviates);
            }
            Some(Scenario::CurrentCatch(multiple)) => {
                self.advance(|stock, deviate| stock.advance(multiple * stock.recent_catch, deviate), deviates)
            }
            Some(Scenario::HarvestRate(multiple)) => {
                self.advance(|stock, deviate| stock.advance_at_rate(multiple * stock.msy.umsy, deviate), deviates)
            }
            Some(Scenario::CurrentRate(multiple)) => {
                self.advance(|stock, deviate| stock.advance_at_rate(multiple * stock.recent_rate, deviate), deviates)
            }
            Some(Scenario::Rule(rule)) => {
                let catch = self.advise(&rule);
                advice = Some(catch);
                self.take_catch(catch, deviates)
            }
        };

        let catches: Vec<f64> = taken.iter().map(|taken| taken.catch).collect();
        let next_b_bmsy = self.each(OperatingModel::b_bmsy);
        let next_biomass = self.each(OperatingModel::biomass);
        let changes: Vec<f64> = next_biomass.iter().zip(&biomass).map(|(next, own)| next / own - 1.0).collect();
        let status = Status { b_bmsy: &b_bmsy, depletion: &depletion, u_umsy: &u_umsy };
        let probabilities = self.coverage.probabilities();

        ProjectedYear {
            year,
            safe_sides: status.safe_sides(self.limits, self.weights),
            fixed_catch,
            next: NextYear {
                biomass: self.quantile(&next_biomass, 0.5),
                b_bmsy: self.quantile(&next_b_bmsy, 0.5),
                change: self.quantile(&changes, 0.5),
            },
            biomass: self.quantiles(&biomass, probabilities),
            b_bmsy: self.quantiles(&b_bmsy, probabilities),
            u_umsy: self.quantiles(&u_umsy, probabilities),
            catch: self.quantiles(&catches, probabilities),
            quadrants: Quadrants::count(&b_bmsy, &u_umsy, self.weights),
            capped: self.chance(|draw| taken[draw].capped),
            advice,
            risks: [
                self.chance(|draw| u_umsy[draw] > ices::F_LIM),
                self.chance(|draw| next_b_bmsy[draw] < ices::B_LIM),
                self.chance(|draw| next_b_bmsy[draw] < ices::B_TRIGGER),
            ],
        }
    }
}
