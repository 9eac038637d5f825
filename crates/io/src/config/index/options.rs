//! The keys of one `[index]` table. They are read before its file, so that their faults do not wait on the file's.

use shoal_assess::spec::defaults::{self, jabba};
use shoal_assess::spec::{Prior, Sees, Timing};
use shoal_model::Step;

use super::sharing::Sharing;
use crate::config::key::Key;
use crate::config::keys::{Errors, Measure, WHOLE_YEAR, YEAR_START, effort, index, priors, root, spict_errors, yearly};
use crate::config::kinds::{List, Text, spells};
use crate::config::opening::TableKeys;
use crate::config::section::Section;
use crate::config::setup::Setup;

pub(super) struct Options {
    /// Whether the table is `[effort]`, whose rows are summed by year as those of catch are.
    pub is_effort_table: bool,
    pub columns: Option<Vec<String>>,
    pub error_columns: Option<Vec<String>>,
    pub error_scale: ErrorScale,
    pub has_error_file: bool,
    /// The standard error of a value that has none.
    pub se_missing: Option<f64>,
    pub weight_columns: Option<Vec<String>>,
    pub time_column: Option<String>,
    pub timing: Timing,
    pub fixed_sd: f64,
    pub weight: f64,
    pub q: SeriesPrior,
    pub sd: SeriesPrior,
    pub q_trend: Option<Prior>,
    pub sees: Sees,
    pub lag: usize,
    pub normal_errors: bool,
    pub numbers: bool,
    /// Whether the model is SPiCT's, in which an index has a time of its own even outside the years of catch.
    pub is_spict: bool,
    pub factor_columns: Option<Vec<String>>,
    pub is_robust: bool,
}

/// What the columns of errors hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ErrorScale {
    /// Standard errors on the scale of the likelihood, which is the logarithm unless errors are normal.
    Likelihood,
    /// Coefficients of variation.
    Relative,
    /// Standard errors in the units of the index.
    Natural,
}

impl ErrorScale {
    const ALL: [Self; 3] = [Self::Likelihood, Self::Relative, Self::Natural];

    fn read(section: &Section) -> Self {
        let given = section.one_of(&Self::ALL.map(|scale| scale.key().name));
        Self::ALL.into_iter().find(|scale| given == Some(scale.key().name)).unwrap_or(Self::Likelihood)
    }

    pub fn key(self) -> Key<List<Text>> {
        match self {
            Self::Likelihood => index::SE_COLUMNS,
            Self::Relative => index::CV_COLUMNS,
            Self::Natural => index::SD_COLUMNS,
        }
    }
}

/// The prior of a parameter that each index of the table has, alone or with others.
pub(super) struct SeriesPrior {
    pub prior: Prior,
    pub sharing: Sharing,
}

impl Options {
    /// An `[effort]` is read as an `[index]` that sees effort, and that has only some of the keys.
    pub fn read(section: &Section, setup: &Setup) -> Self {
        let is_effort_table = section.path == root::EFFORT.name;
        let has_variances = setup.has_variances();
        let is_spict = setup.model.is_spict();
        let has_ages = setup.model.has_ages();
        let normal_errors = section.get_if(has_ages, index::ERRORS) == Errors::Normal;
        let sees = if is_effort_table { Sees::Effort } else { section.get_if(section.has(index::SEES), index::SEES) };

        let sd = if has_variances {
            let sharing = Sharing::read(section, index::SHARE_SD, index::SD_GROUPS);
            SeriesPrior { prior: sd_prior(section, setup, normal_errors), sharing }
        } else {
            SeriesPrior { prior: Prior::Fixed(1.0), sharing: Sharing::None }
        };
        let q = q_prior(section, setup, sees);
        let timing = if sees.follows_fishing() { Timing::At(YEAR_START) } else { timing(section, setup) };

        let error_scale = ErrorScale::read(section);
        let error_columns = if has_variances { section.get(error_scale.key()) } else { None };
        let has_error_file = has_variances && section.names_table(TableKeys::ERRORS);
        let has_errors = has_error_file || error_columns.is_some();
        let se_missing =
            if has_errors { section.get_or_preset(index::SE_MISSING, setup.jabbas(jabba::SE_MISSING)) } else { None };

        Self {
            is_effort_table,
            columns: section.get(yearly::COLUMNS),
            error_columns,
            error_scale,
            has_error_file,
            se_missing,
            weight_columns: section.get(index::WEIGHT_COLUMNS),
            time_column: if sees.follows_fishing() { None } else { section.get(index::TIME_COLUMN) },
            timing,
            fixed_sd: if has_variances { fixed_sd(section, setup, sees, has_errors) } else { 0.0 },
            weight: section.get(index::WEIGHT),
            q: SeriesPrior { prior: q, sharing: Sharing::read(section, index::SHARE_Q, index::Q_GROUPS) },
            sd,
            q_trend: section.get(index::Q_TREND).filter(|trend| !trend.is_zero()),
            sees,
            lag: lag(section, setup, sees),
            normal_errors,
            numbers: section.get_if(has_ages, index::MEASURE) == Measure::Numbers,
            is_spict,
            factor_columns: if is_spict { section.get(spict_errors::SD_FACTOR_COLUMNS) } else { None },
            is_robust: section.get_if(is_spict, spict_errors::ROBUST),
        }
    }
}

fn q_prior(section: &Section, setup: &Setup, sees: Sees) -> Prior {
    if let Some(given) = section.get(index::Q) {
        return given;
    }
    if !sees.is_absolute() {
        return section.top(root::PRIORS).get_preset(priors::Q, setup.jabbas(Prior::On(jabba::Q.into())));
    }
    // An estimator with no priors would let q go free, and so lose the scale that the series has.
    let default = if setup.uses_priors() { Prior::On(defaults::ABSOLUTE_Q.into()) } else { Prior::Fixed(1.0) };
    section.assume(index::Q, default)
}

fn fixed_sd(section: &Section, setup: &Setup, sees: Sees, has_errors: bool) -> f64 {
    let jabbas = if sees.is_biomass() || has_errors { jabba::FIXED_SD } else { jabba::AUXILIARY_FIXED_SD };
    section.get_preset(index::FIXED_SD, setup.jabbas(jabbas))
}

fn lag(section: &Section, setup: &Setup, sees: Sees) -> usize {
    if sees.is_biomass() {
        return section.get_if(section.has(index::LAG), index::LAG);
    }
    section.get_preset(index::LAG, setup.jabbas(jabba::AUXILIARY_LAG))
}

fn sd_prior(section: &Section, setup: &Setup, normal_errors: bool) -> Prior {
    let common = section.top(root::PRIORS);
    let own = section.spread(index::INDEX_SD, index::INDEX_VARIANCE).or_else(|| section.get(effort::SDLOG));
    if let Some(given) = own.or_else(|| common.spread(priors::INDEX_SD, priors::INDEX_VARIANCE)) {
        return given;
    }
    if setup.follows_jabba() {
        return common.assume(priors::INDEX_VARIANCE, Prior::OnVariance(jabba::INDEX_VARIANCE.into()));
    }
    if setup.is_fit() || setup.model.is_spict() {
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
