//! SPiCT's management scenarios, from the normal approximation of a fit.
//!
//! The parameters stay as they were fitted. Until the advice begins F walks on, and an interim catch is one more observation.
//! At the start of each managed year F is multiplied by a factor `φ`, which is taken as known; its walk then goes on. For
//! Fmsy and the rules, `φ = P Q Fmsy / F`, with F free of its season and with `Z` the normal quantile function:
//!
//! ```text
//! P = exp(Z(rate percentile) × se of ln(F / Fmsy))
//! Q = the rule's multiple at B/Bmsy × exp(Z(biomass percentile) × se of ln(B / Bmsy))
//! advice = that scenario's catch × exp(Z(catch percentile) × se of ln(catch))
//! ```
//!
//! `φ` is then solved again, for the advice.

use std::ops::Range;

use nalgebra::DMatrix;
use rayon::prelude::*;
use shoal_lanes::Number;
use shoal_sampler::statistics::{Quantiles, normal_cdf, normal_quantile};

use super::goal::largest_safe_catch;
use super::plan::{Plan, Rule, Scenario, ices};
use super::stocks::{NextYear, ProjectedYear};
use crate::coverage::Coverage;
use crate::fit::spict::{Estimated, Forward, Optimum, Uncertainty};
use crate::inputs::Observation;
use crate::kobe::Quadrants;
use crate::limit::{Limit, Limited};
use crate::models::spict::smoother::Problem;
use crate::models::spict::{BIOMASS, FISHING, Process, Seen, State, Structure, Term};
use crate::operating::largest_f;

/// A closed fishery keeps this share of its F, since a logarithm cannot be minus infinity. Its catch is reported as 0.
const CLOSED: f64 = 1e-8;
/// So many bisections find `ln φ` to ten digits.
const BISECTIONS: usize = 40;

/// The fit, and the covariance of its parameters once the interim catches are known.
pub(super) struct Manager<'a> {
    optimum: &'a Optimum,
    structure: &'a Structure,
    plan: &'a Plan,
    coverage: Coverage,
    of_parameters: DMatrix<f64>,
    /// To the end of the plan's last year, with no management.
    unmanaged: Problem,
    /// The means of the fitted catch and of F without its season, over the recent years.
    recent_catch: f64,
    recent_f: f64,
}

/// `φ` in one year.
struct Factor {
    value: f64,
    /// Whether the cap on F keeps the scenario from its target.
    is_capped: bool,
}

impl Factor {
    fn uncapped(value: f64) -> Self {
        Self { value, is_capped: false }
    }
}

/// The logarithms of what one year shows. Biomass is that at its start, and F is without its season.
struct YearEstimates {
    biomass: Estimated,
    b_bmsy: Estimated,
    f: Estimated,
    f_fmsy: Estimated,
    /// The sum of the last and `b_bmsy`, whose variance gives their correlation.
    both_ratios: Estimated,
    catch: Estimated,
    next_b_bmsy: Estimated,
    next_biomass: Estimated,
    depletion: Estimated,
    first_state: State<f64>,
}

