//! The keys at the top of a config.

use super::advice::{diagnostics, limit, projection, report};
use super::data::{catch, effort, file, index, intervals, spict_errors, yearly};
use super::estimation::{fit, prior, sampler};
use super::life::life_history;
use super::many::{batch, simulate, study};
use super::models::{model, priors, spict, spict_priors};
use crate::config::key::{Defaulted, Key, group, key};
use crate::config::kinds::{Choice, Count, List, Table, Text, Whole};
use crate::stored;

/// Another tool, whose defaults take the place of shoal's own.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum Preset {
    Jabba,
}

group!(root, "Top level" {
    TITLE: Key<Text> = key("title", Text, "The title of the report.").or_said("the file's name");
    UNITS: Key<Text> = key("units", Text, "The units of catch and biomass.");
    FORMAT_VERSION: Defaulted<Count> =
        key("format_version", Whole(1, u32::MAX as usize), "The version of the config format.")
            .or(|| stored::FORMAT_VERSION as usize);
    PRESET: Key<Choice<Preset>> = key(
        "preset",
        Choice::Of(&[("jabba", Preset::Jabba)]),
        "Takes another tool's defaults for the production model. Whatever the config gives wins.",
    );
    CATCH: Key<List<Table>> = key(
        "catch",
        List(Table(&[file::GROUP, yearly::GROUP, catch::GROUP, intervals::GROUP, spict_errors::GROUP])),
        "The catches. Repeat it as `[[catch]]` for several tables.",
    );
    INDEX: Key<List<Table>> = key(
        "index",
        List(Table(&[file::GROUP, yearly::GROUP, index::GROUP, spict_errors::GROUP])),
        "The abundance indices, which may be repeated too. With none, the model is catch-only.",
    );
    EFFORT: Key<Table> = key(
        "effort",
        Table(&[file::GROUP, yearly::GROUP, effort::GROUP, intervals::GROUP, spict_errors::GROUP]),
        "Fishing effort. In the production model each column is a series that sees effort; in PROCEAN it drives the \
         fleet of its name; in SPiCT's model it follows F.",
    );
    MODEL: Key<Table> = key("model", Table(&[model::GROUP, spict::GROUP]), "The model.");
    PRIORS: Key<Table> =
        key("priors", Table(&[priors::GROUP, spict_priors::GROUP]), "The priors. A number fixes a parameter.");
    SAMPLER: Key<Table> = key("sampler", Table(&[sampler::GROUP]), "How `run` samples.");
    FIT: Key<Table> = key("fit", Table(&[fit::GROUP]), "How `fit` estimates.");
    DIAGNOSTICS: Key<Table> =
        key("diagnostics", Table(&[diagnostics::GROUP]), "Turns on every check of `run`, and of a fit of SPiCT's model.");
    PROJECTION: Key<Table> = key("projection", Table(&[projection::GROUP]), "Projections and advice.");
    LIMIT: Key<List<Table>> =
        key("limit", List(Table(&[limit::GROUP])), "Your own reference points, each with the chance of its safe side.");
    REPORT: Key<Table> = key("report", Table(&[report::GROUP]), "The terms of the report.");
    LIFE_HISTORY: Key<Table> = key(
        "life_history",
        Table(&[file::GROUP, life_history::GROUP]),
        "Biology. The `file` has `age`, `weight` and `maturity`, and may have `weight_mid`, `fecundity`, `length`, \
         `natural_mortality` and `selectivity`.",
    );
    PRIOR: Key<Table> = key("prior", Table(&[prior::GROUP]), "How `prior` works.");
    BATCH: Key<Table> = key("batch", Table(&[batch::GROUP]), "The jobs of `batch`.");
    SIMULATE: Key<Table> = key("simulate", Table(&[simulate::GROUP]), "The operating model of `simulate` and `study`.");
    STUDY: Key<Table> = key("study", Table(&[study::GROUP]), "The design of `study`.");
});
