//! Projections: every draw goes on under each scenario, with fresh process error that all scenarios share.

mod plan;

use rayon::prelude::*;
use shoal_sampler::statistics::{PROBABILITIES, Quantiles, quantiles, weighted_quantiles};
use shoal_sampler::{Draws, Seed, normal};

use crate::dynamics::{Future, Taken};
use crate::fit::Fit;
use crate::kobe::Quadrants;
use crate::posterior::Posterior;
use crate::system::System;
pub use plan::{Aim, Goal, Plan, Rule, Scenario};

/// ICES's limit and trigger for biomass, as shares of Bmsy, and its limit for fishing, as a multiple of Umsy.
const ICES_POINTS: (f64, f64, f64) = (0.3, 0.5, 1.7);

/// One projected year. Status is that at its start.
#[derive(Clone, Debug)]
pub struct ProjectedYear {
    /// The year.
    pub year: i32,
    /// Biomass.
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
}

/// The course of one scenario, from the year after the last catch.
#[derive(Clone, Debug)]
pub struct Outlook {
    /// The scenario.
    pub scenario: Scenario,
    /// Its years.
    pub years: Vec<ProjectedYear>,
}

/// The result of a [`Plan`].
#[derive(Clone, Debug)]
pub struct Projection {
    /// What was asked.
    pub plan: Plan,
    /// Each scenario.
    pub outlooks: Vec<Outlook>,
    /// The largest constant catch that meets the plan's goal; `None` if not even a closed fishery does, and infinite
    /// if every catch does.
    pub largest_catch: Option<f64>,
}

/// Draws of stocks at the start of a year.
#[derive(Clone)]
struct Stocks<'a> {
    futures: Vec<Future<'a>>,
    weights: Option<&'a [f64]>,
}

impl Stocks<'_> {
    fn quantiles<const K: usize>(&self, values: &[f64], probabilities: [f64; K]) -> [f64; K] {
        self.weights.map_or_else(
            || quantiles(values, probabilities),
            |weights| weighted_quantiles(values, weights, probabilities),
        )
    }

    fn share(&self, holds: impl Fn(usize) -> bool) -> f64 {
        let weight = |draw: usize| self.weights.map_or(1.0, |weights| weights[draw]);
        let all = 0..self.futures.len();
        all.clone().filter(|&draw| holds(draw)).map(weight).fold(0.0, |a, b| a + b) / all.map(weight).sum::<f64>()
    }

    fn b_bmsy(&self) -> Vec<f64> {
        self.futures.iter().map(|future| future.depletion / future.msy.bmsy_k).collect()
    }

    /// One multiple of Umsy, from the median status, serves all draws. The advice is a percentile of their catches.
    fn advise(&self, rule: &Rule) -> f64 {
        let multiple = rule.multiple(self.quantiles(&self.b_bmsy(), [0.5])[0]);
        let catch = |future: &Future| future.capped_catch_at(multiple * future.msy.umsy);
        self.quantiles(&self.futures.par_iter().map(catch).collect::<Vec<_>>(), [rule.percentile()])[0]
    }

    /// Fishes one year. Gives what each draw lost, and its U/Umsy.
    fn advance(&mut self, fish: impl Fn(&mut Future, f64) -> Taken + Sync, noise: &[f64]) -> (Vec<Taken>, Vec<f64>) {
        let step = |(future, &deviate): (&mut Future, &f64)| {
            let taken = fish(future, deviate);
            (taken, taken.harvest_rate / future.msy.umsy)
        };
        self.futures.par_iter_mut().zip(noise).with_min_len(1024).map(step).unzip()
    }

    fn live(&mut self, year: i32, scenario: &Scenario, noise: &[f64]) -> ProjectedYear {
        let (b_bmsy, biomass): (_, Vec<f64>) =
            (self.b_bmsy(), self.futures.iter().map(|future| future.depletion * future.k).collect());
        let advice = if let Scenario::Rule(rule) = scenario { Some(self.advise(rule)) } else { None };
        let fish = |future: &mut Future, deviate| match scenario {
            Scenario::Catch(catch) => future.advance(*catch, deviate),
            Scenario::HarvestRate(multiple) => future.advance_at_rate(multiple * future.msy.umsy, deviate),
            Scenario::Rule(_) => future.advance(advice.unwrap_or(0.0), deviate),
        };
        let (taken, u_umsy) = self.advance(fish, noise);
        let (after, (limit, trigger, largest_u)) = (self.b_bmsy(), ICES_POINTS);
        ProjectedYear {
            year,
            biomass: self.quantiles(&biomass, PROBABILITIES),
            b_bmsy: self.quantiles(&b_bmsy, PROBABILITIES),
            u_umsy: self.quantiles(&u_umsy, PROBABILITIES),
            catch: self.quantiles(&taken.iter().map(|taken| taken.catch).collect::<Vec<_>>(), PROBABILITIES),
            quadrants: Quadrants::count(&b_bmsy, &u_umsy, self.weights),
            capped: self.share(|draw| taken[draw].capped),
            advice,
            risks: [
                self.share(|draw| u_umsy[draw] > largest_u),
                self.share(|draw| after[draw] < limit),
                self.share(|draw| after[draw] < trigger),
            ],
        }
    }

    /// The largest constant catch that meets a goal in the last of the years that `noise` covers, to three digits.
    fn largest_catch(&self, goal: &Goal, noise: &[Vec<f64>]) -> Option<f64> {
        let meets = |catch: f64| {
            let (mut stocks, mut status) = (self.clone(), (Vec::new(), Vec::new()));
            noise.iter().for_each(|noise| {
                status = (stocks.b_bmsy(), stocks.advance(|future, deviate| future.advance(catch, deviate), noise).1)
            });
            goal.aim.chance(&Quadrants::count(&status.0, &status.1, self.weights)) >= goal.probability
        };
        meets(0.0).then_some(())?;
        if meets(f64::INFINITY) {
            return Some(f64::INFINITY);
        }
        let (mut low, mut high) =
            (0.0, self.quantiles(&self.futures.iter().map(|f| f.msy.msy_k * f.k).collect::<Vec<_>>(), [0.5])[0]);
        for _ in 0..40 {
            if !meets(high) {
                break;
            }
            (low, high) = (high, 2.0 * high);
        }
        for _ in 0..40 {
            let middle = 0.5 * (low + high);
            *(if meets(middle) { &mut low } else { &mut high }) = middle;
            if high - low < 1e-3 * high {
                break;
            }
        }
        let digits = 2 - low.max(f64::MIN_POSITIVE.sqrt()).log10().floor() as i32;
        Some(if digits > 0 {
            (low * 10f64.powi(digits)).floor() / 10f64.powi(digits)
        } else {
            (low / 10f64.powi(-digits)).floor() * 10f64.powi(-digits)
        })
    }
}

