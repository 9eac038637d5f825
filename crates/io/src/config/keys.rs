//! Every key of a config. This one list drives the check for unknown keys and the JSON schema.

/// What a key takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Text,
    Texts,
    Number,
    Numbers,
    Whole,
    Switch,
    Choice(&'static [&'static str]),
    /// A number or a distribution.
    Prior,
    /// A value of several forms, which its reader checks.
    Mixed,
    /// A table of the keys in these groups.
    Table(&'static [&'static [Key]]),
    /// One such table, or several.
    Tables(&'static [&'static [Key]]),
}

/// A key's name, what it takes, and what it means.
pub(super) type Key = (&'static str, Kind, &'static str);

use Kind::{Choice, Mixed, Number, Numbers, Prior, Switch, Table, Tables, Text, Texts, Whole};

pub(super) const FILE: &[Key] = &[
    ("file", Text, "The table: CSV, TSV, xlsx, xls or ods. The path is relative to the config."),
    ("data", Text, "From R, Python or Rust: the name of a data frame, in place of `file`."),
    ("sheet", Text, "The sheet of a workbook, if several hold numbers."),
    ("decimal", Choice(&[".", ","]), "The decimal mark, where `1,234` could mean two things."),
    ("encoding", Text, "The text encoding, such as `windows-1252`, if it is guessed wrong."),
];

pub(super) const YEARLY: &[Key] = &[
    (
        "columns",
        Texts,
        "One column a series. Default: every numeric column but the year; in a file that catch and index share, the catch is the column named so.",
    ),
    ("names", Texts, "Names for the series in the outputs. Default: those of the columns."),
    ("year_column", Text, "The column of years, if it is not recognised."),
    ("name_column", Text, "In a long table, the column that names the series."),
    ("value_column", Text, "In a long table, the column of values."),
    ("missing", Numbers, "More codes for no value, such as `[0, -1]`."),
];

const CATCH: &[Key] = &[
    (
        "sdlog",
        Mixed,
        "Error of the log catch: a number, a column name or a distribution. Default: 0; estimated for a fleet with effort.",
    ),
    ("effort", Text, "PROCEAN: the effort column of a single fleet."),
    ("q", Prior, "PROCEAN: this fleet's catchability. Default: `priors.q`."),
    ("weight", Number, "PROCEAN: multiplies the log likelihood of this fleet's catches. Default: 1."),
    (
        "selectivity",
        Table(&[FILE]),
        "ASPM: a table with `age` and a column for each fleet; a `from` column of years makes time blocks.",
    ),
];

const INDEX: &[Key] = &[
    ("se_file", Text, "A table of standard errors of the log index, matched by name or else by order."),
    ("se_data", Text, "A data frame in place of `se_file`."),
    ("se_sheet", Text, "The sheet of `se_file`."),
    (
        "se_columns",
        Texts,
        "Columns of standard errors, in the order of `columns`. In a long table, one serves every series.",
    ),
    ("cv_columns", Texts, "Columns of coefficients of variation, in place of standard errors."),
    ("fixed_sd", Number, "An error added to every observation. Default: 0."),
    (
        "timing",
        Mixed,
        "A fraction of the year, or `\"mean\"`. Default: 0; `\"mean\"` for the catch-first and continuous steps.",
    ),
    ("time_column", Text, "A column of decimal years, dates, months or quarters, one for each observation."),
    ("share_q", Switch, "The columns of this table have one catchability. Default: false."),
    ("share_sd", Switch, "The columns of this table have one estimated error. Default: false."),
    ("weight", Number, "Multiplies this table's log likelihood. Default: 1."),
    ("weight_columns", Texts, "Columns of weights, one for each observation."),
    ("q", Prior, "This table's catchability; 1 is an absolute estimate. Default: `priors.q`."),
    ("index_sd", Prior, "This table's estimated error. Default: `priors.index_sd`."),
    ("index_variance", Prior, "The same, as a variance."),
    ("selectivity", Table(&[FILE]), "ASPM: as for the catch, with a column for each index."),
    ("measure", Choice(&["biomass", "numbers"]), "ASPM: what the index sees. Default: biomass."),
    ("errors", Choice(&["lognormal", "normal"]), "ASPM: the law of its errors. Default: lognormal."),
];

