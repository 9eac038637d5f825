//! The `[catch]` tables.

use std::collections::BTreeSet;

use shoal_assess::spec::{CatchError, Effort, Fleet, Prior, Shared};

use super::distribution::Range;
use super::library::{YearlyFile, cell_at};
use super::model::Setup;
use super::section::{Limit, Section};
use super::selectivity::{self, Ages};
use crate::fault::{listed, quoted};
use crate::{Series, limits};

/// What a column of catches is called, in a file that holds indices too.
const CATCH_WORDS: [&str; 12] = [
    "catch", "landing", "yield", "removal", "harvest", "captura", "desembar", "capture", "prise", "debarq", "débarq",
    "fangst",
];

pub(super) struct Catches {
    pub first_year: i32,
    pub fleets: Vec<Fleet>,
    pub table_sizes: Vec<usize>,
    /// For each table, the columns that it uses.
    pub columns: Vec<Vec<String>>,
}

impl Catches {
    pub fn span(&self) -> (i32, i32) {
        (self.first_year, self.first_year + self.fleets[0].catch.len() as i32 - 1)
    }

    pub fn total(&self, year: i32) -> f64 {
        self.fleets.iter().filter_map(|fleet| fleet.catch.get((year - self.first_year) as usize)).sum()
    }
}

struct CatchTable<'a> {
    section: Section<'a>,
    file: YearlyFile<'a>,
    series: Vec<Series>,
    effort: Option<Series>,
    sdlog: Result<Prior, Series>,
}

pub(super) fn read(root: &Section, setup: &Setup, ages: Option<Ages>) -> Option<Catches> {
    let sections = root.tables("catch");
    if sections.is_empty() {
        return root.refuse("catch", "there are no catches", "add a `[catch]` table with `file = \"catch.csv\"`");
    }
    let tables: Vec<Option<CatchTable>> =
        sections.into_iter().map(|section| CatchTable::read(root, section, setup)).collect();
    let tables: Vec<CatchTable> = tables.into_iter().collect::<Option<_>>()?;
    let (first_year, last_year) = span(root, &tables)?;
    let mut fleets: Vec<Fleet> = Vec::new();
    for (group, table) in tables.iter().enumerate() {
        let names =
            table.file.names(&table.series, &fleets.iter().map(|fleet| fleet.name.as_str()).collect::<Vec<_>>())?;
        let selectivities = selectivity::read(&table.section, &names, ages, first_year)?;
        let yearly = |series: &Series| {
            (first_year..=last_year)
                .map(|year| cell_at(series, f64::from(year)).and_then(|cell| cell.value).unwrap_or(0.0))
                .collect::<Vec<f64>>()
        };
        for ((series, name), selectivity) in table.series.iter().zip(names).zip(selectivities) {
            let sdlog = match &table.sdlog {
                Ok(prior) => CatchError::Constant(Shared { group, prior: *prior }),
                Err(column) => CatchError::Yearly(yearly(column)),
            };
            let effort = table
                .effort
                .as_ref()
                .map(|effort| table.effort(root, &name, yearly(effort), &yearly(series), first_year));
            fleets.push(Fleet { name, catch: yearly(series), sdlog, effort, selectivity });
        }
    }
    if !fleets.iter().any(|fleet| fleet.catch.iter().any(|&catch| catch > 0.0)) {
        return root.refuse(
            "catch",
            "every catch is 0, so nothing tells the size of the stock",
            "check `columns` and the model's years",
        );
    }
    let used = |table: &CatchTable| {
        table
            .series
            .iter()
            .chain(&table.effort)
            .chain(table.sdlog.as_ref().err())
            .map(|series| series.name.clone())
            .collect()
    };
    Some(Catches {
        first_year,
        fleets,
        table_sizes: tables.iter().map(|table| table.series.len()).collect(),
        columns: tables.iter().map(used).collect(),
    })
}

