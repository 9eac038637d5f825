//! A table of catch or of effort for SPiCT's model, in which each value is a sum over an interval of time.

use shoal_assess::spec::{IntervalSeries, IntervalValue};

use super::{columns, overlaps};
use crate::config::effort;
use crate::config::keys::{intervals, root, spict_errors, yearly};
use crate::config::opening::TableKeys;
use crate::config::section::{Section, all};
use crate::config::yearly_file::YearlyFile;
use crate::fault::{gather, joined, quoted};
use crate::series::totals;
use crate::{Cell, Fault, Series};

/// A month that is written to three decimals of a year is out by less than this.
const ROUNDING_OF_A_MONTH: f64 = 0.0007;

/// A warning lists so many times, which fill a line.
const NAMED_TIMES: usize = 8;

/// One series, which is the sum of a table's columns.
pub(super) struct IntervalTable {
    pub series: IntervalSeries,
    /// The columns that were summed.
    pub summed: Vec<String>,
    /// The columns of starts, lengths and factors.
    pub beside: Vec<String>,
}

/// A column of amounts, with the lengths and the factors in its rows.
struct Amounts {
    values: Series,
    lengths: Option<Series>,
    factors: Option<Series>,
}

impl IntervalTable {
    pub fn read(section: &Section) -> Option<Self> {
        section.one_of(&[intervals::TIME_COLUMN.name, yearly::YEAR_COLUMN.name]);
        let time_column = section.get(intervals::TIME_COLUMN);
        let length_column = section.get(intervals::INTERVAL_COLUMN);
        let factor_column =
            only_one(section, spict_errors::SD_FACTOR_COLUMNS.name, section.get(spict_errors::SD_FACTOR_COLUMNS));
        let name = only_one(section, yearly::NAMES.name, section.get(yearly::NAMES));
        let is_robust = section.get(spict_errors::ROBUST);
        let beside: Vec<String> =
            [&time_column, &length_column, &factor_column].into_iter().flatten().cloned().collect();

        let given = section.get(yearly::COLUMNS);
        let file = YearlyFile::along(section, section.open_as(TableKeys::MAIN), given.as_deref(), time_column)?;
        let all_series = series_in(&file, given, &beside)?;
        let summed: Vec<String> = all_series.iter().map(|series| series.name.clone()).collect();

        let companion = |column: &Option<String>, series| match column {
            Some(name) => file.companion(name, series).map(Some),
            None => Some(None),
        };
        let amounts = all(all_series.iter().map(|series| {
            let lengths = companion(&length_column, series)?;
            Some(Amounts { values: series.clone(), lengths, factors: companion(&factor_column, series)? })
        }))?;

        let own_name = if let [only] = &summed[..] { only.clone() } else { kind_of(section).to_owned() };
        let name = name.unwrap_or(own_name);
        let values = intervals_of(&file, &amounts, &name)?;
        Some(Self { series: IntervalSeries { name, values, is_robust }, summed, beside })
    }
}

fn kind_of(section: &Section) -> &'static str {
    if section.path == root::EFFORT.name { root::EFFORT.name } else { root::CATCH.name }
}

/// The one entry of a list that has an entry for each series elsewhere.
fn only_one(section: &Section, key: &str, given: Option<Vec<String>>) -> Option<String> {
    match &given?[..] {
        [only] => Some(only.clone()),
        _ => section.refuse(key, "SPiCT's model sums the columns into one series", "give one name, for the sum"),
    }
}

fn series_in(file: &YearlyFile, given: Option<Vec<String>>, taken: &[String]) -> Option<Vec<Series>> {
    let section = &file.section;
    let is_effort = kind_of(section) == root::EFFORT.name;
    let names = match given {
        Some(names) => names,
        None if is_effort => effort::default_columns(file, taken)?,
        None => columns::by_default(file, taken)?,
    };
    if names.is_empty() || is_effort && names.len() > 1 {
        let problem = format!("there are {} columns of {}", names.len(), kind_of(section));
        return section.refuse(
            yearly::COLUMNS,
            problem,
            format!("name one, such as `columns = [\"{}\"]`", kind_of(section)),
        );
    }

    let series = file.all_series(&names)?;
    if let Some(repeat) = (1..series.len()).find(|&at| series[..at].iter().any(|other| other.name == series[at].name)) {
        let problem = format!("{} would count twice", quoted(&series[repeat].name));
        return section.refuse(yearly::COLUMNS, problem, "use each column once");
    }
    if !is_effort && !section.has(yearly::COLUMNS) {
        columns::warn_of_other_roles(file, &series, &names);
    }
    Some(series)
}

/// The sum of the columns at each time at which one of them has a value.
fn sum_of(file: &YearlyFile, amounts: &[Amounts], name: &str) -> Option<Series> {
    let mut cells: Vec<Cell> = amounts.iter().flat_map(|own| own.values.observed()).map(|(cell, _)| *cell).collect();
    cells.sort_by(|a, b| a.time.total_cmp(&b.time));
    cells.dedup_by(|later, earlier| later.time == earlier.time);

    let value_at = |own: &Amounts, cell: &Cell| own.values.cell_at(cell.time).and_then(|own| own.value).unwrap_or(0.0);
    let parts: Vec<Vec<f64>> =
        amounts.iter().map(|own| cells.iter().map(|cell| value_at(own, cell)).collect()).collect();
    if amounts.len() > 1 {
        // In a sum, a code for no value would pass unseen.
        all(amounts.iter().map(|own| file.section.accept(file.check_amounts(&own.values))))?;
    }

    let columns: Vec<totals::Column> =
        amounts.iter().zip(&parts).map(|(own, catch)| totals::Column { name: &own.values.name, catch }).collect();
    overlaps::refuse_total(&file.section, &columns)?;
    overlaps::warn(&file.section, &columns);
    for own in amounts {
        warn_of_blanks(file, &own.values, &cells);
    }

    for (position, cell) in cells.iter_mut().enumerate() {
        cell.value = Some(parts.iter().map(|part| part[position]).sum());
    }
    Some(Series { name: name.to_owned(), cells })
}

