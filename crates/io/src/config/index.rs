//! The `[index]` tables.

use shoal_assess::spec::{Index, Observation, Prior, Shared, Timing};
use shoal_model::Step;

use super::catch::Catches;
use super::distribution::{Range, sdlog_from_cv};
use super::library::{YearlyFile, cell_at};
use super::model::Setup;
use super::section::{Limit, Section};
use super::selectivity::{self, Ages};
use crate::fault::quoted;
use crate::{Cell, Series};

/// The indices, and how many each table gave.
pub(super) fn read(
    root: &Section,
    setup: &Setup,
    catches: Option<&Catches>,
    ages: Option<Ages>,
) -> Option<(Vec<Index>, Vec<usize>)> {
    let (mut indices, mut sizes, mut whole) = (Vec::new(), Vec::new(), true);
    for section in root.tables("index") {
        let found = IndexTable::new(root, &section, setup).read(catches, ages, &indices);
        whole &= found.is_some();
        sizes.extend(found.as_ref().map(Vec::len));
        indices.extend(found.into_iter().flatten());
    }
    whole.then_some((indices, sizes))
}

/// The options of one table, which are read before its file so that their faults do not wait on the file's.
struct IndexTable<'a> {
    root: &'a Section<'a>,
    section: &'a Section<'a>,
    columns: Option<Vec<String>>,
    /// The columns of errors, and whether they are coefficients of variation.
    error_columns: Option<(Vec<String>, bool)>,
    has_error_file: bool,
    weight_columns: Option<Vec<String>>,
    time_column: Option<String>,
    timing: Timing,
    fixed_sd: f64,
    weight: f64,
    q: (Prior, bool),
    sd: (Prior, bool),
    normal_errors: bool,
    numbers: bool,
}

/// The columns that go with one index.
struct Companions<'a> {
    errors: Option<(&'a YearlyFile<'a>, Series)>,
    weights: Option<Series>,
    times: Option<&'a Series>,
}

impl<'a> IndexTable<'a> {
    fn new(root: &'a Section<'a>, section: &'a Section<'a>, setup: &Setup) -> Self {
        let (priors, variances, aspm) = (root.table("priors"), setup.has_variances(), setup.choice.is_aspm());
        let normal_errors = aspm && section.word("errors") == "normal";
        let default_sd = || match setup.fit {
            Some(_) => priors.default_flat("index_sd"),
            None if normal_errors => section
                .refuse(
                    "errors",
                    "normal errors are in the units of the index, so they have no default",
                    "give this table an `index_sd`",
                )
                .unwrap_or(Prior::Flat),
            None => priors.default_variance("index_variance", 2.0),
        };
        let sd = variances.then(|| {
            (
                section.spread("index").or_else(|| priors.spread("index")).unwrap_or_else(default_sd),
                section.switch("share_sd"),
            )
        });
        let q = section
            .prior("q", Range::POSITIVE)
            .or_else(|| priors.prior("q", Range::POSITIVE))
            .unwrap_or_else(|| priors.default_flat("q"));
        let error_key = section.one_of(&["se_columns", "cv_columns"]).filter(|_| variances);
        section.one_of(&["timing", "time_column"]);
        let timing = match section.take("timing") {
            Some(node) if node.text().is_some_and(|text| text.trim().eq_ignore_ascii_case("mean")) => Timing::Mean,
            Some(node) => {
                Timing::At(node.number().filter(|fraction| (0.0..=1.0).contains(fraction)).unwrap_or_else(|| {
                    section
                        .refuse("timing", "this is no time of year", "give a fraction from 0 to 1, or \"mean\"")
                        .unwrap_or(0.0)
                }))
            }
            None if section.has("time_column") => Timing::At(0.0),
            None if setup.choice.step == Step::Discrete => Timing::At(section.default("timing", 0.0)),
            None => (section.default("timing", "mean"), Timing::Mean).1,
        };
        Self {
            root,
            section,
            columns: section.texts("columns"),
            error_columns: error_key.and_then(|key| Some((section.texts(key)?, key == "cv_columns"))),
            has_error_file: variances && section.has("se_file"),
            weight_columns: section.texts("weight_columns"),
            time_column: section.text("time_column"),
            timing,
            fixed_sd: if variances { section.number_or("fixed_sd", Limit::NotNegative, 0.0) } else { 0.0 },
            weight: section.number_or("weight", Limit::Positive, 1.0),
            q: (q, section.switch("share_q")),
            sd: sd.unwrap_or((Prior::Fixed(1.0), false)),
            normal_errors,
            numbers: aspm && section.word("measure") == "numbers",
        }
    }

