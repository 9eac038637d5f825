//! The keys of `[model]` and `[priors]`.

use shoal_assess::spec::{self, Prior, defaults};
use shoal_model::Step;
use shoal_model::curves::CurveKind;

use super::aspm::vpa;
use super::data::file;
use crate::config::distribution::in_words;
use crate::config::key::{Defaulted, Key, Required, group, key};
use crate::config::kinds::{ANY_YEAR, Choice, Count, FilePath, List, Mixed, Number, Switch, Table, Text, Whole, Year};
use crate::config::parameter::{OfModel, Parameter};

/// The dynamics of the stock, on which the meaning of many keys depends.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum ModelType {
    Production,
    Procean,
    Aspm,
    Spict,
}

/// Whether SPiCT's reference points are corrected for process error.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum ReferencePoints {
    Stochastic,
    Deterministic,
}

/// The word that switches one of SPiCT's default priors off.
pub(in crate::config) const NO_PRIOR: &str = "none";

const TYPES: Choice<ModelType> = Choice::Of(&[
    ("production", ModelType::Production),
    ("procean", ModelType::Procean),
    ("aspm", ModelType::Aspm),
    ("spict", ModelType::Spict),
]);

const CURVES: Choice<CurveKind> = Choice::Own(CurveKind::ALL, CurveKind::word);

const STEPS: Choice<Step> =
    Choice::Of(&[("discrete", Step::Discrete), ("catch-first", Step::CatchFirst), ("continuous", Step::Continuous)]);

group!(model, "`[model]`" {
    TYPE: Defaulted<Choice<ModelType>> = key("type", TYPES, "The model.").or(|| ModelType::Production);
    CURVE: Defaulted<Choice<CurveKind>> =
        key("curve", CURVES, "The production curve. Under SPiCT's model the default is Pella and Tomlinson's.")
            .or(|| CurveKind::Schaefer);
    STEP: Defaulted<Choice<Step>> = key("step", STEPS, "How growth and catch share a year.").or(|| Step::Discrete);
    FIRST_YEAR: Key<Year> = key("first_year", ANY_YEAR, "Leave out the data before this year.");
    LAST_YEAR: Key<Year> = key("last_year", ANY_YEAR, "Leave out the data after this year.");
    CRASH_FLOOR: Key<Number> =
        key("crash_floor", Number::SHARE, "The least B/K that a year's step gives, before process error.")
            .or_said("none, so that a stock which the catch would wipe out is impossible");
    LIMIT_DEPLETION: Key<Number> = key(
        "limit_depletion",
        Number::SHARE,
        "Below this B/K, production is multiplied by B/K over it. The reference points ignore it.",
    );
    RECRUITMENT_WEIGHT: Defaulted<Number> = key(
        "recruitment_weight",
        Number::Positive,
        "ASPM: multiplies the log density of the recruitment deviations, whose `recruitment_sd` must be fixed.",
    )
    .or(|| 1.0);
    INITIAL_WEIGHT: Defaulted<Number> =
        key("initial_weight", Number::Positive, "ASPM: multiplies the log prior of `initial_depletion`.").or(|| 1.0);
    START: Defaulted<Choice<spec::Start>> = key(
        "start",
        Choice::Of(&[("scaled", spec::Start::Scaled), ("equilibrium", spec::Start::Equilibrium)]),
        "ASPM: whether `initial_depletion` scales every age alike, or is the equilibrium of steady fishing.",
    )
    .or(|| spec::Start::Scaled);
    MAXIMISE_DEVIATIONS: Defaulted<Switch> = key(
        "maximise_deviations",
        Switch,
        "ASPM under `fit`, with `recruitment_sd` and `recruitment_rho` fixed: estimate the recruitment deviations as \
         parameters, and do not integrate them out.",
    )
    .or(|| false);
    MSY_BY_PERIOD: Defaulted<Switch> =
        key("msy_by_period", Switch, "ASPM: also report MSY, Bmsy and Umsy for each period of selectivity.").or(|| false);
    VPA: Key<Table> = key(
        "vpa",
        Table(&[file::GROUP, vpa::GROUP]),
        "ASPM: selectivity by a separable VPA. Its table has `year`, `age` and each fleet's catch in numbers.",
    );
});

