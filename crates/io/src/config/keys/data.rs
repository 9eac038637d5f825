//! The keys that name tables, and those of `[catch]` and `[index]`.

use crate::config::key::{Defaulted, Key, Required, group, key};
use crate::config::kinds::{Choice, FilePath, List, Mixed, Number, Switch, Table, Text};
use crate::config::parameter::Parameter;

/// Catches are taken as exact, unless effort is there to predict them.
pub(in crate::config) const DEFAULT_CATCH_SDLOG: f64 = 0.0;

/// The `timing` of an index that sees the stock as the year begins.
pub(in crate::config) const YEAR_START: f64 = 0.0;

/// The `timing` of an index that sees the year's mean.
pub(in crate::config) const WHOLE_YEAR: &str = "mean";

/// What an index of the ASPM sees.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum Measure {
    Biomass,
    Numbers,
}

/// The distribution of an index's errors.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum Errors {
    Lognormal,
    Normal,
}

group!(file, "Every table that names a file" {
    FILE: Key<FilePath> =
        key("file", FilePath, "The table: CSV, TSV, xlsx, xls or ods. The path is relative to the config.");
    DATA: Key<Text> = key("data", Text, "From R, Python or Rust: the name of a data frame, in place of `file`.");
    SHEET: Key<Text> = key("sheet", Text, "The sheet of a workbook, if several hold numbers.");
    DECIMAL: Key<Choice<char>> =
        key("decimal", Choice::Of(&[(".", '.'), (",", ',')]), "The decimal mark, where `1,234` could mean two things.");
    ENCODING: Key<Text> = key("encoding", Text, "The text encoding, such as `windows-1252`, if it is guessed wrong.");
});

group!(yearly, "`[catch]` and `[index]`" {
    COLUMNS: Key<List<Text>> = key("columns", List(Text), "One column a series.").or_said(
        "every numeric column but the year; in a file that catch and index share, the catch is the column named so",
    );
    NAMES: Key<List<Text>> =
        key("names", List(Text), "Names for the series in the outputs.").or_said("those of the columns");
    YEAR_COLUMN: Key<Text> = key("year_column", Text, "The column of years, if it is not recognised.");
    NAME_COLUMN: Key<Text> = key("name_column", Text, "In a long table, the column that names the series.");
    VALUE_COLUMN: Key<Text> = key("value_column", Text, "In a long table, the column of values.");
    MISSING: Key<List<Number>> = key("missing", List(Number::Any), "More codes for no value, such as `[0, -1]`.");
});

group!(catch, "`[catch]`" {
    SDLOG: Key<Mixed> = key("sdlog", Mixed, "Error of the log catch: a number, a column name or a distribution.")
        .or_composed(|| format!("{DEFAULT_CATCH_SDLOG}; estimated for a fleet with effort"));
    EFFORT: Key<Text> = key("effort", Text, "PROCEAN: the effort column of a single fleet.");
    Q: Key<Parameter> = key("q", Parameter::POSITIVE, "PROCEAN: this fleet's catchability.").or_said("`priors.q`");
    WEIGHT: Defaulted<Number> =
        key("weight", Number::Positive, "PROCEAN: multiplies the log likelihood of this fleet's catches.").or(|| 1.0);
    SELECTIVITY: Required<Table> = key(
        "selectivity",
        Table(&[file::GROUP]),
        "ASPM: a table with `age` and a column for each fleet; a `from` column of years makes time blocks.",
    )
    .required(SELECTIVITY_TABLE);
});

const SELECTIVITY_TABLE: &str = "{ file = \"selectivity.csv\" }";

group!(index, "`[index]`" {
    SE_FILE: Key<FilePath> =
        key("se_file", FilePath, "A table of standard errors of the log index, matched by name or else by order.");
    SE_DATA: Key<Text> = key("se_data", Text, "A data frame in place of `se_file`.");
    SE_SHEET: Key<Text> = key("se_sheet", Text, "The sheet of `se_file`.");
    SE_COLUMNS: Key<List<Text>> = key(
        "se_columns",
        List(Text),
        "Columns of standard errors, in the order of `columns`. In a long table, one serves every series.",
    );
    CV_COLUMNS: Key<List<Text>> =
        key("cv_columns", List(Text), "Columns of coefficients of variation, in place of standard errors.");
    FIXED_SD: Defaulted<Number> =
        key("fixed_sd", Number::NotNegative, "An error added to every observation.").or(|| 0.0);
    TIMING: Key<Mixed> = key("timing", Mixed, "A fraction of the year, or `\"mean\"`.")
        .or_composed(|| format!("{YEAR_START}; `\"{WHOLE_YEAR}\"` for the catch-first and continuous steps"));
    TIME_COLUMN: Key<Text> =
        key("time_column", Text, "A column of decimal years, dates, months or quarters, one for each observation.");
    SHARE_Q: Defaulted<Switch> =
        key("share_q", Switch, "The columns of this table have one catchability.").or(|| false);
    SHARE_SD: Defaulted<Switch> =
        key("share_sd", Switch, "The columns of this table have one estimated error.").or(|| false);
    WEIGHT: Defaulted<Number> = key("weight", Number::Positive, "Multiplies this table's log likelihood.").or(|| 1.0);
    WEIGHT_COLUMNS: Key<List<Text>> =
        key("weight_columns", List(Text), "Columns of weights, one for each observation.");
    Q: Key<Parameter> =
        key("q", Parameter::POSITIVE, "This table's catchability; 1 is an absolute estimate.").or_said("`priors.q`");
    INDEX_SD: Key<Parameter> =
        key("index_sd", Parameter::SPREAD, "This table's estimated error.").or_said("`priors.index_sd`");
    INDEX_VARIANCE: Key<Parameter> = key("index_variance", Parameter::SPREAD, "The same, as a variance.");
    SELECTIVITY: Required<Table> =
        key("selectivity", Table(&[file::GROUP]), "ASPM: as for the catch, with a column for each index.")
            .required(SELECTIVITY_TABLE);
    MEASURE: Defaulted<Choice<Measure>> = key(
        "measure",
        Choice::Of(&[("biomass", Measure::Biomass), ("numbers", Measure::Numbers)]),
        "ASPM: what the index sees.",
    )
    .or(|| Measure::Biomass);
    ERRORS: Defaulted<Choice<Errors>> = key(
        "errors",
        Choice::Of(&[("lognormal", Errors::Lognormal), ("normal", Errors::Normal)]),
        "ASPM: the distribution of its errors.",
    )
    .or(|| Errors::Lognormal);
});