const MODEL: &[Key] = &[
    ("type", Choice(&["production", "procean", "aspm"]), "The model. Default: production."),
    ("curve", Choice(&["schaefer", "fox", "pella-tomlinson", "shepherd"]), "The production curve. Default: schaefer."),
    (
        "step",
        Choice(&["discrete", "catch-first", "continuous"]),
        "How growth and catch share a year. Default: discrete.",
    ),
    ("first_year", Whole, "Leave out the data before this year."),
    ("last_year", Whole, "Leave out the data after this year."),
    (
        "recruitment_weight",
        Number,
        "ASPM: multiplies the log density of the recruitment deviations, whose `recruitment_sd` must be fixed. Default: 1.",
    ),
    ("initial_weight", Number, "ASPM: multiplies the log prior of `initial_depletion`. Default: 1."),
];

const STATUS: &[Key] = &[
    ("year", Whole, "The year."),
    ("B_K", Prior, "A distribution of B/K at its start."),
    ("B_Bmsy", Prior, "A distribution of B/Bmsy at its start."),
    ("U_Umsy", Prior, "A distribution of U/Umsy in it."),
];

const JOINT: &[Key] = &[
    ("life_history", Text, "A config of `shoal prior`, which is run first."),
    ("dist", Choice(&["bivariate-lognormal"]), "In place of a file."),
    ("median", Numbers, "The medians of r and m."),
    ("sdlog", Numbers, "The standard deviations of their logarithms."),
    ("correlation", Number, "The correlation of their logarithms."),
];

const PRIORS: &[Key] = &[
    ("r", Prior, "The growth rate, per year. `run` needs one of `r`, `umsy`, `msy_k`, `msy` and `r_m`."),
    ("umsy", Prior, "The harvest rate at MSY, in place of `r`."),
    ("msy_k", Prior, "MSY / K, in place of `r`."),
    ("msy", Prior, "MSY, in place of `r`; or beside a growth rate, in place of `K`."),
    ("m", Prior, "The Pella-Tomlinson shape."),
    ("bmsy_k", Prior, "Bmsy / K, in place of `m`."),
    (
        "r_m",
        Table(&[FILE, JOINT]),
        "A joint prior in place of `r` and `m`. Its `file` is a `prior.toml`, or a table of draws of r and m.",
    ),
    (
        "K",
        Prior,
        "Unfished biomass, in the units of the catch. Default: lognormal, median 8 times the largest catch, sdlog 1.",
    ),
    ("initial_depletion", Prior, "B/K in the first year. Default: 1."),
    (
        "process_sd",
        Prior,
        "The process error; 0 switches it off. Default: variance inverse-gamma (4, 0.01); 0 in `fit`.",
    ),
    ("process_variance", Prior, "The same, as a variance."),
    ("index_sd", Prior, "Each index's estimated error. Default: variance inverse-gamma (2, 0.01)."),
    ("index_variance", Prior, "The same, as a variance."),
    ("q", Prior, "Each catchability. Default: flat on its logarithm."),
    ("status", Tables(&[STATUS]), "Priors on the stock's status."),
    ("resilience", Prior, "Shepherd's α."),
    ("natural_mortality", Prior, "Shepherd's M, per year."),
    (
        "virgin_index",
        Mixed,
        "Shepherd: q K of the first index, in place of `K`. A number, a distribution or `\"joint-mean\"`.",
    ),
    ("q_walk_sd", Prior, "PROCEAN: the yearly step of each fleet's ln q. Default: 0."),
    ("K_walk_sd", Prior, "PROCEAN: the yearly step of ln K. Default: 0."),
    ("effort_sd", Prior, "PROCEAN: the robust error of log effort. Default: 0."),
    ("recruitment_sd", Prior, "ASPM: the innovations of log recruitment. Default: 0."),
    ("recruitment_rho", Prior, "ASPM: their autocorrelation. Default: 0."),
];

const SAMPLER: &[Key] = &[
    ("method", Choice(&["auto", "metropolis", "sir", "nuts"]), "The sampler. Default: auto."),
    ("chains", Whole, "The number of chains. Default: 4."),
    ("draws", Whole, "Kept draws in each chain. Default: 2500."),
    ("seed", Whole, "The seed of every command. Default: 1."),
];

const FIT: &[Key] = &[
    ("method", Choice(&["ml", "map", "least-squares", "least-absolute"]), "The estimator. Default: ml."),
    ("process_weight", Number, "Conser's λ on process errors. With `least-squares` it selects his estimator."),
    ("catch_weight", Number, "His λ on errors of the catch. Default: no such errors."),
    ("initial_penalty", Number, "ASPIC's weight on a first biomass above K. Default: 0."),
    ("bootstrap", Whole, "The number of bootstrap trials. Default: 0."),
    ("interval", Number, "The coverage of the intervals. Default: 0.95."),
    ("profile", Texts, "Parameters to profile, by their names in the outputs, or `\"all\"`."),
];

