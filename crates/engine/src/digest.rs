//! The main findings as a few lines of plain text.

use std::fmt::Display;

use shoal_assess::checks::Item;
use shoal_assess::executive::ExecutiveSummary;
use shoal_assess::posterior::Variable;
use shoal_assess::projection::{Aim, Projection};
use shoal_assess::{Coverage, Quantity};
use shoal_io::Frame;
use shoal_io::stored::SavedFolder;
use shoal_report::{level, number, percent};

use crate::wording;

/// The variables that a digest shows, of those that a model has.
pub(crate) const MAIN_VARIABLES: [Quantity; 11] = [
    Quantity::R,
    Quantity::K,
    Quantity::M,
    Quantity::Steepness,
    Quantity::Msy,
    Quantity::Bmsy,
    Quantity::Umsy,
    Quantity::Depletion,
    Quantity::BOverBmsy,
    Quantity::UOverUmsy,
    Quantity::CatchAtUmsy,
];

/// The place of the median among the five quantiles of a summary.
pub(crate) const MEDIAN: usize = 2;

/// One very long name must not push every other row off the screen.
const WIDEST_COLUMN: usize = 80;

pub(crate) fn is_main(variable: &str) -> bool {
    MAIN_VARIABLES.iter().any(|quantity| quantity.name() == variable)
}

/// One variable in the table of a posterior. A diagnostic that is undefined is NaN.
struct PosteriorRow<'a> {
    name: &'a str,
    median: f64,
    lower: f64,
    upper: f64,
    rhat: f64,
    ess: f64,
}

#[derive(Default)]
pub(crate) struct Digest(String);

impl Digest {
    pub fn line(&mut self, text: impl Display) {
        self.0 += &format!("{text}\n");
    }

    /// A line with an empty one below it.
    pub fn heading(&mut self, text: impl Display) {
        self.line(text);
        self.line("");
    }

