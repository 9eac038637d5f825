//! The keys of `[diagnostics]` and `[projection]`.

use shoal_assess::projection::Aim;

use crate::config::key::{Defaulted, Key, Required, group, key};
use crate::config::kinds::{ANY_YEAR, Choice, Count, List, Number, Table, Text, Whole, Year};
use crate::limits;

/// The years that a projection has by default, as the Kobe II strategy matrices of the tuna commissions usually do.
pub(in crate::config) const PROJECTED_YEARS: i32 = 10;

group!(diagnostics, "`[diagnostics]`" {
    PEELS: Defaulted<Count> = key("peels", Whole(0, limits::YEARS), "The number of retrospective peels.").or(|| 5);
});

const AMOUNTS: List<Number> = List(Number::NotNegative);

group!(projection, "`[projection]`" {
    FIRST_YEAR: Key<Year> = key("first_year", ANY_YEAR, "The first year that the advice governs.")
        .or_said("the year after the last catch; under SPiCT's model, after the last of any data");
    LAST_YEAR: Key<Year> = key("last_year", ANY_YEAR, "The last year.")
        .or_composed(|| format!("{} years after the first; in a fit of SPiCT's model, the first", PROJECTED_YEARS - 1));
    INTERIM_CATCH: Key<List<Number>> =
        key("interim_catch", AMOUNTS, "The catch until `first_year`: one number, or one for each year.");
    CATCHES: Key<List<Number>> = key("catches", AMOUNTS, "Constant catches.");
    HARVEST_RATES: Key<List<Number>> = key("harvest_rates", AMOUNTS, "Multiples of Umsy.");
    RULES: Key<List<Text>> = key("rules", List(Text), "Named rules: `\"ices\"`.");
    HOCKEY_STICK: Key<List<Table>> =
        key("hockey_stick", List(Table(&[hockey_stick::GROUP])), "Rules with your own points.");
    GOAL: Key<Table> = key("goal", Table(&[goal::GROUP]), "A goal, for which the largest constant catch is found.");
});

const AIMS: Choice<Aim> =
    Choice::Of(&[("green", Aim::Green), ("B_above_Bmsy", Aim::Biomass), ("U_below_Umsy", Aim::Harvest)]);

group!(goal, "`[projection.goal]`" {
    AIM: Defaulted<Choice<Aim>> = key("aim", AIMS, "The state.").or(|| Aim::Green);
    PROBABILITY: Required<Number> = key("probability", Number::SHARE, "Its least chance, such as 0.6.").required("0.6");
    YEAR: Key<Year> = key("year", ANY_YEAR, "The year.").or_said("the last");
});

group!(hockey_stick, "`[[projection.hockey_stick]]`" {
    NAME: Defaulted<Text> = key("name", Text, "Its name.").or(|| "hockey-stick".to_owned());
    LIMIT: Required<Number> = key("limit", Number::NotNegative, "The B/Bmsy at which fishing stops.").required("0.5");
    TRIGGER: Required<Number> =
        key("trigger", Number::NotNegative, "The B/Bmsy from which the full rate applies.").required("1");
    RATE: Defaulted<Number> = key("rate", Number::Positive, "The full rate, as a multiple of Umsy.").or(|| 1.0);
    PERCENTILE: Defaulted<Number> =
        key("percentile", Number::SHARE, "The share of the draws whose catch lies below the advice.").or(|| 0.5);
});
