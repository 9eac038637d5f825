//! The keys of one `[index]` table. They are read before its file, so that their faults do not wait on the file's.

use shoal_assess::spec::{Prior, Timing};
use shoal_model::Step;

use crate::config::distribution::Range;
use crate::config::model::Setup;
use crate::config::opening::TableKeys;
use crate::config::section::{Limit, Section};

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
    pub q: Parameter,
    pub sd: Parameter,
    pub normal_errors: bool,
    pub numbers: bool,
}

/// A parameter that each index of the table has, or that they all share.
#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub prior: Prior,
    pub is_shared: bool,
}

impl Options {
    pub fn read(section: &Section, setup: &Setup) -> Self {
        let priors = section.reader.root().table("priors");
        let has_variances = setup.has_variances();
        let is_aspm = setup.choice.is_aspm();
        let normal_errors = is_aspm && section.word("errors") == "normal";

        let sd = if has_variances {
            Parameter { prior: sd_prior(section, setup, normal_errors), is_shared: section.switch("share_sd") }
        } else {
            Parameter { prior: Prior::Fixed(1.0), is_shared: false }
        };
        let given_q = section.prior("q", Range::POSITIVE).or_else(|| priors.prior("q", Range::POSITIVE));
        let q = given_q.unwrap_or_else(|| priors.default_flat("q"));
        let error_key = section.one_of(&["se_columns", "cv_columns"]).filter(|_| has_variances);
        let timing = timing(section, setup);

        Self {
            columns: section.texts("columns"),
            error_columns: error_key.and_then(|key| section.texts(key)),
            errors_are_cvs: error_key == Some("cv_columns"),
            has_error_file: has_variances && section.names_table(TableKeys::ERRORS),
            weight_columns: section.texts("weight_columns"),
            time_column: section.text("time_column"),
            timing,
            fixed_sd: if has_variances { section.number_or("fixed_sd", Limit::NotNegative, 0.0) } else { 0.0 },
            weight: section.number_or("weight", Limit::Positive, 1.0),
            q: Parameter { prior: q, is_shared: section.switch("share_q") },
            sd,
            normal_errors,
            numbers: is_aspm && section.word("measure") == "numbers",
        }
    }
}

fn sd_prior(section: &Section, setup: &Setup, normal_errors: bool) -> Prior {
    let priors = section.reader.root().table("priors");
    if let Some(given) = section.spread("index").or_else(|| priors.spread("index")) {
        return given;
    }
    if setup.fit.is_some() {
        return priors.default_flat("index_sd");
    }
    if normal_errors {
        let problem = "normal errors are in the units of the index, so they have no default";
        section.fail("errors", problem, "give this table an `index_sd`");
        return Prior::Flat;
    }
    Prior::OnVariance(priors.default_distribution("index_variance", shoal_assess::spec::defaults::INDEX_VARIANCE))
}

fn timing(section: &Section, setup: &Setup) -> Timing {
    section.one_of(&["timing", "time_column"]);
    let Some(node) = section.take("timing") else {
        if section.has("time_column") {
            return Timing::At(0.0);
        }
        if setup.choice.step == Step::Discrete {
            return Timing::At(section.default("timing", 0.0));
        }
        section.default("timing", "mean");
        return Timing::Mean;
    };

    match node.number() {
        Some(fraction) if (0.0..=1.0).contains(&fraction) => Timing::At(fraction),
        _ if node.text().is_some_and(|text| text.trim().eq_ignore_ascii_case("mean")) => Timing::Mean,
        _ => {
            section.fail("timing", "this is no time of year", "give a fraction from 0 to 1, or \"mean\"");
            Timing::At(0.0)
        }
    }
}
