//! The `[catch]` tables, which give the fleets and the model's years.

mod columns;
mod efforts;
mod fishing;
mod intervals;
mod overlaps;
mod table;
mod years;

use shoal_assess::spec::{CatchError, Effort, Fleet, Prior, Selectivity, Shared};

use self::efforts::Efforts;
pub(super) use self::fishing::Fishing;
use self::table::CatchTable;
pub(super) use self::years::Span;
use super::keys::{self, CatchErrors, catch, priors, root};
use super::section::{Section, all};
use super::selectivity::{self, AtAge};
use super::setup::Setup;
use crate::Series;
use crate::fault::listed_years;
use crate::series::{gaps, totals};

pub(super) struct Catches {
    pub span: Span,
    pub fleets: Vec<Fleet>,
    /// What each `[[catch]]` took, in order.
    pub tables: Vec<TakenColumns>,
    /// Whether the true catch is never below the reported one.
    pub is_under_reported: bool,
    /// In SPiCT's model, the data themselves. The one fleet then only sums them by year.
    pub by_interval: Option<Fishing>,
}

/// The columns that one table took.
pub(super) struct TakenColumns {
    pub catches: Vec<String>,
    /// With those of effort and errors.
    pub all: Vec<String>,
    /// Whether rows for parts of years were summed.
    pub had_parts: bool,
}

impl Catches {
    /// The catch of all fleets in a year, which is 0 outside the model's years.
    pub fn total(&self, year: i32) -> f64 {
        self.fleets.iter().filter_map(|fleet| fleet.catch.get((year - self.span.first) as usize)).sum()
    }

    /// The names of the catches and efforts that are fitted as an index is.
    pub fn fitted_names(&self) -> impl Iterator<Item = &str> {
        let with_effort = self.fleets.iter().filter(|fleet| fleet.effort.is_some()).map(|fleet| fleet.name.as_str());
        with_effort.chain(self.by_interval.iter().flat_map(Fishing::series).map(|series| series.name.as_str()))
    }

    fn from_intervals(fishing: Fishing) -> Self {
        let fleet = Fleet {
            name: fishing.catch.name.clone(),
            catch: fishing.yearly_catch(),
            sdlog: CatchError::Constant(Shared { group: 0, prior: fishing.catch_sd }),
            effort: None,
            selectivity: Selectivity::default(),
        };
        let all = [&fishing.catch_columns[..], &fishing.other_columns].concat();
        let tables = vec![TakenColumns { catches: fishing.catch_columns.clone(), all, had_parts: false }];
        Self { span: fishing.span, fleets: vec![fleet], tables, is_under_reported: false, by_interval: Some(fishing) }
    }

    pub fn largest(&self) -> f64 {
        self.span.years().map(|year| self.total(year)).fold(0.0, f64::max)
    }
}

pub(super) fn read(top: &Section, setup: &Setup, ages: Option<&AtAge>) -> Option<Catches> {
    let sections = top.tables(root::CATCH);
    if sections.is_empty() {
        return top.refuse(root::CATCH, "there are no catches", "add a `[catch]` table with `file = \"catch.csv\"`");
    }
    if setup.model.is_spict() {
        return Fishing::read(top, &sections).map(Catches::from_intervals);
    }

    let is_under_reported = is_under_reported(&sections);
    let efforts = Efforts::read(top, setup)?;
    let tables = all(sections.iter().map(|section| CatchTable::read(section, setup, &efforts)))?;

    let span = years::read(top, &tables)?;
    let mut catches = Catches { span, fleets: Vec::new(), tables: Vec::new(), is_under_reported, by_interval: None };
    for table in &tables {
        add_fleets(&mut catches, table, ages)?;
    }
    efforts.require_fleets(top, &catches.fleets.iter().map(|fleet| fleet.name.as_str()).collect::<Vec<_>>())?;
    if catches.largest() == 0.0 {
        let problem = "every catch is 0, so nothing tells the size of the stock";
        return top.refuse(root::CATCH, problem, "check `columns` and the model's years");
    }

    warn_of_overlaps(top, &catches);
    warn_of_gaps(&tables, &catches);
    // Conser's estimator finds the first biomass from the index.
    if !setup.is_consers() {
        years::warn_of_cut(top, &tables, catches.span, catches.largest());
    }
    Some(catches)
}

/// The model has one kind of error for all the catch, so the tables must agree on it.
fn is_under_reported(sections: &[Section]) -> bool {
    let is_under = |section: &Section| section.get_if(section.has(catch::ERROR), catch::ERROR) == CatchErrors::Under;
    let (under, random): (Vec<&Section>, Vec<&Section>) = sections.iter().partition(|section| is_under(section));
    if let (Some(first), Some(other)) = (under.first(), random.first()) {
        let problem = format!("`{}` is under-reported, and this table is not", first.path);
        other.fail(catch::ERROR, problem, "give every table the same `error`; `sdlog = 0` keeps a table's catch exact");
    }
    !under.is_empty()
}