/// Warns of the times of a sum at which one column is blank, though it last had a catch.
fn warn_of_blanks(file: &YearlyFile, column: &Series, sum: &[Cell]) {
    let mut last_catch = 0.0;
    let mut blanks = Vec::new();
    for cell in sum {
        match column.cell_at(cell.time).and_then(|own| own.value) {
            Some(catch) => last_catch = catch,
            None if last_catch > 0.0 => blanks.push(cell.time.to_string()),
            None => {}
        }
    }
    if !blanks.is_empty() {
        file.warn_of_blank_catch(column, &joined(blanks.into_iter(), ", ", NAMED_TIMES));
    }
}

fn intervals_of(file: &YearlyFile, amounts: &[Amounts], name: &str) -> Option<Vec<IntervalValue>> {
    let section = &file.section;
    let mut sum = sum_of(file, amounts, name)?;
    let usual_length = usual_length(&sum, section);
    let periods = file.yearly.periods();
    if periods.is_none() && amounts.iter().all(|own| own.lengths.is_none()) {
        warn_of_longer_intervals(file, &sum, usual_length);
    }
    file.drop_non_positive(&mut sum);

    if periods.is_none() && file.yearly.within_year_column().is_some() {
        let remedy =
            "give `time_column` decimal years, such as 1994.25; or give years, and seasons, quarters or months";
        return section.refuse(intervals::TIME_COLUMN, "a date does not say which interval its value covers", remedy);
    }

    let interval = |(cell, value): (&Cell, f64)| {
        let (start, own_length) = match periods.as_ref().map(|periods| periods[cell.row]) {
            Some(Some(period)) => (cell.time.floor() + period.start(), period.length()),
            Some(None) => (cell.time, 1.0),
            None => (cell.time, usual_length),
        };
        let length = beside(file, cell, amounts.iter().filter_map(|own| own.lengths.as_ref()), "interval")?;
        let factor = beside(file, cell, amounts.iter().filter_map(|own| own.factors.as_ref()), "factor")?;
        let length = on_month(length.unwrap_or(own_length));
        Ok(IntervalValue { start: on_month(start), length, value, sd_factor: factor.unwrap_or(1.0) })
    };
    section.accept(gather(sum.observed().map(interval)))
}

/// A time or a length, put on a whole number of months if it is one but for rounding. Otherwise the model's steps would fall
/// into the wrong intervals.
fn on_month(years: f64) -> f64 {
    let nearest = (years * 12.0).round() / 12.0;
    if nearest > 0.0 && (nearest - years).abs() < ROUNDING_OF_A_MONTH { nearest } else { years }
}

/// The length of an interval where nothing states it: a year between whole years, or else the smallest gap between starts.
fn usual_length(sum: &Series, section: &Section) -> f64 {
    let is_yearly = !section.has(intervals::TIME_COLUMN) && sum.cells.iter().all(|cell| cell.time.fract() == 0.0);
    if is_yearly {
        return 1.0;
    }
    let smallest_gap = sum.cells.windows(2).map(|pair| pair[1].time - pair[0].time).min_by(f64::total_cmp);
    smallest_gap.unwrap_or(1.0)
}

/// Warns where values follow each other at a steady pace that is slower than the usual one, as years do before quarters
/// begin. A single wide gap is only a missing value.
fn warn_of_longer_intervals(file: &YearlyFile, sum: &Series, usual_length: f64) {
    let usual_length = on_month(usual_length);
    for run in sum.cells.windows(3) {
        let gap = on_month(run[1].time - run[0].time);
        let next_gap = on_month(run[2].time - run[1].time);
        if gap == next_gap && gap >= 2.0 * usual_length {
            file.warn(&format!(
                "the values from {} on are {gap} years apart, but each is taken to cover only {usual_length}, the \
                 shortest gap; give each one's length with `interval_column`",
                run[0].time
            ));
            return;
        }
    }
}

/// What some `columns` of lengths or factors hold for a cell's time, if there are any. In a long table, each series has
/// its own, and they must agree.
fn beside<'a>(
    file: &YearlyFile,
    cell: &Cell,
    columns: impl Iterator<Item = &'a Series>,
    what: &str,
) -> Result<Option<f64>, Fault> {
    let mut common = None;
    for own in columns.filter_map(|column| column.cell_at(cell.time)) {
        match own.value {
            Some(value) if value > 0.0 && common.is_none_or(|earlier| earlier == value) => common = Some(value),
            Some(value) if value > 0.0 => {
                let problem = format!("the fleets that are summed at {} differ in their {what}", cell.time);
                return Err(file.fault_at(own, problem, "give them all the same"));
            }
            _ => {
                let problem = format!("the value at {} has no {what} above 0", cell.time);
                return Err(file.fault_at(own, problem, "fill it in, or empty that value"));
            }
        }
    }
    Ok(common)
}