impl<'a> CatchTable<'a> {
    fn read(root: &Section, section: Section<'a>, setup: &Setup) -> Option<Self> {
        let (columns, effort) =
            (section.texts("columns"), setup.choice.is_procean().then(|| section.text("effort")).flatten());
        let has_error = setup.has_variances() && (setup.choice.is_production() || effort.is_some());
        let sdlog_column = section
            .peek("sdlog")
            .filter(|node| has_error && node.number().is_none() && node.text().is_some())
            .and_then(|_| section.text("sdlog"));
        let prior = match section.peek("sdlog") {
            Some(node) if sdlog_column.is_none() && (has_error || node.number() == Some(0.0)) => {
                section.prior("sdlog", if effort.is_some() { Range::POSITIVE } else { Range::SPREAD })
            }
            None if has_error && effort.is_some() && setup.fit.is_some() => Some(section.default_flat("sdlog")),
            None if has_error && effort.is_some() => {
                section.default("sdlog", "its variance is inverse-gamma (2, 0.01)");
                Some(Prior::OnVariance(shoal_sampler::Family::InverseGamma { shape: 2.0, scale: 0.01 }.into()))
            }
            None if has_error => Some(Prior::Fixed(section.default("sdlog", 0.0))),
            _ => None,
        };
        let file = section.open_yearly("file", "sheet")?;
        let taken: Vec<String> = effort.iter().chain(&sdlog_column).cloned().collect();
        let columns = columns.or_else(|| default_columns(root, &section, &file, &taken))?;
        if columns.is_empty() || effort.is_some() && columns.len() > 1 {
            return section.refuse(
                "columns",
                if columns.is_empty() {
                    "there is no column of catch"
                } else {
                    "there are several columns of catch, and one of effort"
                },
                "name at least one; a fleet with `effort` takes a `[[catch]]` of its own",
            );
        }
        let read = |name: &String| file.series(name).filter(|series| is_sound(&file, series));
        let series: Vec<Option<Series>> = columns.iter().map(read).collect();
        let (effort, sdlog) = (effort.as_ref().map(read), sdlog_column.as_ref().map(read));
        let series: Vec<Series> = series.into_iter().collect::<Option<_>>()?;
        let (effort, sdlog) =
            (effort.map_or(Some(None), |read| read.map(Some))?, sdlog.map_or(Some(None), |read| read.map(Some))?);
        for cell in
            series.iter().flat_map(|series| &series.cells).filter(|cell| cell.value.is_some_and(|catch| catch > 0.0))
        {
            let lacks = |error: &&crate::Cell| error.value.is_none_or(|sd| sd == 0.0 && effort.is_some());
            if let Some(error) = sdlog.as_ref().and_then(|sdlog| cell_at(sdlog, cell.time)).filter(lacks) {
                file.fail_at(
                    error,
                    "this year has a catch but no error",
                    "fill in the cell, or give `sdlog` as one number",
                );
            }
        }
        if let Some(total) = total_column(&series) {
            return section.refuse(
                "file",
                format!("column {} is the sum of the others, so the catch would count twice", quoted(total)),
                "name the fleets, or the total alone, with `columns = [...]`",
            );
        }
        Some(Self { section, file, series, effort, sdlog: sdlog.map_or(Ok(prior.unwrap_or(Prior::Fixed(0.0))), Err) })
    }

    fn effort(&self, root: &Section, name: &str, values: Vec<f64>, catch: &[f64], first_year: i32) -> Effort {
        let years = |test: fn(f64, f64) -> bool| {
            let found =
                (first_year..).zip(values.iter().zip(catch)).filter(|(_, (effort, catch))| test(**effort, **catch));
            found.map(|(year, _)| year.to_string()).collect::<Vec<_>>().join(", ")
        };
        let (unobserved, removed) =
            (years(|effort, catch| effort > 0.0 && catch == 0.0), years(|effort, catch| effort == 0.0 && catch > 0.0));
        if !unobserved.is_empty() {
            self.section.warn(format!("{name} has effort but no catch in {unobserved}; the effort fishes, and the catch is taken as not observed"));
        }
        if !removed.is_empty() {
            self.section
                .warn(format!("{name} has catch but no effort in {removed}; that catch is removed at an even pace"));
        }
        if years(|effort, catch| effort * catch > 0.0).is_empty() {
            self.section.fail("effort", "no year has both catch and effort", "check the column, or remove `effort`");
        }
        let priors = root.table("priors");
        let q = self
            .section
            .prior("q", Range::POSITIVE)
            .or_else(|| priors.prior("q", Range::POSITIVE))
            .unwrap_or_else(|| priors.default_flat("q"));
        Effort { values, q, weight: self.section.number_or("weight", Limit::Positive, 1.0) }
    }
}

