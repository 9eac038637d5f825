//! The words and the tables of a projection.

use shoal_assess::Quantity;
use shoal_assess::projection::{Aim, Goal, Plan, Projection, Scenario};
use shoal_assess::spec::Model;
use shoal_model::Step;

use super::plots::Plots;
use super::scenarios::NamedScenario;
use crate::format::{change, exact, level, percent};
use crate::page::{Cell, Matrix, Section, Table, Tone};
use crate::pages::parts::common::row;
use crate::pages::results::Results;
use crate::pages::span::Span;
use crate::pages::words::Glossary;

/// A cap on more than this share of the draws is named on the front page.
const NOTABLE_CAPPED_SHARE: f64 = 0.05;

/// Adds a banner of the scenarios whose catch many draws cannot supply.
pub fn add_capped_share(section: Section, results: &Results, projection: Option<&Projection>) -> Section {
    let Some(projection) = projection else { return section };

    let mut shares = Vec::new();
    for scenario in NamedScenario::all(projection, results.glossary) {
        let worst = scenario.years.iter().max_by(|a, b| a.capped.total_cmp(&b.capped));
        if let Some(worst) = worst.filter(|worst| worst.capped > NOTABLE_CAPPED_SHARE) {
            shares.push(format!("{} of the draws under {} ({})", percent(worst.capped), scenario.name, worst.year));
        }
    }
    if shares.is_empty() {
        return section;
    }
    let detail = format!(
        "The stock cannot supply the whole catch in up to {}. Those draws take less, so their outlook is that of a \
         smaller catch.",
        shares.join("; ")
    );
    section.banner(Tone::Warning, "Projected catches are capped.", detail)
}

/// The advice, the matrices and the projected paths; empty if nothing was projected.
pub fn section(results: &Results, projection: Option<&Projection>) -> Section {
    let mut section = Section::new("Projections");
    let Some(projection) = projection else {
        return section;
    };
    let plan = &projection.plan;
    let glossary = results.glossary;

    if let Some(goal) = plan.goal {
        section = add_largest_catch(section, glossary, plan, goal, projection.largest_catch);
    }
    section = section.paragraph(assumptions(results, plan));

    let scenarios = NamedScenario::all(projection, glossary);
    if scenarios.is_empty() {
        return section;
    }
    section = section.table(catch_scenarios(results, projection, &scenarios));
    for aim in [Aim::Harvest, Aim::Biomass, Aim::Green].into_iter().chain((0..plan.limits.len()).map(Aim::Limit)) {
        section = section.matrix(strategy_matrix(glossary, aim, plan, &scenarios));
    }
    section
        .tables(advice_of_rules(glossary, plan, &scenarios))
        .figures(Plots { results, scenarios: &scenarios, limits: &plan.limits }.figures())
        .table(last_year(results, plan, &scenarios))
}

fn add_largest_catch(
    section: Section,
    glossary: Glossary,
    plan: &Plan,
    goal: Goal,
    largest_catch: Option<f64>,
) -> Section {
    let detail = format!(
        "The goal is a chance of at least {} that {} in {}.",
        level(goal.probability),
        glossary.reworded(&plan.describe(goal.aim)),
        goal.year
    );

    match largest_catch {
        Some(f64::INFINITY) => {
            section.banner(Tone::Warning, "Every catch meets the goal, so it sets no limit.", detail)
        }
        Some(catch) => {
            let amount = glossary.amount(&exact(catch));
            section.banner(Tone::Good, format!("The largest constant catch that meets the goal is {amount}."), detail)
        }
        None => section.banner(Tone::Bad, "No catch meets the goal, not even a closed fishery.", detail),
    }
}

fn assumptions(results: &Results, plan: &Plan) -> String {
    let mut sentences = vec![match plan.last_year - plan.first_year {
        0 => format!("Each scenario applies in {}.", plan.first_year),
        _ => format!("Each scenario applies from {} to {}.", plan.first_year, plan.last_year),
    }];

    let mut interim_catches = Vec::new();
    for (year, &catch) in (results.spec.last_year() + 1..).zip(&plan.interim_catch) {
        interim_catches.push(format!("{} in {year}", results.glossary.amount(&exact(catch))));
    }
    if !interim_catches.is_empty() {
        sentences.push(format!("Before that, the catch is taken to be {}.", interim_catches.join(", ")));
    }

    let rate = results.glossary.rate();
    if let Some(multiple) = plan.interim_rate {
        sentences.push(format!("Before that, {rate} is taken to be {} times the recent {rate}.", exact(multiple)));
    }

    let uses_recent = |scenario: &Scenario| matches!(scenario, Scenario::CurrentCatch(_) | Scenario::CurrentRate(_));
    if plan.interim_rate.is_some() || plan.scenarios.iter().any(uses_recent) {
        let last = results.spec.last_year();
        sentences.push(match plan.recent_years {
            1 => format!("“Recent” means that of {last}."),
            years => format!("“Recent” means the mean of {} to {last}.", last + 1 - years as i32),
        });
    }
    if plan.scenarios.iter().any(|scenario| matches!(scenario, Scenario::YearlyCatches(_))) {
        sentences.push("Of several catches, one is taken each year, and the last goes on.".to_owned());
    }

    let convention =
        "Biomass is that at the start of the year, so a year's catch first shows in the next year's biomass.";
    sentences.push(convention.to_owned());
    if results.is_fit() && matches!(results.spec.model, Model::Spict(_)) {
        let method = "As in SPiCT, each scenario multiplies F by a known factor and lets its walk go on, an \
                      interim catch is one more observation, and the chances come from the normal approximation.";
        sentences.push(method.to_owned());
        return sentences.join(" ");
    }
    sentences.push("All scenarios share the same random numbers.".to_owned());
    sentences.push(limits_on_catch(&results.spec.model).to_owned());
    sentences.join(" ")
}

