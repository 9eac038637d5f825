//! One `[catch]` table: its columns of catch, summed by year, with their effort and errors.

use shoal_assess::spec::Prior;
use shoal_assess::spec::defaults::{self, jabba};

use super::columns;
use super::efforts::Efforts;
use crate::config::distribution::in_words;
use crate::config::keys::{DEFAULT_CATCH_SDLOG, catch, yearly};
use crate::config::kinds::Text;
use crate::config::opening::TableKeys;
use crate::config::parameter::Parameter;
use crate::config::section::{Section, all};
use crate::config::setup::Setup;
use crate::config::yearly_file::YearlyFile;
use crate::series::parts::common_by_year;
use crate::{Faults, Series};

pub(super) struct CatchTable<'a> {
    pub file: YearlyFile<'a>,
    /// Each has one cell a year.
    pub fleets: Vec<FleetColumns>,
    /// The error of the log catch, where no column gives it.
    pub sdlog: Prior,
    /// Whether the file has rows for parts of years.
    pub had_parts: bool,
    /// Whether an index is read from the same table.
    pub is_shared: bool,
}

/// The columns of one fleet.
pub(super) struct FleetColumns {
    pub catch: Series,
    pub effort: Option<Series>,
    pub sdlog: Option<Series>,
}

/// The columns that a table names beside its catches.
struct Companions {
    effort: Option<String>,
    sdlog: Option<String>,
}

impl<'a> CatchTable<'a> {
    pub fn read(section: &Section<'a>, setup: &Setup, efforts: &Efforts) -> Option<Self> {
        let given_columns = section.get(yearly::COLUMNS);
        let effort = effort_column(section, setup);
        let has_error = |has_effort| setup.has_variances() && (setup.model.has_state_errors() || has_effort);
        let names_column =
            section.peek(catch::SDLOG).is_some_and(|node| node.number().is_none() && node.text().is_some());
        let may_have_error = has_error(effort.is_some() || efforts.exist());
        let sdlog_column = if may_have_error && names_column { section.get(catch::SDLOG.taking(Text)) } else { None };
        let companions = Companions { effort, sdlog: sdlog_column };

        let file = YearlyFile::new(section, section.open_as(TableKeys::MAIN), given_columns.as_deref())?;
        let is_shared = columns::is_shared(section);
        let mut table = Self { file, fleets: Vec::new(), sdlog: Prior::Fixed(0.0), had_parts: false, is_shared };

        let taken: Vec<String> = companions.effort.iter().chain(&companions.sdlog).cloned().collect();
        let columns = given_columns.or_else(|| columns::by_default(&table.file, &taken))?;
        if columns.is_empty() {
            return section.refuse(
                yearly::COLUMNS,
                "there is no column of catch",
                "name one, such as `columns = [\"catch\"]`",
            );
        }
        if companions.effort.is_some() && columns.len() > 1 {
            let remedy = "name one; a fleet with `effort` takes a `[[catch]]` of its own";
            return section.refuse(yearly::COLUMNS, "there are several columns of catch, and one of effort", remedy);
        }

        let catches = table.file.all_series(&columns)?;
        if !section.has(yearly::COLUMNS) {
            columns::warn_of_other_roles(&table.file, &catches, &columns);
        }
        let names = section.get(yearly::NAMES).filter(|names| names.len() == columns.len()).unwrap_or(columns);
        let each = catches.iter().zip(&names).map(|(catch, name)| {
            let separate_effort = efforts.of_fleet(name, names.len());
            table.fleet(catch, &companions, separate_effort)
        });
        table.fleets = all(each)?;

        if companions.sdlog.is_none() {
            let has_effort = table.fleets.iter().any(|fleet| fleet.effort.is_some());
            table.sdlog = sdlog_prior(section, setup, has_error(has_effort), has_effort);
        }
        Some(table)
    }

    fn fleet(
        &mut self,
        rows: &Series,
        companions: &Companions,
        separate_effort: Option<&Series>,
    ) -> Option<FleetColumns> {
        self.file.warn_of_other_years(rows);
        let catch = self.by_year(rows);
        let mut effort = separate_effort.cloned();
        if let Some(name) = &companions.effort {
            effort = Some(self.by_year(&self.file.companion(name, rows)?)?);
        }
        let mut sdlog = None;
        if let Some(name) = &companions.sdlog {
            let errors = self.file.companion(name, rows)?;
            self.file.section.accept(self.file.check_amounts(&errors))?;
            sdlog = Some(self.file.section.accept(common_by_year(self.file.table(), &errors))?);
        }

        let fleet = FleetColumns { catch: catch?, effort, sdlog };
        self.file.section.accept(self.require_errors(&fleet))?;
        Some(fleet)
    }

    /// The sum of each year's rows.
    fn by_year(&mut self, rows: &Series) -> Option<Series> {
        let summed = self.file.sums_by_year(rows)?;
        self.had_parts |= summed.had_parts;
        Some(summed.series)
    }

    /// Refuses a catch with no error in the column of errors. A catch that effort is fitted to needs one above 0.
    fn require_errors(&self, fleet: &FleetColumns) -> Result<(), Faults> {
        let fished = fleet.catch.observed().filter(|&(_, catch)| catch > 0.0);
        let errors = fished.filter_map(|(cell, _)| fleet.sdlog.as_ref()?.cell_at(cell.time));
        let lacking = errors.filter(|error| error.value.is_none_or(|sd| sd == 0.0 && fleet.effort.is_some()));
        Faults::refuse_any(lacking.map(|error| {
            let remedy = "fill in the cell, or give `sdlog` as one number";
            self.file.fault_at(error, "this year has a catch but no error", remedy)
        }))
    }
}

impl FleetColumns {
    pub fn all(&self) -> impl Iterator<Item = &Series> {
        std::iter::once(&self.catch).chain(&self.effort).chain(&self.sdlog)
    }
}

fn effort_column(section: &Section, setup: &Setup) -> Option<String> {
    if section.has(catch::EFFORT) && !setup.model.takes_effort() {
        let remedy = "set `type = \"procean\"` under `[model]`; or remove `effort`, and give it as an `[effort]` table, or catch \
             per effort as an `[index]`";
        return section.refuse(catch::EFFORT, "only the PROCEAN model takes effort", remedy);
    }
    section.get(catch::EFFORT)
}

/// The error of the log catch, where it is no column. `has_error` is whether the model and the estimator have one.
fn sdlog_prior(section: &Section, setup: &Setup, has_error: bool, has_effort: bool) -> Prior {
    let key = catch::SDLOG.taking(if has_effort { Parameter::POSITIVE } else { Parameter::SPREAD });
    if !has_error && !section.is_zero(key) {
        return Prior::Fixed(0.0);
    }

    if section.has(key) || !has_effort {
        return section.get_or(key, Prior::Fixed(setup.jabbas(jabba::CATCH_SDLOG).unwrap_or(DEFAULT_CATCH_SDLOG)));
    }
    if setup.is_fit() {
        return section.assume(key, Prior::Flat);
    }
    // Catches that effort predicts are fitted as an index is.
    section.default(key, format!("its variance is {}", in_words(defaults::INDEX_VARIANCE)));
    Prior::OnVariance(defaults::INDEX_VARIANCE.into())
}
