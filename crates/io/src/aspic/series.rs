//! The blocks of data, which both versions write alike.

use super::input::{Conditioning, Kind, Model, Objective, Row, Scale, Series, Timing};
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

/// Reads one block for each of the `scales`. All blocks cover the same consecutive years.
pub(super) fn read_series(lines: &mut Lines, model: Model, years: i64, scales: &[Scale]) -> Result<Vec<Series>, Fault> {
    let mut all: Vec<Series> = Vec::new();
    let mut first_year = None;
    for (number, &scale) in (1..).zip(scales) {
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
        all.push(Series { title, kind, scale, rows });
    }
    Ok(all)
}

fn read_row(line: &mut Line, year: i64, kind: Kind, model: Model) -> Result<Row, Fault> {
    let first = line.datum(if kind == Kind::EffortAndCatch { "the effort" } else { "the index value" })?;
    let catch = if kind.has_catch() { line.datum("the catch")? } else { None };
    let extra = match model.objective.row_extra() {
        Some(what) => line.datum(&format!("the row's {what}"))?,
        None => None,
    };

    // Catch over effort is the index, and catch over the index is the effort.
    let ratio = catch.zip(first).filter(|&(_, divisor)| divisor > 0.0).map(|(catch, divisor)| catch / divisor);
    let row = match kind {
        Kind::EffortAndCatch => Row { year, catch, effort: first, index: ratio, extra },
        Kind::CpueAndCatch | Kind::Index(_) | Kind::Biomass(_) => {
            Row { year, catch, effort: ratio, index: first, extra }
        }
    };
    check_row(line, &row, kind, model)?;
    Ok(row)
}

/// Refuses what ASPIC itself would.
fn check_row(line: &Line, row: &Row, kind: Kind, model: Model) -> Result<(), Fault> {
    const MARK_MISSING: &str = "write a negative number for a value that is missing";
    let refuse = |problem: &str, remedy: &str| Err(line.fault(problem, remedy));

    let is_half_zero = row.catch.zip(row.effort).is_some_and(|(catch, effort)| (catch == 0.0) != (effort == 0.0));
    if kind == Kind::EffortAndCatch && is_half_zero {
        return refuse("one of effort and catch is 0 and the other is not", MARK_MISSING);
    }
    if row.index == Some(0.0) {
        return refuse("the index is 0, which has no logarithm", MARK_MISSING);
    }
    if row.index.into_iter().chain(row.effort).any(f64::is_infinite) {
        return refuse("the ratio of the two values is too large", "check their exponents");
    }

    match model.conditioning {
        Conditioning::Catch if kind.has_catch() && row.catch.is_none() => {
            return refuse("the catch is missing, but YLD takes it as known", "give the catch, or 0 if there was none");
        }
        Conditioning::Effort if kind.has_catch() && row.effort.is_none() => {
            return refuse(
                "a value is missing, but EFT takes the effort as known",
                "give the value, or condition on YLD",
            );
        }
        Conditioning::Catch | Conditioning::Effort => {}
    }

    // A weight may be 0, but a CV may not.
    let has_extra = row.extra.is_some_and(|extra| extra > 0.0 || model.objective == Objective::WeightedSquares);
    if model.objective.row_extra().is_some() && row.index.is_some() && !has_extra {
        return refuse("the value has no weight or CV", "end the row with a positive number");
    }
    Ok(())
}