pub(super) const SCHEDULE: &[Key] = &[
    ("form", Choice(&["knife-edge", "logistic", "dome"]), "The shape."),
    ("by", Choice(&["age", "length"]), "What it follows. Default: age."),
    ("at", Prior, "Knife-edge: the first age or length that counts."),
    ("at_50", Prior, "Logistic: where it is 50%."),
    ("at_95", Prior, "Logistic: where it is 95%."),
    ("width", Prior, "Logistic: the distance from 50% to 95%, in place of `at_95`."),
    ("peak", Prior, "Dome: where it is 1."),
    ("left_sd", Prior, "Dome: the spread of the rising side."),
    ("right_sd", Prior, "Dome: the spread of the falling side."),
    ("column", Text, "A column of the at-age table, in place of a form."),
];

const LIFE_FLEET: &[Key] = &[
    ("share", Prior, "Its share of fishing mortality. Default: 1."),
    ("selectivity", Table(&[SCHEDULE]), "Its selectivity."),
];

const LIFE_HISTORY: &[Key] = &[
    ("ages", Numbers, "With no table: the first age and the plus group, such as `[0, 20]`."),
    ("l_inf", Prior, "Von Bertalanffy's greatest length."),
    ("k", Prior, "His growth rate, per year."),
    ("t0", Prior, "His age at length zero. Default: 0."),
    ("weight_a", Prior, "The a of weight = a L^b. Default: 1."),
    ("weight_b", Prior, "Its b. Default: 3."),
    ("maturity", Table(&[SCHEDULE]), "Maturity, if the table has none."),
    ("selectivity", Table(&[SCHEDULE]), "Selectivity, if the table has none. Default: the maturity."),
    ("fleet", Tables(&[LIFE_FLEET]), "Several fleets, in place of one selectivity."),
    ("natural_mortality", Mixed, "Per year: a number, a distribution, or a list by age."),
    ("mortality_scale", Prior, "Multiplies a natural mortality that is given by age. Default: 1."),
    ("steepness", Prior, "The steepness of recruitment."),
    ("recruitment", Choice(&["beverton-holt", "ricker"]), "The stock-recruitment curve. Default: beverton-holt."),
    (
        "draws",
        Table(&[FILE]),
        "A table of correlated draws. Any parameter may then be `{ column = NAME }`, with `log = true` for logarithms.",
    ),
];

const BIOMASS: Kind = Choice(&["exploitable", "total", "spawning"]);

const PRIOR: &[Key] = &[
    ("method", Choice(&["maunder", "maury", "euler-lotka"]), "How r and m are found. Default: maunder."),
    ("biomass", BIOMASS, "Maunder and Euler-Lotka: the biomass that the curve stands for. Default: exploitable."),
    ("effort", Choice(&["effective", "nominal"]), "Maury: the effort that drives the fit. Default: effective."),
    ("draws", Whole, "The number of draws. Default: 10000."),
];

const HOCKEY_STICK: &[Key] = &[
    ("name", Text, "Its name. Default: hockey-stick."),
    ("limit", Number, "The B/Bmsy at which fishing stops."),
    ("trigger", Number, "The B/Bmsy from which the full rate applies."),
    ("rate", Number, "The full rate, as a multiple of Umsy. Default: 1."),
    ("percentile", Number, "The share of the draws whose catch lies below the advice. Default: 0.5."),
];

const GOAL: &[Key] = &[
    ("aim", Choice(&["green", "B_above_Bmsy", "U_below_Umsy"]), "The state. Default: green."),
    ("probability", Number, "Its least chance, such as 0.6."),
    ("year", Whole, "The year. Default: the last."),
];

const PROJECTION: &[Key] = &[
    ("first_year", Whole, "The first year that the advice governs. Default: the year after the last catch."),
    ("last_year", Whole, "The last year. Default: nine years after the first."),
    ("interim_catch", Numbers, "The catch until `first_year`: one number, or one for each year."),
    ("catches", Numbers, "Constant catches."),
    ("harvest_rates", Numbers, "Multiples of Umsy."),
    ("rules", Texts, "Named rules: `\"ices\"`."),
    ("hockey_stick", Tables(&[HOCKEY_STICK]), "Rules with your own points."),
    ("goal", Table(&[GOAL]), "A goal, for which the largest constant catch is found."),
];

