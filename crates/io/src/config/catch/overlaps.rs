//! Catch that counts twice: refused where that is plain, and warned of where it only seems so.

use crate::config::keys::file;
use crate::config::section::Section;
use crate::fault::{listed, quoted};
use crate::series::totals;

pub(super) fn refuse_total(section: &Section, columns: &[totals::Column]) -> Option<()> {
    let Some(total) = totals::exact_total(columns) else { return Some(()) };
    let problem = format!("column {} is the sum of the others, so the catch would count twice", quoted(total));
    section.refuse(file::FILE, problem, "name the fleets, or the total alone, with `columns = [...]`")
}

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
