//! The `[diagnostics]` and `[projection]` tables.

use shoal_assess::projection::{Aim, Goal, Plan, Rule, Scenario};

use super::catch::Span;
use super::keys::{self, PROJECTED_YEARS, diagnostics, hockey_stick, projection, root};
use super::kinds::{Whole, spells};
use super::section::{Section, WHOLE_TABLE};
use super::setup::Setup;
use crate::fault::quoted;
use crate::limits;

/// The shortest peel keeps at least so many years.
const LEAST_YEARS: usize = 5;

/// The number of retrospective peels, if `[diagnostics]` is there. `span` is `None` if the catches have faults.
pub(super) fn peels(top: &Section, span: Option<Span>) -> Option<usize> {
    let section = Some(top.table(root::DIAGNOSTICS)).filter(Section::exists)?;
    let peels = section.get(diagnostics::PEELS);

    let years = span?.years().count();
    let most = years.saturating_sub(LEAST_YEARS);
    if peels > most {
        let problem = format!("{years} years of data are too few for so many peels");
        return section.refuse(diagnostics::PEELS, problem, format!("ask for at most {most}"));
    }
    Some(peels)
}

/// The plan, if `[projection]` is there. `last_survey` is the time of the latest value of any index.
pub(super) fn projection(top: &Section, span: Option<Span>, setup: &Setup, last_survey: Option<f64>) -> Option<Plan> {
    let section = Some(top.table(root::PROJECTION)).filter(Section::exists)?;
    let is_spict = setup.model.is_spict();
    if !is_spict && setup.fit.as_ref().is_some_and(|fit| fit.bootstrap == 0) {
        let problem = "`fit` projects from its bootstrap trials, and there are none";
        section.fail(WHOLE_TABLE, problem, "set `bootstrap = 500` under `[fit]`, or use `shoal run`");
    }

    let faults_before = section.reader.faults.borrow().len();
    let scenarios = scenarios(&section);
    let were_sound = section.reader.faults.borrow().len() == faults_before;
    if scenarios.is_empty() && were_sound && !section.has(projection::GOAL) {
        section.fail(WHOLE_TABLE, "there is nothing to project", "add `catches`, `harvest_rates`, `rules` or a `goal`");
    }

    let given_interim = section.get(projection::INTERIM_CATCH);
    let next = span?.last + 1;
    let years = if is_spict {
        // SPiCT manages one year, from the first new year after all its data.
        let after_surveys = last_survey.map_or(next, |time| time.ceil() as i32);
        governed_years(&section, next.max(after_surveys), if setup.is_fit() { 1 } else { PROJECTED_YEARS })?
    } else {
        governed_years(&section, next, PROJECTED_YEARS)?
    };
    // With no interim catch, SPiCT's F walks on until the advice starts.
    let walks_on = is_spict && !section.has(projection::INTERIM_CATCH);
    Some(Plan {
        interim_catch: if walks_on { Vec::new() } else { interim_catch(&section, given_interim, next, years.first)? },
        goal: goal(&section.table(projection::GOAL), years),
        ..Plan::new(years.first, years.last, scenarios)
    })
}

/// The years that the advice governs. `next` is the year after the data.
fn governed_years(section: &Section, next: i32, usual_count: i32) -> Option<Span> {
    let first = section.get_or(projection::FIRST_YEAR, next);
    if first < next {
        let problem = format!("{first} is in the past: the data run to {}", next - 1);
        return section.refuse(projection::FIRST_YEAR, problem, format!("start in {next} or later"));
    }

    let latest = next + limits::YEARS as i32 - 1;
    let usual_last = first + usual_count - 1;
    if usual_last > latest {
        let problem = format!("{first} is too far from the data");
        return section.refuse(projection::FIRST_YEAR, problem, format!("start nearer to {next}"));
    }
    let last = section.get_or(projection::LAST_YEAR.taking(Whole(first, latest)), usual_last);
    Some(Span { first, last })
}

