//! Tables of statistics, in which one that is undefined shows its cause.

use std::ops::RangeBounds;

use shoal_assess::Score;

use super::common::row;
use crate::format::decimals;
use crate::page::{Cell, Table};
use crate::pages::lists::distinct;
use crate::pages::words::{Glossary, WHOLE_ASSESSMENT, capitalised};

pub const PASSED: &str = "✓ passed";
pub const FAILED: &str = "✗ failed";
/// How a score's note begins when it has no value because its test was not made.
const NOT_TESTED: &str = "not tested";

/// How one kind of score is shown.
#[derive(Clone, Copy)]
pub struct Statistic {
    /// As in [`Score::name`].
    pub name: &'static str,
    /// Its heading in a column, or its meaning in a list.
    pub words: &'static str,
    pub decimals: usize,
}

impl Statistic {
    pub const fn new(name: &'static str, words: &'static str, decimals: usize) -> Self {
        Self { name, words, decimals }
    }

    fn cell(self, score: &Score) -> Cell {
        let last_place = 0.1_f64.powi(self.decimals as i32);
        let text = match score.value {
            // A small p-value must not read as an impossible one.
            Some(value) if 0.0 < value && value < 0.5 * last_place => {
                format!("<{}", decimals(last_place, self.decimals))
            }
            Some(value) => decimals(value, self.decimals),
            None if score.note.starts_with(NOT_TESTED) => NOT_TESTED.to_owned(),
            None => "undefined".to_owned(),
        };
        Cell::Number(text)
    }
}

/// Whether a value lies in the accepted range; nothing if it is missing.
pub fn pass_or_fail(value: f64, accepted: impl RangeBounds<f64>) -> &'static str {
    if value.is_nan() {
        ""
    } else if accepted.contains(&value) {
        PASSED
    } else {
        FAILED
    }
}

/// The scores in one row of a table.
pub struct ScoresOfSubject<'a> {
    scores: Vec<&'a Score>,
}

impl ScoresOfSubject<'_> {
    fn find(&self, statistic: Statistic) -> Option<&Score> {
        self.scores.iter().copied().find(|score| score.name == statistic.name)
    }

    /// NaN if it is missing or undefined.
    pub fn value(&self, statistic: Statistic) -> f64 {
        self.find(statistic).and_then(|score| score.value).unwrap_or(f64::NAN)
    }

    fn cell(&self, statistic: Statistic) -> Cell {
        self.find(statistic).map_or(Cell::Number(String::new()), |score| statistic.cell(score))
    }
}

/// The design of a table that has a row for each series or variable, and a column for each statistic.
pub struct BySubject {
    pub caption: &'static str,
    /// The heading of the first column.
    pub subjects: &'static str,
    /// A statistic that no subject has is left out.
    pub columns: &'static [Statistic],
    /// Puts a row into words, for a further column.
    pub result: Option<fn(&ScoresOfSubject) -> &'static str>,
}

impl BySubject {
    /// `None` if none of the scores belongs in it.
    pub fn table(&self, all_scores: &[Score]) -> Option<Table> {
        self.table_naming(all_scores, str::to_owned)
    }

    /// The same, where the subjects are variables.
    pub fn table_of_variables(&self, glossary: Glossary, all_scores: &[Score]) -> Option<Table> {
        self.table_naming(all_scores, |name| glossary.symbol(name))
    }

