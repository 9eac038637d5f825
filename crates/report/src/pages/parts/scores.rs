//! Tables of statistics, in which one that is undefined shows its cause.

use shoal_assess::Score;

use super::{distinct, row};
use crate::format::decimals;
use crate::page::{Cell, Table};
use crate::pages::words::{capitalised, symbol};

/// A score's name, its heading or meaning, and its decimals.
pub type Shown = (&'static str, &'static str, usize);

fn cell(score: &Score, places: usize) -> Cell {
    let missing = if score.note.starts_with("not tested") { "not tested" } else { "undefined" };
    Cell::Number(score.value.map_or(missing.to_owned(), |value| decimals(value, places)))
}

/// The notes of some scores, each once, as sentences.
fn notes<'a>(scores: impl Iterator<Item = &'a Score>) -> String {
    let notes = distinct(scores.map(|score| &score.note).filter(|note| !note.is_empty()));
    notes.into_iter().map(|note| capitalised(note) + ".").collect::<Vec<_>>().join(" ")
}

/// A row for each subject and a column for each of the scores that are present; `None` if none is.
pub fn by_subject(caption: &str, subjects: &str, scores: &[Score], columns: &[Shown]) -> Option<Table> {
    let scores: Vec<&Score> = scores.iter().filter(|score| columns.iter().any(|shown| shown.0 == score.name)).collect();
    let columns: Vec<&Shown> =
        columns.iter().filter(|shown| scores.iter().any(|score| shown.0 == score.name)).collect();
    let mut names = distinct(scores.iter().map(|score| score.subject.as_str()));
    if names.len() == 2 {
        names.retain(|&name| name != "all");
    }
    let has_notes = scores.iter().any(|score| !score.note.is_empty());
    let rows = names.iter().map(|&name| {
        let own = || scores.iter().copied().filter(move |score| score.subject == name);
        let cells = columns.iter().map(|&&(column, _, places)| {
            own().find(|score| score.name == column).map_or("".into(), |score| cell(score, places))
        });
        row(
            if name == "all" { "All together" } else { symbol(name) },
            cells.chain(has_notes.then(|| notes(own()).into())),
        )
    });
    let header = [subjects].into_iter().chain(columns.iter().map(|shown| shown.1)).chain(has_notes.then_some("Notes"));
    (!scores.is_empty()).then(|| Table::new(caption, header).rows(rows))
}

/// A row for each of the scores that are present, with its meaning; `None` if none is.
pub fn listed(caption: &str, scores: &[Score], shown: &[Shown]) -> Option<Table> {
    let rows = shown.iter().flat_map(|&(name, meaning, places)| {
        scores.iter().filter(move |score| score.name == name).map(move |score| {
            let name = if score.subject == "all" { name.to_owned() } else { format!("{name}[{}]", score.subject) };
            row(name, [format!("{meaning}. {}", notes([score].into_iter())).into(), cell(score, places)])
        })
    });
    let rows: Vec<_> = rows.collect();
    (!rows.is_empty()).then(|| Table::new(caption, ["Statistic", "Meaning", "Value"]).rows(rows))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::page::{Page, Section};

    #[test]
    fn an_undefined_statistic_shows_its_cause() {
        let score = Score { name: "mase", subject: "A".into(), value: None, note: "the index does not change".into() };
        let table = by_subject("", "Index", &[score], &[("mase", "MASE", 2), ("rmse", "RMSE", 1)]);
        let html = Page::new("").section(Section::new("").tables(table)).html();
        assert!(html.contains(">undefined<") && html.contains("The index does not change.") && !html.contains("RMSE"));
    }
}
