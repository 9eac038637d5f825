//! Projections: every draw goes on under each scenario, with fresh process error that all scenarios share.

mod chances;
mod goal;
mod management;
mod options;
mod plan;
mod stocks;

use rayon::prelude::*;
use shoal_sampler::{Draws, Seed, normal};

use crate::coverage::Coverage;
use crate::fit::Fit;
use crate::inputs::Specification;
use crate::posterior::Posterior;
use crate::score::Score;
use crate::system::System;
pub use options::CatchOption;
pub use plan::{Aim, Goal, Plan, Rule, Scenario};
pub use stocks::ProjectedYear;
use stocks::Stocks;

/// The course of one scenario, from the year after the last catch.
#[derive(Clone, Debug)]
pub struct Outlook {
    /// How the stock is fished from the first year that the advice governs.
    pub scenario: Scenario,
    /// The interim years, which all scenarios share, and then its own.
    pub years: Vec<ProjectedYear>,
}

/// The result of a [`Plan`].
#[derive(Clone, Debug)]
pub struct Projection {
    /// What was asked.
    pub plan: Plan,
    /// One for each scenario.
    pub outlooks: Vec<Outlook>,
    /// The largest constant catch that meets the plan's goal; `None` if not even a closed fishery does, and infinite
    /// if every catch does.
    pub largest_catch: Option<f64>,
}

/// Points, and the system that they belong to.
pub(crate) struct Source<'a> {
    pub system: &'a System,
    pub points: &'a Draws,
}

impl Projection {
    /// Projects every draw of a posterior.
    pub fn of_posterior(posterior: &Posterior, plan: &Plan, seed: Seed) -> Self {
        Self::of_posterior_covering(posterior, plan, seed, Coverage::USUAL)
    }

    /// The same draws, with quantiles at the probabilities of a coverage.
    pub fn of_posterior_covering(posterior: &Posterior, plan: &Plan, seed: Seed, coverage: Coverage) -> Self {
        Self::new(&[Source { system: posterior.system(), points: &posterior.points }], None, plan, seed, coverage)
    }

    /// Projects the bootstrap trials of a fit, if it has any. A fit of SPiCT's model needs none, but must have converged.
    pub fn of_fit(fit: &Fit, plan: &Plan, seed: Seed) -> Option<Self> {
        Self::of_fit_covering(fit, plan, seed, Coverage::USUAL)
    }

    /// The same, with quantiles at the probabilities of a coverage.
    pub fn of_fit_covering(fit: &Fit, plan: &Plan, seed: Seed, coverage: Coverage) -> Option<Self> {
        if let Some(optimum) = &fit.spict {
            let manager = management::Manager::new(optimum, plan, coverage)?;
            let scenarios = plan.scenarios.iter().cloned().zip(manager.outlooks()?);
            let outlooks = scenarios.map(|(scenario, years)| Outlook { scenario, years }).collect();
            return Some(Self { plan: plan.clone(), outlooks, largest_catch: manager.largest_catch() });
        }
        let source = Source { system: fit.trial_system(), points: fit.trials.as_ref()? };
        Some(Self::new(&[source], None, plan, seed, coverage))
    }

    /// The first year of each scenario, set against the last catch of `spec`.
    pub fn catch_options(&self, spec: &Specification) -> Vec<CatchOption> {
        let option = |Outlook { scenario, years }: &Outlook| {
            let first = years.iter().find(|projected| projected.year == self.plan.first_year)?;
            Some(CatchOption::new(scenario, first, spec, self.plan.previous_advice))
        };
        self.outlooks.iter().filter_map(option).collect()
    }

    /// The answer to the plan's goal, if it has one.
    pub fn goal_score(&self) -> Option<Score> {
        let catch = match self.largest_catch {
            Some(catch) if catch.is_finite() => Ok(catch),
            Some(_) => Err("every catch meets the goal"),
            None => Err("not even a closed fishery meets the goal"),
        };
        self.plan.goal.map(|_| Score::new("largest_catch", Score::ALL, catch))
    }

    /// Projects each draw under its own model. All the models end in the same year.
    pub(crate) fn new(
        sources: &[Source],
        weights: Option<&[f64]>,
        plan: &Plan,
        seed: Seed,
        coverage: Coverage,
    ) -> Self {
        let mut stocks = Stocks::new(weights, &plan.limits, coverage);
        for source in sources {
            stocks.add(source.system, source.points, plan.recent_years);
        }

        // For each year, one standard normal deviate for each draw.
        let first_year = sources.first().map_or(plan.first_year, |source| source.system.layout.spec.last_year() + 1);
        let draw_year = |year: i32| {
            let mut generator = seed.part((year - first_year) as usize).generator();
            (0..stocks.count()).map(|_| normal(&mut generator)).collect()
        };
        let noise: Vec<Vec<f64>> = (first_year..=plan.last_year).map(draw_year).collect();
        let (interim_noise, noise) = noise.split_at((plan.first_year - first_year) as usize);

        let mut interim = Vec::new();
        for (year, deviates) in (first_year..).zip(interim_noise) {
            interim.push(stocks.project_year(year, plan.interim(year), deviates));
        }

        let outlook = |scenario: &Scenario| {
            let mut stocks = stocks.clone();
            let mut years = interim.clone();
            for (year, deviates) in (plan.first_year..).zip(noise) {
                let this_year = scenario.after((year - plan.first_year) as usize);
                years.push(stocks.project_year(year, Some(this_year), deviates));
            }
            Outlook { scenario: scenario.clone(), years }
        };
        let seek_goal = || {
            let goal = plan.goal?;
            goal::largest_catch(&stocks, &goal, &noise[..=(goal.year - plan.first_year) as usize])
        };
        let (outlooks, largest_catch) = rayon::join(|| plan.scenarios.par_iter().map(outlook).collect(), seek_goal);
        Self { plan: plan.clone(), outlooks, largest_catch }
    }
}
