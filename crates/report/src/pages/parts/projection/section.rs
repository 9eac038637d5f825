//! The words and the tables of a projection.

use shoal_assess::projection::{Aim, Goal, Plan, Projection};
use shoal_assess::spec::Model;
use shoal_model::Step;

use super::plots::Plots;
use super::scenarios::NamedScenario;
use crate::format::{exact, level, percent};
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
        section = add_largest_catch(section, glossary, goal, projection.largest_catch);
    }
    section = section.paragraph(assumptions(results, plan));

    let scenarios = NamedScenario::all(projection, glossary);
    if scenarios.is_empty() {
        return section;
    }
    for aim in [Aim::Harvest, Aim::Biomass, Aim::Green] {
        section = section.matrix(strategy_matrix(aim, plan, &scenarios));
    }
    section
        .tables(advice_of_rules(glossary, plan, &scenarios))
        .figures(Plots { results, scenarios: &scenarios }.figures())
        .table(last_year(glossary, plan, &scenarios))
}

fn add_largest_catch(section: Section, glossary: Glossary, goal: Goal, largest_catch: Option<f64>) -> Section {
    let detail = format!(
        "The goal is a chance of at least {} that {} in {}.",
        level(goal.probability),
        goal.aim.describe(),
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
    let mut sentences = vec![format!("Each scenario applies from {} to {}.", plan.first_year, plan.last_year)];

    let mut interim_catches = Vec::new();
    for (year, &catch) in (results.spec.last_year() + 1..).zip(&plan.interim_catch) {
        interim_catches.push(format!("{} in {year}", results.glossary.amount(&exact(catch))));
    }
    if !interim_catches.is_empty() {
        sentences.push(format!("Before that, the catch is taken to be {}.", interim_catches.join(", ")));
    }

    let conventions = "Biomass is that at the start of the year, so a year's catch first shows in the next year's \
                       biomass. All scenarios share the same random numbers.";
    sentences.push(conventions.to_owned());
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

fn strategy_matrix(aim: Aim, plan: &Plan, scenarios: &[NamedScenario]) -> Matrix {
    let event = match aim {
        Aim::Harvest => "no overfishing",
        Aim::Biomass => "not being overfished",
        Aim::Green => "the green quadrant",
    };
    let caption =
        format!("Kobe II strategy matrix: the chance of {event} ({}). Shading starts at 50%.", aim.describe());

    let mut matrix = Matrix::new(caption, "Scenario", plan.first_year..=plan.last_year);
    for scenario in scenarios {
        let after_interim = scenario.years.iter().filter(|projected| projected.year >= plan.first_year);
        let chances: Vec<f64> = after_interim.map(|projected| aim.chance(&projected.quadrants)).collect();
        matrix = matrix.row(&scenario.name, &chances);
    }
    matrix
}

/// `None` if no scenario is a harvest control rule.
fn advice_of_rules(glossary: Glossary, plan: &Plan, scenarios: &[NamedScenario]) -> Option<Table> {
    let caption = format!(
        "The catch that each rule advises for {}, and its risks: to fishing in that year, and to biomass at the start \
         of the next. Flim is 1.7 Umsy, Blim is 0.3 Bmsy and Btrigger is 0.5 Bmsy.",
        plan.first_year
    );
    let mut table = Table::new(caption, ["Rule", &glossary.mass("Advice"), "U > Flim", "B < Blim", "B < Btrigger"]);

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

fn last_year(glossary: Glossary, plan: &Plan, scenarios: &[NamedScenario]) -> Table {
    let caption = format!(
        "The outcome in {}: medians and 95% intervals. “Short” is the chance that the stock cannot supply the whole \
         catch, which is then capped.",
        plan.last_year
    );
    let mut table = Table::new(caption, ["Scenario", "B/Bmsy", "U/Umsy", &glossary.mass("Catch"), "Short"]);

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