    fn read(&self, catches: Option<&Catches>, ages: Option<Ages>, earlier: &[Index]) -> Option<Vec<Index>> {
        let section = self.section;
        let (file, error_file) = (
            section.open_yearly("file", "sheet"),
            self.has_error_file.then(|| section.open_yearly("se_file", "se_sheet")),
        );
        let (file, error_file) = (file?, error_file.map_or(Some(None), |file| file.map(Some))?);
        let columns = self.columns.clone().or_else(|| self.default_columns(&file, catches?))?;
        if columns.is_empty() {
            return section.refuse(
                "columns",
                "there is no column of index values",
                "name one, such as `columns = [\"cpue\"]`",
            );
        }
        let series: Vec<Option<Series>> = columns.iter().map(|name| file.series(name)).collect();
        let series: Vec<Series> = series.into_iter().collect::<Option<_>>()?;
        let positive = all_positive(&file, &series);
        if self.columns.is_none()
            && let Some(fleets) = fleets_among(&series, catches?)
        {
            return section.refuse(
                "columns",
                format!("{fleets} add up to the catch, and so are no indices"),
                "name the indices, such as `columns = [\"cpue\"]`",
            );
        }
        // The catches of a fleet with effort are a fitted series too.
        let fleets = catches
            .iter()
            .flat_map(|catches| &catches.fleets)
            .filter(|fleet| fleet.effort.is_some())
            .map(|fleet| &fleet.name[..]);
        let names =
            file.names(&series, &earlier.iter().map(|index| &index.name[..]).chain(fleets).collect::<Vec<_>>())?;
        let source = error_file.as_ref().unwrap_or(&file);
        let error_columns = self
            .error_columns
            .clone()
            .map(|given| given.0)
            .or_else(|| Some(self.matching_errors(error_file.as_ref()?, &columns)));
        for (key, list) in [("se_columns", &error_columns), ("weight_columns", &self.weight_columns)] {
            if let Some(list) = list.as_ref().filter(|list| list.len() != columns.len()) {
                return section.refuse(
                    key,
                    format!("there are {} of these columns for {} indices", list.len(), columns.len()),
                    "name one for each index, in the order of `columns`",
                );
            }
        }
        let times = self.time_column.as_ref().map_or(Some(None), |name| file.series(name).map(Some))?;
        let span = catches.filter(|_| positive)?.span();
        let selectivities = selectivity::read(section, &names, ages, span.0)?;
        let mut indices = Vec::new();
        for (number, ((series, name), selectivity)) in series.iter().zip(names).zip(selectivities).enumerate() {
            let beside = |file: &YearlyFile, list: &Option<Vec<String>>| {
                list.as_ref().map_or(Some(None), |list| file.series(&list[number]).map(Some))
            };
            let companions = Companions {
                errors: beside(source, &error_columns)?.map(|errors| (source, errors)),
                weights: beside(&file, &self.weight_columns)?,
                times: times.as_ref(),
            };
            let observations = self.observations(&file, series, &companions, span);
            let shared = |(prior, shares): (Prior, bool)| Shared {
                group: earlier.len() + if shares { 0 } else { indices.len() },
                prior,
            };
            if observations.is_empty() {
                section.warn(format!("{name} has no values from {} to {}, and is left out", span.0, span.1));
            } else {
                indices.push(Index {
                    name,
                    observations,
                    q: shared(self.q),
                    sd: shared(self.sd),
                    normal_errors: self.normal_errors,
                    numbers: self.numbers,
                    selectivity,
                });
            }
        }
        if indices.is_empty() {
            return section.refuse(
                "file",
                format!("this table has no index value from {} to {}", span.0, span.1),
                "check its years, `columns` and `missing`, or remove the table",
            );
        }
        Some(indices)
    }

