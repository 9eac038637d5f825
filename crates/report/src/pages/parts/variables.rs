//! Tables of variables, each with its meaning.

use shoal_assess::posterior::Variable;

use super::row;
use crate::format::level;
use crate::page::{Cell, Table};
use crate::pages::results::{Results, Span, span, span_text, varies};
use crate::pages::words::{Glossary, capitalised};

/// The variables that managers act on, in the order shown.
pub const FOR_MANAGEMENT: [&str; 16] = [
    "B_Bmsy",
    "U_Umsy",
    "B_K",
    "B_current",
    "U_current",
    "MSY",
    "Bmsy",
    "Umsy",
    "Bmsy_K",
    "MSY_K",
    "catch_at_Umsy",
    "Btotal_Bmsy",
    "Btotal_msy",
    "SPR",
    "SPR_msy",
    "SPR_crash",
];

/// A further column: its heading, and its cell for each variable.
pub type Column<'a> = (&'a str, &'a dyn Fn(&str) -> Cell);

/// Status and reference points.
pub fn management(results: &Results, extra: Option<Column>) -> Option<Table> {
    let known = |name: &&str| results.variables.iter().find(|variable| variable.0 == *name);
    let caption = format!("Status and reference points. The last year is {}.", results.spec.last_year());
    of_results(&caption, results, FOR_MANAGEMENT.iter().filter_map(known), extra)
}

/// Every other variable.
pub fn parameters(results: &Results, extra: Option<Column>) -> Option<Table> {
    let others = results.variables.iter().filter(|variable| !FOR_MANAGEMENT.contains(&variable.0.as_str()));
    of_results("Parameters.", results, others, extra)
}

fn of_results<'a>(
    caption: &str,
    results: &Results,
    variables: impl Iterator<Item = &'a (String, Span)>,
    extra: Option<Column>,
) -> Option<Table> {
    let variables: Vec<_> = variables.map(|(name, span)| (name.as_str(), *span)).collect();
    table(caption, results.glossary, (results.centre, results.coverage), &variables, extra)
}

/// The medians and 95% intervals of some draws.
pub fn of_draws(caption: &str, glossary: Glossary, variables: &[Variable]) -> Option<Table> {
    let spans: Vec<_> =
        variables.iter().map(|variable| (&variable.name[..], span(&variable.summary.quantiles))).collect();
    table(caption, glossary, ("median", 0.95), &spans, None)
}

fn table(
    caption: &str,
    glossary: Glossary,
    (centre, coverage): (&str, f64),
    variables: &[(&str, Span)],
    extra: Option<Column>,
) -> Option<Table> {
    let varying = variables.iter().filter(|variable| varies(variable.1)).count();
    let shown = if varying > 0 { 3 } else { 1 };
    let headings = [capitalised(centre), format!("Lower {}", level(coverage)), format!("Upper {}", level(coverage))];
    let header = ["Quantity", "Meaning"].into_iter().chain(headings.iter().take(shown).map(String::as_str));
    let rows = variables.iter().map(|&(name, span)| {
        let values = if varies(span) { span } else { [span[0], f64::NAN, f64::NAN] };
        let cells =
            std::iter::once(glossary.meaning(name).into()).chain(values.into_iter().take(shown).map(Cell::from));
        row(glossary.label(name), cells.chain(extra.map(|(_, cell)| cell(name))))
    });
    let mut caption = caption.to_owned();
    if (1..variables.len()).contains(&varying) {
        caption += " A quantity with no limits is fixed, or has no interval of its own.";
    }
    if variables.iter().any(|variable| variable.1[0].is_nan()) {
        caption += " A quantity with no value is undefined, as MSY is when yield has no peak.";
    }
    (!variables.is_empty()).then(|| Table::new(caption, header.chain(extra.map(|extra| extra.0))).rows(rows))
}

/// Catch and status in each of the last years.
pub fn recent_years(results: &Results) -> Option<Table> {
    const YEARS: usize = 10;
    let courses: Vec<_> = ["B", "B_Bmsy", "U_Umsy"].into_iter().filter_map(|name| results.course(name)).collect();
    let labels = courses.iter().map(|course| results.glossary.label(&course.name));
    let header = ["Year".to_owned(), results.glossary.mass("Catch")].into_iter().chain(labels);
    let years = results.years().into_iter().zip(results.spec.total_catch());
    let rows = years.skip(results.spec.years().saturating_sub(YEARS)).map(|(year, catch)| {
        let spans = courses.iter().map(|course| {
            let span = course.years.iter().zip(&course.spans).find(|(known, _)| **known == year);
            span.map_or(f64::NAN.into(), |(_, span)| Cell::Number(span_text(*span)))
        });
        row(year.to_string(), std::iter::once(catch.into()).chain(spans))
    });
    let caption = format!("The last years: each {}, with any {} in brackets.", results.centre, results.interval());
    (!courses.is_empty()).then(|| Table::new(caption, header).rows(rows))
}
