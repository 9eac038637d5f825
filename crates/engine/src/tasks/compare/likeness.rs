//! Whether the same names mean the same things in several assessments.

use shoal_assess::spec::{Assessment, Model};
use shoal_io::Fault;
use shoal_model::Step;
use shoal_report::number;

use super::member::Member;
use crate::wording::first_few;

/// Scenarios of unreported catch differ by less than this factor, and units such as t and kt by more.
const LARGEST_CATCH_RATIO: f64 = 10.0;

/// The tables for managers rest on the catches of about so many years.
const RECENT_YEARS: usize = 5;

/// Catches that differ by less than this share look the same in a table.
const SAME_CATCH: f64 = 1e-3;

const REMEDY: &str = "run both with the same `units` and the same scale of catch";

/// Refuses a member whose catches are not in the units of the first's. The label may be wrong or absent, so the catches
/// are compared as well.
pub(super) fn check_units(members: &[Member]) -> Result<(), Fault> {
    let Some((first, others)) = members.split_first() else { return Ok(()) };
    let first_name = &first.compared.name;
    let first_units = first.units.trim();

    for member in others {
        let units = member.units.trim();
        if !units.eq_ignore_ascii_case(first_units) {
            let [own, theirs] = [units, first_units]
                .map(|units| if units.is_empty() { "not given".to_owned() } else { format!("`{units}`") });
            let problem = format!("its catch units are {own}, and those of {first_name} are {theirs}");
            return Err(Fault::new(&member.source, problem, REMEDY));
        }

        let own = catch_in_shared_years(&member.compared.spec, &first.compared.spec);
        let theirs = catch_in_shared_years(&first.compared.spec, &member.compared.spec);
        if own.max(theirs) > LARGEST_CATCH_RATIO * own.min(theirs) {
            let ratio = number(own / theirs);
            let problem = format!("its catches are {ratio} times those of {first_name}, so their units differ");
            return Err(Fault::new(&member.source, problem, REMEDY));
        }
    }
    Ok(())
}

fn catch_in_shared_years(spec: &Assessment, other: &Assessment) -> f64 {
    let other_years = other.first_year..=other.last_year();
    let yearly = (spec.first_year..).zip(spec.total_catch());
    yearly.filter(|(year, _)| other_years.contains(year)).map(|(_, catch)| catch).sum()
}

/// What B and U are in a model.
fn measures(spec: &Assessment) -> &'static str {
    match spec.model {
        Model::Production(_, Step::Discrete | Step::CatchFirst) => "exploitable biomass and catch over biomass",
        Model::Production(_, Step::Continuous) | Model::Procean(_) | Model::Spict(_) => {
            "exploitable biomass and the instantaneous F"
        }
        Model::Aspm(_) => "the ASPM's spawning biomass and the F of its most fished age",
    }
}

/// Warns of a pool in whose members B or U are different things.
pub(super) fn unlike_measures(pooled: &[&Member]) -> Option<String> {
    let mut kinds: Vec<(&str, Vec<&str>)> = Vec::new();
    for member in pooled {
        let own = measures(&member.compared.spec);
        match kinds.iter_mut().find(|(measures, _)| *measures == own) {
            Some((_, names)) => names.push(&member.compared.name),
            None => kinds.push((own, vec![&member.compared.name])),
        }
    }
    if kinds.len() < 2 {
        return None;
    }

    let meanings: Vec<String> =
        kinds.iter().map(|(measures, names)| format!("in {}, {measures}", first_few(names))).collect();
    Some(format!(
        "the pool mixes different measures of B and U: {}; use only its ratios to Bmsy and Umsy, and its catches",
        meanings.join("; ")
    ))
}

/// Warns of a pool whose members report the status of different times, as SPiCT's model and a yearly one do.
pub(super) fn unlike_times(pooled: &[&Member]) -> Option<String> {
    let first = &pooled.first()?.compared;
    let other =
        pooled.iter().map(|member| &member.compared).find(|run| run.spec.status_date() != first.spec.status_date())?;
    Some(format!(
        "the pool mixes the status of different times: {} in {}, and {} in {}; its trajectories compare like with like",
        first.spec.status_date(),
        first.name,
        other.spec.status_date(),
        other.name
    ))
}

/// Warns of a pool whose members differ in their recent catches, since its tables can show only one run's.
pub(super) fn unlike_catches(pooled: &[&Member]) -> Option<String> {
    let recent_catches = |spec: &Assessment| spec.total_catch().into_iter().rev().take(RECENT_YEARS);
    let first = &pooled.first()?.compared;
    let differs = |spec: &Assessment| {
        let mut pairs = recent_catches(spec).zip(recent_catches(&first.spec));
        pairs.any(|(own, theirs)| (own - theirs).abs() > SAME_CATCH * theirs)
    };

    let other = pooled.iter().map(|member| &member.compared).find(|run| differs(&run.spec))?;
    Some(format!(
        "the recent catches of {} are not those of {1}; the pool's current catch, and each change from it, are those of {1}",
        other.name, first.name
    ))
}
