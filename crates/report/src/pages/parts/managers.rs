//! The executive summary of the tuna commissions, and the table of all years.

use shoal_assess::Quantity;
use shoal_assess::executive::ExecutiveSummary;

use super::common::row;
use crate::format::{level, number, percent};
use crate::page::{Cell, Section, Table};
use crate::pages::results::{Results, TimeSeries};
use crate::pages::span::Span;

/// Catch, reference points, status and its chances, one to a row as in the summaries of IOTC and ICCAT.
pub fn executive_summary(results: &Results, summary: &ExecutiveSummary) -> Table {
    let glossary = results.glossary;
    let year = summary.year;
    let date = results.spec.status_date();
    let mut lines = vec![
        (results.name_of_last_catch(), number(summary.catch)),
        (glossary.mass(&format!("Mean catch, {}–{year}", summary.mean_since)), number(summary.mean_catch)),
    ];

    for &(quantity, figures) in &summary.estimates {
        let is_status = matches!(quantity, Quantity::BOverBmsy | Quantity::UOverUmsy | Quantity::Depletion);
        let when = if is_status { format!(" in {date}") } else { String::new() };
        lines.push((glossary.label(quantity) + &when, Span::from(figures).text()));
    }

    if let Some(quadrants) = summary.quadrants {
        let chances = [
            ("Overfished (B < Bmsy)", quadrants.overfished()),
            ("Overfishing (U > Umsy)", quadrants.overfishing()),
            ("Green quadrant: neither", quadrants.green),
            ("Yellow quadrant: overfished, no overfishing", quadrants.yellow),
            ("Orange quadrant: overfishing, not overfished", quadrants.orange),
            ("Red quadrant: both", quadrants.red),
        ];
        lines.extend(chances.map(|(event, chance)| (glossary.reworded(event), percent(chance))));
    }
    for (limit, chance) in &summary.limits {
        let side = glossary.reworded(&limit.safe_side());
        lines.push((format!("Safe side of {} ({side})", limit.name), percent(*chance)));
    }

    let mut caption =
        format!("Executive summary: each {}, with its {} in brackets.", results.centre_name, results.interval_name());
    if results.has_changing_productivity() {
        caption += " Productivity changes, and the reference points are the latest.";
    }
    if summary.quadrants.is_some() {
        caption += &format!(" The percentages are chances in {date}.");
    }
    Table::new(caption, ["Indicator", "Value"])
        .rows(lines.into_iter().map(|(name, text)| row(name, [Cell::Number(text)])))
}

/// Catch and status in every year.
pub fn all_years(results: &Results) -> Section {
    let wanted = [Quantity::Biomass, Quantity::BOverBmsy, Quantity::UOverUmsy];
    let columns: Vec<&TimeSeries> = wanted.into_iter().filter_map(|quantity| results.trajectory(quantity)).collect();
    let section = Section::new("All years");
    let Some(biomass) = columns.first() else { return section };

    let caption = format!(
        "Summary of the assessment: each {}, with any {} interval in brackets. Biomass is that at the start of the year.",
        results.centre_name,
        level(results.coverage)
    );
    let mut header = vec!["Year".to_owned(), results.glossary.mass("Catch")];
    header.extend(columns.iter().map(|series| results.glossary.label(&series.name)));

    let catches = results.spec.whole_catches();
    let mut table = Table::new(caption, header);
    for &year in &biomass.years {
        let catch = catches.get((year as i32 - results.spec.first_year) as usize);
        let mut cells = vec![Cell::from(catch.copied().unwrap_or(f64::NAN))];
        cells.extend(columns.iter().map(|series| Cell::Number(series.in_year(year).text())));
        table = table.row(row(year.to_string(), cells));
    }
    section.table(table)
}
