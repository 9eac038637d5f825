//! Tables of variables, each with its meaning.

use shoal_assess::Quantity;
use shoal_assess::posterior::Variable;

use super::common::row;
use crate::format::level;
use crate::page::{Cell, Table};
use crate::pages::lists::lookup;
use crate::pages::results::Results;
use crate::pages::span::{POSTERIOR_COVERAGE, Span};
use crate::pages::words::{Glossary, capitalised};

/// The variables that managers act on, in the order shown.
const FOR_MANAGEMENT: [Quantity; 17] = [
    Quantity::BOverBmsy,
    Quantity::UOverUmsy,
    Quantity::Depletion,
    Quantity::CurrentBiomass,
    Quantity::CurrentHarvestRate,
    Quantity::Msy,
    Quantity::Bmsy,
    Quantity::Umsy,
    Quantity::BmsyOverK,
    Quantity::MsyOverK,
    Quantity::CatchAtUmsy,
    Quantity::TotalOverMsy,
    Quantity::TotalOverFirst,
    Quantity::TotalBiomassAtMsy,
    Quantity::Spr,
    Quantity::SprAtMsy,
    Quantity::SprAtCrash,
];

/// A column after the limits.
#[derive(Clone, Copy)]
pub struct ExtraColumn<'a> {
    pub heading: &'a str,
    /// Its cell, given a variable's name.
    pub cell: &'a dyn Fn(&str) -> Cell,
}

pub fn is_for_management(name: &str) -> bool {
    FOR_MANAGEMENT.iter().any(|quantity| quantity.name() == name)
}

/// Status and reference points.
pub fn management(results: &Results, extra: Option<ExtraColumn>) -> Option<Table> {
    let mut list = List::for_results(results, extra);
    for quantity in FOR_MANAGEMENT {
        if let Some(span) = lookup(&results.variables, quantity) {
            list.entries.push(Entry { name: quantity.name(), span });
        }
    }
    list.table(&format!("Status in {}, and reference points.", results.spec.status_date()))
}

/// Every other variable.
pub fn parameters(results: &Results, extra: Option<ExtraColumn>) -> Option<Table> {
    let mut list = List::for_results(results, extra);
    for (name, span) in &results.variables {
        if !is_for_management(name) {
            list.entries.push(Entry { name, span: *span });
        }
    }
    list.table("Parameters.")
}

/// The medians and 95% intervals of some draws.
pub fn of_draws(caption: &str, glossary: Glossary, variables: &[Variable]) -> Option<Table> {
    let mut entries = Vec::new();
    for variable in variables {
        entries.push(Entry { name: &variable.name, span: Span::of_quantiles(&variable.summary.quantiles) });
    }
    List { glossary, centre_name: "median", coverage: POSTERIOR_COVERAGE, extra: None, entries }.table(caption)
}

struct Entry<'a> {
    name: &'a str,
    span: Span,
}

/// The variables of one table, and the words for its headings.
struct List<'a> {
    glossary: Glossary<'a>,
    centre_name: &'a str,
    coverage: f64,
    extra: Option<ExtraColumn<'a>>,
    entries: Vec<Entry<'a>>,
}

impl<'a> List<'a> {
    fn for_results(results: &Results<'a>, extra: Option<ExtraColumn<'a>>) -> Self {
        let Results { glossary, centre_name, coverage, .. } = *results;
        Self { glossary, centre_name, coverage, extra, entries: Vec::new() }
    }

    /// `None` if there are no variables.
    fn table(&self, caption: &str) -> Option<Table> {
        let has_limits = self.entries.iter().any(|entry| entry.span.varies());

        let mut header = vec!["Quantity".to_owned(), "Meaning".to_owned(), capitalised(self.centre_name)];
        if has_limits {
            header.push(format!("Lower {}", level(self.coverage)));
            header.push(format!("Upper {}", level(self.coverage)));
        }
        if let Some(extra) = self.extra {
            header.push(extra.heading.to_owned());
        }

        let mut caption = caption.to_owned();
        if has_limits && self.entries.iter().any(|entry| !entry.span.varies()) {
            caption += " A quantity with no limits is fixed, or has no interval of its own.";
        }
        if self.entries.iter().any(|entry| entry.span.centre.is_nan()) {
            caption += " A quantity with no value is undefined, as MSY is when yield has no peak.";
        }

        let rows = self.entries.iter().map(|entry| self.row(entry, has_limits));
        Table::new(caption, header).rows(rows).unless_empty()
    }

    fn row(&self, &Entry { name, span }: &Entry, has_limits: bool) -> Vec<Cell> {
        let mut cells = vec![Cell::Text(self.glossary.meaning(name)), Cell::from(span.centre)];
        if has_limits {
            let limits = if span.varies() { span } else { Span::UNKNOWN };
            cells.push(Cell::from(limits.lower));
            cells.push(Cell::from(limits.upper));
        }
        if let Some(extra) = self.extra {
            cells.push((extra.cell)(name));
        }
        row(self.glossary.label(name), cells)
    }
}