const BATCH: &[Key] = &[
    ("by", Text, "The column that names the stock."),
    (
        "settings",
        Mixed,
        "A table of one row a stock, whose other columns are dotted keys: a path, or `{ file, sheet }`.",
    ),
    ("grid", Mixed, "Dotted keys, each with a list of values."),
    ("command", Choice(&["run", "fit"]), "What each job does. Default: run."),
    ("save_draws", Switch, "Whether jobs keep their draws. Default: false."),
];

const SIMULATED_FLEET: &[Key] = &[
    ("name", Text, "Its name."),
    ("selectivity", Table(&[SCHEDULE]), "Its selectivity."),
    ("effort", Mixed, "Points `[year, effort]`, joined by straight lines and held level beyond them."),
    ("q", Number, "Its catchability in the first year. Default: 1."),
    ("q_trend", Number, "The yearly rise of its catchability, such as 0.02. Default: 0."),
    ("q_sd", Number, "Yearly noise on its log catchability. Default: 0."),
    ("catch_sd", Number, "The error of its reported log catch. Default: 0."),
];

const SIMULATED_INDEX: &[Key] = &[
    ("name", Text, "Its name."),
    ("selectivity", Table(&[SCHEDULE]), "Its selectivity. Default: that of the first fleet."),
    ("first_year", Whole, "Its first year. Default: that of the simulation."),
    ("q_trend", Number, "The yearly rise of its catchability. Default: 0."),
    ("sd", Number, "The error of its logarithm."),
];

const SIMULATE: &[Key] = &[
    ("first_year", Whole, "The first year. Default: 1."),
    ("years", Whole, "The number of years."),
    ("unfished_biomass", Number, "Unfished total biomass. Default: 1000."),
    ("recruitment_sd", Number, "The innovations of log recruitment. Default: 0."),
    ("recruitment_rho", Number, "Their autocorrelation. Default: 0."),
    ("biomass", BIOMASS, "The biomass that the true values refer to. Default: exploitable."),
    (
        "fleet",
        Tables(&[SIMULATED_FLEET]),
        "The fleets of an age-structured operating model. With none, the config's own model is simulated.",
    ),
    ("index", Tables(&[SIMULATED_INDEX]), "Its indices, each of the year's mean biomass."),
    (
        "truth",
        Mixed,
        "With the config's own model: keys of `[priors]` whose true values are not drawn from those priors.",
    ),
];

const STUDY: &[Key] = &[
    ("kind", Choice(&["recovery", "calibration"]), "Bias, error and coverage; or ranks as well. Default: recovery."),
    ("command", Choice(&["run", "fit"]), "How each replicate is assessed. Default: run."),
    ("replicates", Whole, "Replicates of each condition. Default: 100."),
    ("grid", Mixed, "Dotted keys, each with a list of values."),
];

pub(super) const ROOT: &[&[Key]] = &[&[
    ("title", Text, "The title of the report. Default: the file's name."),
    ("units", Text, "The units of catch and biomass."),
    ("format_version", Whole, "The version of the config format: 1."),
    ("catch", Tables(&[FILE, YEARLY, CATCH]), "The catches."),
    ("index", Tables(&[FILE, YEARLY, INDEX]), "The abundance indices. With none, the model is catch-only."),
    ("model", Table(&[MODEL]), "The model."),
    ("priors", Table(&[PRIORS]), "The priors. A number fixes a parameter."),
    ("sampler", Table(&[SAMPLER]), "How `run` samples."),
    ("fit", Table(&[FIT]), "How `fit` estimates."),
    (
        "diagnostics",
        Table(&[&[("peels", Whole, "The number of retrospective peels. Default: 5.")]]),
        "Turns on every check of `run`.",
    ),
    ("projection", Table(&[PROJECTION]), "Projections and advice."),
    (
        "life_history",
        Table(&[FILE, LIFE_HISTORY]),
        "Biology. The `file` has `age`, `weight` and `maturity`, and may have `weight_mid`, `fecundity`, `length`, `natural_mortality` and `selectivity`.",
    ),
    ("prior", Table(&[PRIOR]), "How `prior` works."),
    ("batch", Table(&[BATCH]), "The jobs of `batch`."),
    ("simulate", Table(&[SIMULATE]), "The operating model of `simulate` and `study`."),
    ("study", Table(&[STUDY]), "The design of `study`."),
]];
