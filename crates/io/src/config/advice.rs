//! The `[diagnostics]` and `[projection]` tables.

use shoal_assess::fit;
use shoal_assess::projection::{Aim, Goal, Plan, Rule, Scenario};

use super::catch::Span;
use super::section::{Limit, Section};
use crate::fault::quoted;
use crate::limits;

/// The shortest peel keeps at least so many years.
const LEAST_YEARS: i32 = 5;

pub(super) fn peels(root: &Section, span: Option<Span>) -> Option<usize> {
    let section = Some(root.table("diagnostics")).filter(Section::exists)?;
    let peels = section.number_or("peels", Limit::count(0, limits::YEARS), 5.0) as i32;
    let years = span?.len();
    if peels > 0 && years - peels < LEAST_YEARS {
        return section.refuse(
            "peels",
            format!("{years} years of data are too few for so many peels"),
            format!("ask for at most {}", (years - LEAST_YEARS).max(0)),
        );
    }
    Some(peels as usize)
}

pub(super) fn projection(root: &Section, span: Option<Span>, fit: Option<&fit::Options>) -> Option<Plan> {
    let section = Some(root.table("projection")).filter(Section::exists)?;
    if fit.is_some_and(|fit| fit.bootstrap == 0) {
        section.fail(
            "",
            "`fit` projects from its bootstrap trials, and there are none",
            "set `bootstrap = 500` under `[fit]`, or use `shoal run`",
        );
    }
    let (scenarios, interim) = (scenarios(&section), section.numbers("interim_catch", Limit::NotNegative));
    let next = span?.last + 1;
    let first_year = section.number_or("first_year", Limit::YEAR, next.into()) as i32;
    if first_year < next {
        return section.refuse(
            "first_year",
            format!("{first_year} is in the past: the catches run to {}", next - 1),
            format!("start in {next} or later"),
        );
    }
    let latest = i64::from(next) + limits::YEARS as i64 - 1;
    if i64::from(first_year) > latest - 9 {
        return section.refuse(
            "first_year",
            format!("{first_year} is too far from the data"),
            format!("start nearer to {next}"),
        );
    }
    let last_year =
        section.number_or("last_year", Limit::Whole(first_year.into(), latest), f64::from(first_year + 9)) as i32;
    let gap = (first_year - next) as usize;
    let interim_catch = match interim {
        None if gap == 0 || section.has("interim_catch") => Vec::new(),
        None => {
            return section.refuse(
                "interim_catch",
                format!("the catch from {next} until {first_year} is not given"),
                "add `interim_catch`, such as the last year's catch",
            );
        }
        Some(_) if gap == 0 => {
            section.warn(format!(
                "`interim_catch` is not used, since the advice starts in {first_year}, straight after the data"
            ));
            Vec::new()
        }
        Some(catches) if catches.len() == 1 || catches.len() == gap => catches.into_iter().cycle().take(gap).collect(),
        Some(catches) => {
            return section.refuse(
                "interim_catch",
                format!("there are {} catches for {gap} years", catches.len()),
                "give one number, or one for each year",
            );
        }
    };
    let goal = Some(section.table("goal")).filter(Section::exists).and_then(|goal| {
        let year = goal.number_or("year", Limit::Whole(first_year.into(), last_year.into()), last_year.into()) as i32;
        if year == first_year && goal.choice::<Aim>("aim") == Aim::Biomass {
            return goal.refuse(
                "year",
                format!("no catch from {year} on can change the biomass at the start of {year}"),
                "choose a later year",
            );
        }
        Some(Goal {
            aim: goal.choice("aim"),
            probability: goal.require("probability", "0.6")?.number("probability", Limit::Between(0.0, 1.0))?,
            year,
        })
    });
    if scenarios.is_empty()
        && !["goal", "catches", "harvest_rates", "rules", "hockey_stick"]
            .iter()
            .any(|key| section.peek(key).is_some_and(|node| !node.items().is_empty()))
    {
        section.fail("", "there is nothing to project", "add `catches`, `harvest_rates`, `rules` or a `goal`");
    }
    Some(Plan { first_year, last_year, interim_catch, scenarios, goal })
}

fn scenarios(section: &Section) -> Vec<Scenario> {
    let numbers = |key| section.numbers(key, Limit::NotNegative).unwrap_or_default().into_iter();
    let named = |name: String| match name.to_lowercase().as_str() {
        "ices" => Some(Rule::Ices),
        _ => section.refuse(
            "rules",
            format!("{} is not a rule", quoted(&name)),
            "use \"ices\"; a rule with your own points goes under `[[projection.hockey_stick]]`",
        ),
    };
    let rules = section.texts("rules").unwrap_or_default().into_iter().filter_map(named);
    let rules = rules
        .chain(section.tables("hockey_stick").into_iter().filter_map(|table| hockey_stick(&table)))
        .map(Scenario::Rule);
    let scenarios: Vec<Scenario> = numbers("catches")
        .map(Scenario::Catch)
        .chain(numbers("harvest_rates").map(Scenario::HarvestRate))
        .chain(rules)
        .collect();
    let names: Vec<String> = scenarios.iter().map(Scenario::name).collect();
    if names.len() > limits::SERIES {
        section.fail("", format!("there are {} scenarios", names.len()), format!("ask for at most {}", limits::SERIES));
    } else if let Some((_, name)) = names.iter().enumerate().find(|(at, name)| names[..*at].contains(name)) {
        section.fail(
            "",
            format!("the scenario {} is given twice", quoted(name)),
            "give each once, and each rule a `name` of its own",
        );
    }
    scenarios
}

fn hockey_stick(table: &Section) -> Option<Rule> {
    let [limit, trigger] = ["limit", "trigger"].map(|key| table.require(key, "0.5")?.number(key, Limit::NotNegative));
    let (rate, percentile) =
        (table.number_or("rate", Limit::Positive, 1.0), table.number_or("percentile", Limit::Between(0.0, 1.0), 0.5));
    if limit? > trigger? {
        return table.refuse(
            "limit",
            "the limit lies above the trigger",
            "give both as B/Bmsy, with the limit the lower",
        );
    }
    let name = table.text("name").unwrap_or_else(|| table.default("name", "hockey-stick".to_owned()));
    Some(Rule::HockeyStick { name, limit: limit?, trigger: trigger?, rate, percentile })
}