    fn default_columns(&self, file: &YearlyFile, catches: &Catches) -> Option<Vec<String>> {
        let catch_tables = self.root.tables("catch");
        let of_catch = catch_tables
            .iter()
            .zip(&catches.columns)
            .filter(|(table, _)| file.is_same(table))
            .flat_map(|(_, columns)| columns);
        let errors = self.error_columns.iter().filter(|_| !self.has_error_file).flat_map(|errors| &errors.0);
        let taken: Vec<String> = of_catch
            .chain(errors)
            .chain(self.weight_columns.iter().flatten())
            .chain(&self.time_column)
            .cloned()
            .collect();
        let columns = file.other_series(&taken);
        let doubtful = |name: &&String| {
            let follows_index = |(stem, last): (&str, &str)| {
                is_no_index(last) && (last.len() > 2 || columns.iter().any(|other| other == stem))
            };
            name.split(|c: char| !c.is_alphabetic()).next().is_some_and(is_no_index)
                || name.rsplit_once(['_', '.', ' ']).is_some_and(follows_index)
        };
        if let Some(name) = columns.iter().find(doubtful) {
            self.section.warn(format!(
                "column {} is read as an index; name the indices with `columns` if it is not one",
                quoted(name)
            ));
        }
        Some(self.section.default("columns", columns))
    }

    /// The columns of a file of errors: those with the indices' names, or else all in their order.
    fn matching_errors(&self, file: &YearlyFile, columns: &[String]) -> Vec<String> {
        let found = file.other_series(&[]);
        let by_name = columns.iter().any(|name| found.iter().any(|known| known.to_lowercase() == name.to_lowercase()));
        self.section.default("se_columns", if by_name { columns.to_vec() } else { found })
    }

    fn observations(
        &self,
        file: &YearlyFile,
        series: &Series,
        companions: &Companions,
        (first, last): (i32, i32),
    ) -> Vec<Observation> {
        let decimal_years = series.cells.iter().find(|cell| cell.value.is_some() && cell.time.fract() != 0.0);
        if let Some(cell) = decimal_years.filter(|_| self.section.has("timing")) {
            file.fail_at(
                cell,
                format!("the year {} has a time of its own", cell.time),
                "remove `timing`, or use whole years",
            );
        }
        // A value after the last catch counts, unless the user has cut the data there.
        let latest = last + i32::from(!self.root.table("model").has("last_year"));
        let (mut observations, mut outside) = (Vec::new(), 0);
        for (cell, value) in series.cells.iter().filter_map(|cell| Some((cell, cell.value?))) {
            let time = companions.times.map_or(Some(cell.time), |times| beside(file, cell, times, "time"));
            let Some(time) = time else { continue };
            if (time - cell.time).abs() >= 2.0 {
                file.fail_at(
                    cell,
                    format!("its time, {time}, is not in or next to the year {}", cell.time),
                    "give `time_column` decimal years, such as 1994.5",
                );
            } else if !(first..=latest).contains(&(time.floor() as i32)) {
                outside += 1;
            } else {
                let timing = if companions.times.is_some() || decimal_years.is_some() {
                    Timing::At(time.fract())
                } else {
                    self.timing
                };
                observations.extend(self.observation(file, (cell, value), companions, (time.floor() as i32, timing)));
            }
        }
        if outside > 0 {
            self.section.warn(format!(
                "{outside} value{} of {} outside the model's years, {first} to {last}, left out",
                if outside == 1 { "" } else { "s" },
                series.name
            ));
        }
        observations.sort_by(|a: &Observation, b| a.time().total_cmp(&b.time()));
        observations
    }

