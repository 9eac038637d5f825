//! The keys of `[life_history]`.

use shoal_assess::spec::Prior;
use shoal_model::age::Recruitment;
use shoal_priors::Basis;

use super::data::file;
use crate::config::key::{Defaulted, Key, Required, group, key};
use crate::config::kinds::{Choice, Count, List, Mixed, Number, Switch, Table, Text, Whole};
use crate::config::parameter::Parameter;
use crate::limits;

/// How maturity or selectivity changes with age or length.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::config) enum Shape {
    KnifeEdge,
    Logistic,
    Dome,
}

pub(super) const SCHEDULE: Table = Table(&[schedule::GROUP]);
pub(super) const SOME_SCHEDULE: &str = "{ form = \"logistic\", at_50 = 3, at_95 = 5 }";

const RECRUITMENTS: Choice<Recruitment> =
    Choice::Of(&[("beverton-holt", Recruitment::BevertonHolt), ("ricker", Recruitment::Ricker)]);

group!(life_history, "`[life_history]`" {
    AGES: Required<List<Count>> = key(
        "ages",
        List(Whole(0, limits::AGES - 1)),
        "With no table: the first age and the plus group, such as `[0, 20]`.",
    )
    .required("[0, 20]");
    L_INF: Required<Parameter> = key("l_inf", Parameter::POSITIVE, "Von Bertalanffy's greatest length.").required("100");
    K: Required<Parameter> = key("k", Parameter::POSITIVE, "His growth rate, per year.").required("0.2");
    T0: Defaulted<Parameter> = key("t0", Parameter::ANY, "His age at length zero.").or(|| Prior::Fixed(0.0));
    WEIGHT_A: Defaulted<Parameter> =
        key("weight_a", Parameter::POSITIVE, "The a of weight = a L^b.").or(|| Prior::Fixed(1.0));
    WEIGHT_B: Defaulted<Parameter> = key("weight_b", Parameter::POSITIVE, "Its b.").or(|| Prior::Fixed(3.0));
    LARGE_FISH: Key<Table> =
        key("large_fish", Table(&[large_fish::GROUP]), "Another a and b from some length on. Growth must then be fixed.");
    CHANGING_WEIGHTS: Key<Table> = key(
        "changing_weights",
        Table(&[file::GROUP]),
        "ASPM: a table of `from` (a year), `age`, `weight` and perhaps `weight_mid`. From those years on they weigh the \
         catch, the indices and total biomass, but not the spawners.",
    );
    MATURITY: Required<Table> = key("maturity", SCHEDULE, "Maturity, if the table has none.").required(SOME_SCHEDULE);
    SELECTIVITY: Key<Table> =
        key("selectivity", SCHEDULE, "Selectivity, if the table has none.").or_said("the same as maturity");
    FLEET: Key<List<Table>> =
        key("fleet", List(Table(&[life_fleet::GROUP])), "Several fleets, in place of one selectivity.");
    NATURAL_MORTALITY: Required<Mixed> =
        key("natural_mortality", Mixed, "Per year: a number, a distribution, a list by age, or `{ max_age = 20 }` for the prior of Hamel and Cope (2022).")
       .required("0.2");
    MORTALITY_SCALE: Defaulted<Parameter> =
        key("mortality_scale", Parameter::POSITIVE, "Multiplies a natural mortality that is given by age.")
            .or(|| Prior::Fixed(1.0));
    STEEPNESS: Required<Parameter> =
        key("steepness", Parameter::POSITIVE, "The steepness of recruitment.").required("0.8");
    RECRUITMENT: Defaulted<Choice<Recruitment>> =
        key("recruitment", RECRUITMENTS, "The stock-recruitment curve.").or(|| Recruitment::BevertonHolt);
    DRAWS: Key<Table> = key(
        "draws",
        Table(&[file::GROUP]),
        "A table of correlated draws. Any parameter may then be `{ column = NAME }`, with `log = true` for logarithms.",
    );
});

group!(large_fish, "`[life_history.large_fish]`" {
    FROM_LENGTH: Required<Number> =
        key("from_length", Number::Positive, "The least length to which it applies.").required("64");
    WEIGHT_A: Required<Number> = key("weight_a", Number::Positive, "The a of weight = a L^b.").required("1.585e-5");
    WEIGHT_B: Required<Number> = key("weight_b", Number::Positive, "Its b.").required("3.045");
});

group!(life_fleet, "`[[life_history.fleet]]`" {
    SHARE: Defaulted<Parameter> =
        key("share", Parameter::SPREAD, "Its share of fishing mortality.").or(|| Prior::Fixed(1.0));
    SELECTIVITY: Required<Table> = key("selectivity", SCHEDULE, "Its selectivity.").required(SOME_SCHEDULE);
});

const SHAPES: Choice<Shape> =
    Choice::Of(&[("knife-edge", Shape::KnifeEdge), ("logistic", Shape::Logistic), ("dome", Shape::Dome)]);

group!(schedule, "Maturity and selectivity" {
    FORM: Required<Choice<Shape>> = key("form", SHAPES, "The shape.").required("\"logistic\"");
    BY: Defaulted<Choice<Basis>> =
        key("by", Choice::Of(&[("age", Basis::Age), ("length", Basis::Length)]), "What it follows.").or(|| Basis::Age);
    AT: Required<Parameter> = key("at", Parameter::ANY, "Knife-edge: the first age or length that counts.").required("3");
    AT_50: Required<Parameter> = key("at_50", Parameter::ANY, "Logistic: where it is 50%.").required("3");
    AT_95: Required<Parameter> = key("at_95", Parameter::ANY, "Logistic: where it is 95%.").required("5");
    WIDTH: Key<Parameter> =
        key("width", Parameter::POSITIVE, "Logistic: the distance from 50% to 95%, in place of `at_95`.");
    PEAK: Required<Parameter> = key("peak", Parameter::ANY, "Dome: where it is 1.").required("4");
    LEFT_SD: Required<Parameter> = key("left_sd", Parameter::POSITIVE, "Dome: the spread of the rising side.").required("1");
    RIGHT_SD: Required<Parameter> =
        key("right_sd", Parameter::POSITIVE, "Dome: the spread of the falling side.").required("2");
    COLUMN: Key<Text> = key("column", Text, "A column of the at-age table, in place of a form.");
});

/// The keys of a parameter that is taken from the table of `draws`.
pub(in crate::config) mod drawn {
    use super::{Defaulted, Key, Switch, Text, key};

    pub(in crate::config) const COLUMN: Key<Text> = key("column", Text, "The column of draws.");
    pub(in crate::config) const LOG: Defaulted<Switch> =
        key("log", Switch, "Whether it holds logarithms.").or(|| false);
}
