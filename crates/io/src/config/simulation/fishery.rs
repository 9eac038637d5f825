//! The keys of the age-structured operating model.

use shoal_assess::simulate::{Fishery, SimulatedFleet, SimulatedIndex};
use shoal_priors::{Biomass, Value};

use crate::config::catch::Span;
use crate::config::keys::{ModelType, priors, root, simulate, simulated_fleet, simulated_index};
use crate::config::kinds::Whole;
use crate::config::life_history::LifeReader;
use crate::config::node::Node;
use crate::config::section::{Section, all};

pub(super) fn read(top: &Section, assessed_by: ModelType) -> Option<Fishery> {
    let section = top.table(root::SIMULATE);
    let first_year = section.get(simulate::FIRST_YEAR);
    let years = section.get(simulate::YEARS)?;
    let span = Span { first: first_year, last: first_year + years as i32 - 1 };

    // The truth is given in the terms of the model that will assess it.
    let is_aspm = match assessed_by {
        ModelType::Aspm => true,
        ModelType::Production | ModelType::Spict | ModelType::Procean => false,
    };
    let priors = top.table(root::PRIORS);
    let has_deviations = priors.has(priors::RECRUITMENT_SD) && !priors.is_zero(priors::RECRUITMENT_SD);

    let life = LifeReader::open(top)?;
    let fleets = all(section.tables(simulate::FLEET).iter().map(|table| fleet(table, &life, span)))?;
    let Some(first_fleet) = fleets.first() else {
        return section.refuse(simulate::FLEET, "there are no fleets", "add a `[[simulate.fleet]]`");
    };
    let indices = all(section.tables(simulate::INDEX).iter().map(|table| index(table, &life, span, first_fleet)));

    // Effort sets each fleet's share of the fishing, year by year.
    let equal_shares = fleets.iter().map(|fleet| (Value::Fixed(1.0), fleet.selectivity.clone())).collect();
    Some(Fishery {
        life: life.life(Some(equal_shares))?,
        first_year,
        years,
        unfished_biomass: section.get(simulate::UNFISHED_BIOMASS),
        recruitment_sd: section.get(simulate::RECRUITMENT_SD),
        recruitment_rho: section.get(simulate::RECRUITMENT_RHO),
        biomass: if is_aspm { Biomass::Spawning } else { section.get(simulate::BIOMASS) },
        umsy_is_f: is_aspm,
        curve_is_median: is_aspm && has_deviations,
        fleets,
        indices: indices?,
    })
}

fn fleet(section: &Section, life: &LifeReader, span: Span) -> Option<SimulatedFleet> {
    let name = section.get(simulated_fleet::NAME);
    let selectivity = life.required_schedule(section, simulated_fleet::SELECTIVITY);
    let effort = effort(section, span);
    Some(SimulatedFleet {
        q: section.get(simulated_fleet::Q),
        q_trend: section.get(simulated_fleet::Q_TREND),
        q_sd: section.get(simulated_fleet::Q_SD),
        catch_sd: section.get(simulated_fleet::CATCH_SD),
        name: name?,
        selectivity: selectivity?,
        effort: effort?,
    })
}

fn index(section: &Section, life: &LifeReader, span: Span, first_fleet: &SimulatedFleet) -> Option<SimulatedIndex> {
    let selectivity = if section.has(simulated_index::SELECTIVITY) {
        life.schedule(&section.table(simulated_index::SELECTIVITY))
    } else {
        Some(first_fleet.selectivity.clone())
    };
    let first_year = section.get_or(simulated_index::FIRST_YEAR.taking(Whole(span.first, span.last)), span.first);
    let q_trend = section.get(simulated_index::Q_TREND);
    let sd = section.get(simulated_index::SD);
    let name = section.get(simulated_index::NAME);
    Some(SimulatedIndex { name: name?, selectivity: selectivity?, first_year, q_trend, sd: sd? })
}

/// A corner of the line that a fleet's effort follows.
#[derive(Clone, Copy)]
struct Point {
    year: f64,
    effort: f64,
}

/// Each year's effort, from points that are joined by straight lines and held level beyond them.
fn effort(section: &Section, span: Span) -> Option<Vec<f64>> {
    let key = simulated_fleet::EFFORT;
    let point = |node: &Node| match node.items() {
        [year, effort] => {
            Some(Point { year: year.number()?, effort: effort.number().filter(|&effort| effort >= 0.0)? })
        }
        _ => None,
    };
    let points: Option<Vec<Point>> = section.demand(key)?.take(key)?.items().iter().map(point).collect();
    let Some(points) = points.filter(|points| !points.is_empty() && points.is_sorted_by(|a, b| a.year < b.year)) else {
        let problem = "this must be pairs of a year and an effort of 0 or more, with the years rising";
        return section.refuse(key, problem, format!("write it as `effort = {}`", key.example()));
    };

    let effort_in = |year: f64| {
        let next = points.partition_point(|point| point.year <= year);
        let from = points[next.saturating_sub(1)];
        let to = points[next.min(points.len() - 1)];
        if from.year == to.year {
            return from.effort;
        }
        from.effort + (to.effort - from.effort) * (year - from.year) / (to.year - from.year)
    };
    Some(span.years().map(|year| effort_in(year.into())).collect())
}
