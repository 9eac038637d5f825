//! The `[index]` tables, and `[effort]` where it is a series that sees effort.

mod columns;
mod observations;
mod options;
mod sharing;

use std::collections::HashMap;

use shoal_assess::spec::{Index, Shared};

use self::observations::{IndexColumns, require_positive};
use self::options::Options;
use super::catch::Catches;
use super::keys::{ModelType, file, index, root, spict_errors, yearly};
use super::opening::TableKeys;
use super::record::SeriesTable;
use super::section::{Section, all};
use super::selectivity::AtAge;
use super::setup::Setup;
use super::yearly_file::YearlyFile;
use super::{effort, selectivity};
use crate::{Series, Yearly};

#[derive(Default)]
pub(super) struct Indices {
    pub all: Vec<Index>,
    /// The column of each, which is its name unless `names` gives another.
    pub columns: Vec<String>,
    /// The tables that gave them, in order.
    pub tables: Vec<SeriesTable>,
}

/// The tables that one `[index]` names, and the columns in them that go with each index.
struct IndexTable<'a> {
    options: &'a Options,
    file: YearlyFile<'a>,
    error_file: Option<YearlyFile<'a>>,
    series: Vec<Series>,
    error_columns: Option<Vec<String>>,
    weight_columns: Option<Vec<String>>,
    factor_columns: Option<Vec<String>>,
}

/// `catches` is `None` if they have faults; the indices' own faults are still reported.
pub(super) fn read(top: &Section, setup: &Setup, catches: Option<&Catches>, ages: Option<&AtAge>) -> Option<Indices> {
    let mut indices = Indices::default();
    let mut is_sound = true;
    let mut sections = top.tables(root::INDEX);
    if setup.model.kind() == ModelType::Production && top.has(root::EFFORT) {
        sections.push(top.table(root::EFFORT));
    }
    for section in sections {
        let earlier = indices.all.len();
        is_sound &= add_table(&mut indices, &section, setup, catches, ages).is_some();
        indices.tables.push(SeriesTable { path: section.path, positions: earlier..indices.all.len() });
    }
    is_sound.then_some(indices)
}

fn add_table(
    indices: &mut Indices,
    section: &Section,
    setup: &Setup,
    catches: Option<&Catches>,
    ages: Option<&AtAge>,
) -> Option<()> {
    let options = Options::read(section, setup);
    let table = section.open_as(TableKeys::MAIN);
    if table.as_ref().is_some_and(|table| table.rows() == 0) {
        return without_values(section, "");
    }
    // SPiCT's users give decimal years alone, with no column of years beside them.
    let is_only_time =
        |name: &String| options.is_spict && table.as_ref().is_some_and(|table| Yearly::holds_years(table, name));
    let decimal_years = options.time_column.clone().filter(is_only_time);
    let file = YearlyFile::along(section, table, options.columns.as_deref(), decimal_years);
    let table = IndexTable::read(section, &options, file, catches)?;
    let catches = catches?;
    let span = catches.span;

    let known: Vec<&str> = indices.all.iter().map(|index| index.name.as_str()).chain(catches.fitted_names()).collect();
    let names = table.file.names(&table.series, &known)?;
    let selectivities = selectivity::read(section, index::SELECTIVITY, &names, ages, span.first)?;

    let q_numbers = options.q.sharing.numbers(section, names.len());
    let sd_numbers = options.sd.sharing.numbers(section, names.len())?;
    let q_numbers = q_numbers?;

    // Across tables, a group goes by the place of its first index.
    let mut q_groups = HashMap::new();
    let mut sd_groups = HashMap::new();
    let first = indices.all.len();
    let mut empty = Vec::new();
    for (position, (name, selectivity)) in names.into_iter().zip(selectivities).enumerate() {
        let observations = table.columns_of(position)?.observations(span)?;
        if observations.is_empty() {
            empty.push(name);
            continue;
        }

        let own = indices.all.len();
        let q_group = *q_groups.entry(q_numbers[position]).or_insert(own);
        let sd_group = *sd_groups.entry(sd_numbers[position]).or_insert(own);
        let q = Shared { group: q_group, prior: options.q.prior };
        let sd = Shared { group: sd_group, prior: options.sd.prior };

        indices.columns.push(table.series[position].name.clone());
        indices.all.push(Index {
            normal_errors: options.normal_errors,
            numbers: options.numbers,
            selectivity,
            sees: options.sees,
            lag: options.lag,
            is_robust: options.is_robust,
            q_trend: options.q_trend.map(|prior| Shared { group: q_group, prior }),
            ..Index::new(name, observations, q, sd)
        });
    }

    let years = format!(" from {} to {}", span.first, span.last);
    if indices.all.len() == first {
        return without_values(section, &years);
    }
    for name in empty {
        section.warn(format!("{name} has no values{years}, and is left out"));
    }
    Some(())
}

