//! The catch and the effort of SPiCT's model, with the priors of their errors.

use shoal_assess::spec::defaults::spict::EFFORT_SD_FALLBACK;
use shoal_assess::spec::{IntervalSeries, IntervalValue, Prior};

use super::intervals::IntervalTable;
use super::years::{self, Span};
use crate::config::keys::{catch, effort, root, spict_errors, yearly};
use crate::config::parameter::Parameter;
use crate::config::section::{Section, WHOLE_TABLE};
use crate::limits;

/// An end this near to a new year lies on it, as 2022.91666667 + 0.08333334 does.
const ROUNDING: f64 = 1e-6;

pub(in crate::config) struct Fishing {
    pub catch: IntervalSeries,
    pub catch_sd: Prior,
    pub effort: Option<ObservedEffort>,
    /// The years in which there is any catch or effort.
    pub(super) span: Span,
    /// The columns that were summed as catch.
    pub(super) catch_columns: Vec<String>,
    /// The other columns that `[catch]` took.
    pub(super) other_columns: Vec<String>,
}

pub(in crate::config) struct ObservedEffort {
    pub series: IntervalSeries,
    pub sd: Prior,
    pub q: Prior,
}

impl Fishing {
    /// `sections` are the `[[catch]]` tables, of which there is at least one.
    pub fn read(top: &Section, sections: &[Section]) -> Option<Self> {
        let section = &sections[0];
        if let Some(second) = sections.get(1) {
            let remedy = "put the fleets in one table, whose `columns` are summed";
            return second.refuse(WHOLE_TABLE, "SPiCT's model has one series of catch", remedy);
        }

        let catch_sd = catch_sd(section);
        let table = IntervalTable::read(section);
        let effort_section = top.table(root::EFFORT);
        let mut effort = if effort_section.exists() { Some(ObservedEffort::read(&effort_section)?) } else { None };
        let IntervalTable { series: mut catch, summed, beside } = table?;
        if effort.as_ref().is_some_and(|effort| effort.series.name == catch.name) {
            return effort_section.refuse(
                yearly::COLUMNS,
                "the catch has this name too",
                "give it another with `names`",
            );
        }

        let all_values = || catch.values.iter().chain(effort.iter().flat_map(|effort| &effort.series.values));
        let earliest = all_values().map(first_year_of).min();
        let latest = all_values().map(last_year_of).max();
        let span = years::chosen(top, earliest.zip(latest))?;

        for series in std::iter::once(&mut catch).chain(effort.as_mut().map(|effort| &mut effort.series)) {
            series.values.retain(|value| span.first <= first_year_of(value) && last_year_of(value) <= span.last);
        }

        Some(Self { catch, catch_sd: catch_sd?, effort, span, catch_columns: summed, other_columns: beside })
    }

    /// The catch of the intervals that start in each year.
    pub(super) fn yearly_catch(&self) -> Vec<f64> {
        let starting_in = |year| self.catch.values.iter().filter(move |value| first_year_of(value) == year);
        self.span.years().map(|year| starting_in(year).map(|catch| catch.value).sum()).collect()
    }

    /// The catch, and the effort if there is one.
    pub fn series(&self) -> impl Iterator<Item = &IntervalSeries> {
        std::iter::once(&self.catch).chain(self.effort.as_ref().map(|effort| &effort.series))
    }
}

impl ObservedEffort {
    fn read(section: &Section) -> Option<Self> {
        let sd = section.get_or(effort::SDLOG.taking(Parameter::POSITIVE), EFFORT_SD_FALLBACK.into());
        let q = section.get_or(effort::Q, Prior::Flat);
        Some(Self { series: IntervalTable::read(section)?.series, sd, q })
    }
}

fn catch_sd(section: &Section) -> Option<Prior> {
    if section.peek(catch::SDLOG).is_some_and(|node| node.number().is_none() && node.text().is_some()) {
        let remedy = format!("name the column in `{}`, and set `sdlog = 1`", spict_errors::SD_FACTOR_COLUMNS.name);
        return section.refuse(catch::SDLOG, "in SPiCT's model this is a number or a distribution", remedy);
    }
    Some(section.get_or(catch::SDLOG.taking(Parameter::POSITIVE), Prior::Flat))
}

fn first_year_of(interval: &IntervalValue) -> i32 {
    interval.start.floor() as i32
}

fn last_year_of(interval: &IntervalValue) -> i32 {
    // No table holds a later year, and a length without bound would overflow the count of years.
    (interval.end() - ROUNDING).floor().min(f64::from(2 * limits::YEAR)) as i32
}