fn add_fleets(catches: &mut Catches, table: &CatchTable, ages: Option<&AtAge>) -> Option<()> {
    let section = &table.file.section;
    let span = catches.span;
    let yearly = |series: &Series| span.years().map(|year| series.value_in(year).unwrap_or(0.0)).collect::<Vec<f64>>();

    let series: Vec<Series> = table.fleets.iter().map(|fleet| fleet.catch.clone()).collect();
    let values: Vec<Vec<f64>> = series.iter().map(yearly).collect();
    let columns: Vec<totals::Column> =
        series.iter().zip(&values).map(|(series, catch)| totals::Column { name: &series.name, catch }).collect();
    overlaps::refuse_total(section, &columns)?;

    let known: Vec<&str> = catches.fleets.iter().map(|fleet| fleet.name.as_str()).collect();
    let names = table.file.names(&series, &known)?;
    let selectivities = selectivity::of_fleets(section, &names, ages, span.first)?;

    let first = catches.fleets.len();
    let has_effort = table.fleets.iter().any(|fleet| fleet.effort.is_some());
    for ((columns, name), selectivity) in table.fleets.iter().zip(names).zip(selectivities) {
        let sdlog = match &columns.sdlog {
            Some(errors) => CatchError::Yearly(yearly(errors)),
            None if !has_effort => CatchError::Constant(Shared { group: first, prior: table.sdlog }),
            // Each fleet that effort predicts has an error of its own, and the others are exact.
            None => {
                let prior = if columns.effort.is_some() { table.sdlog } else { Prior::Fixed(0.0) };
                CatchError::Constant(Shared { group: catches.fleets.len(), prior })
            }
        };
        let mut fleet = Fleet { name, catch: yearly(&columns.catch), sdlog, effort: None, selectivity };
        fleet.effort = columns.effort.as_ref().map(|values| effort(section, &fleet, yearly(values), span));
        catches.fleets.push(fleet);
    }

    catches.tables.push(TakenColumns {
        catches: series.into_iter().map(|series| series.name).collect(),
        all: table.fleets.iter().flat_map(|fleet| fleet.all()).map(|series| series.name.clone()).collect(),
        had_parts: table.had_parts,
    });
    Some(())
}

fn effort(section: &Section, fleet: &Fleet, values: Vec<f64>, span: Span) -> Effort {
    let years_with = |has_effort: bool, has_catch: bool| -> Vec<i32> {
        let is_so = |at: usize| (values[at] > 0.0) == has_effort && (fleet.catch[at] > 0.0) == has_catch;
        span.years().filter(|year| is_so((year - span.first) as usize)).collect()
    };
    let name = &fleet.name;

    let unobserved = years_with(true, false);
    if !unobserved.is_empty() {
        section.warn(format!(
            "{name} has effort but no catch in {}; the effort fishes, and the catch is taken as not observed",
            listed_years(&unobserved)
        ));
    }
    let removed = years_with(false, true);
    if !removed.is_empty() {
        let years = listed_years(&removed);
        section.warn(format!("{name} has catch but no effort in {years}; that catch is removed at an even pace"));
    }
    if years_with(true, true).is_empty() {
        section.fail(catch::EFFORT, "no year has both catch and effort", "check the column, or remove `effort`");
    }

    let own_q = section.get(catch::Q).or_else(|| section.top(root::EFFORT).get(keys::effort::Q));
    let q = own_q.unwrap_or_else(|| section.top(root::PRIORS).get(priors::Q));
    Effort {
        values,
        q,
        weight: section.get(catch::WEIGHT),
        q_walk_sd: section.get(catch::Q_WALK_SD),
        effort_sd: section.get(catch::EFFORT_SD),
    }
}

/// Warns of catch that seems to count twice, within a table or across tables.
fn warn_of_overlaps(top: &Section, catches: &Catches) {
    let names = catches.tables.iter().flat_map(|table| &table.catches);
    let columns: Vec<totals::Column> =
        names.zip(&catches.fleets).map(|(name, fleet)| totals::Column { name, catch: &fleet.catch }).collect();
    overlaps::warn(top, &columns);
}

fn warn_of_gaps(tables: &[CatchTable], catches: &Catches) {
    for table in tables {
        // A fleet with effort is told of such years in other words.
        for fleet in table.fleets.iter().filter(|fleet| fleet.effort.is_none()) {
            let years = gaps::doubtful_years(&fleet.catch, catches.span.years(), |year| catches.total(year));
            if !years.is_empty() {
                table.file.warn_of_blank_catch(&fleet.catch, &listed_years(&years));
            }
        }
    }
}
