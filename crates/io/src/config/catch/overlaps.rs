//! The warning of catch that seems to count twice.

use crate::config::section::Section;
use crate::fault::{listed, quoted};
use crate::series::totals;

pub(super) fn warn(section: &Section, columns: &[totals::Column]) {
    for overlap in totals::overlaps(columns) {
        let relation = match overlap.parts[..] {
            [] => "seems to be a total".to_owned(),
            [original] => format!("repeats {}", quoted(original)),
            _ => format!("is the sum of {} in most years", listed(overlap.parts)),
        };
        section.warn(format!(
            "the catch {} {relation}, yet it is added to the rest, so catch may count twice; name each catch once \
             with `columns`",
            quoted(overlap.whole)
        ));
    }
}
