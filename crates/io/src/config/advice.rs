//! The `[diagnostics]` and `[projection]` tables.

use shoal_assess::projection::{Aim, Goal, Plan, Rule, Scenario};
use shoal_assess::{Limit, Limited};

use super::catch::Span;
use super::keys::{self, PROJECTED_YEARS, diagnostics, hockey_stick, projection, root};
use super::kinds::{Whole, spells};
use super::presentation::AIMS;
use super::section::{Section, WHOLE_TABLE};
use super::setup::Setup;
use crate::fault::{choices, quoted};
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
pub(super) fn projection(
    top: &Section,
    span: Option<Span>,
    setup: &Setup,
    own_limits: &[Limit],
    last_survey: Option<f64>,
) -> Option<Plan> {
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
        section.fail(
            WHOLE_TABLE,
            "there is nothing to project",
            "add `catches`, `current_catches`, `current_rates`, `harvest_rates`, `rules` or a `goal`",
        );
    }

    let given_interim = section.get(projection::INTERIM_CATCH);
    let given_rate = section.get(projection::INTERIM_RATE);
    let previous_advice = section.get(projection::PREVIOUS_ADVICE);
    section.one_of(&[projection::INTERIM_CATCH.name, projection::INTERIM_RATE.name]);
    let recent_years = recent_years(&section, span);

    let next = span?.last + 1;
    let years = if is_spict {
        // SPiCT manages one year, from the first new year after all its data.
        let after_surveys = last_survey.map_or(next, |time| time.ceil() as i32);
        let usual_count = if setup.is_fit() { 1 } else { PROJECTED_YEARS };
        governed_years(&section, next.max(after_surveys), usual_count)?
    } else {
        governed_years(&section, next, PROJECTED_YEARS)?
    };
    check_yearly_catches(&section, &scenarios, years);

    // With no interim catch, SPiCT's F walks on until the advice starts.
    let walks_on = is_spict && !section.has(projection::INTERIM_CATCH);
    Some(Plan {
        interim_catch: if walks_on { Vec::new() } else { interim_catch(&section, given_interim, next, years.first)? },
        interim_rate: interim_rate(&section, given_rate, next, years.first),
        recent_years,
        goal: goal(&section.table(projection::GOAL), years, own_limits),
        limits: own_limits.to_vec(),
        previous_advice,
        ..Plan::new(years.first, years.last, scenarios)
    })
}

fn recent_years(section: &Section, span: Option<Span>) -> usize {
    let key = projection::RECENT_YEARS;
    let users = [projection::CURRENT_CATCHES.name, projection::CURRENT_RATES.name, projection::INTERIM_RATE.name];
    let is_used = users.iter().any(|user| section.has(user));
    if !is_used && section.has(key) {
        section
            .warn("`recent_years` is not used without `current_catches`, `current_rates` or `interim_rate`".to_owned());
    }

    let recent = section.get_if(is_used || section.has(key), key);
    if let Some(years) = span.map(|span| span.years().count()).filter(|&years| recent > years) {
        section.fail(key, format!("there are only {years} years of catch"), format!("average at most {years}"));
    }
    recent
}

fn check_yearly_catches(section: &Section, scenarios: &[Scenario], Span { first, last }: Span) {
    let years = (first..=last).count();
    for scenario in scenarios {
        if let Scenario::YearlyCatches(catches) = scenario
            && catches.len() > years
        {
            let problem = format!("a list has {} catches for the {years} years from {first} to {last}", catches.len());
            section.fail(projection::CATCHES, problem, "shorten the list, or set a later `last_year`");
        }
    }
}

fn interim_rate(section: &Section, given: Option<f64>, next: i32, first: i32) -> Option<f64> {
    if given.is_some() && first == next {
        section
            .warn(format!("`interim_rate` is not used, since the advice starts in {first}, straight after the data"));
        return None;
    }
    given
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
        if years == 0 || section.has(key) || section.has(projection::INTERIM_RATE) {
            return Some(Vec::new());
        }
        let problem = format!("the catch from {next} until {first} is not given");
        return section.refuse(key, problem, "add `interim_catch`, such as the last year's catch, or `interim_rate`");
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

fn goal(section: &Section, years: Span, own_limits: &[Limit]) -> Option<Goal> {
    if !section.exists() {
        return None;
    }
    let year = section.get_or(keys::goal::YEAR.taking(Whole(years.first, years.last)), years.last);
    let probability = section.get(keys::goal::PROBABILITY);
    let aim = aim(section, own_limits)?;
    let is_of_biomass = match aim {
        Aim::Limit(number) => own_limits[number].of != Limited::UOverUmsy,
        _ => aim == Aim::Biomass,
    };
    if year == years.first && is_of_biomass {
        let problem = format!("no catch from {year} on can change the biomass at the start of {year}");
        return section.refuse(keys::goal::YEAR, problem, "choose a later year");
    }
    Some(Goal { aim, probability: probability?, year })
}

fn aim(section: &Section, own_limits: &[Limit]) -> Option<Aim> {
    let word = section.get(keys::goal::AIM);
    let limit = own_limits.iter().position(|limit| spells(&word, &limit.name));
    AIMS.find(&word).or(limit.map(Aim::Limit)).or_else(|| {
        let mut words = AIMS.words();
        words.extend(own_limits.iter().map(|limit| limit.name.as_str()));
        section.refuse(
            keys::goal::AIM,
            format!("{} is not a choice here", quoted(&word)),
            choices(&word, "choices", words),
        )
    })
}

/// The scenarios that are sound, in the order of the outputs.
fn scenarios(section: &Section) -> Vec<Scenario> {
    let mut scenarios = Vec::new();
    for catches in section.get(projection::CATCHES).unwrap_or_default() {
        scenarios.push(if let [constant] = catches[..] {
            Scenario::Catch(constant)
        } else {
            Scenario::YearlyCatches(catches)
        });
    }
    scenarios.extend(section.get(projection::CURRENT_CATCHES).into_iter().flatten().map(Scenario::CurrentCatch));
    scenarios.extend(section.get(projection::CURRENT_RATES).into_iter().flatten().map(Scenario::CurrentRate));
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
    let biomass_percentile = section.get(hockey_stick::BIOMASS_PERCENTILE);
    let rate_percentile = section.get(hockey_stick::RATE_PERCENTILE);
    let name = section.get(hockey_stick::NAME);

    let limit = limit?;
    let trigger = trigger?;
    if limit > trigger {
        let remedy = "give both as B/Bmsy, with the limit the lower";
        return section.refuse(hockey_stick::LIMIT, "the limit lies above the trigger", remedy);
    }
    Some(Rule::HockeyStick { name, limit, trigger, rate, percentile, biomass_percentile, rate_percentile })
}