/// A step a day.
const MOST_STEPS: usize = 366;

group!(spict, "`[model]`, under `type = \"spict\"`" {
    STEPS_PER_YEAR: Defaulted<Count> =
        key("steps_per_year", Whole(1, MOST_STEPS), "Euler steps in a year.").or(|| defaults::spict::STEPS_PER_YEAR);
    SPIN_UP: Defaulted<Number> =
        key("spin_up", Number::NotNegative, "The years for which the model runs before its data.").or(|| 0.0);
    REFERENCE_POINTS: Key<Choice<ReferencePoints>> = key(
        "reference_points",
        Choice::Of(&[("stochastic", ReferencePoints::Stochastic), ("deterministic", ReferencePoints::Deterministic)]),
        "Whether they are corrected for process error.",
    )
    .or_said("stochastic in `fit`, and deterministic in `run`");
    REGIMES: Key<List<Number>> =
        key("regimes", List(Number::Any), "The first time of each later regime, which has an MSY of its own.");
    VARYING_PRODUCTIVITY: Defaulted<Switch> =
        key("varying_productivity", Switch, "Whether log MSY wanders about its mean.").or(|| false);
    COVARIATE: Key<Table> = key(
        "covariate",
        Table(&[file::GROUP, covariate::GROUP]),
        "A covariate of log MSY. Its values are joined by straight lines, and neither smoothed nor centred.",
    );
});

group!(covariate, "`[model.covariate]`" {
    TIME_COLUMN: Key<Text> = key("time_column", Text, "The column of decimal years.").or_said("the column of years");
    COLUMN: Key<Text> = key("column", Text, "The column of values.").or_said("the only other one");
});

/// The standard deviation that leaves an error out of the model.
pub(in crate::config) const NO_ERROR: f64 = 0.0;

const OFF: fn() -> Prior = || Prior::Fixed(NO_ERROR);

