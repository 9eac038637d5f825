//! The keys of one `[index]` table. They are read before its file, so that their faults do not wait on the file's.

use shoal_assess::spec::{Prior, Timing, defaults};
use shoal_model::Step;

use crate::config::key::Key;
use crate::config::keys::{Errors, Measure, WHOLE_YEAR, YEAR_START, index, priors, root, yearly};
use crate::config::kinds::{List, Text, spells};
use crate::config::opening::TableKeys;
use crate::config::section::Section;
use crate::config::setup::Setup;

pub(super) struct Options {
    pub columns: Option<Vec<String>>,
    pub error_columns: Option<Vec<String>>,
    /// Whether the errors are coefficients of variation, and not standard errors.
    pub errors_are_cvs: bool,
    pub has_error_file: bool,
    pub weight_columns: Option<Vec<String>>,
    pub time_column: Option<String>,
    pub timing: Timing,
    pub fixed_sd: f64,
    pub weight: f64,
    pub q: SeriesPrior,
    pub sd: SeriesPrior,
    pub normal_errors: bool,
    pub numbers: bool,
}

/// The prior of a parameter that each index of the table has, or that they all share.
#[derive(Clone, Copy)]
pub(super) struct SeriesPrior {
    pub prior: Prior,
    pub is_shared: bool,
}

impl Options {
    pub fn read(section: &Section, setup: &Setup) -> Self {
        let has_variances = setup.has_variances();
        let has_ages = setup.model.has_ages();
        let normal_errors = section.get_if(has_ages, index::ERRORS) == Errors::Normal;

        let sd = if has_variances {
            SeriesPrior { prior: sd_prior(section, setup, normal_errors), is_shared: section.get(index::SHARE_SD) }
        } else {
            SeriesPrior { prior: Prior::Fixed(1.0), is_shared: false }
        };
        let q = section.get(index::Q).unwrap_or_else(|| section.top(root::PRIORS).get(priors::Q));
        let error_key = section.one_of(&[index::SE_COLUMNS.name, index::CV_COLUMNS.name]);
        let errors_are_cvs = has_variances && error_key == Some(index::CV_COLUMNS.name);
        let timing = timing(section, setup);

        Self {
            columns: section.get(yearly::COLUMNS),
            error_columns: if has_variances { section.get(error_columns_key(errors_are_cvs)) } else { None },
            errors_are_cvs,
            has_error_file: has_variances && section.names_table(TableKeys::ERRORS),
            weight_columns: section.get(index::WEIGHT_COLUMNS),
            time_column: section.get(index::TIME_COLUMN),
            timing,
            fixed_sd: section.get_if(has_variances, index::FIXED_SD),
            weight: section.get(index::WEIGHT),
            q: SeriesPrior { prior: q, is_shared: section.get(index::SHARE_Q) },
            sd,
            normal_errors,
            numbers: section.get_if(has_ages, index::MEASURE) == Measure::Numbers,
        }
    }
}

pub(super) fn error_columns_key(errors_are_cvs: bool) -> Key<List<Text>> {
    if errors_are_cvs { index::CV_COLUMNS } else { index::SE_COLUMNS }
}

fn sd_prior(section: &Section, setup: &Setup, normal_errors: bool) -> Prior {
    let common = section.top(root::PRIORS);
    let own = section.spread(index::INDEX_SD, index::INDEX_VARIANCE);
    if let Some(given) = own.or_else(|| common.spread(priors::INDEX_SD, priors::INDEX_VARIANCE)) {
        return given;
    }
    if setup.is_fit() {
        return common.assume(priors::INDEX_SD, Prior::Flat);
    }
    if normal_errors {
        let problem = "normal errors are in the units of the index, so they have no default";
        section.fail(index::ERRORS, problem, "give this table an `index_sd`");
        return Prior::Flat;
    }
    common.assume(priors::INDEX_VARIANCE, Prior::OnVariance(defaults::INDEX_VARIANCE.into()))
}

fn timing(section: &Section, setup: &Setup) -> Timing {
    section.one_of(&[index::TIMING.name, index::TIME_COLUMN.name]);
    let Some(node) = section.take(index::TIMING) else {
        return match setup.model.step() {
            // Each value then has a time of its own.
            _ if section.has(index::TIME_COLUMN) => Timing::At(YEAR_START),
            Step::Discrete => Timing::At(section.default(index::TIMING, YEAR_START)),
            Step::CatchFirst | Step::Continuous => {
                section.default(index::TIMING, WHOLE_YEAR);
                Timing::Mean
            }
        };
    };

    match node.number() {
        Some(fraction) if (0.0..=1.0).contains(&fraction) => Timing::At(fraction),
        _ if node.text().is_some_and(|text| spells(&text, WHOLE_YEAR)) => Timing::Mean,
        _ => {
            section.fail(index::TIMING, "this is no time of year", "give a fraction from 0 to 1, or \"mean\"");
            Timing::At(YEAR_START)
        }
    }
}