fn default_columns(root: &Section, section: &Section, file: &YearlyFile, taken: &[String]) -> Option<Vec<String>> {
    let all = file.other_series(taken);
    let named: Vec<String> = all
        .iter()
        .filter(|name| CATCH_WORDS.iter().any(|word| name.to_lowercase().starts_with(word)))
        .cloned()
        .collect();
    let found = listed(all.iter().map(String::as_str));
    if !root.tables("index").iter().any(|index| file.is_same(index)) {
        if !named.is_empty() && named.len() < all.len() {
            section.warn(format!(
                "the columns {found} are all summed as catch; name the right ones with `columns` if that is wrong"
            ));
        }
        Some(section.default("columns", all))
    } else if named.len() == 1 {
        Some(section.default("columns", named))
    } else {
        section.refuse(
            "columns",
            format!("the index shares this file, and it is not clear which of {found} is the catch"),
            "name it, such as `columns = [\"catch\"]`",
        )
    }
}

/// Whether every value belongs to a whole year and is not negative. What is not is reported.
fn is_sound(file: &YearlyFile, series: &Series) -> bool {
    if let Some(cell) = series.cells.first().filter(|_| series.cells.iter().all(|cell| cell.value == Some(cell.time))) {
        file.fail_at(cell, "this column holds the years", "name the column of catches");
        return false;
    }
    let mut sound = true;
    for cell in &series.cells {
        match cell.value {
            Some(_) if cell.time.fract() != 0.0 => file.fail_at(
                cell,
                format!("{} is not a whole year, and catch is yearly", cell.time),
                "sum the rows of each year into one",
            ),
            Some(value) if value < 0.0 => file.fail_at(
                cell,
                format!("{value} is negative"),
                format!("correct it; if it stands for no value, add `missing = [{value}]`"),
            ),
            _ => continue,
        }
        sound = false;
    }
    sound
}

/// The column that is the sum of two or more others, if there is one.
fn total_column(series: &[Series]) -> Option<&str> {
    let sum_at = |time: f64| series.iter().filter_map(|series| cell_at(series, time)?.value).sum::<f64>();
    let is_total = |own: &&Series| {
        let matches = |cell: &crate::Cell| {
            (2.0 * cell.value.unwrap_or(0.0) - sum_at(cell.time)).abs() <= 0.005 * sum_at(cell.time)
        };
        own.cells.len() > 2
            && 10 * own.cells.iter().filter(|cell| matches(cell)).count() >= 9 * own.cells.len()
            && own.cells.iter().any(|cell| cell.value > Some(0.0))
    };
    let called_total = |own: &&Series| own.name.to_lowercase().starts_with("total");
    series
        .iter()
        .filter(|own| series.len() > 2 || series.len() == 2 && called_total(own))
        .find(is_total)
        .map(|total| &total.name[..])
}

/// The model's first and last year.
fn span(root: &Section, tables: &[CatchTable]) -> Option<(i32, i32)> {
    let model = root.table("model");
    let all =
        || tables.iter().flat_map(|table| table.series.iter().chain(&table.effort)).flat_map(|series| &series.cells);
    let years: BTreeSet<i32> = all().filter(|cell| cell.value.is_some()).map(|cell| cell.time as i32).collect();
    let Some((&earliest, &latest)) = years.first().zip(years.last()) else {
        return root.refuse("catch", "the table has no values", "check `columns` and `missing`");
    };
    let within = Limit::Whole(earliest.into(), latest.into());
    let (first, last) = (
        model.number_or("first_year", within, earliest.into()) as i32,
        model.number_or("last_year", within, latest.into()) as i32,
    );
    if !(2..=limits::YEARS as i32).contains(&(last - first + 1)) {
        return model.refuse(
            "first_year",
            format!("the model would run from {first} to {last}"),
            format!("give it from 2 to {} years of catch", limits::YEARS),
        );
    }
    let empty_rows = all().map(|cell| cell.time as i32).min().map_or(0, |listed| earliest - listed);
    if empty_rows > 0 && !model.has("first_year") {
        root.warn(format!("the first {empty_rows} years have no catch value, so the model starts in {first}"));
    }
    let gaps: Vec<String> = (first..=last).filter(|year| !years.contains(year)).map(|year| year.to_string()).collect();
    if !gaps.is_empty() {
        let problem = format!("there is no catch for {}", listed(gaps.iter().map(String::as_str)).replace('`', ""));
        root.report(crate::Fault::new(
            tables[0].file.yearly.table().file(),
            problem,
            "give every year a catch, with 0 for no fishing, or start later with `model.first_year`",
        ));
    }
    Some((first, last))
}