impl<'a> Manager<'a> {
    /// `None` if the fit has no covariance.
    pub fn new(optimum: &'a Optimum, plan: &'a Plan, coverage: Coverage) -> Option<Self> {
        let model = optimum.model();
        let structure = &model.structure;
        let mut terms = model.problem.terms.clone();
        let first_interim = plan.first_year - plan.interim_catch.len() as i32;
        for (year, &catch) in (first_interim..).zip(&plan.interim_catch).filter(|(_, catch)| **catch > 0.0) {
            terms.push(interim_term(&model.problem, structure, year, catch)?);
        }
        let nodes = structure.grid.nearest_node(f64::from(plan.last_year + 1)).max(structure.grid.steps()) + 1;
        let mut unmanaged = Problem::new(structure, nodes, terms);
        // After a closed year, F starts again from where it was.
        for (year, _) in (first_interim..).zip(&plan.interim_catch).filter(|(_, catch)| **catch == 0.0) {
            let [closing, opening] = [year, year + 1].map(|year| structure.grid.nearest_node(f64::from(year)));
            unmanaged.nodes[closing].ln_f_change += CLOSED.ln();
            unmanaged.nodes[opening].ln_f_change -= CLOSED.ln();
        }

        let fitted = optimum.covariance.as_ref().ok()?;
        let has_more_data = unmanaged.terms.len() > model.problem.terms.len();
        let updated = if has_more_data { optimum.covariance_given(&unmanaged) } else { None };
        let of_parameters = updated.unwrap_or_else(|| fitted.clone());

        let grid = structure.grid;
        let process = Process::new(structure, &optimum.values);
        let recent = grid.start_of(grid.years().saturating_sub(plan.recent_years))..grid.start_of(grid.years());
        let mean_of = |value: &dyn Fn(usize) -> f64| recent.clone().map(value).sum::<f64>() / recent.len() as f64;
        let recent_catch =
            mean_of(&|node| process.rates(&unmanaged.nodes[node], &optimum.states[node]).catch) * process.ln_k.exp();
        let recent_f = mean_of(&|node| process.seasonless_f(&optimum.states[node]));
        Some(Self { optimum, structure, plan, coverage, of_parameters, unmanaged, recent_catch, recent_f })
    }

    /// The years of each scenario, from the year after the last catch. `None` if some scenario has no mode.
    pub fn outlooks(&self) -> Option<Vec<Vec<ProjectedYear>>> {
        self.plan.scenarios.par_iter().map(|scenario| self.outlook(scenario, self.plan.last_year)).collect()
    }

    /// The largest constant catch that meets the plan's goal.
    pub fn largest_catch(&self) -> Option<f64> {
        let goal = self.plan.goal?;
        let meets_goal = |catch: f64| {
            let years = self.outlook(&Scenario::Catch(catch), goal.year).unwrap_or_default();
            years.last().is_some_and(|year| year.chance(goal.aim) >= goal.probability)
        };
        largest_safe_catch(meets_goal, self.recent_catch)
    }

    fn outlook(&self, scenario: &Scenario, last_year: i32) -> Option<Vec<ProjectedYear>> {
        let mut problem = self.unmanaged.clone();
        let mut years = Vec::new();
        // As in SPiCT, "current" F is that at the start of the advice, unless the user has spoken of recent F.
        let mut current_f = (self.plan.recent_years > 1 || self.plan.interim_rate.is_some()).then_some(self.recent_f);
        for year in self.optimum.assessment.last_year() + 1..=last_year {
            let before = self.estimate(&problem, year)?;
            let f = before.f.value.exp();
            let Factor { value: factor, is_capped } = if year >= self.plan.first_year {
                let current_f = *current_f.get_or_insert(f);
                let this_year = scenario.after((year - self.plan.first_year) as usize);
                self.factor(&this_year, &problem, year, &before, current_f)?
            } else {
                match self.plan.interim(year) {
                    Some(Scenario::CurrentRate(multiple)) => Factor::uncapped(multiple * self.recent_f / f),
                    _ => Factor::uncapped(1.0),
                }
            };

            problem.nodes[self.nodes_of(year).start].ln_f_change += factor.max(CLOSED).ln();
            let after = if factor == 1.0 { before } else { self.estimate(&problem, year)? };
            let is_closed_in_interim =
                year < self.plan.first_year && self.plan.interim(year) == Some(Scenario::Catch(0.0));
            let is_closed = factor == 0.0 || is_closed_in_interim;

            let mut projected = after.projected(year, is_closed, is_capped, &self.plan.limits, self.coverage);
            let [_, _, median_catch, _, _] = projected.catch;
            projected.advice = (year >= self.plan.first_year).then_some(median_catch);
            years.push(projected);
        }
        Some(years)
    }

