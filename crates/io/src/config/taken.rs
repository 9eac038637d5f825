//! The one line that tells the user what was taken from the tables.

use super::catch::Catches;
use super::index::Indices;
use crate::fault::{joined, quoted};

/// The most series of each kind that the line names.
const SHOWN: usize = 12;

/// Such as "catch `trawl` + `pots`, 1990 to 2020; index `survey`, 2001 to 2019".
pub(super) fn line(catches: &Catches, indices: &Indices) -> String {
    let fleets = catches.tables.iter().flat_map(|table| &table.catches).map(|name| quoted(name));
    let summed = if catches.tables.iter().any(|table| table.had_parts) { ", summed by year" } else { "" };
    let span = catches.span;
    let mut catch = format!("catch {}{summed}, {} to {}", joined(fleets, " + ", SHOWN), span.first, span.last);
    if let Some(effort) = catches.by_interval.as_ref().and_then(|fishing| fishing.effort.as_ref()) {
        catch += &format!("; effort {}", quoted(&effort.series.name));
    }

    let each = indices.all.iter().zip(&indices.columns).filter_map(|(index, column)| {
        let first = index.observations.first()?;
        let last = index.observations.last()?;
        Some(format!("index {}, {} to {}", quoted(column), first.year, last.year))
    });
    if indices.all.is_empty() {
        format!("{catch}; no index")
    } else {
        format!("{catch}; {}", joined(each, "; ", SHOWN))
    }
}
