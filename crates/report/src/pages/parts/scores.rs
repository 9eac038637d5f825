//! Tables of statistics, in which one that is undefined shows its cause.

use std::ops::RangeBounds;

use shoal_assess::Score;

use super::{distinct, row};
use crate::format::decimals;
use crate::page::{Cell, Table};
use crate::pages::words::{capitalised, symbol};

/// A score's name, its heading or meaning, and its decimals.
pub type Shown = (&'static str, &'static str, usize);

/// Puts a row's values into words. They come in the order of the columns, with NaN for each that is missing.
pub type Reading = fn(&[f64]) -> &'static str;

/// Whether the value in one column lies in the accepted range; nothing if it is missing.
pub fn passed(values: &[f64], column: usize, accepted: impl RangeBounds<f64>) -> &'static str {
    let value = values.get(column).filter(|value| !value.is_nan());
    value.map_or("", |value| if accepted.contains(value) { "✓ passed" } else { "✗ failed" })
}

fn cell(score: &Score, places: usize) -> Cell {
    let least = 0.1_f64.powi(places as i32);
    Cell::Number(match score.value {
        Some(value) if 0.0 < value && value < 0.5 * least => format!("<{}", decimals(least, places)),
        Some(value) => decimals(value, places),
        None if score.note.starts_with("not tested") => "not tested".to_owned(),
        None => "undefined".to_owned(),
    })
}

/// The notes of some scores, each once, as sentences.
fn notes<'a>(scores: impl Iterator<Item = &'a Score>) -> String {
    let notes = distinct(scores.map(|score| &score.note).filter(|note| !note.is_empty()));
    notes.into_iter().map(|note| capitalised(note) + ".").collect::<Vec<_>>().join(" ")
}

/// A row for each subject and a column for each of the scores that are present; `None` if none is.
pub fn by_subject(
    caption: &str,
    subjects: &str,
    scores: &[Score],
    columns: &[Shown],
    reading: Option<Reading>,
) -> Option<Table> {
    let scores: Vec<&Score> = scores.iter().filter(|score| columns.iter().any(|shown| shown.0 == score.name)).collect();
    let present: Vec<&Shown> =
        columns.iter().filter(|shown| scores.iter().any(|score| shown.0 == score.name)).collect();
    let mut names = distinct(scores.iter().map(|score| score.subject.as_str()));
    if names.len() == 2 {
        names.retain(|&name| name != "all");
    }
    let has_notes = scores.iter().any(|score| !score.note.is_empty());
    let rows = names.iter().map(|&name| {
        let own = || scores.iter().copied().filter(move |score| score.subject == name);
        let find = |shown: &Shown| own().find(|score| score.name == shown.0);
        let values: Vec<f64> =
            columns.iter().map(|shown| find(shown).and_then(|score| score.value).unwrap_or(f64::NAN)).collect();
        let cells =
            present.iter().map(|shown| find(shown).map_or(Cell::Number(String::new()), |score| cell(score, shown.2)));
        let words = reading.map(|read| read(&values).into()).into_iter().chain(has_notes.then(|| notes(own()).into()));
        row(if name == "all" { "All together" } else { symbol(name) }, cells.chain(words))
    });
    let words = reading.map(|_| "Result").into_iter().chain(has_notes.then_some("Notes"));
    let header = [subjects].into_iter().chain(present.iter().map(|shown| shown.1)).chain(words);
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
        let table = by_subject("", "Index", &[score], &[("mase", "MASE", 2), ("rmse", "RMSE", 1)], None);
        let html = Page::new("").section(Section::new("").tables(table)).html();
        assert!(html.contains(">undefined<") && html.contains("The index does not change.") && !html.contains("RMSE"));
    }
}
