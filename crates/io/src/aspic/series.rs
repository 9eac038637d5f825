//! The blocks of data, which both versions write alike.

use super::input::{Conditioning, Kind, Model, Objective, Parameter, Row, Series, Timing};
use super::lines::{Line, Lines};
use crate::{Fault, limits};

const KINDS: [(&str, Kind); 8] = [
    ("CE", Kind::EffortAndCatch),
    ("CC", Kind::CpueAndCatch),
    ("I0", Kind::Index(Timing::Start)),
    ("I1", Kind::Index(Timing::Mean)),
    ("I2", Kind::Index(Timing::End)),
    ("B0", Kind::Biomass(Timing::Start)),
    ("B1", Kind::Biomass(Timing::Mean)),
    ("B2", Kind::Biomass(Timing::End)),
];

/// Reads one block for each pair of q and series weight. All blocks cover the same consecutive years.
pub(super) fn read_series(
    lines: &mut Lines,
    model: Model,
    years: i64,
    scales: &[(Parameter, f64)],
) -> Result<Vec<Series>, Fault> {
    let mut all: Vec<Series> = Vec::new();
    let mut first_year = None;
    for (number, &(q, weight)) in (1..).zip(scales) {
        let title = lines.value(&format!("the title of series {number}"), Line::title)?;
        let what = format!("the type of series {number}");
        let mut line = lines.next(&what)?;
        let kind = line.keyword(&what, &KINDS)?;
        if number == scales.len() && !kind.has_catch() && !all.iter().any(|series| series.kind.has_catch()) {
            return Err(line.fault("no series holds the catch", "give at least one series of type CE or CC"));
        }
        let mut rows = Vec::new();
        for offset in 0..years {
            let mut line = lines.next(&format!("row {} of {years} in series {number}", offset + 1))?;
            let allowed = first_year.map_or(0..=i64::from(limits::YEAR), |first| first + offset..=first + offset);
            let year = line.within("the year", allowed)?;
            first_year.get_or_insert(year);
            rows.push(read_row(&mut line, year, kind, model)?);
        }
        all.push(Series { title, kind, weight, q, rows });
    }
    Ok(all)
}

fn read_row(line: &mut Line, year: i64, kind: Kind, model: Model) -> Result<Row, Fault> {
    let first = line.datum(if kind == Kind::EffortAndCatch { "the effort" } else { "the index value" })?;
    let catch = if kind.has_catch() { line.datum("the catch")? } else { None };
    let extra = model.objective.row_extra().map(|what| line.datum(&format!("the row's {what}"))).transpose()?.flatten();
    let ratio = catch.zip(first).filter(|&(_, divisor)| divisor > 0.0).map(|(catch, divisor)| catch / divisor);
    let (effort, index) = if kind == Kind::EffortAndCatch { (first, ratio) } else { (ratio, first) };
    let row = Row { year, catch, effort, index, extra };
    match flaw(&row, kind, model) {
        Some((problem, remedy)) => Err(line.fault(problem, remedy)),
        None => Ok(row),
    }
}

/// What ASPIC itself would refuse in a row, and the remedy.
fn flaw(row: &Row, kind: Kind, model: Model) -> Option<(&'static str, &'static str)> {
    const MARK_MISSING: &str = "write a negative number for a value that is missing";
    let is_half_zero = row.catch.zip(row.effort).is_some_and(|(catch, effort)| (catch == 0.0) != (effort == 0.0));
    let has_extra = row.extra.is_some_and(|extra| extra > 0.0 || model.objective == Objective::WeightedSquares);
    if kind == Kind::EffortAndCatch && is_half_zero {
        Some(("one of effort and catch is 0 and the other is not", MARK_MISSING))
    } else if row.index == Some(0.0) {
        Some(("the index is 0, which has no logarithm", MARK_MISSING))
    } else if row.index.into_iter().chain(row.effort).any(f64::is_infinite) {
        Some(("the ratio of the two values is too large", "check their exponents"))
    } else if kind.has_catch() && model.conditioning == Conditioning::Catch && row.catch.is_none() {
        Some(("the catch is missing, but YLD takes it as known", "give the catch, or 0 if there was none"))
    } else if kind.has_catch() && model.conditioning == Conditioning::Effort && row.effort.is_none() {
        Some(("a value is missing, but EFT takes the effort as known", "give the value, or condition on YLD"))
    } else if model.objective.row_extra().is_some() && row.index.is_some() && !has_extra {
        Some(("the value has no weight or CV", "end the row with a positive number"))
    } else {
        None
    }
}