/// The catch of each year from `next` until the advice starts in `first`.
fn interim_catch(section: &Section, given: Option<Vec<f64>>, next: i32, first: i32) -> Option<Vec<f64>> {
    let key = projection::INTERIM_CATCH;
    let years = (first - next) as usize;
    let Some(catches) = given else {
        if years == 0 || section.has(key) {
            return Some(Vec::new());
        }
        let problem = format!("the catch from {next} until {first} is not given");
        return section.refuse(key, problem, "add `interim_catch`, such as the last year's catch");
    };

    match catches[..] {
        _ if years == 0 => {
            section.warn(format!(
                "`interim_catch` is not used, since the advice starts in {first}, straight after the data"
            ));
            Some(Vec::new())
        }
        [each_year] => Some(vec![each_year; years]),
        _ if catches.len() == years => Some(catches),
        _ => {
            let problem = format!("there are {} catches for {years} years", catches.len());
            section.refuse(key, problem, "give one number, or one for each year")
        }
    }
}

fn goal(section: &Section, years: Span) -> Option<Goal> {
    if !section.exists() {
        return None;
    }
    let year = section.get_or(keys::goal::YEAR.taking(Whole(years.first, years.last)), years.last);
    let aim = section.get(keys::goal::AIM);
    if year == years.first && aim == Aim::Biomass {
        let problem = format!("no catch from {year} on can change the biomass at the start of {year}");
        return section.refuse(keys::goal::YEAR, problem, "choose a later year");
    }
    Some(Goal { aim, probability: section.get(keys::goal::PROBABILITY)?, year })
}

/// The scenarios that are sound, in the order of the outputs.
fn scenarios(section: &Section) -> Vec<Scenario> {
    let mut scenarios = Vec::new();
    scenarios.extend(section.get(projection::CATCHES).into_iter().flatten().map(Scenario::Catch));
    scenarios.extend(section.get(projection::HARVEST_RATES).into_iter().flatten().map(Scenario::HarvestRate));
    for name in section.get(projection::RULES).unwrap_or_default() {
        scenarios.extend(named_rule(section, &name).map(Scenario::Rule));
    }
    for table in section.tables(projection::HOCKEY_STICK) {
        scenarios.extend(hockey_stick(&table).map(Scenario::Rule));
    }

    let names: Vec<String> = scenarios.iter().map(Scenario::name).collect();
    if names.len() > limits::SERIES {
        let problem = format!("there are {} scenarios", names.len());
        section.fail(WHOLE_TABLE, problem, format!("ask for at most {}", limits::SERIES));
    } else if let Some(repeat) = (0..names.len()).find(|&position| names[..position].contains(&names[position])) {
        let problem = format!("the scenario {} is given twice", quoted(&names[repeat]));
        section.fail(WHOLE_TABLE, problem, "give each once, and each rule a `name` of its own");
    }
    scenarios
}

fn named_rule(section: &Section, name: &str) -> Option<Rule> {
    if spells(name, "ices") {
        return Some(Rule::Ices);
    }
    let remedy = "use \"ices\"; a rule with your own points goes under `[[projection.hockey_stick]]`";
    section.refuse(projection::RULES, format!("{} is not a rule", quoted(name)), remedy)
}

fn hockey_stick(section: &Section) -> Option<Rule> {
    let limit = section.get(hockey_stick::LIMIT);
    let trigger = section.get(hockey_stick::TRIGGER);
    let rate = section.get(hockey_stick::RATE);
    let percentile = section.get(hockey_stick::PERCENTILE);
    let name = section.get(hockey_stick::NAME);

    if limit? > trigger? {
        let remedy = "give both as B/Bmsy, with the limit the lower";
        return section.refuse(hockey_stick::LIMIT, "the limit lies above the trigger", remedy);
    }
    Some(Rule::HockeyStick {
        name,
        limit: limit?,
        trigger: trigger?,
        rate,
        percentile,
        biomass_percentile: 0.5,
        rate_percentile: 0.5,
    })
}