/// A table with no index value is a slip, except in a batch, where not every stock has every survey.
fn without_values(section: &Section, years: &str) -> Option<()> {
    if section.reader.sources.stock.is_none() {
        let remedy = "check its years, `columns` and `missing`, or remove the table";
        return section.refuse(file::FILE, format!("this table has no index value{years}"), remedy);
    }
    section.pass_over();
    section.warn(format!("the stock has no value in `{}`{years}, and is assessed without it", section.path));
    Some(())
}

impl<'a> IndexTable<'a> {
    fn read(
        section: &Section<'a>,
        options: &'a Options,
        file: Option<YearlyFile<'a>>,
        catches: Option<&Catches>,
    ) -> Option<Self> {
        let mut error_file = None;
        if options.has_error_file {
            let table = section.open_as(TableKeys::ERRORS);
            error_file = Some(YearlyFile::new(section, table, options.error_columns.as_deref())?);
        }
        let file = file?;

        let names = match &options.columns {
            Some(given) => given.clone(),
            None if options.is_effort_table => effort::default_columns(&file, &[])?,
            None => columns::default_columns(&file, options, catches?),
        };
        if names.is_empty() {
            let remedy = "name one, such as `columns = [\"cpue\"]`";
            return section.refuse(yearly::COLUMNS, "there is no column of index values", remedy);
        }
        let mut series = file.all_series(&names)?;
        if options.is_effort_table {
            series = all(series.iter().map(|rows| Some(file.sums_by_year(rows)?.series)))?;
        }
        if options.is_spict {
            series.iter_mut().for_each(|series| file.drop_non_positive(series));
        }
        let positive = require_positive(&file, &series);
        if options.columns.is_none() {
            columns::check_defaults(&file, options, &series, catches?)?;
        }

        let error_key = options.error_scale.key().name;
        let given_errors = options.error_columns.clone().or_else(|| {
            Some(section.default(error_key, columns::errors_by_default(&file, error_file.as_ref()?, &names)))
        });
        let mut error_columns = None;
        if let Some(given) = given_errors {
            error_columns =
                Some(columns::one_for_each(error_file.as_ref().unwrap_or(&file), error_key, &given, &names)?);
        }
        let mut weight_columns = None;
        if let Some(given) = &options.weight_columns {
            weight_columns = Some(columns::one_for_each(&file, index::WEIGHT_COLUMNS.name, given, &names)?);
        }
        let mut factor_columns = None;
        if let Some(given) = &options.factor_columns {
            factor_columns = Some(columns::one_for_each(&file, spict_errors::SD_FACTOR_COLUMNS.name, given, &names)?);
        }

        positive?;
        Some(Self { options, file, error_file, series, error_columns, weight_columns, factor_columns })
    }

    fn columns_of(&self, position: usize) -> Option<IndexColumns<'_>> {
        let file = &self.file;
        let values = &self.series[position];
        let error_file = self.error_file.as_ref().unwrap_or(file);

        let mut columns = IndexColumns {
            file,
            options: self.options,
            values,
            error_file,
            errors: None,
            weights: None,
            factors: None,
            times: None,
        };
        if let Some(names) = &self.error_columns {
            columns.errors = Some(error_file.companion(&names[position], values)?);
        }
        if let Some(names) = &self.weight_columns {
            columns.weights = Some(file.companion(&names[position], values)?);
        }
        if let Some(names) = &self.factor_columns {
            columns.factors = Some(file.companion(&names[position], values)?);
        }
        if let Some(name) = &self.options.time_column {
            columns.times = Some(file.times(name, values)?);
        }
        Some(columns)
    }
}