fn limits_on_catch(model: &Model) -> &'static str {
    match model {
        Model::Production(_, Step::Discrete | Step::CatchFirst) => {
            "No catch takes more than 90% of the stock, and no stock falls below 0.1% of K."
        }
        Model::Production(_, Step::Continuous) | Model::Procean(_) | Model::Spict(_) => {
            "F is at most 2.3 or three times Fmsy, whichever is more, and no stock falls below 0.1% of K."
        }
        Model::Aspm(_) => "F on the most fished age is at most 2.3 or three times Fmsy, whichever is more.",
    }
}

/// ICES's table of annual catch scenarios.
fn catch_scenarios(results: &Results, projection: &Projection, scenarios: &[NamedScenario]) -> Table {
    let glossary = results.glossary;
    let year = projection.plan.first_year;
    let next = year + 1;

    let mut caption = format!(
        "Annual catch scenarios, in medians. The change in biomass is from the start of {year} to the start of {next}. \
         That in catch is from {}",
        results.spec.last_year()
    );
    let mut header = vec![
        "Basis".to_owned(),
        glossary.mass(&format!("Catch {year}")),
        format!("{} {year}", glossary.symbol(Quantity::UOverUmsy)),
        format!("B/Bmsy {next}"),
        "Biomass change".to_owned(),
        "Catch change".to_owned(),
    ];
    let previous_advice = projection.plan.previous_advice;
    if let Some(advice) = previous_advice {
        caption += &format!(", and that in advice from the previous advice of {}", glossary.amount(&exact(advice)));
        header.push("Advice change".to_owned());
    }

    let mut table = Table::new(caption + ".", header);
    for (scenario, option) in scenarios.iter().zip(projection.catch_options(results.spec)) {
        let mut changes = vec![Some(option.biomass_change), option.catch_change];
        changes.extend(previous_advice.map(|_| option.advice_change));

        let mut cells = [option.catch, option.u_umsy, option.next_b_bmsy].map(Cell::from).to_vec();
        cells.extend(changes.into_iter().map(|share| Cell::Number(change(share.unwrap_or(f64::NAN)))));
        table = table.row(row(&scenario.name, cells));
    }
    table
}

fn strategy_matrix(glossary: Glossary, aim: Aim, plan: &Plan, scenarios: &[NamedScenario]) -> Matrix {
    let event = match aim {
        Aim::Harvest => "no overfishing".to_owned(),
        Aim::Biomass => "not being overfished".to_owned(),
        Aim::Green => "the green quadrant".to_owned(),
        Aim::Limit(number) => format!("the safe side of {}", plan.limits[number].name),
    };
    let condition = glossary.reworded(&plan.describe(aim));
    let caption = format!("Kobe II strategy matrix: the chance of {event} ({condition}). Shading starts at 50%.");

    let mut matrix = Matrix::new(caption, "Scenario", plan.first_year..=plan.last_year);
    for scenario in scenarios {
        let after_interim = scenario.years.iter().filter(|projected| projected.year >= plan.first_year);
        let chances: Vec<f64> = after_interim.map(|projected| projected.chance(aim)).collect();
        matrix = matrix.row(&scenario.name, &chances);
    }
    matrix
}

/// `None` if no scenario is a harvest control rule.
fn advice_of_rules(glossary: Glossary, plan: &Plan, scenarios: &[NamedScenario]) -> Option<Table> {
    let rate = glossary.rate();
    let caption = format!(
        "The catch that each rule advises for {}, and its risks: to fishing in that year, and to biomass at the start \
         of the next. By ICES's convention, Flim is 1.7 {rate}msy, Blim is 0.3 Bmsy and Btrigger is 0.5 Bmsy.",
        plan.first_year
    );
    let mut table =
        Table::new(caption, ["Rule", &glossary.mass("Advice"), &format!("{rate} > Flim"), "B < Blim", "B < Btrigger"]);

    for scenario in scenarios {
        if let Some(first_advised) = scenario.years.iter().find(|projected| projected.advice.is_some())
            && let Some(advice) = first_advised.advice
        {
            let mut cells = vec![Cell::from(advice)];
            cells.extend(first_advised.risks.map(|risk| Cell::Number(percent(risk))));
            table = table.row(row(&scenario.name, cells));
        }
    }
    table.unless_empty()
}

fn last_year(results: &Results, plan: &Plan, scenarios: &[NamedScenario]) -> Table {
    let glossary = results.glossary;
    let caption = format!(
        "The outcome in {}: medians and {} intervals. “Short” is the chance that the stock cannot supply the whole \
         catch, which is then capped.",
        plan.last_year,
        level(results.coverage)
    );
    let mut table = Table::new(
        caption,
        ["Scenario", "B/Bmsy", &glossary.symbol(Quantity::UOverUmsy), &glossary.mass("Catch"), "Short"],
    );

    for scenario in scenarios {
        if let Some(last) = scenario.years.last() {
            let texts = [
                Span::of_quantiles(&last.b_bmsy).text(),
                Span::of_quantiles(&last.u_umsy).text(),
                Span::of_quantiles(&last.catch).text(),
                percent(last.capped),
            ];
            table = table.row(row(&scenario.name, texts.map(Cell::Number)));
        }
    }
    table
}