    /// The `φ` that meets a scenario in one year. `before` is that year with `φ = 1`.
    fn factor(
        &self,
        scenario: &Scenario,
        problem: &Problem,
        year: i32,
        before: &YearEstimates,
        current_f: f64,
    ) -> Option<Factor> {
        let to_fmsy = (-before.f_fmsy.value).exp();
        let catch = match scenario {
            Scenario::HarvestRate(multiple) => return Some(Factor::uncapped(multiple * to_fmsy)),
            Scenario::CurrentRate(multiple) => {
                return Some(Factor::uncapped(multiple * current_f / before.f.value.exp()));
            }
            Scenario::Catch(catch) => *catch,
            Scenario::YearlyCatches(catches) => *catches.first()?,
            Scenario::CurrentCatch(multiple) => multiple * self.recent_catch,
            Scenario::Rule(rule) => self.advise(rule, problem, year, before)?,
        };
        Some(self.factor_for_catch(catch, problem, year, before))
    }

    fn advise(&self, rule: &Rule, problem: &Problem, year: i32, before: &YearEstimates) -> Option<f64> {
        let percentiles = rule.percentiles();
        let caution = (normal_quantile(percentiles.rate) * before.f_fmsy.se).exp();
        let factor =
            caution * rule.multiple(before.b_bmsy.quantile(percentiles.biomass)) * (-before.f_fmsy.value).exp();
        if factor == 0.0 {
            return Some(0.0);
        }
        let mut managed = problem.clone();
        managed.nodes[self.nodes_of(year).start].ln_f_change += factor.ln();
        Some(self.estimate(&managed, year)?.catch.quantile(percentiles.catch))
    }

    fn factor_for_catch(&self, wanted: f64, problem: &Problem, year: i32, before: &YearEstimates) -> Factor {
        if wanted <= 0.0 {
            return Factor::uncapped(0.0);
        }
        let process = Process::new(self.structure, &self.optimum.values);
        let catch_at = |ln_factor: f64| {
            let mut state = before.first_state;
            state[FISHING] += ln_factor;
            let mut catch = 0.0;
            for facts in &problem.nodes[self.nodes_of(year)] {
                let rates = process.rates(facts, &state);
                catch += rates.catch * process.diffusion.step;
                state = process.expected(&state, &rates);
            }
            catch * process.ln_k.exp()
        };

        let fmsy = (before.f.value - before.f_fmsy.value).exp();
        let mut high = largest_f(fmsy).ln() - before.f.value;
        if catch_at(high) < wanted {
            return Factor { value: high.exp(), is_capped: true };
        }
        let mut low = CLOSED.ln().min(high);
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (low + high);
            if catch_at(middle) < wanted {
                low = middle;
            } else {
                high = middle;
            }
        }
        Factor::uncapped(high.exp())
    }

    fn nodes_of(&self, year: i32) -> Range<usize> {
        let grid = self.structure.grid;
        grid.nearest_node(f64::from(year))..grid.nearest_node(f64::from(year + 1))
    }

    fn estimate(&self, problem: &Problem, year: i32) -> Option<YearEstimates> {
        let uncertainty = Uncertainty::new(self.optimum, problem, &self.of_parameters)?;
        let nodes = self.nodes_of(year);
        let facts = &problem.nodes[nodes.start..=nodes.end];
        let [biomass, b_bmsy, f, f_fmsy, both_ratios, catch, next_b_bmsy, next_biomass, depletion] = uncertainty
            .of_run(nodes.start..nodes.end + 1, |values, states| {
                let process = Process::new(self.structure, values);
                let points_at =
                    |n: usize| process.reference_points(facts[n].regime, process.rates(&facts[n], &states[n]).r);
                let ln_b_bmsy = |n: usize| states[n][BIOMASS] - points_at(n).bmsy_k.ln();
                let ln_f = process.seasonless_f(&states[0]).ln();
                let ln_f_fmsy = ln_f - points_at(0).umsy.ln();

                let mut catch = Forward::constant(0.0);
                for n in 0..nodes.len() {
                    catch += process.rates(&facts[n], &states[n]).catch * process.diffusion.step;
                }
                let ln_catch = catch.ln() + process.ln_k;
                let ln_biomass = states[0][BIOMASS] + process.ln_k;
                let ln_next_biomass = states[nodes.len()][BIOMASS] + process.ln_k;
                [
                    ln_biomass,
                    ln_b_bmsy(0),
                    ln_f,
                    ln_f_fmsy,
                    ln_b_bmsy(0) + ln_f_fmsy,
                    ln_catch,
                    ln_b_bmsy(nodes.len()),
                    ln_next_biomass,
                    states[0][BIOMASS],
                ]
            });

        let first_state = uncertainty.mode.states()[nodes.start];
        let is_defined = [b_bmsy, f_fmsy, catch].iter().all(|estimate| (estimate.value + estimate.se).is_finite());
        is_defined.then_some(YearEstimates {
            biomass,
            b_bmsy,
            f,
            f_fmsy,
            both_ratios,
            catch,
            next_b_bmsy,
            next_biomass,
            depletion,
            first_state,
        })
    }
}

