//! The keys of the age-structured operating model.

use shoal_assess::simulate::{Fishery, SimulatedFleet, SimulatedIndex};
use shoal_priors::{Biomass, Value};

use crate::config::life_history::with_reader;
use crate::config::section::{Limit, Section};
use crate::limits;

const TREND: Limit = Limit::Between(-0.5, 0.5);

pub(super) fn read(root: &Section) -> Option<Fishery> {
    let section = root.table("simulate");
    let first_year = section.number_or("first_year", Limit::Whole(1, 2500), 1.0) as i32;
    let years = section.require("years", "50")?.number("years", Limit::count(2, limits::YEARS / 2))? as usize;
    // The truth is given in the terms of the model that will assess it.
    let is_aspm = root.table("model").word("type") == "aspm";
    let aspm_has_deviations =
        is_aspm && root.table("priors").peek("recruitment_sd").is_some_and(|sd| sd.number() != Some(0.0));
    let name = |table: &Section| table.require("name", "\"longline\"")?.text("name");
    with_reader(root, |life| {
        let fleet = |table: &Section| {
            let (name, selectivity, effort) =
                (name(table), life.schedule(table, "selectivity"), effort(table, first_year, years));
            let (q, q_trend) = (table.number_or("q", Limit::Positive, 1.0), table.number_or("q_trend", TREND, 0.0));
            let [q_sd, catch_sd] = ["q_sd", "catch_sd"].map(|key| table.number_or(key, Limit::NotNegative, 0.0));
            Some(SimulatedFleet { name: name?, selectivity: selectivity?, effort: effort?, q, q_trend, q_sd, catch_sd })
        };
        let fleets: Vec<SimulatedFleet> =
            section.tables("fleet").iter().map(fleet).collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
        let first =
            fleets.first().or_else(|| section.refuse("fleet", "there are no fleets", "add a `[[simulate.fleet]]`"))?;
        let index = |table: &Section| {
            let selectivity = if table.has("selectivity") {
                life.schedule(table, "selectivity")
            } else {
                Some(first.selectivity.clone())
            };
            let start = table.number_or(
                "first_year",
                Limit::Whole(first_year.into(), i64::from(first_year) + years as i64 - 1),
                first_year.into(),
            );
            let (q_trend, sd) = (
                table.number_or("q_trend", TREND, 0.0),
                table.require("sd", "0.2").and_then(|table| table.number("sd", Limit::NotNegative)),
            );
            Some(SimulatedIndex {
                name: name(table)?,
                selectivity: selectivity?,
                first_year: start as i32,
                q_trend,
                sd: sd?,
            })
        };
        let indices = section.tables("index").iter().map(index).collect::<Vec<_>>().into_iter().collect::<Option<_>>();
        Some(Fishery {
            life: life
                .life(Some(fleets.iter().map(|fleet| (Value::Fixed(1.0), fleet.selectivity.clone())).collect()))?,
            first_year,
            years,
            unfished_biomass: section.number_or("unfished_biomass", Limit::Positive, 1000.0),
            recruitment_sd: section.number_or("recruitment_sd", Limit::NotNegative, 0.0),
            recruitment_rho: section.number_or("recruitment_rho", Limit::Between(-1.0, 1.0), 0.0),
            biomass: if is_aspm { Biomass::Spawning } else { section.choice("biomass") },
            umsy_is_f: is_aspm,
            curve_is_median: aspm_has_deviations,
            fleets,
            indices: indices?,
        })
    })
}

/// Points joined by straight lines, and held level beyond them.
fn effort(table: &Section, first_year: i32, years: usize) -> Option<Vec<f64>> {
    let example = "[[1970, 0.02], [2010, 0.4]]";
    let point = |node: &crate::config::document::Node| match node.items() {
        [year, effort] => year.number().zip(effort.number().filter(|&effort| effort >= 0.0)),
        _ => None,
    };
    let points: Option<Vec<(f64, f64)>> =
        table.require("effort", example)?.take("effort")?.items().iter().map(point).collect();
    let Some(points) = points.filter(|points| !points.is_empty() && points.is_sorted_by(|a, b| a.0 < b.0)) else {
        return table.refuse(
            "effort",
            "this must be pairs of a year and an effort of 0 or more, with the years rising",
            format!("write it as `effort = {example}`"),
        );
    };
    let at = |year: f64| {
        let after = points.partition_point(|point| point.0 <= year);
        let (from, to) = (points[after.saturating_sub(1)], points[after.min(points.len() - 1)]);
        if from.0 == to.0 { from.1 } else { from.1 + (to.1 - from.1) * (year - from.0) / (to.0 - from.0) }
    };
    Some((first_year..).take(years).map(|year| at(year.into())).collect())
}