group!(priors, "`[priors]`" {
    R: Key<OfModel> = key(
        "r",
        OfModel::new(spec::Key::R).or_words(|| defaults::RESILIENCE_CLASSES.map(|(class, _)| class).into()),
        "The growth rate, per year, or a class of resilience: `\"very-low\"`, `\"low\"`, `\"medium\"` or `\"high\"`. \
         `run` needs one of `r`, `umsy`, `msy_k`, `msy` and `r_m`.",
    );
    UMSY: Key<OfModel> = key("umsy", OfModel::new(spec::Key::Umsy), "The harvest rate at MSY, in place of `r`.");
    MSY_K: Key<OfModel> = key("msy_k", OfModel::new(spec::Key::MsyK), "MSY / K, in place of `r`.");
    MSY: Key<OfModel> =
        key("msy", OfModel::new(spec::Key::Msy), "MSY, in place of `r`; or beside a growth rate, in place of `K`.");
    M: Key<OfModel> =
        key("m", OfModel::new(spec::Key::M).or_words(|| vec![NO_PRIOR]), "The Pella-Tomlinson shape.");
    BMSY_K: Key<OfModel> = key("bmsy_k", OfModel::new(spec::Key::BmsyK), "Bmsy / K, in place of `m`.");
    R_M: Key<Table> = key(
        "r_m",
        Table(&[file::GROUP, joint::GROUP]),
        "A joint prior in place of `r` and `m`. Its `file` is a `prior.toml`, or a table of draws of r and m.",
    );
    K: Key<OfModel> = key("K", OfModel::new(spec::Key::K), "Unfished biomass, in the units of the catch.")
        .or_composed(|| format!("the largest catch times a {}", in_words(defaults::k(1.0))));
    INITIAL_DEPLETION: Defaulted<OfModel> =
        key("initial_depletion", OfModel::new(spec::Key::InitialDepletion), "B/K in the first year.")
            .or(|| Prior::Fixed(defaults::INITIAL_DEPLETION));
    PROCESS_SD: Key<Parameter> = key("process_sd", Parameter::SPREAD, "The process error; 0 switches it off.")
        .or_composed(|| format!("its variance is {}; {NO_ERROR} in `fit`", in_words(defaults::PROCESS_VARIANCE)));
    PROCESS_VARIANCE: Key<Parameter> = key("process_variance", Parameter::SPREAD, "The same, as a variance.");
    EARLY_PROCESS_SD: Key<OfModel> = key(
        "early_process_sd",
        OfModel::new(spec::Key::EarlyProcessSd),
        "The process error in the years before the first value of an index of biomass.",
    );
    PROCESS_RHO: Key<OfModel> =
        key("process_rho", OfModel::new(spec::Key::ProcessRho), "The correlation of one year's process error with the next.")
            .or_said("none");
    INDEX_SD: Key<Parameter> = key("index_sd", Parameter::SPREAD, "Each index's estimated error.")
        .or_composed(|| format!("its variance is {}", in_words(defaults::INDEX_VARIANCE)));
    INDEX_VARIANCE: Key<Parameter> = key("index_variance", Parameter::SPREAD, "The same, as a variance.");
    Q: Defaulted<Parameter> = key("q", Parameter::POSITIVE, "Each catchability.").or(|| Prior::Flat);
    STATUS: Key<List<Table>> = key("status", List(Table(&[status::GROUP])), "Priors on the stock's status.");
    SOFT_BOUNDS: Key<Table> = key(
        "soft_bounds",
        Table(&[soft_bounds::GROUP]),
        "Pairs `[lower, upper]`. A value x beyond a bound b adds -500 ln²(x / b) to the log density.",
    );
    RESILIENCE: Key<OfModel> = key("resilience", OfModel::new(spec::Key::Resilience), "Shepherd's α.");
    NATURAL_MORTALITY: Key<OfModel> =
        key("natural_mortality", OfModel::new(spec::Key::NaturalMortality), "Shepherd's M, per year.");
    VIRGIN_INDEX: Key<Mixed> = key(
        "virgin_index",
        Mixed,
        "Shepherd: q K of the first index, in place of `K`. A number, a distribution or `\"joint-mean\"`.",
    );
    Q_WALK_SD: Defaulted<OfModel> =
        key("q_walk_sd", OfModel::error(spec::Key::QWalkSd), "PROCEAN: the yearly step of each fleet's ln q.").or(OFF);
    K_WALK_SD: Defaulted<OfModel> =
        key("K_walk_sd", OfModel::error(spec::Key::KWalkSd), "PROCEAN: the yearly step of ln K.").or(OFF);
    EFFORT_SD: Defaulted<OfModel> =
        key("effort_sd", OfModel::error(spec::Key::EffortSd), "PROCEAN: the robust error of log effort.").or(OFF);
    RECRUITMENT_SD: Defaulted<OfModel> =
        key("recruitment_sd", OfModel::error(spec::Key::RecruitmentSd), "ASPM: the innovations of log recruitment.")
            .or(OFF);
    RECRUITMENT_RHO: Defaulted<OfModel> =
        key("recruitment_rho", OfModel::new(spec::Key::RecruitmentRho), "ASPM: their autocorrelation.")
            .or(|| Prior::Fixed(0.0));
});