    fn table_naming(&self, all_scores: &[Score], name_of: impl Fn(&str) -> String) -> Option<Table> {
        let is_wanted = |score: &&Score| self.columns.iter().any(|column| column.name == score.name);
        let scores: Vec<&Score> = all_scores.iter().filter(is_wanted).collect();
        let is_present = |column: &Statistic| scores.iter().any(|score| score.name == column.name);
        let columns: Vec<Statistic> = self.columns.iter().copied().filter(is_present).collect();
        let has_notes = scores.iter().any(|score| !score.note.is_empty());

        let mut header = vec![self.subjects];
        header.extend(columns.iter().map(|column| column.words));
        if self.result.is_some() {
            header.push("Result");
        }
        if has_notes {
            header.push("Notes");
        }

        let mut table = Table::new(self.caption, header);
        for subject in subjects(&scores) {
            let own = scores.iter().copied().filter(|score| score.subject == subject);
            let own = ScoresOfSubject { scores: own.collect() };

            let mut cells: Vec<Cell> = columns.iter().map(|&column| own.cell(column)).collect();
            if let Some(result) = self.result {
                cells.push(Cell::from(result(&own)));
            }
            if has_notes {
                cells.push(Cell::Text(notes(&own.scores)));
            }

            let name = if subject == WHOLE_ASSESSMENT { "All together".to_owned() } else { name_of(subject) };
            table = table.row(row(name, cells));
        }
        table.unless_empty()
    }
}

fn subjects<'a>(scores: &[&'a Score]) -> Vec<&'a str> {
    let mut subjects = distinct(scores.iter().map(|score| score.subject.as_str()));

    // With a single series, the row of all together would only repeat it.
    if subjects.len() == 2 {
        subjects.retain(|&subject| subject != WHOLE_ASSESSMENT);
    }
    subjects
}

/// The notes of some scores, each once, as sentences.
fn notes(scores: &[&Score]) -> String {
    let notes = distinct(scores.iter().map(|score| &score.note).filter(|note| !note.is_empty()));
    let sentences: Vec<String> = notes.into_iter().map(|note| capitalised(note) + ".").collect();
    sentences.join(" ")
}

/// A row for each of the scores that are present, with its meaning; `None` if none is.
pub fn listed(caption: &str, scores: &[Score], statistics: &[Statistic]) -> Option<Table> {
    let mut table = Table::new(caption, ["Statistic", "Meaning", "Value"]);

    for statistic in statistics {
        for score in scores.iter().filter(|score| score.name == statistic.name) {
            let mut name = score.name.to_owned();
            if score.subject != WHOLE_ASSESSMENT {
                name += &format!("[{}]", score.subject);
            }
            let meaning = format!("{}. {}", statistic.words, notes(&[score]));
            table = table.row(row(name, [Cell::Text(meaning), statistic.cell(score)]));
        }
    }
    table.unless_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MASE: Statistic = Statistic::new("mase", "MASE", 2);
    const DESIGN: BySubject = BySubject {
        caption: "",
        subjects: "Index",
        columns: &[MASE, Statistic::new("rmse", "RMSE", 1)],
        result: Some(|scores| pass_or_fail(scores.value(MASE), ..1.0)),
    };

    fn mase(subject: &str, value: Option<f64>, note: &str) -> Score {
        Score { name: MASE.name, subject: subject.into(), value, note: note.into() }
    }

    fn texts(table: &Table) -> Vec<Vec<&str>> {
        table.rows.iter().map(|row| row.iter().map(Cell::text).collect()).collect()
    }

    #[test]
    fn each_subject_has_its_value_or_the_cause_of_there_being_none() {
        let scores = [
            mase("A", None, "the index does not change"),
            mase("B", None, "not tested: too few years"),
            mase("C", Some(0.004), ""),
            mase("all", Some(1.0), ""),
        ];

        let table = DESIGN.table(&scores).unwrap();

        assert_eq!(table.header, ["Index", "MASE", "Result", "Notes"]);
        assert_eq!(
            texts(&table),
            [
                ["A", "undefined", "", "The index does not change."],
                ["B", "not tested", "", "Not tested: too few years."],
                ["C", "<0.01", PASSED, ""],
                ["All together", "1.00", FAILED, ""],
            ]
        );
    }

    #[test]
    fn a_single_series_is_not_repeated_and_no_scores_make_no_table() {
        let table = DESIGN.table(&[mase("A", Some(0.5), ""), mase("all", Some(0.5), "")]).unwrap();

        assert_eq!(texts(&table), [["A", "0.50", PASSED]]);
        assert!(DESIGN.table(&[]).is_none());
    }
}
