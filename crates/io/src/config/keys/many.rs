//! The keys of `[batch]`, `[simulate]` and `[study]`.

use shoal_priors::Biomass;

use super::estimation::BIOMASSES;
use super::life::{SCHEDULE, SOME_SCHEDULE};
use crate::config::key::{Defaulted, Key, Required, group, key};
use crate::config::kinds::{ANY_YEAR, Choice, Count, List, Mixed, Number, Switch, Table, Text, Whole, Year};
use crate::config::purpose::Purpose;
use crate::limits;

/// What a study measures.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum StudyKind {
    Recovery,
    Calibration,
}

const COMMANDS: Choice<Purpose> = Choice::Of(&[("run", Purpose::Run), ("fit", Purpose::Fit)]);
const GRID_OF_KEYS: Key<Mixed> = key("grid", Mixed, "Dotted keys, each with a list of values.");

group!(batch, "`[batch]`" {
    BY: Key<Text> = key("by", Text, "The column that names the stock.");
    SETTINGS: Key<Mixed> = key(
        "settings",
        Mixed,
        "A table of one row a stock, whose other columns are dotted keys: a path, or `{ file, sheet }`.",
    );
    GRID: Key<Mixed> = GRID_OF_KEYS;
    COMMAND: Defaulted<Choice<Purpose>> = key("command", COMMANDS, "What each job does.").or(|| Purpose::Run);
    SAVE_DRAWS: Defaulted<Switch> = key("save_draws", Switch, "Whether jobs keep their draws.").or(|| false);
});

/// The longest simulation. It leaves as many years again for a projection.
const MOST_YEARS: usize = limits::YEARS / 2;

/// A simulation that starts later could run past the last year that a table may hold.
const LATEST_START: i32 = limits::YEAR as i32 - MOST_YEARS as i32;

group!(simulate, "`[simulate]`" {
    FIRST_YEAR: Defaulted<Year> = key("first_year", Whole(1, LATEST_START), "The first year.").or(|| 1);
    YEARS: Required<Count> = key("years", Whole(2, MOST_YEARS), "The number of years.").required("50");
    UNFISHED_BIOMASS: Defaulted<Number> =
        key("unfished_biomass", Number::Positive, "Unfished total biomass.").or(|| 1000.0);
    RECRUITMENT_SD: Defaulted<Number> =
        key("recruitment_sd", Number::NotNegative, "The innovations of log recruitment.").or(|| 0.0);
    RECRUITMENT_RHO: Defaulted<Number> =
        key("recruitment_rho", Number::CORRELATION, "Their autocorrelation.").or(|| 0.0);
    BIOMASS: Defaulted<Choice<Biomass>> =
        key("biomass", BIOMASSES, "The biomass that the true values refer to.").or(|| Biomass::Exploitable);
    FLEET: Key<List<Table>> = key(
        "fleet",
        List(Table(&[simulated_fleet::GROUP])),
        "The fleets of an age-structured operating model. With none, the config's own model is simulated.",
    );
    INDEX: Key<List<Table>> =
        key("index", List(Table(&[simulated_index::GROUP])), "Its indices, each of the year's mean biomass.");
    TRUTH: Key<Mixed> = key(
        "truth",
        Mixed,
        "With the config's own model: keys of `[priors]` whose true values are not drawn from those priors.",
    );
});

/// A yearly change of more than a half is a percentage.
const TREND: Number = Number::Between(-0.5, 0.5);

group!(simulated_fleet, "`[[simulate.fleet]]`" {
    NAME: Required<Text> = key("name", Text, "Its name.").required("\"longline\"");
    SELECTIVITY: Required<Table> = key("selectivity", SCHEDULE, "Its selectivity.").required(SOME_SCHEDULE);
    EFFORT: Required<Mixed> =
        key("effort", Mixed, "Points `[year, effort]`, joined by straight lines and held level beyond them.")
            .required("[[1970, 0.02], [2010, 0.4]]");
    Q: Defaulted<Number> = key("q", Number::Positive, "Its catchability in the first year.").or(|| 1.0);
    Q_TREND: Defaulted<Number> = key("q_trend", TREND, "The yearly rise of its catchability, such as 0.02.").or(|| 0.0);
    Q_SD: Defaulted<Number> = key("q_sd", Number::NotNegative, "Yearly noise on its log catchability.").or(|| 0.0);
    CATCH_SD: Defaulted<Number> =
        key("catch_sd", Number::NotNegative, "The error of its reported log catch.").or(|| 0.0);
});

group!(simulated_index, "`[[simulate.index]]`" {
    NAME: Required<Text> = key("name", Text, "Its name.").required("\"survey\"");
    SELECTIVITY: Key<Table> = key("selectivity", SCHEDULE, "Its selectivity.").or_said("that of the first fleet");
    FIRST_YEAR: Key<Year> = key("first_year", ANY_YEAR, "Its first year.").or_said("that of the simulation");
    Q_TREND: Defaulted<Number> = key("q_trend", TREND, "The yearly rise of its catchability.").or(|| 0.0);
    SD: Required<Number> = key("sd", Number::NotNegative, "The error of its logarithm.").required("0.2");
});

const STUDIES: Choice<StudyKind> =
    Choice::Of(&[("recovery", StudyKind::Recovery), ("calibration", StudyKind::Calibration)]);

group!(study, "`[study]`" {
    KIND: Defaulted<Choice<StudyKind>> =
        key("kind", STUDIES, "Bias, error and coverage; or ranks as well.").or(|| StudyKind::Recovery);
    COMMAND: Defaulted<Choice<Purpose>> =
        key("command", COMMANDS, "How each replicate is assessed.").or(|| Purpose::Run);
    REPLICATES: Defaulted<Count> =
        key("replicates", Whole(2, limits::DRAWS), "Replicates of each condition.").or(|| 100);
    GRID: Key<Mixed> = GRID_OF_KEYS;
});