group!(spict_priors, "`[priors]`, under `type = \"spict\"`" {
    F_SD: Defaulted<OfModel> =
        key("F_sd", OfModel::new(spec::Key::FSd), "The yearly noise of the walk of ln F.").or(|| Prior::Flat);
    INITIAL_F: Key<Parameter> = key("initial_F", Parameter::POSITIVE, "A lognormal prior of F at the first time.")
        .or_composed(|| in_words(defaults::spict::FIRST_STATE_FALLBACK.into()));
    INDEX_SD_RATIO: Key<Mixed> =
        key("index_sd_ratio", Mixed, "A lognormal prior of each index's error over the process error, or `\"none\"`.")
            .or_composed(|| in_words(defaults::spict::SD_RATIO.into()));
    CATCH_SD_RATIO: Key<Mixed> = key("catch_sd_ratio", Mixed, "The same for the error of the catch over `F_sd`.")
        .or_composed(|| in_words(defaults::spict::SD_RATIO.into()));
    PRODUCTIVITY_SD: Key<OfModel> =
        key("productivity_sd", OfModel::new(spec::Key::ProductivitySd), "The yearly noise of varying productivity.")
            .or_composed(|| in_words(defaults::spict::PRODUCTIVITY_SD.into()));
    PRODUCTIVITY_REVERSION: Key<OfModel> = key(
        "productivity_reversion",
        OfModel::new(spec::Key::ProductivityReversion),
        "The yearly rate at which it returns to its mean.",
    )
    .or_composed(|| in_words(defaults::spict::PRODUCTIVITY_REVERSION.into()));
    COVARIATE_EFFECT: Key<OfModel> =
        key("covariate_effect", OfModel::new(spec::Key::CovariateEffect), "The slope of log MSY on the covariate.")
            .or_said("flat");
    ROBUST_SHARE: Key<OfModel> =
        key("robust_share", OfModel::new(spec::Key::RobustShare), "The share of robust errors that are no outliers.")
            .or_composed(|| format!("flat in `fit`; in `run`, {}", in_words(defaults::spict::PROPER_ROBUST_SHARE)));
    ROBUST_FACTOR: Key<OfModel> =
        key("robust_factor", OfModel::new(spec::Key::RobustFactor), "How many times wider an outlier's error is.")
            .or_composed(|| format!("flat in `fit`; in `run`, {}", in_words(defaults::spict::PROPER_ROBUST_FACTOR)));
});

const BOUNDS: List<Number> = List(Number::NotNegative);

group!(soft_bounds, "`[priors.soft_bounds]`" {
    B_K: Key<List<Number>> = key("B_K", BOUNDS, "On B/K, in each year of catch.");
    K: Key<List<Number>> = key("K", BOUNDS, "On K, in the units of the catch.");
    PROCESS_SD: Key<List<Number>> = key("process_sd", BOUNDS, "On the process error.");
    INDEX_SD: Key<List<Number>> = key("index_sd", BOUNDS, "On each estimated error of an index.");
});

group!(joint, "`[priors.r_m]`" {
    LIFE_HISTORY: Key<FilePath> = key("life_history", FilePath, "A config of `shoal prior`, which is run first.");
    DIST: Key<Choice<()>> = key("dist", Choice::Of(&[("bivariate-lognormal", ())]), "In place of a file.");
    MEDIAN: Required<List<Number>> =
        key("median", List(Number::Positive), "The medians of r and m.").required("[0.2, 1.5]");
    SDLOG: Required<List<Number>> =
        key("sdlog", List(Number::Positive), "The standard deviations of their logarithms.").required("[0.5, 0.3]");
    CORRELATION: Defaulted<Number> =
        key("correlation", Number::CORRELATION, "The correlation of their logarithms.").or(|| 0.0);
});

group!(status, "`[[priors.status]]`" {
    YEAR: Required<Number> = key("year", Number::Any, "The year; under SPiCT's model, a decimal one.").required("2000");
    B_K: Key<Parameter> = key("B_K", Parameter::POSITIVE, "A distribution of B/K at its start.");
    B_BMSY: Key<Parameter> = key("B_Bmsy", Parameter::POSITIVE, "A distribution of B/Bmsy at its start.");
    U_UMSY: Key<Parameter> = key("U_Umsy", Parameter::POSITIVE, "A distribution of U/Umsy in it.");
});
