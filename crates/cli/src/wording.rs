//! Results in plain sentences.

use shoal_assess::Infeasible;
use shoal_assess::kobe::Quadrants;
use shoal_assess::posterior::Posterior;
use shoal_assess::projection::{Aim, Projection};
use shoal_io::Fault;
use shoal_report::{number, percent};
use shoal_sampler::statistics::{LARGEST_RHAT, LEAST_ESS};
use shoal_sampler::{Method, Options};

use crate::terminal::Terminal;

/// The variables that the terminal shows.
pub const MAIN_VARIABLES: [&str; 11] =
    ["r", "K", "m", "steepness", "MSY", "Bmsy", "Umsy", "B_K", "B_Bmsy", "U_Umsy", "catch_at_Umsy"];

pub fn infeasible(config: &str) -> impl Fn(Infeasible) -> Fault {
    move |error| Fault::new(config, error.problem, error.remedy)
}

pub fn status(quadrants: &Quadrants, year: i32) -> String {
    format!(
        "In {year}, the chance that the stock was overfished (B < Bmsy) is {}, and the chance of overfishing (U > Umsy) is {}.",
        percent(quadrants.overfished()),
        percent(quadrants.overfishing())
    )
}

/// Why a posterior has not converged, and what to try; nothing if it has.
pub fn convergence_problems(posterior: &Posterior, options: &Options) -> Vec<String> {
    if posterior.converged {
        return Vec::new();
    }
    let failing: Vec<&str> = posterior
        .variables
        .iter()
        .filter(|variable| !variable.summary.converged())
        .map(|variable| &variable.name[..])
        .collect();
    let (mut reasons, (rhat, ess)) = (posterior.facts.alarms.clone(), posterior.worst());
    if !failing.is_empty() {
        let (rhat, ess) = (
            rhat.map_or("undefined".to_owned(), |rhat| format!("{rhat:.3}")),
            ess.map_or("undefined".to_owned(), |ess| format!("{ess:.0}")),
        );
        let more = if failing.len() > 4 { format!(" and {} more", failing.len() - 4) } else { String::new() };
        let names = failing[..failing.len().min(4)].join(", ");
        reasons.push(format!("{names}{more} fall short, with R-hat up to {rhat} (at most {LARGEST_RHAT}) and ESS down to {ess} (at least {LEAST_ESS})"));
    }
    let next = match options.method {
        _ if options.chains * options.draws < 10_000 => {
            format!("run again with more draws: --set sampler.draws={}", 10_000usize.div_ceil(options.chains))
        }
        Method::Auto => format!(
            "look at the trace and pairs plots, then tighten the vaguest prior or try --set sampler.draws={}",
            4 * options.draws
        ),
        _ => "let the program choose its sampler: --set sampler.method=auto".to_owned(),
    };
    vec![
        format!("The run has not converged, so its numbers must not be used: {}.", reasons.join("; ")),
        format!("Next step: {next}."),
    ]
}

/// The sentence that answers a projection's goal, if it has one.
pub fn goal(projection: &Projection, units: &str) -> Option<String> {
    let goal = projection.plan.goal?;
    let aim = format!("a {} chance of {} in {}", percent(goal.probability), goal.aim.describe(), goal.year);
    Some(match projection.largest_catch {
        Some(f64::INFINITY) => format!("Every catch gives {aim}, so this goal sets no limit."),
        Some(catch) => format!(
            "The largest constant catch that gives {aim} is {}.",
            format!("{} {units}", number(catch)).trim_end()
        ),
        None => format!("Not even a closed fishery gives {aim}."),
    })
}

/// Warns where the cap on the catch, and not the scenario, decides what is taken from the very first year.
pub fn capped_scenarios(projection: &Projection) -> Option<String> {
    let first_year = projection.plan.first_year;
    let capped = projection
        .outlooks
        .iter()
        .filter(|outlook| outlook.years.iter().any(|year| year.year == first_year && year.capped > 0.5));
    let names: Vec<String> = capped.map(|outlook| outlook.scenario.name()).collect();
    (!names.is_empty()).then(|| format!("in {first_year}, most draws cannot supply the catch of {}, which is capped; the chances shown are those of the smaller catch", names.join(", ")))
}

/// The first and the last year of each scenario.
pub fn show_projection(terminal: &Terminal, projection: &Projection, units: &str) {
    let (first, last) = (projection.plan.first_year, projection.plan.last_year);
    let row = |outlook: &shoal_assess::projection::Outlook| {
        let (start, end) = (outlook.years.iter().find(|year| year.year == first)?, outlook.years.last()?);
        Some(vec![
            outlook.scenario.name(),
            number(start.advice.unwrap_or(start.catch[2])),
            number(end.b_bmsy[2]),
            percent(Aim::Green.chance(&end.quadrants)),
        ])
    };
    if !projection.outlooks.is_empty() {
        terminal.table(
            &["scenario", &format!("catch {first}"), &format!("B/Bmsy {last}"), &format!("green {last}")],
            projection.outlooks.iter().filter_map(row),
        );
    }
    goal(projection, units).into_iter().for_each(|sentence| terminal.say(sentence));
}