    /// The first column is set to the left, and the others to the right.
    pub fn table(&mut self, header: &[&str], body: impl IntoIterator<Item = Vec<String>>) {
        let mut rows = vec![header.iter().map(|&name| name.to_owned()).collect::<Vec<_>>()];
        rows.extend(body);

        let mut widths = vec![0; header.len()];
        for row in &rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.chars().count().clamp(*width, WIDEST_COLUMN);
            }
        }

        for row in &rows {
            let mut line = String::new();
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                line += &if column == 0 { format!("  {cell:width$}") } else { format!("  {cell:>width$}") };
            }
            self.line(line.trim_end());
        }
        self.line("");
    }

    /// The main rows of a `summary.csv`.
    pub fn summary(&mut self, summary: &Frame) {
        let rows = main_rows(summary).map(|row| PosteriorRow {
            name: name(summary, row),
            median: cell(summary, "q50", row),
            lower: cell(summary, "q2.5", row),
            upper: cell(summary, "q97.5", row),
            rhat: cell(summary, "rhat", row),
            ess: cell(summary, "ess_bulk", row),
        });
        self.posterior(rows, Coverage::USUAL);
    }

    /// The same from the draws, with intervals of any coverage.
    pub fn variables(&mut self, variables: &[Variable], coverage: Coverage) {
        let shown = variables.iter().filter(|variable| is_main(&variable.name));
        let rows = shown.map(|Variable { name, draws, summary }| {
            let is_in_summary = coverage == Coverage::USUAL || summary.constant;
            let [lower, _, median, _, upper] =
                if is_in_summary { summary.quantiles } else { coverage.quantiles(draws) };
            let [rhat, ess] = [summary.rhat, summary.ess_bulk].map(|value| value.unwrap_or(f64::NAN));
            PosteriorRow { name: name.as_str(), median, lower, upper, rhat, ess }
        });
        self.posterior(rows, coverage);
    }

    /// A variable that is fixed has only its value.
    fn posterior<'a>(&mut self, rows: impl Iterator<Item = PosteriorRow<'a>>, coverage: Coverage) {
        let rows = rows.map(|PosteriorRow { name, median, lower, upper, rhat, ess }| {
            let mut cells = vec![name.to_owned(), number(median)];
            if lower != upper {
                cells.extend([number(lower), number(upper), decimals(rhat, 3), decimals(ess, 0)]);
            }
            cells
        });
        let [lower, _, _, _, upper] = coverage.probabilities().map(level);
        self.table(&["", "median", &lower, &upper, "R-hat", "ESS"], rows);
    }

    /// The chance of each of the user's limits.
    pub fn limits(&mut self, summary: &ExecutiveSummary) {
        for (limit, chance) in &summary.limits {
            let side = limit.safe_side();
            self.line(format_args!("The chance of the safe side of {} ({side}) is {}.", limit.name, percent(*chance)));
        }
    }

    /// The main rows of an `estimates.csv`. `coverage` is that of its intervals, such as `95%`.
    pub fn estimates(&mut self, estimates: &Frame, coverage: &str) {
        let is_shown = |variable: &str| is_main(variable) || variable == Quantity::Resilience.name();
        let rows = (0..estimates.rows()).filter(|&row| is_shown(name(estimates, row))).map(|row| {
            let mut cells = vec![name(estimates, row).to_owned()];
            for column in ["estimate", "se", "lower", "upper"] {
                let value = cell(estimates, column, row);
                cells.push(if value.is_nan() { String::new() } else { number(value) });
            }
            cells
        });
        let [lower, upper] = ["lower", "upper"].map(|side| format!("{side} {coverage}"));
        self.table(&["", "estimate", "se", lower.trim_end(), upper.trim_end()], rows);
    }

    /// The first and the last year of each scenario, its largest share of capped draws, and the answer to the goal.
    pub fn projection(&mut self, projection: &Projection, units: &str) {
        let first = projection.plan.first_year;
        let last = projection.plan.last_year;

        let mut rows = Vec::new();
        for outlook in &projection.outlooks {
            let Some(start) = outlook.years.iter().find(|year| year.year == first) else { continue };
            let Some(end) = outlook.years.last() else { continue };
            rows.push(vec![
                outlook.scenario.name(),
                number(start.advised_catch()),
                number(end.b_bmsy[MEDIAN]),
                percent(end.chance(Aim::Green)),
                percent(outlook.years.iter().map(|year| year.capped).fold(0.0, f64::max)),
            ]);
        }
        if !rows.is_empty() {
            let header =
                ["scenario", &format!("catch {first}"), &format!("B/Bmsy {last}"), &format!("green {last}"), "capped"];
            self.table(&header, rows);
        }
        if let Some(sentence) = wording::goal(projection, units) {
            self.line(sentence);
        }
    }

    /// Each check that was made, with the failures first, and a count of the others.
    pub fn checklist(&mut self, items: &[Item]) {
        let count = |result| items.iter().filter(|item| item.passed == result).count();
        let untested = match count(None) {
            0 => String::new(),
            untested => format!(", {untested} not tested"),
        };
        self.line(format_args!("Checks: {} failed, {} passed{untested}.", count(Some(false)), count(Some(true))));

        for item in Item::failures_first(items) {
            match item.passed {
                Some(false) => {
                    self.line(format_args!("  FAILED  {}. {}", item.name, item.finding));
                    self.line(format_args!("          {}", item.meaning));
                    self.line(format_args!("          Try: {}", item.next_step));
                }
                Some(true) => self.line(format_args!("  passed  {}", item.name)),
                None => {}
            }
        }
        self.line("");
    }

    pub fn finish(self) -> String {
        self.0
    }
}

/// The digest of results that come from a folder.
pub(crate) fn of_saved(saved: &SavedFolder) -> String {
    let manifest = saved.manifest();
    let mut digest = Digest::default();
    digest.heading(format_args!("{}: the results of `shoal {}`", manifest.title, manifest.command));

    if let Ok(summary) = saved.table("summary.csv") {
        digest.summary(&summary);
    } else if let Ok(estimates) = saved.table("estimates.csv") {
        let coverage = manifest.config["fit"]["interval"].as_f64().map(level);
        digest.estimates(&estimates, &coverage.unwrap_or_default());
    }
    digest.finish()
}

fn main_rows(table: &Frame) -> impl Iterator<Item = usize> {
    (0..table.rows()).filter(|&row| is_main(name(table, row)))
}

fn name(table: &Frame, row: usize) -> &str {
    table.column("variable").map_or("", |column| column.text(row))
}

fn cell(table: &Frame, column: &str, row: usize) -> f64 {
    table.column(column).map_or(f64::NAN, |column| column.number(row))
}

/// Empty for a value that is undefined.
pub(crate) fn decimals(value: f64, digits: usize) -> String {
    if value.is_nan() { String::new() } else { format!("{value:.digits$}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_set_to_the_left_and_numbers_to_the_right() {
        let mut digest = Digest::default();
        let row = |cells: &[&str]| cells.iter().map(|&cell| cell.to_owned()).collect();
        digest.table(&["", "median", "ESS"], [row(&["Umsy", "0.1", "9000"]), row(&["m", "2"])]);
        assert_eq!(digest.finish(), "        median   ESS\n  Umsy     0.1  9000\n  m          2\n\n");
    }
}