/// A year's catch, observed as the others are but with no factor on its error.
fn interim_term(fitted: &Problem, structure: &Structure, year: i32, catch: f64) -> Option<Term> {
    let like = fitted.terms.iter().rfind(|term| term.seen == Seen::Catch)?;
    let start = f64::from(year);
    Some(Term {
        nodes: structure.grid.nodes_of_interval(start, start + 1.0),
        start,
        end: start + 1.0,
        ln_value: catch.ln(),
        error: Observation::new(year, like.error.timing, catch),
        ..like.clone()
    })
}

impl Estimated {
    /// Of the quantity whose logarithm this is.
    fn quantile(self, p: f64) -> f64 {
        (self.value + normal_quantile(p) * self.se).exp()
    }

    fn quantiles(self, coverage: Coverage) -> Quantiles {
        coverage.probabilities().map(|p| self.quantile(p))
    }

    fn chance_below(self, limit: f64) -> f64 {
        normal_cdf((limit.ln() - self.value) / self.se)
    }
}

impl YearEstimates {
    fn projected(
        &self,
        year: i32,
        is_closed: bool,
        is_capped: bool,
        limits: &[Limit],
        coverage: Coverage,
    ) -> ProjectedYear {
        let safe_side = |limit: &Limit| match limit.of {
            Limited::BOverBmsy => 1.0 - self.b_bmsy.chance_below(limit.level),
            Limited::Depletion => 1.0 - self.depletion.chance_below(limit.level),
            Limited::UOverUmsy => self.f_fmsy.chance_below(limit.level),
        };
        let unless_closed = |estimate: Estimated| if is_closed { [0.0; 5] } else { estimate.quantiles(coverage) };
        let covariance = 0.5 * (self.both_ratios.se.powi(2) - self.b_bmsy.se.powi(2) - self.f_fmsy.se.powi(2));
        ProjectedYear {
            year,
            biomass: self.biomass.quantiles(coverage),
            b_bmsy: self.b_bmsy.quantiles(coverage),
            u_umsy: unless_closed(self.f_fmsy),
            catch: unless_closed(self.catch),
            quadrants: Quadrants::of_normal(
                self.b_bmsy.value / self.b_bmsy.se,
                self.f_fmsy.value / self.f_fmsy.se,
                covariance / (self.b_bmsy.se * self.f_fmsy.se),
            ),
            capped: f64::from(is_capped),
            advice: None,
            fixed_catch: None,
            safe_sides: limits.iter().map(safe_side).collect(),
            next: NextYear {
                biomass: self.next_biomass.value.exp(),
                b_bmsy: self.next_b_bmsy.value.exp(),
                change: (self.next_biomass.value - self.biomass.value).exp_m1(),
            },
            risks: [
                1.0 - self.f_fmsy.chance_below(ices::F_LIM),
                self.next_b_bmsy.chance_below(ices::B_LIM),
                self.next_b_bmsy.chance_below(ices::B_TRIGGER),
            ],
        }
    }
}