    fn observation(
        &self,
        file: &YearlyFile,
        (cell, value): (&Cell, f64),
        companions: &Companions,
        (year, timing): (i32, Timing),
    ) -> Option<Observation> {
        let error = match &companions.errors {
            Some((source, errors)) => beside_in(file, source, cell, errors, "standard error")?,
            None => 0.0,
        };
        let error = match self.error_columns {
            Some((_, true)) if self.normal_errors => error * value,
            Some((_, true)) => sdlog_from_cv(error),
            _ => error,
        };
        let (variance, weight) = (
            error * error + self.fixed_sd * self.fixed_sd,
            companions.weights.as_ref().map_or(Some(1.0), |weights| beside(file, cell, weights, "weight"))?,
        );
        if variance == 0.0 && self.sd.0.is_zero() {
            self.section.fail(
                "",
                "with `index_sd = 0`, some values have no error at all",
                "add `fixed_sd` or standard errors above 0",
            );
        }
        (weight > 0.0).then_some(Observation { year, timing, value, variance, weight: weight * self.weight })
    }
}

/// The names of columns side by side that add up to the catch, if there are such.
fn fleets_among(series: &[Series], catches: &Catches) -> Option<String> {
    let adds_up = |columns: &&[Series]| {
        let sum = |year: i32| columns.iter().filter_map(|column| cell_at(column, year.into())?.value).sum::<f64>();
        (catches.span().0..=catches.span().1)
            .all(|year| (sum(year) - catches.total(year)).abs() <= 0.005 * catches.total(year))
    };
    let found = (1..=series.len()).flat_map(|count| series.windows(count)).find(adds_up)?;
    Some(crate::fault::listed(found.iter().map(|column| column.name.as_str())))
}

/// Whether a word in a column's name suggests that it holds something else than an index.
fn is_no_index(word: &str) -> bool {
    ["se", "cv", "sd", "effort", "catch", "landings"].contains(&word.to_lowercase().as_str())
}

fn beside(file: &YearlyFile, cell: &Cell, other: &Series, what: &str) -> Option<f64> {
    beside_in(file, file, cell, other, what)
}

/// The value of another column that an index value needs.
fn beside_in(file: &YearlyFile, source: &YearlyFile, cell: &Cell, other: &Series, what: &str) -> Option<f64> {
    let remedy =
        format!("give it a {what} of 0 or more, or empty the index value; columns pair up in the order of `columns`");
    match cell_at(other, cell.time) {
        Some(Cell { value: Some(value), .. }) if *value >= 0.0 => return Some(*value),
        Some(own) => source.fail_at(own, format!("the index has a value in {}, but no {what}", cell.time), remedy),
        None => file.fail_at(
            cell,
            format!("this value has no {what}: {} has no row for {}", source.yearly.table().file(), cell.time),
            remedy,
        ),
    }
    None
}

/// Reports the first value of each index that has no logarithm, with the `missing` that would cover them all.
fn all_positive(file: &YearlyFile, series: &[Series]) -> bool {
    let bad = |series: &'_ Series| {
        series
            .cells
            .iter()
            .filter_map(|cell| Some((*cell, cell.value.filter(|&value| value <= 0.0)?)))
            .collect::<Vec<_>>()
    };
    let mut codes: Vec<f64> = series.iter().flat_map(bad).map(|(_, value)| value).collect();
    codes.sort_by(|a, b| b.total_cmp(a));
    codes.dedup();
    let list = codes.iter().take(6).map(f64::to_string).collect::<Vec<_>>().join(", ");
    for cells in series.iter().map(bad) {
        if let Some((cell, value)) = cells.first() {
            let more =
                if cells.len() > 1 { format!(" (and so in {} more rows)", cells.len() - 1) } else { String::new() };
            file.fail_at(
                cell,
                format!("the index is {value}, which has no logarithm{more}"),
                format!("if that stands for no observation, empty the cell or add `missing = [{list}]`"),
            );
        }
    }
    codes.is_empty()
}
