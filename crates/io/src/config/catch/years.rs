//! The model's years, which the catches set.

use std::collections::BTreeSet;

use super::table::CatchTable;
use crate::config::keys::{model, priors, root};
use crate::config::kinds::Whole;
use crate::config::section::Section;
use crate::fault::listed_years;
use crate::{Cell, Fault, limits};

/// Catch that is cut off leaves no mark on the stock if its sum is below this share of the largest year's.
const NEGLIGIBLE_CUT: f64 = 0.5;

/// The first and the last year of catch.
#[derive(Clone, Copy, Debug)]
pub(in crate::config) struct Span {
    pub first: i32,
    pub last: i32,
}

impl Span {
    pub fn years(self) -> std::ops::RangeInclusive<i32> {
        self.first..=self.last
    }

    pub fn len(self) -> i32 {
        self.last - self.first + 1
    }
}

/// The years from the first value to the last, unless `[model]` cuts them.
pub(super) fn read(top: &Section, tables: &[CatchTable]) -> Option<Span> {
    let with_values = tables.iter().flat_map(cells_of).filter(|cell| cell.value.is_some());
    let known: BTreeSet<i32> = with_values.map(Cell::year).collect();
    let span = chosen(top, known.first().copied().zip(known.last().copied()))?;

    let gaps: Vec<i32> = span.years().filter(|year| !known.contains(year)).collect();
    if !gaps.is_empty() {
        let problem = format!("there is no catch for {}", listed_years(&gaps));
        let remedy = "give every year a catch, with 0 for no fishing, or start later with `model.first_year`";
        top.report(Fault::new(tables[0].file.table().file(), problem, remedy));
    }
    warn_of_empty_ends(&top.table(root::MODEL), tables, span);
    Some(span)
}

/// The years that `[model]` chooses between the earliest and the latest with a value, if there are any.
pub(super) fn chosen(top: &Section, with_values: Option<(i32, i32)>) -> Option<Span> {
    let Some((earliest, latest)) = with_values else {
        return top.refuse(root::CATCH, "the table has no values", "check `columns` and `missing`");
    };

    let model = top.table(root::MODEL);
    let within = Whole(earliest, latest);
    let span = Span {
        first: model.get_or(model::FIRST_YEAR.taking(within), earliest),
        last: model.get_or(model::LAST_YEAR.taking(within), latest),
    };
    if !(2..=limits::YEARS as i32).contains(&span.len()) {
        let problem = format!("the model would run from {} to {}", span.first, span.last);
        return model.refuse(model::FIRST_YEAR, problem, format!("give it from 2 to {} years of catch", limits::YEARS));
    }
    Some(span)
}

/// The cells of catch and effort.
fn cells_of<'a>(table: &'a CatchTable) -> impl Iterator<Item = &'a Cell> {
    let series = table.fleets.iter().flat_map(|fleet| std::iter::once(&fleet.catch).chain(&fleet.effort));
    series.flat_map(|series| &series.cells)
}

/// Warns of rows with no catch before the first value or after the last.
fn warn_of_empty_ends(model: &Section, tables: &[CatchTable], span: Span) {
    let first_row = tables.iter().flat_map(cells_of).map(Cell::year).min().unwrap_or(span.first);
    if first_row < span.first && !model.has(model::FIRST_YEAR) {
        let count = span.first - first_row;
        model.warn(format!("the first {count} years have no catch value, so the model starts in {}", span.first));
    }

    if model.has(model::LAST_YEAR) {
        return;
    }
    for table in tables {
        // In a shared table, the row after the last catch is there for the latest survey.
        let holds_survey = |cell: &Cell| table.is_shared && table.file.yearly.has_values_in(cell.row);
        let empty = cells_of(table).filter(|cell| cell.year() > span.last && !holds_survey(cell));
        let years: Vec<i32> = empty.map(Cell::year).collect::<BTreeSet<_>>().into_iter().collect();
        if !years.is_empty() {
            table.file.warn(&format!(
                "there is no catch value for {}, so the model ends in {}; write 0 if there was no fishing, or set \
                 `model.last_year`",
                listed_years(&years),
                span.last
            ));
        }
    }
}

/// Warns where `model.first_year` cuts off much catch, and nothing says that the stock starts below K.
pub(super) fn warn_of_cut(top: &Section, tables: &[CatchTable], span: Span, largest_catch: f64) {
    let catches = tables.iter().flat_map(|table| &table.fleets).flat_map(|fleet| fleet.catch.observed());
    let cut: f64 = catches.filter(|(cell, _)| cell.year() < span.first).map(|(_, catch)| catch).sum();

    let has_start = top.table(root::PRIORS).has(priors::INITIAL_DEPLETION);
    if cut > NEGLIGIBLE_CUT * largest_catch && !has_start {
        top.warn(format!(
            "`model.first_year` leaves out {:.1} times the largest year's catch, yet the stock is taken as unfished \
             in {}; give its B/K then as `priors.initial_depletion`",
            cut / largest_catch,
            span.first
        ));
    }
}