impl Projection {
    /// Projects every draw of a posterior.
    pub fn of_posterior(posterior: &Posterior, plan: &Plan, seed: Seed) -> Self {
        Self::new(&[(&posterior.system, &posterior.points)], None, plan, seed)
    }

    /// Projects the bootstrap trials of a fit, if it has any.
    pub fn of_fit(fit: &Fit, plan: &Plan, seed: Seed) -> Option<Self> {
        fit.trials.as_ref().map(|trials| Self::new(&[(&fit.trial_system, trials)], None, plan, seed))
    }

    /// The answer to the plan's goal, if it has one.
    pub fn goal_score(&self) -> Option<crate::Score> {
        let catch = self.largest_catch.ok_or("not even a closed fishery meets the goal");
        let catch =
            catch.and_then(|catch| if catch.is_finite() { Ok(catch) } else { Err("every catch meets the goal") });
        self.plan.goal.map(|_| crate::Score::new("largest_catch", "all", catch))
    }

    /// Projects each draw under its own model. All the models end in the same year.
    pub(crate) fn new(sources: &[(&System, &Draws)], weights: Option<&[f64]>, plan: &Plan, seed: Seed) -> Self {
        let mut stocks = Stocks { futures: Vec::new(), weights };
        for &(system, points) in sources {
            let rows = points.values().par_chunks(points.width()).with_min_len(256);
            stocks.futures.par_extend(
                rows.map_init(|| system.path(), |path, row| Future::new(system, &row[..system.width()], path)),
            );
        }
        let (first, count) = (plan.first_year - plan.interim_catch.len() as i32, stocks.futures.len());
        let draw_noise = |year: i32| {
            let mut generator = seed.part((year - first) as usize).generator();
            (0..count).map(|_| normal(&mut generator)).collect()
        };
        let noise: Vec<Vec<f64>> = (first..=plan.last_year).map(draw_noise).collect();
        let (before, noise) = noise.split_at(plan.interim_catch.len());
        let interim = (first..).zip(&plan.interim_catch).zip(before);
        let interim: Vec<_> =
            interim.map(|((year, &catch), noise)| stocks.live(year, &Scenario::Catch(catch), noise)).collect();
        let outlook = |scenario: &Scenario| {
            let mut stocks = stocks.clone();
            let years = (plan.first_year..).zip(noise).map(|(year, noise)| stocks.live(year, scenario, noise));
            Outlook { scenario: scenario.clone(), years: interim.iter().cloned().chain(years).collect() }
        };
        let search = || {
            plan.goal.and_then(|goal| stocks.largest_catch(&goal, &noise[..=(goal.year - plan.first_year) as usize]))
        };
        let (outlooks, largest_catch) = rayon::join(|| plan.scenarios.par_iter().map(outlook).collect(), search);
        Self { plan: plan.clone(), outlooks, largest_catch }
    }
}
