//! The keys that name tables, and those of `[catch]` and `[index]`.

use shoal_assess::spec::Sees;

use super::aspm::from_vpa;
use crate::config::key::{Defaulted, Key, Required, group, key};
use crate::config::kinds::{Choice, Count, FilePath, List, Mixed, Number, Switch, Table, Text, Whole};
use crate::config::parameter::Parameter;
use crate::config::range::Range;
use crate::limits;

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

/// How the true catch lies about the reported one.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum CatchErrors {
    Random,
    Under,
}

const SEEN: Choice<Sees> = Choice::Of(&[
    ("biomass", Sees::Biomass),
    ("effort", Sees::Effort),
    ("F", Sees::FishingMortality),
    ("Z", Sees::TotalMortality),
    ("U_Umsy", Sees::UOverUmsy),
    ("B_Bmsy", Sees::BOverBmsy),
    ("B_K", Sees::Depletion),
]);

/// A yearly change of catchability, as a share. One that doubles it was meant as a percentage.
const YEARLY_CHANGE: Parameter = Parameter { range: Range::between(-1.0, 1.0) };

const GROUP_NUMBERS: List<Count> = List(Whole(0, limits::SERIES));

group!(file, "Every table that names a file" {
    FILE: Key<FilePath> =
        key("file", FilePath, "The table: CSV, TSV, xlsx, xls or ods. The path is relative to the config.");
    DATA: Key<Text> = key("data", Text, "From R, Python or Rust: the name of a data frame, in place of `file`.");
    SHEET: Key<Text> = key("sheet", Text, "The sheet of a workbook, if several hold numbers.");
    DECIMAL: Key<Choice<char>> =
        key("decimal", Choice::Of(&[(".", '.'), (",", ',')]), "The decimal mark, where `1,234` could mean two things.");
    ENCODING: Key<Text> = key("encoding", Text, "The text encoding, such as `windows-1252`, if it is guessed wrong.");
});

group!(yearly, "`[catch]`, `[effort]` and `[index]`" {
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
        .or_composed(|| format!("{DEFAULT_CATCH_SDLOG}; estimated for a fleet with effort, and in SPiCT's model"));
    ERROR: Defaulted<Choice<CatchErrors>> = key(
        "error",
        Choice::Of(&[("random", CatchErrors::Random), ("under", CatchErrors::Under)]),
        "With `\"under\"`, the true catch is never below the reported one. It holds for all the catch.",
    )
    .or(|| CatchErrors::Random);
    EFFORT: Key<Text> = key("effort", Text, "PROCEAN: the effort column of a single fleet.");
    Q: Key<Parameter> = key("q", Parameter::POSITIVE, "PROCEAN: this fleet's catchability.").or_said("`priors.q`");
    WEIGHT: Defaulted<Number> =
        key("weight", Number::Positive, "PROCEAN: multiplies the log likelihood of this fleet's catches.").or(|| 1.0);
    Q_WALK_SD: Key<Parameter> =
        key("q_walk_sd", Parameter::SPREAD, "PROCEAN: the yearly step of this fleet's ln q.").or_said("`priors.q_walk_sd`");
    EFFORT_SD: Key<Parameter> =
        key("effort_sd", Parameter::SPREAD, "PROCEAN: the robust error of its log effort.").or_said("`priors.effort_sd`");
    SELECTIVITY: Required<Table> = key(
        "selectivity",
        Table(&[file::GROUP, from_vpa::GROUP]),
        "ASPM: a table with `age` and a column for each fleet; a `from` column of years makes time blocks. \
         A fleet of `model.vpa` needs none.",
    )
    .required(SELECTIVITY_TABLE);
});

group!(effort, "`[effort]`" {
    SDLOG: Key<Parameter> =
        key("sdlog", Parameter::SPREAD, "The estimated error of log effort.").or_said("`priors.index_sd`");
    Q: Key<Parameter> = key(
        "q",
        Parameter::POSITIVE,
        "In the production model, the effort for each unit of U; in the others, F for each unit of effort.",
    )
    .or_said("`priors.q`");
    FIXED_SD: Defaulted<Number> = index::FIXED_SD;
    LAG: Defaulted<Count> = index::LAG;
    WEIGHT: Defaulted<Number> = index::WEIGHT;
});

group!(intervals, "`[catch]` and `[effort]`, under `type = \"spict\"`" {
    TIME_COLUMN: Key<Text> = key("time_column", Text, "The start of each interval, in decimal years.")
        .or_said("the column of years, with that of seasons, quarters or months if there is one");
    INTERVAL_COLUMN: Key<Text> = key("interval_column", Text, "The length of each interval, in years.")
        .or_said("the year or the season; between decimal starts, the smallest gap");
});

group!(spict_errors, "`[catch]`, `[effort]` and `[index]`, under `type = \"spict\"`" {
    SD_FACTOR_COLUMNS: Key<List<Text>> =
        key("sd_factor_columns", List(Text), "For each series, a column that multiplies its estimated error.");
    ROBUST: Defaulted<Switch> = key("robust", Switch, "Whether the errors have a few outliers.").or(|| false);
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
    SD_COLUMNS: Key<List<Text>> = key(
        "sd_columns",
        List(Text),
        "Columns of standard errors on the index's own scale. Each is divided by its value, to give a CV.",
    );
    SE_MISSING: Key<Number> =
        key("se_missing", Number::NotNegative, "The standard error of a log value whose own is missing.")
            .or_said("such a value is refused");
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
    Q_GROUPS: Key<List<Count>> = key(
        "q_groups",
        GROUP_NUMBERS,
        "A number for each column. Columns of this table with the same number have one catchability.",
    );
    SD_GROUPS: Key<List<Count>> = key("sd_groups", GROUP_NUMBERS, "The same for the estimated error.");
    SEES: Defaulted<Choice<Sees>> = key(
        "sees",
        SEEN,
        "What the series is proportional to. Effort sees U, and `\"Z\"` the share that dies, with Umsy for natural \
         mortality. All but biomass and effort have a `q` near 1 by default.",
    )
    .or(|| Sees::Biomass);
    LAG: Defaulted<Count> =
        key("lag", Whole(0, limits::YEARS), "If above 0, each value sees the mean of so many years before its own.")
            .or(|| 0);
    Q_TREND: Key<Parameter> = key(
        "q_trend",
        YEARLY_CHANGE,
        "The yearly rise of catchability from the index's first year, such as 0.02. Columns that share q share it.",
    )
    .or_said("none");
    WEIGHT: Defaulted<Number> = key("weight", Number::Positive, "Multiplies this table's log likelihood.").or(|| 1.0);
    WEIGHT_COLUMNS: Key<List<Text>> =
        key("weight_columns", List(Text), "Columns of weights, one for each observation.");
    Q: Key<Parameter> =
        key("q", Parameter::POSITIVE, "This table's catchability; 1 is an absolute estimate.").or_said("`priors.q`");
    INDEX_SD: Key<Parameter> =
        key("index_sd", Parameter::SPREAD, "This table's estimated error.").or_said("`priors.index_sd`");
    INDEX_VARIANCE: Key<Parameter> = key("index_variance", Parameter::SPREAD, "The same, as a variance.");
    SELECTIVITY: Required<Table> =
        key("selectivity", Table(&[file::GROUP, from_vpa::GROUP]), "ASPM: as for the catch, with a column for each index.")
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
